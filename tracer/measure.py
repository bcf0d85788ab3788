"""Numbers that come from the geometry: they act as floats, and each remembers its cell.

A lever arm or a direction cosine decides things (is it zero? which is larger?) and also stands in
formulas. As a `Measure` it does both, so a workbook follows a joint that is moved.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from tracer.arithmetic import Kind
from tracer.build import largest, maximum, sqrt
from tracer.noise import SAME
from tracer.rules import ZERO, Cells, Followed, Rule, rule
from tracer.trace import Trace


class Survey:
    """Writes the cells of measures, and keeps the conditions that the working relies on."""

    def __init__(self, trace: Trace, message: str) -> None:
        self.trace, self._message = trace, message
        self._known: dict[tuple[Any, ...], float] = {}
        self._conditions: list[Callable[[], Rule]] = []

    def measure(self, cell: Cells, value: float) -> Measure:
        return Measure(value, self, cell.ids, 1)

    def worked(self, formula: Rule, value: float) -> Measure:
        """A new measure. Its cell holds its size, so that formulas show its sign."""
        sign = -1 if value < 0 else 1
        cell = self.trace.put(sign * formula, kind=Kind.MEASURED)
        return Measure(value, self, cell.ids, sign)

    def require(self, broken: Callable[[], Rule]) -> None:
        """Have the workbook warn once any of `broken` is positive."""
        if not self._conditions:
            self.trace.guard(lambda: maximum(*map(_worst, self._conditions)), self._message)
        self._conditions.append(broken)

    def keep_zero(self, formula: Rule, scale: float) -> None:
        """The working relies on this being zero, beside numbers of about `scale`."""
        self.require(lambda: abs(formula) - float(f"{10 * SAME * scale:.0e}"))

    def apply(self, how: Callable[[Any, Any], Any], a: float, b: float) -> float:
        """Add, multiply or divide, where one number at least is a measure."""
        key = how, *(x.key if isinstance(x, Measure) else x for x in (a, b))
        if key not in self._known:
            value, formula = how(float(a), float(b)), how(rule(a), rule(b))
            scale = max(abs(float(a)), abs(float(b)))
            if how is operator.add and abs(value) <= SAME * scale:
                # The tables leave out what is zero, so it must stay so.
                self.keep_zero(formula, scale)
                self._known[key] = 0.0
            else:
                self._known[key] = self.worked(formula, value)
        return self._known[key]


def _worst(condition: Callable[[], Rule]) -> Rule:
    broken = condition()
    while broken.shape:
        broken = largest(broken)
    return broken


def _binary(how: Callable[[Measure, float], float]) -> Callable[[Measure, Any], Any]:
    def method(self: Measure, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            each = [how(self, item) for item in other.ravel().tolist()]
            return np.array(each, dtype=object).reshape(other.shape)
        return NotImplemented if isinstance(other, Rule) else how(self, other)

    return method


def _plus(a: Measure, b: float) -> float:
    if not isinstance(b, Measure):
        return a.survey.apply(operator.add, a, b) if b else a
    return 0.0 if b.key == (-a).key else a.survey.apply(operator.add, a, b)


def _times(a: Measure, b: float) -> float:
    if not isinstance(b, Measure) and b in (0, 1, -1):
        return 0.0 if not b else a if b > 0 else -a
    return a.survey.apply(operator.mul, a, b)


def _over(a: float, b: float) -> float:
    if isinstance(a, Measure) and isinstance(b, Measure) and a.cell == b.cell:
        return float(a.sign * b.sign)
    if isinstance(b, Measure):
        return b.survey.apply(operator.truediv, a, b) if a or isinstance(a, Measure) else 0.0
    assert isinstance(a, Measure)
    return a * b if b in (1, -1) else a.survey.apply(operator.truediv, a, b)


class Measure(Followed):
    """`sign` times a cell. Arithmetic on it writes side working; its `float()` is fixed."""

    __slots__ = ("survey",)
    __array_ufunc__ = None  # so that numpy leaves `array * measure` to us
    survey: Survey

    def __new__(cls, value: float, survey: Survey, cell: int, sign: int) -> Measure:
        self = super().__new__(cls, value)
        self.survey, self.cell, self.sign = survey, cell, sign
        return self

    @property
    def key(self) -> tuple[int, int]:
        return self.cell, self.sign

    def __neg__(self) -> Measure:
        return Measure(-float(self), self.survey, self.cell, -self.sign)

    def __abs__(self) -> Measure:
        return -self if self < 0 else self

    __add__ = __radd__ = _binary(_plus)
    __sub__ = _binary(lambda a, b: _plus(a, -b))
    __rsub__ = _binary(lambda a, b: _plus(-a, b))
    __mul__ = __rmul__ = _binary(_times)
    __truediv__ = _binary(_over)
    __rtruediv__ = _binary(lambda a, b: _over(b, a))


def norm(*parts: float) -> float:
    """The length of a vector whose parts may be measures."""
    given = [part for part in parts if part]
    measure = next((part for part in given if isinstance(part, Measure)), None)
    if len(given) == 1 or measure is None:
        return abs(given[0]) if len(given) == 1 else math.hypot(*given)
    squares = sum((rule(part) ** 2 for part in map(abs, given)), start=ZERO)
    return measure.survey.worked(sqrt(squares), math.hypot(*given))


def tidy(number: float, scale: float = 1.0) -> float:
    """A cosine or a distance of about `scale`, without the noise of working it out."""
    if isinstance(number, Measure) or number in (0, 1, -1):
        return number
    short = float(f"{number:.10g}") if abs(number) > 1e-12 * scale else 0.0
    if not short or abs(short - number) <= 1e-14 * max(scale, abs(number)):
        return short
    near = float(Fraction(number).limit_denominator(10_000))
    return near if abs(near - number) <= 1e-14 * scale else number
