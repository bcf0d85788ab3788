"""Rules: arithmetic over cells, for one cell or for a whole array of them.

Operators build a rule and compute nothing. `on` evaluates it against a store of values, and
`pick` spells out the rule of one element. Arrays broadcast as in numpy. Cell 0 is the blank
cell: it counts as zero, and drops out of a formula that is spelled out.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tracer.functions import FUNCTIONS, REDUCTIONS, divide
from tracer.numbers import Irrational, to_fraction

Array: TypeAlias = NDArray[Any]
Index: TypeAlias = tuple[int, ...]
Operand: TypeAlias = "Rule | float | Fraction | Array"

_fractions = np.frompyfunc(to_fraction, 1, 1)


class Rule:
    """A formula over cells and constants."""

    __slots__ = ()
    __array_ufunc__ = None  # so that `array * rule` builds a rule

    def on(self, values: Array) -> Any:
        """The result, with each cell read from `values`."""
        raise NotImplementedError

    def pick(self, index: Index) -> Rule:
        """The rule of one element, with blanks and factors of one dropped."""
        raise NotImplementedError

    def parts(self) -> Sequence[Rule]:
        """The rules that this one is made of."""
        return ()

    def rebuilt(self, parts: Sequence[Rule]) -> Rule:
        """The same operation on other parts; for a rule of one cell."""
        return self

    @property
    def shape(self) -> Index:
        return np.broadcast_shapes(*(part.shape for part in self.parts()))

    def leaves(self) -> Iterator[Cells]:
        """Every use of cells in the rule."""
        for part in self.parts():
            yield from part.leaves()

    def __add__(self, other: Operand) -> Rule:
        return add((self, other))

    def __radd__(self, other: Operand) -> Rule:
        return add((other, self))

    def __sub__(self, other: Operand) -> Rule:
        return add((self, -rule(other)))

    def __rsub__(self, other: Operand) -> Rule:
        return add((other, -self))

    def __mul__(self, other: Operand) -> Rule:
        return _times(self, other if isinstance(other, Rule) else rule(other))

    def __rmul__(self, other: Operand) -> Rule:
        return _times(rule(other), self)

    def __truediv__(self, other: Operand) -> Rule:
        return _over(self, rule(other))

    def __rtruediv__(self, other: Operand) -> Rule:
        return _over(rule(other), self)

    def __pow__(self, power: int | Fraction) -> Rule:
        if power == 0:
            return ONE
        return self if power == 1 or self is ZERO else Power(self, power)

    def __neg__(self) -> Rule:
        return self if self is ZERO else Negative(self)

    def __abs__(self) -> Rule:
        return self if self is ZERO else Call("abs", (self,))


def _element(array: Array, index: Index) -> Any:
    own = index[len(index) - array.ndim :]
    if 1 in array.shape:
        own = tuple(0 if size == 1 else i for i, size in zip(own, array.shape, strict=True))
    return array.item(own)


class Cells(Rule):
    """One cell or an array of cells, by their numbers in the trace."""

    __slots__ = ("ids",)

    def __init__(self, ids: Any) -> None:
        self.ids = ids

    def on(self, values: Array) -> Any:
        return values[self.ids]

    def pick(self, index: Index) -> Rule:
        if type(self.ids) is int:
            return self if self.ids else ZERO
        cell = _element(self.ids, index)
        return Cells(cell) if cell else ZERO

    @property
    def shape(self) -> Index:
        return () if type(self.ids) is int else tuple(self.ids.shape)

    def leaves(self) -> Iterator[Cells]:
        yield self

    def __getitem__(self, key: Any) -> Cells:
        ids = self.ids[key]
        if ids.ndim:
            return Cells(ids)
        return Cells(int(ids)) if ids else ZERO

    def __len__(self) -> int:
        return len(self.ids)

    def __bool__(self) -> bool:
        """Whether any of the cells is not blank."""
        return bool(self.ids) if type(self.ids) is int else bool(np.count_nonzero(self.ids))

    def __iter__(self) -> Iterator[Cells]:
        if self.ids.ndim > 1:
            return (Cells(row) for row in self.ids)
        return (Cells(cell) if cell else ZERO for cell in self.ids.tolist())


class Constant(Rule):
    """A number, or an array of them, written into the formula itself."""

    __slots__ = ("number",)

    def __init__(self, number: Any) -> None:
        self.number = number

    def on(self, values: Array) -> Any:
        if values.dtype.hasobject:
            if self is PI:
                raise Irrational("π")
            return _fractions(self.number)
        return float(self.number) if type(self.number) is Fraction else self.number

    def pick(self, index: Index) -> Rule:
        return rule(_element(self.number, index)) if type(self.number) is np.ndarray else self

    @property
    def shape(self) -> Index:
        return tuple(np.shape(self.number))


class Negative(Rule):
    __slots__ = ("inner",)

    def __init__(self, inner: Rule) -> None:
        self.inner = inner

    def on(self, values: Array) -> Any:
        return -self.inner.on(values)

    def pick(self, index: Index) -> Rule:
        return -self.inner.pick(index)

    def rebuilt(self, parts: Sequence[Rule]) -> Rule:
        return -parts[0]

    def parts(self) -> Sequence[Rule]:
        return (self.inner,)

    def __neg__(self) -> Rule:
        return self.inner


class Sum(Rule):
    __slots__ = ("terms",)

    def __init__(self, terms: list[Rule]) -> None:
        self.terms = terms

    def on(self, values: Array) -> Any:
        terms = iter(self.terms)
        result = next(terms).on(values)
        for term in terms:
            result = result + term.on(values)
        return result

    def pick(self, index: Index) -> Rule:
        return add([term.pick(index) for term in self.terms])

    def rebuilt(self, parts: Sequence[Rule]) -> Rule:
        return add(parts)

    def parts(self) -> Sequence[Rule]:
        return self.terms


class _Pair(Rule):
    __slots__ = ("left", "right")

    def __init__(self, left: Rule, right: Rule) -> None:
        self.left = left
        self.right = right

    def parts(self) -> Sequence[Rule]:
        return (self.left, self.right)


class Product(_Pair):
    __slots__ = ()

    def on(self, values: Array) -> Any:
        return self.left.on(values) * self.right.on(values)

    def pick(self, index: Index) -> Rule:
        return _times(self.left.pick(index), self.right.pick(index))

    def rebuilt(self, parts: Sequence[Rule]) -> Rule:
        return _times(*parts)


class Quotient(_Pair):
    __slots__ = ()

    def on(self, values: Array) -> Any:
        top, bottom = self.left.on(values), self.right.on(values)
        if type(bottom) is int and bottom:
            return top / bottom
        return divide(top, bottom, values.dtype.hasobject)

    def pick(self, index: Index) -> Rule:
        return _over(self.left.pick(index), self.right.pick(index))

    def rebuilt(self, parts: Sequence[Rule]) -> Rule:
        return _over(*parts)


class Power(Rule):
    __slots__ = ("base", "power")

    def __init__(self, base: Rule, power: int | Fraction) -> None:
        self.base = base
        self.power = power

    def on(self, values: Array) -> Any:
        if isinstance(self.power, int):
            return self.base.on(values) ** self.power
        if values.dtype.hasobject:
            raise Irrational(f"A number to the power {self.power}")
        with np.errstate(all="ignore"):
            return np.power(self.base.on(values), float(self.power))

    def pick(self, index: Index) -> Rule:
        return self.base.pick(index) ** self.power

    def rebuilt(self, parts: Sequence[Rule]) -> Rule:
        return parts[0] ** self.power

    def parts(self) -> Sequence[Rule]:
        return (self.base,)


class Call(Rule):
    """One of the functions in `tracer.functions`."""

    __slots__ = ("arguments", "name")

    def __init__(self, name: str, arguments: Sequence[Rule]) -> None:
        self.name = name
        self.arguments = arguments

    def on(self, values: Array) -> Any:
        numbers = [argument.on(values) for argument in self.arguments]
        return FUNCTIONS[self.name].apply(numbers, values.dtype.hasobject)

    def pick(self, index: Index) -> Rule:
        return Call(self.name, [argument.pick(index) for argument in self.arguments])

    def rebuilt(self, parts: Sequence[Rule]) -> Rule:
        return Call(self.name, parts)

    def parts(self) -> Sequence[Rule]:
        return self.arguments


class Reduction(Rule):
    """The sum, largest or smallest along the first (0) or last (-1) axis."""

    __slots__ = ("_inner_shape", "axis", "inner", "name")

    def __init__(self, name: str, inner: Rule, axis: int) -> None:
        self.name = name
        self.inner = inner
        self.axis = axis
        self._inner_shape: Index | None = None

    def on(self, values: Array) -> Any:
        return REDUCTIONS[self.name](self.inner.on(values), self.axis)

    def pick(self, index: Index) -> Rule:
        if self._inner_shape is None:
            self._inner_shape = self.inner.shape
        own = index[len(index) + 1 - len(self._inner_shape) :]
        count = self._inner_shape[self.axis]
        if self.name == "sum" and type(self.inner) is Cells and 1 not in self._inner_shape:
            ids = self.inner.ids[own] if self.axis else self.inner.ids[(slice(None), *own)]
            return add([Cells(cell) for cell in ids.tolist() if cell])
        terms = [self.inner.pick((*own, i) if self.axis else (i, *own)) for i in range(count)]
        if self.name == "sum":
            return add(terms)
        return terms[0] if count == 1 else Call(self.name, terms)

    def parts(self) -> Sequence[Rule]:
        return (self.inner,)

    @property
    def shape(self) -> Index:
        return self.inner.shape[:-1] if self.axis else self.inner.shape[1:]


class Running(Rule):
    """The running sum of a row: each element plus all those before it."""

    __slots__ = ("inner",)

    def __init__(self, inner: Rule) -> None:
        self.inner = inner

    def on(self, values: Array) -> Any:
        return self.inner.on(values).cumsum(axis=-1)

    def pick(self, index: Index) -> Rule:
        return add([self.inner.pick((*index[:-1], i)) for i in range(index[-1] + 1)])

    def parts(self) -> Sequence[Rule]:
        return (self.inner,)


ZERO = Cells(0)
ONE = Constant(1)
PI = Constant(math.pi)


class Followed(float):
    """A float that is `sign` times a cell, and enters a rule as that cell."""

    __slots__ = ("cell", "sign")
    cell: int
    sign: int


def _mixed(numbers: Array) -> Rule:
    """An array of objects, some of them `Followed`."""
    items = numbers.ravel().tolist()
    parts = [(0, x.sign, x.cell) if isinstance(x, Followed) else (x, 0, 0) for x in items]
    plain, signs, cells = np.array(parts, dtype=float).reshape(-1, 3).T.reshape(3, *numbers.shape)
    followed = Product(Constant(signs), Cells(cells.astype(np.intp)))
    return Sum([Constant(plain), followed]) if cells.any() else Constant(plain)


def rule(operand: Operand) -> Rule:
    """A number or an array as a rule."""
    if isinstance(operand, Rule):
        return operand
    if isinstance(operand, np.ndarray):
        return _mixed(operand) if operand.dtype.hasobject else Constant(operand)
    if isinstance(operand, Followed):
        return operand.sign * Cells(operand.cell)
    if operand < 0:
        return Negative(rule(-operand))
    return ZERO if operand == 0 else ONE if operand == 1 else Constant(operand)


def add(terms: Iterable[Operand]) -> Rule:
    """The sum of any number of terms."""
    kept: list[Rule] = []
    for term in terms:
        made = term if isinstance(term, Rule) else rule(term)
        if type(made) is Sum:
            kept += made.terms
        elif made is not ZERO:
            kept.append(made)
    return Sum(kept) if len(kept) > 1 else kept[0] if kept else ZERO


def _times(left: Rule, right: Rule) -> Rule:
    if left is ZERO or right is ZERO:
        return ZERO
    if type(left) is Negative:
        return -_times(left.inner, right)
    if type(right) is Negative:
        return -_times(left, right.inner)
    return right if left is ONE else left if right is ONE else Product(left, right)


def _over(left: Rule, right: Rule) -> Rule:
    if left is ZERO or right is ONE:
        return left
    if type(left) is Negative:
        return -_over(left.inner, right)
    if type(right) is Negative:
        return -_over(left, right.inner)
    return Quotient(left, right)
