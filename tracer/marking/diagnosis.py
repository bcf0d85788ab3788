"""Naming the mistake that explains a number."""

from collections.abc import Iterator

import numpy as np

from tracer.marking.walk import is_worked
from tracer.rules import Array, Cells, Sum
from tracer.trace import Step, Trace

UNEXPLAINED = "does not follow from the earlier cells"
WRONG_SUM, MISCOPIED = "wrong sum", "miscopied from an earlier table"
TENFOLD = "decimal point misplaced"
COPIED = "the right answer, but it does not follow from the working"
_LOOK_BACK = 24  # steps that the student did not show
_FACTORS = {
    "a unit conversion missed": (1e3, 1e6, 1e9, 1e12, 12, 144, 1728),
    TENFOLD: (10, 100),
}


def plain_slip(number: float, expected: float, leeway: float) -> str:
    """The words for a slip that anyone can make in any working, if it is one."""
    if number and abs(number + expected) <= leeway + 0.002 * abs(number):
        return "wrong sign"
    for words, factors in _FACTORS.items():
        wrongs = (wrong for by in factors for wrong in (expected * by, expected / by))
        if number and any(abs(number - wrong) <= 0.005 * abs(wrong) for wrong in wrongs):
            return words
    return ""


class Diagnoses:
    """`values` is the student's own store, and `known` marks the cells that they wrote."""

    def __init__(self, trace: Trace, values: Array, known: Array) -> None:
        self.trace, self.values, self.known = trace, values, known
        self._wrong: dict[int, list[tuple[str, Array]]] = {}

    def mistaken(self, cell: int) -> Iterator[tuple[str, float]]:
        """What each of the method's known mistakes would make of a cell."""
        step = self.trace.step_of(cell)
        if step.start not in self._wrong:
            with np.errstate(all="ignore"):
                self._wrong[step.start] = list(self._mistaken(step))
        return ((words, results[cell - step.start]) for words, results in self._wrong[step.start])

    def known_mistake(self, cell: int, number: float, expected: float, leeway: float) -> str:
        leeway += 0.002 * abs(number)
        wrongs = self.mistaken(cell)
        return next((w for w, x in wrongs if abs(number - x) <= leeway < abs(x - expected)), "")

    def other_slip(self, cell: int, number: float, expected: float, leeway: float) -> str:
        if words := plain_slip(number, expected, leeway):
            return words
        rule = self.trace.rule_of(cell)
        if type(rule) is Cells and self.known[rule.ids]:
            return MISCOPIED
        if type(rule) is Sum and all(type(t) is Cells and self.known[t.ids] for t in rule.terms):
            return WRONG_SUM
        return UNEXPLAINED

    def _mistaken(self, step: Step) -> Iterator[tuple[str, Array]]:
        """The step's results under each known mistake: its own, then those of unshown working."""
        for words, rule in step.mistakes() if step.mistakes else ():
            yield words, _spread(rule.on(self.values), step)
        unshown = self._unshown_before(step)
        for place in reversed(range(len(unshown))):
            source = unshown[place]
            for words, rule in source.mistakes() if source.mistakes else ():
                values = self.values.copy()
                for later in unshown[place:]:
                    span = slice(later.start, later.stop)
                    result = _spread((rule if later is source else later.rule).on(values), later)
                    np.copyto(values[span], result, where=~self.known[span])
                yield words, _spread(step.rule.on(values), step)

    def _unshown_before(self, step: Step) -> list[Step]:
        found: dict[int, Step] = {}
        waiting = [step]
        while waiting and len(found) < _LOOK_BACK:
            for leaf in waiting.pop(0).rule.leaves():
                cells = np.ravel(leaf.ids)
                stop = 1
                for cell in np.unique(cells[~self.known[cells]]).tolist():
                    if cell >= stop:
                        source = self.trace.step_of(cell)
                        stop = source.stop
                        if is_worked(source) and source.start not in found:
                            found[source.start] = source
                            waiting.append(source)
        return [found[start] for start in sorted(found)]


def _spread(result: Array, step: Step) -> Array:
    return np.broadcast_to(result, step.shape).ravel()
