"""Integrals along the rib, portion by portion: in closed form, or by Gauss's rule."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import TypeAlias

import numpy as np

from methods.arch.axis import Axis, Parabola
from methods.arch.beam import Beam
from methods.arch.loads import TERMS
from tracer.arithmetic import Kind
from tracer.build import Groups, total
from tracer.entries import Polynomial, Term
from tracer.numbers import Irrational
from tracer.rules import ONE, ZERO, Cells, Rule, add, rule
from tracer.trace import Trace

# The coefficients of 1, x, x²...
Powers: TypeAlias = Sequence[Rule]

# Sixteen points give thirteen digits over half a circle, or over a panel of a parabola in which
# the slope changes by 1.5.
_POINTS, _SLOPE_IN_A_PANEL, _MOST_PANELS = 16, 1.5, 64


def _product(first: Powers, second: Powers) -> list[Rule]:
    return [
        add(a * second[n - i] for i, a in enumerate(first) if 0 <= n - i < len(second))
        for n in range(len(first) + len(second) - 1)
    ]


def _sum(parts: Sequence[Powers]) -> list[Rule]:
    return [add(column) for column in zip_longest(*parts, fillvalue=ZERO)]


def _antiderivative(powers: Powers) -> list[Rule]:
    return [ZERO, *(coefficient / n for n, coefficient in enumerate(powers, 1))]


class ClosedForms:
    """On a parabola with I = Ic sec θ, ds/I is dx/Ic and every integrand is a polynomial in x."""

    why = "The integrand c0 + c1·x + c2·x² + ..., integrated between the portion's ends."

    def __init__(self, beam: Beam, axis: Parabola) -> None:
        self.beam, self.trace = beam, beam.trace
        x, y, span = [ZERO, ONE], axis.powers, axis.span
        self._symbols: dict[str, Powers] = {
            "x": x,
            "y": y,
            "S": _antiderivative(y),
            "U": _antiderivative(_product(x, y)),
        }
        self._factors: dict[str, Powers] = {
            "y": [ZERO, y[1] - axis.level / span, y[2]],
            "p": [ONE, -1 / span],
            "q": [ZERO, 1 / span],
        }
        self.integrands: dict[tuple[str, str], list[Polynomial]] = {}

    def _factor(self, name: str, portion: int) -> Powers:
        if name != "M0":
            return self._factors[name]
        parts = []
        for term, cells in self.beam.terms.items():
            part: Powers = [cells[portion]]
            for symbol, power in TERMS[term]:
                for _ in range(power):
                    part = _product(part, self._symbols[symbol])
            parts.append(part)
        return _sum(parts)

    def of(self, first: str, second: str) -> list[Rule]:
        """The integral of a product over each portion."""
        integrals, shown = [], self.integrands.setdefault((first, second), [])
        for n in range(self.beam.count):
            product = _product(self._factor(first, n), self._factor(second, n))
            of = self.beam.names[n]
            cells = [
                (p, self.trace.keep_name(self.trace.put(c, f"c{p}", of, kind=Kind.PLAIN)))
                for p, c in enumerate(product)
                if c is not ZERO
            ]
            span = self.beam.edges[-1]
            terms = [Term(c, (("x", p),) if p else (), reach=span**p) for p, c in cells]
            shown.append(Polynomial(terms[::-1]))
            a, b = self.beam.start[n] if n else ZERO, self.beam.stop[n]
            integrals.append(add(c * (b ** (p + 1) - a ** (p + 1)) / (p + 1) for p, c in cells))
        return integrals


class GaussPoints:
    """Points along the portions, a row for each panel. Their weights are `ds`, and ds·Ic/I."""

    why = f"Gauss's rule of {_POINTS} points g1, g2..., which is exact here to about 12 figures."

    def __init__(self, trace: Trace, axis: Axis, start: Cells, stop: Cells) -> None:
        if trace.arithmetic.exact:
            raise Irrational("The length of the rib, which its integrals need,")
        self.trace = trace
        panels = np.ones(len(start), dtype=int)
        if isinstance(axis, Parabola):
            turn = trace.value(axis.slope(start) - axis.slope(stop))
            panels = np.clip(np.ceil(turn / _SLOPE_IN_A_PANEL), 1, _MOST_PANELS).astype(int)
        owner = np.arange(len(start)).repeat(panels)
        self._groups, self.portion = Groups(owner, len(start)), owner[:, None]
        before = (np.arange(len(owner)) - owner.searchsorted(owner))[:, None]
        nodes, weights = np.polynomial.legendre.leggauss(_POINTS)
        count = panels[self.portion]
        first = trace.side_step(axis.parameter(start), "t")
        width = trace.side_step(axis.parameter(stop) - first, "Δt")[self.portion]
        t = trace.side_step(first[self.portion] + width * ((before + (nodes + 1) / 2) / count), "t")
        self.point, step = axis.point(t), rule(weights / 2 / count) * width
        self.x, self.y = self.named(self.point.x, "x"), self.named(self.point.y, "y")
        self.ds = self.named(step * self.point.ds, "ds")
        self.weight = self.named(step * self.point.dx, "dx") if axis.curve.secant else self.ds

    def named(self, formula: Rule, symbol: str) -> Cells:
        """A value at every point, which explanations call by its symbol and the point's number."""
        numbers = [f"g{number}" for number in range(1, _POINTS + 1)]
        return self.trace.keep_name(self.trace.put(formula, symbol, numbers, kind=Kind.PLAIN))

    def sums(self, weighted: Rule) -> list[Rule]:
        """The sum of a weighted integrand over each portion."""
        panels = total(weighted)
        if self._groups.sizes.max() > 1:
            panels = self._groups.total(self.trace.keep_name(self.trace.side_step(panels, "panel")))
        return [panels.pick((number,)) for number in range(len(self._groups.sizes))]


def factors_at(axis: Axis, x: Rule, y: Rule) -> dict[str, Rule]:
    """The hogging moment that one unit of each redundant causes."""
    return {"y": axis.above_chord(x, y), "p": 1 - x / axis.span, "q": x / axis.span}


class Quadrature:
    why = GaussPoints.why

    def __init__(self, beam: Beam) -> None:
        self.points = points = GaussPoints(beam.trace, beam.axis, beam.start, beam.stop)
        moment = points.named(beam.moment(points.portion, points.x, points.y), "M0")
        self._factors = factors_at(beam.axis, points.x, points.y) | {"M0": moment}

    def of(self, first: str, second: str) -> list[Rule]:
        """The integral of a product over each portion."""
        product = self._factors[first] * self._factors[second]
        return self.points.sums(product * self.points.weight)


def integrator(beam: Beam) -> ClosedForms | Quadrature:
    axis = beam.axis
    if isinstance(axis, Parabola) and axis.curve.secant:
        return ClosedForms(beam, axis)
    return Quadrature(beam)
