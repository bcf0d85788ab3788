"""The steps of a trace worked again, with a student's numbers standing in their cells."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from tracer.arithmetic import Kind
from tracer.marking.bounds import Ties, bounded
from tracer.marking.questions import Questions
from tracer.rules import Array
from tracer.trace import Step


@dataclass(frozen=True)
class Worked:
    """By cell: what later rules read, and what the cell's own rule gave, each with its error."""

    values: Array
    errors: Array
    expected: Array
    spread: Array


class Walk:
    """Works the steps that anything is asked of. Call it with floating-point warnings off."""

    def __init__(self, questions: Questions) -> None:
        self.key = questions.key
        last = max((max(slot.cells, default=0) for slot in questions.slots), default=0)
        steps = questions.trace.steps
        steps = steps[: bisect_right(steps, last, key=lambda step: step.start)]
        self.steps = [(step, slice(step.start, step.stop)) for step in steps if is_worked(step)]

    def own(
        self, known: Array, numbers: Array, doubts: Array, unseen: tuple[Array, Array], ties: Ties
    ) -> Worked:
        """Each rule on the student's earlier cells. A cell that is not `known` takes its rule's."""
        rounding, most = unseen
        values, errors = np.where(known, numbers, self.key), np.where(known, doubts, 0.0)
        expected, spread = self.key.copy(), np.zeros(len(values))
        missing = [0, *np.cumsum(~known).tolist()]
        for step, span in self.steps:
            value, error = bounded(step.rule, values, errors, ties)
            ties.first = min(ties.first, span.start) if ties.met else ties.first
            expected[span].reshape(step.shape)[...] = value
            spread[span].reshape(step.shape)[...] = error
            if missing[span.stop] > missing[span.start]:
                empty = ~known[span]
                np.copyto(values[span], expected[span], where=empty)
                np.copyto(
                    errors[span], np.fmin(spread[span] + rounding[span], most[span]), where=empty
                )
        return Worked(values, errors, expected, spread)

    def mended(self, numbers: Array, leeway: Array, first: int, own: Worked) -> tuple[Array, Array]:
        """The values and the rules' results if each slip had been put right as it was made.

        A number stays where it is within `leeway` of its rule. `first` is the first wrong cell.
        """
        values = np.where(abs(numbers - own.expected) <= leeway, numbers, own.expected)
        expected = own.expected.copy()
        for step, span in self.steps:
            if span.stop > first:
                expected[span] = result = np.ravel(step.rule.on(values))
                kept = abs(numbers[span] - result) <= leeway[span]
                values[span] = np.where(kept, numbers[span], result)
        return values, expected

    @np.errstate(all="ignore")
    def with_change(self, own: Worked, known: Array, cell: int, number: float, last: int) -> Array:
        """What each rule up to the cell `last` gives once an earlier number is changed."""
        values, expected = own.values.copy(), own.expected.copy()
        values[cell], known = number, known.copy()
        known[cell] = True
        for step, span in self.steps:
            if cell < span.stop and span.start <= last:
                expected[span].reshape(step.shape)[...] = step.rule.on(values)
                np.copyto(values[span], expected[span], where=~known[span])
        return expected

    @np.errstate(all="ignore")
    def after(self, cells: Array) -> Array:
        """By cell: whether its rule reads any cell marked in `cells`, however indirectly."""
        values, reads = np.where(cells, np.nan, self.key), np.zeros(len(self.key), dtype=bool)
        for step, span in self.steps:
            result = np.ravel(step.rule.on(values))
            reads[span] = np.isnan(result)
            values[span] = np.where(cells[span], np.nan, result)
        return reads


def is_worked(step: Step) -> bool:
    return step.kind < Kind.INPUT
