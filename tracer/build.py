"""Words for writing rules: functions, sums, and arrays of cells."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from tracer.rules import ZERO, Array, Call, Cells, Operand, Reduction, Rule, Running, rule


def _call(name: str, *arguments: Operand) -> Rule:
    return Call(name, [rule(argument) for argument in arguments])


def sqrt(x: Operand) -> Rule:
    return _call("sqrt", x)


def sin(x: Operand) -> Rule:
    return _call("sin", x)


def cos(x: Operand) -> Rule:
    return _call("cos", x)


def atan(x: Operand) -> Rule:
    return _call("atan", x)


def atan2(y: Operand, x: Operand) -> Rule:
    return _call("atan2", y, x)


def maximum(first: Operand, *others: Operand) -> Rule:
    return _call("max", first, *others) if others else rule(first)


def minimum(first: Operand, *others: Operand) -> Rule:
    return _call("min", first, *others) if others else rule(first)


def clip(x: Operand, low: Operand, high: Operand) -> Rule:
    return minimum(maximum(x, low), high)


def if_less(a: Operand, b: Operand, yes: Operand, no: Operand) -> Rule:
    """`yes` where a < b, else `no`. The branch not taken may divide by zero."""
    return _call("if_less", a, b, yes, no)


def within(x: Operand, low: Operand, high: Operand) -> Rule:
    """`x` if it lies in the range, else an empty cell. For `inexact` steps that nothing reads."""
    return _call("within", x, low, high)


def total(terms: Rule, axis: int = -1) -> Rule:
    """The sum of an array along its last axis, or with `axis=0` its first."""
    return terms if terms is ZERO else Reduction("sum", terms, axis)


def largest(terms: Rule, axis: int = -1) -> Rule:
    return terms if terms is ZERO else Reduction("max", terms, axis)


def smallest(terms: Rule, axis: int = -1) -> Rule:
    return terms if terms is ZERO else Reduction("min", terms, axis)


def running(terms: Rule) -> Rule:
    """The running sum along the last axis."""
    return terms if terms is ZERO else Running(terms)


def blank(*shape: int) -> Cells:
    """An array of blank cells, to be filled through its `ids`."""
    return Cells(np.zeros(shape, dtype=np.intp))


def stack(cells: Iterable[Cells]) -> Cells:
    """Cells of one shape as an array with one more axis, in front."""
    return Cells(np.array([one.ids for one in cells], dtype=np.intp))


def join(cells: Iterable[Cells], axis: int = -1) -> Cells:
    """Arrays of cells, end to end."""
    return Cells(np.concatenate([one.ids for one in cells], axis=axis))


def scatter(cells: Cells, places: Any, size: int) -> Cells:
    """A row of `size` cells, blank except that `places` (along the last axis) hold `cells`."""
    ids = np.zeros((*cells.shape[:-1], size), dtype=np.intp)
    ids[..., places] = cells.ids
    return Cells(ids)


class Groups:
    """Items sorted into groups, so that one rule can sum every group at once.

    `groups.of(cells)` has a column for each group, padded with blanks, ready for
    `total(..., axis=0)`. Leading axes of `cells` are kept, after the first.
    """

    def __init__(self, owners: Sequence[int] | Array, count: int) -> None:
        owner = np.asarray(owners, dtype=np.intp)
        self.sizes = np.bincount(owner, minlength=count)
        depth = max(self.sizes.tolist(), default=1) or 1
        self.items = np.empty((depth, count), dtype=np.intp)
        self.items.fill(len(owner))
        self.items.T[self.sizes[:, None] > np.arange(depth)] = owner.argsort(kind="stable")

    def pad(self, numbers: Array) -> Array:
        """Plain numbers in the same arrangement, padded with zeros."""
        padded = np.zeros((*numbers.shape[:-1], numbers.shape[-1] + 1), dtype=numbers.dtype)
        padded[..., :-1] = numbers
        picked: Array = padded.take(self.items, axis=-1)
        return picked if numbers.ndim == 1 else picked.swapaxes(0, -2)

    def of(self, cells: Cells) -> Cells:
        return Cells(self.pad(cells.ids))

    def total(self, cells: Cells, weights: Array | None = None) -> Rule:
        """Each group's sum, its items first multiplied by constant `weights`."""
        if weights is None:
            return total(self.of(cells), axis=0)
        padded = self.pad(weights)
        return total((padded if len(cells.shape) == 1 else padded[:, None]) * self.of(cells), 0)
