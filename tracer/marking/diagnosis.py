"""Naming the mistake that explains a number."""

from collections.abc import Iterator

import numpy as np

from tracer.entries import SignWord
from tracer.marking.boxes import Box
from tracer.marking.walk import is_worked
from tracer.rules import Array, Cells, Sum
from tracer.trace import Step, Trace

UNEXPLAINED = "does not follow from the earlier cells"
TENSION = "tension for compression, or the reverse"
WRONG_SUM, MISCOPIED = "wrong sum", "miscopied from an earlier table"
TENFOLD = "decimal point misplaced"
_LOOK_BACK = 24  # steps that the student did not show
_FACTORS = {
    "a unit conversion missed": (1e3, 1e6, 1e9, 1e12, 12, 144, 1728),
    TENFOLD: (10, 100),
}


def is_tension(sense: SignWord) -> bool:
    return bool({sense.positive.casefold(), sense.negative.casefold()} & {"t", "tension"})


class Diagnoses:
    """`values` is the student's own store, and `known` marks the cells that they wrote."""

    def __init__(self, trace: Trace, values: Array, known: Array) -> None:
        self.trace, self.values, self.known = trace, values, known
        self._wrong: dict[int, list[tuple[str, Step, Array]]] = {}

    def explaining(
        self, cell: int, number: float, expected: float, leeway: float
    ) -> Iterator[tuple[str, Step]]:
        """Each known mistake that gives the number, with the step in which it would be made."""
        step = self.trace.step_of(cell)
        if step.start not in self._wrong:
            self._wrong[step.start] = list(self._mistaken(step))
        leeway += 0.002 * abs(number)
        for words, source, results in self._wrong[step.start]:
            wrong = results[cell - step.start]
            if abs(number - wrong) <= leeway < abs(wrong - expected):
                yield words, source

    def name(self, box: Box, cell: int, number: float, expected: float, leeway: float) -> str:
        for words, _ in self.explaining(cell, number, expected, leeway):
            return words
        leeway += 0.002 * abs(number)
        if abs(number + expected) <= leeway:
            senses = (e for (row, _), e in box.table.texts.items() if row == box.row)
            tension = any(isinstance(e, SignWord) and is_tension(e) for e in senses)
            return TENSION if tension else "wrong sign"
        for words, factors in _FACTORS.items():
            for factor in factors:
                for wrong in (expected * factor, expected / factor):
                    if number and abs(number - wrong) <= 0.005 * abs(wrong):
                        return words
        rule = self.trace.rule_of(cell)
        if type(rule) is Cells and self.known[rule.ids]:
            return MISCOPIED
        if type(rule) is Sum and all(type(t) is Cells and self.known[t.ids] for t in rule.terms):
            return WRONG_SUM
        return UNEXPLAINED

    def _mistaken(self, step: Step) -> Iterator[tuple[str, Step, Array]]:
        """The step's results under each known mistake: its own, then those of unshown working."""
        for words, rule in step.mistakes() if step.mistakes else ():
            yield words, step, _spread(rule.on(self.values), step)
        unshown = self._unshown_before(step)
        for place in reversed(range(len(unshown))):
            source = unshown[place]
            for words, rule in source.mistakes() if source.mistakes else ():
                values = self.values.copy()
                for later in unshown[place:]:
                    span = slice(later.start, later.stop)
                    result = _spread((rule if later is source else later.rule).on(values), later)
                    np.copyto(values[span], result, where=~self.known[span])
                yield words, source, _spread(step.rule.on(values), step)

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
