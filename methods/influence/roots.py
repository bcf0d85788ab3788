"""Where a line crosses its axis, and where the effect of a moving load is stationary."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import polynomial

from methods.influence.line import Line
from methods.mechanics.polynomials import terms_at
from methods.mechanics.roots import newton, quadratic, simple_roots
from tracer.arithmetic import Kind
from tracer.build import clip, if_less, maximum, minimum
from tracer.rules import ONE, ZERO, Array, Cells, Rule, add, rule
from tracer.trace import Trace

MOVED = "The inputs have changed enough to move a critical position. Solve the problem again."
_NEWTON_STEPS = 4
_INSET = 1e-4  # of a stretch: its ends are often roots themselves
_WATCHED = 120  # stretches that a workbook watches one by one


@dataclass(frozen=True)
class Root:
    at: float
    pieces: tuple[int, ...]  # under each point; -1 where it is off the deck


class Balance:
    """The equation Σ weight × η(s + offset) = 0 in s; with `order` 1, in the slopes of η."""

    def __init__(
        self, line: Line, offsets: Sequence[Rule], weights: Sequence[Rule], order: int = 0
    ) -> None:
        self.line, self.offsets, self.weights, self.order = line, offsets, weights, order
        self._offsets, self._weights = (
            np.array([line.trace.value(each) for each in rules], dtype=float)
            for rules in (offsets, weights)
        )
        self._size = line.size * float(abs(self._weights).max()) / line.extent**order
        self._worked: list[tuple[Root, Cells]] = []

    def _pieces(self, s: Array) -> Array:
        """By position, the piece under each point."""
        pieces = self.line.at.searchsorted(s[..., None] + self._offsets) - 1
        return np.where(pieces < self.line.pieces.count, pieces, -1)

    def roots(self) -> Iterator[Root]:
        """The simple roots for which no point stands on a knot."""
        line, size = self.line, self._size
        breaks = np.unique(line.at[:, None] - self._offsets)
        wide = np.diff(breaks) >= line.leeway
        low, reach = breaks[:-1][wide], np.diff(breaks)[wide]
        pieces = self._pieces(low + reach / 2)
        series = self._terms(pieces, low[:, None] + self._offsets, reach[:, None])
        series = (series * (pieces >= 0)) @ self._weights
        for n in np.flatnonzero(abs(series[0]) < abs(series[1:]).sum(axis=0)).tolist():
            for root in simple_roots(series[:, n], size):
                yield Root(low[n] + root * reach[n], tuple(pieces[n].tolist()))

    def _terms(self, pieces: Array, x: Array, reach: Array) -> Array:
        """Each point's Taylor series about x, in the part of `reach` travelled."""
        line = self.line
        length = np.diff(line.at)[pieces] if line.pieces.curved else 1.0
        t = (x - line.at[pieces]) / length if line.pieces.curved else x
        series, terms = polynomial.polyder(line.numbers.T[:, pieces], self.order), []
        for power in range(len(series)):
            at_x = polynomial.polyval(t, series, tensor=False)
            terms.append(at_x * (reach / length) ** power / length**self.order)
            series = polynomial.polyder(series) / (power + 1)
        return np.array(terms)

    def _at(self, pieces: tuple[int, ...], s: Rule, order: int) -> Rule:
        points = zip(pieces, self.offsets, self.weights, strict=True)
        return add(w * self.line.pieces.on(n, s + d, order) for n, d, w in points if n >= 0)

    def work(self, root: Root, symbol: str, of: str, why: str) -> Cells:
        """The root as a cell: outright for straight pieces, else by Newton's method."""
        line, trace, pieces = self.line, self.line.trace, self.line.pieces

        def tangent(s: Cells) -> tuple[Rule, Rule]:
            return self._at(root.pieces, s, self.order), self._at(root.pieces, s, self.order + 1)

        def named(formula: Rule, name: str = "trial") -> Cells:
            return trace.keep_name(self._side(formula, name, of))

        def shown(s: Cells) -> tuple[Rule, Rule]:
            value, slope = tangent(s)
            return named(value, "f"), named(slope, "f'")

        if pieces.curved:
            why += " This is Newton's last step towards f = 0, which has full precision."
            share = (root.at - line.at[0]) / line.extent
            guess = pieces.x[0] + share * (pieces.x[-1] - pieces.x[0])
            found = newton(guess, shown, named, _NEWTON_STEPS)
        else:
            found = newton(ZERO, tangent, trace.side_step, 1)
        s = trace.put(found, symbol, of, kind=Kind.PLAIN, why=why, inexact=pieces.curved)
        self._worked.append((root, s))
        return s

    def guard(self) -> None:
        """Warn once changed inputs could move a root out of its stretch, or bring a new one."""
        line, trace = self.line, self.line.trace
        breaks = [x - offset for x in line.pieces.x for offset in self.offsets]
        if len(breaks) > _WATCHED:
            cells = [*self.weights, *self.offsets, *line.pieces.x]
            guard_unchanged(trace, [*cells, *line.pieces.coefficients[:, 1]], MOVED)
            return
        breaks.sort(key=trace.value)
        broken: list[Rule] = []
        for low, high in pairwise(breaks):
            if trace.value(high - low) < line.leeway:
                broken.append(abs(high - low) - line.leeway)
                continue
            pieces = tuple(self._pieces(np.array(trace.value(low + high) / 2)).tolist())
            count = self._crossings(pieces, low, high)
            broken += [low - high, abs(count - round(float(trace.value(count)))) - 0.5]
            found = [s for root, s in self._worked if root.pieces == pieces]
            broken += [a - b + line.leeway for a, b in pairwise([low, *found, high]) if found]
            broken += [abs(self._at(pieces, s, self.order)) - 1e-5 * self._size for s in found]
        worst = [self._side(each, "warning") for each in broken]
        trace.guard(lambda: maximum(*worst), MOVED)

    def _side(self, formula: Rule, symbol: str, of: str = "") -> Cells:
        return self.line.trace.put(formula, symbol, of, kind=Kind.PLAIN, inexact=True)

    def _crossings(self, pieces: tuple[int, ...], low: Rule, high: Rule) -> Rule:
        """How many roots a stretch has: the changes of sign between its ends and its turns."""
        degree = self.line.numbers.shape[1] - 1 - self.order
        terms = [
            self._side(
                self._at(pieces, low, self.order + n) * (high - low) ** n / math.factorial(n),
                f"c{n}",
            )
            for n in range(degree + 1)
        ]
        slopes = [math.factorial(n) * c for n, c in enumerate([*terms, ZERO, ZERO][:4])][1:]
        turns = [
            quadratic(slopes[0], slopes[1], slopes[2], sign)
            for sign in (-1, 1)[: max(degree - 1, 0)]
        ]
        inner: list[Rule] = [self._side(clip(turn, _INSET, 1 - _INSET), "turn") for turn in turns]
        inner = [minimum(*inner), maximum(*inner)] if len(inner) > 1 else inner
        values = [
            self._side(add(terms_at(terms, u)), "value")
            for u in (rule(_INSET), *inner, rule(1 - _INSET))
        ]
        least = -((1e-11 * self._size) ** 2)
        return add(if_less(a * b, least, ONE, ZERO) for a, b in pairwise(values))


def guard_unchanged(trace: Trace, watched: Sequence[Rule], message: str) -> None:
    """Warn once any of these has another value than it has now."""
    values = [(each, float(trace.value(each))) for each in watched]
    changes = [abs(each / value - 1) for each, value in values if value]
    trace.guard(lambda: maximum(*changes) - 1e-9, message)
