"""Writing sums as a person does: a force that statics makes zero is simply zero."""

import random
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from methods.model.geometry import Geometry
from tracer.arithmetic import Kind
from tracer.build import if_less
from tracer.rules import ZERO, Cells, Rule, add
from tracer.trace import Mistakes, Trace

_NOISE = 1e-11
_LARGEST_DENOMINATOR = 60


class Sums:
    """Keeps a shadow of the trace, unrounded and with other inputs, to tell which sums vanish."""

    def __init__(self, trace: Trace, geometry: Geometry) -> None:
        self.trace, self._geometry = trace, geometry
        self._other_loads = _Shadow(trace, set(geometry.places.ids.ravel().tolist()))
        self._other_joints = _Shadow(trace, set())

    def denominator(self, cell: Cells) -> int:
        """What a person writes a coefficient over: 3 for x/3, but 1 for 0.25x and for 26.667x."""
        value = self.trace.values[cell.ids]
        if isinstance(value, Fraction):
            return value.denominator if value.denominator < 10**6 else 1
        if not 0 < abs(value) < 2:
            return 1
        near = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
        recurs = 1000 % near.denominator and abs(near - value) < _NOISE
        return near.denominator if recurs else 1

    def sum(self, terms: Iterable[Rule]) -> Rule:
        """The sum, or ZERO if the terms cancel whatever the inputs are."""
        return self._add(terms, vanishing=True)

    def total(self, terms: Iterable[Rule]) -> Rule:
        """The sum of entries that a reader sees: it must add up, even if only rounding is left."""
        return self._add(terms, vanishing=False)

    def _add(self, terms: Iterable[Rule], *, vanishing: bool) -> Rule:
        kept = [term for term in terms if term is not ZERO]
        whole, arithmetic = add(kept), self.trace.arithmetic
        if len(kept) < 2:
            return whole
        values = [float(self.trace.value(term)) for term in kept]
        cancels = _cancel(values)
        if vanishing and (cancels or arithmetic.rounds) and self._other_loads.cancels(kept):
            if self._geometry.live and not self._other_joints.cancels(kept):
                share = 0.02 if arithmetic.rounds else 1e-7
                left = abs(sum(values)) * 1.01 + _NOISE
                self._geometry.survey.require(
                    lambda: abs(whole) - share * add(map(abs, kept)) - float(f"{left:.3g}")
                )
            return ZERO
        if cancels and sum(values) != 0 and not arithmetic.exact:
            # Binary noise must not be printed as a result.
            noise = float(f"{_NOISE * max(map(abs, values)):.0e}")
            return if_less(abs(whole), noise, 0, whole)
        return whole

    def put(
        self,
        formula: Rule,
        symbol: str,
        of: str = "",
        *,
        kind: Kind = Kind.PLAIN,
        why: str = "",
        mistakes: Mistakes | None = None,
    ) -> Cells:
        """A new cell, unless the rule is ZERO."""
        if formula is ZERO:
            return ZERO
        return self.trace.put(formula, symbol, of, kind=kind, why=why, mistakes=mistakes)

    def own(self, cell: Cells) -> Cells:
        """A cell for a new table to show and its rules to read: a copy, if it is already shown."""
        return self.trace.copy(cell) if self.trace.shown[cell.ids] else cell


class _Shadow:
    """The trace again, unrounded and with other numbers for all its inputs but those `kept`."""

    def __init__(self, trace: Trace, kept: set[int]) -> None:
        self.trace, self._kept = trace, kept
        self._values, self._steps, self._random = np.zeros(1), 0, random.Random(0)

    def cancels(self, terms: list[Rule]) -> bool:
        trace = self.trace
        if len(self._values) < trace.size:
            self._values = np.concatenate((self._values, np.zeros(trace.size)))
        for step in trace.steps[self._steps :]:
            values = np.ravel(step.rule.on(self._values))
            if step.kind == Kind.INPUT and step.start not in self._kept:
                shares = np.array([self._random.uniform(0.01, 0.1) for _ in values])
                values = np.where(values == 0, shares, values * (1 + shares))
            self._values[step.start : step.stop] = values
        self._steps = len(trace.steps)
        return _cancel([float(term.on(self._values)) for term in terms])


def _cancel(values: list[float]) -> bool:
    return abs(sum(values)) <= _NOISE * max(map(abs, values))


def reversed_sign(formula: Rule, diagnosis: str) -> Mistakes:
    return lambda: [(diagnosis, -formula)]
