"""Telling what floating point leaves of a cancellation (3e-17) from a small number."""

from tracer.rules import Array, Cells, Negative, Product, Quotient, Rule, Sum
from tracer.trace import Trace

SAME = 1e-9  # two numbers that differ by less than this share of their size are the same
_PRECISION = 1e-13


def is_noise(trace: Trace, cell: int) -> bool:
    """Whether a cell is as nothing beside the terms that cancelled to make it."""
    return bool(abs(trace.values[cell]) <= _PRECISION * _Terms(trace).size(Cells(cell), 5))


class _Terms:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.budget = 200  # cells looked into, which bounds the time

    def size(self, rule: Rule, depth: int) -> float:
        """What a rule would come to if none of its terms cancelled."""
        if type(rule) is Sum:
            return sum(self.size(term, depth) for term in rule.terms)
        if type(rule) is Negative:
            return self.size(rule.inner, depth)
        if type(rule) is Product:
            (a, size_a), (b, size_b) = (
                (self._own(side), self.size(side, depth)) for side in (rule.left, rule.right)
            )
            return max(a * size_b, b * size_a)
        if type(rule) is Quotient and (bottom := self._own(rule.right)):
            return self.size(rule.left, depth) / bottom
        if type(rule) is Cells and rule.ids and depth and self.budget:
            self.budget -= 1
            return self.size(self.trace.rule_of(rule.ids), depth - 1)
        return self._own(rule)

    def _own(self, rule: Rule) -> float:
        return abs(float(rule.on(self.trace.values)))


def first_largest(sizes: Array) -> int:
    """The place of the largest; of several that differ only by noise, the first."""
    return int((sizes >= sizes.max() * (1 - SAME)).argmax())
