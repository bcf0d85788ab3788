"""The largest sagging and hogging moments: at a load, at an end, or where the radial shear is 0."""

import math

import numpy as np

from methods.arch.axis import Parabola
from methods.arch.rib import Rib
from methods.mechanics.roots import secant
from tracer.arithmetic import Kind
from tracer.build import clip, if_less, largest, smallest, stack
from tracer.rules import Cells, Rule, rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns

# The whole rib is searched in this many stretches, each by this many steps of the secant rule.
# Every stretch is searched, so that the workbook still finds a peak that has moved.
_STRETCHES, _STEPS = 16, 8
_NOISE = 1e-11


class Extremes:
    """`moments` and `places` are pairs of cells: the largest moment, then the smallest."""

    def __init__(self, rib: Rib) -> None:
        self.rib, beam = rib, rib.beam
        self.trace, axis, units = beam.trace, beam.axis, beam.units
        self._portion = np.arange(beam.count)
        self._linear = isinstance(axis, Parabola) and beam.terms.keys() <= {"1", "x", "x²", "y"}
        self._inexact = not self._linear
        inner = (
            self._solved(axis) if self._linear and isinstance(axis, Parabola) else self._searched()
        )
        points = [
            (beam.start, axis.height(beam.start)),
            *inner,
            (beam.stop, axis.height(beam.stop)),
        ]
        x = stack(place for place, _ in points)
        names = ["from", *(f"turn {n}" for n in range(1, len(inner) + 1)), "to"]
        moments = stack(
            self._side(rib.moment(self._portion, *point), "M", name)
            for point, name in zip(points, names, strict=True)
        )
        noise = self._side(_NOISE * rib.force_scale * axis.span, "noise")
        columns: list[Column] = []
        peaks, places = [], []
        for sign, word, extreme in ((1, "max", largest), (-1, "min", smallest)):
            peak = self._side(extreme(moments, axis=0), f"M{word}")
            why = "The extreme of the moments at the portion's ends and at any turn, where Q is 0."
            value = self.trace.put(extreme(moments, axis=0), f"M{word}", beam.names, why=why)
            first = smallest(if_less(noise, sign * (peak - moments), axis.span, x), axis=0)
            why = "Where that moment first occurs."
            where = self.trace.put(first, f"x{word}", beam.names, kind=Kind.FACTOR, why=why)
            columns += [
                (f"{word.title()} M", units.moment, value),
                (f"x at {word}", units.length, where),
            ]
            peaks.append(self.trace.put(extreme(value), f"M{word}", why="Of all the portions."))
            first = smallest(if_less(noise, sign * (peaks[-1] - value), axis.span, where))
            places.append(self.trace.put(first, f"x{word}", kind=Kind.FACTOR, why=why))
        heading = Heading("portion-moments", "Extreme moments in each portion", "Portion")
        by_columns(self.trace, heading, beam.names, columns)
        self.moments, self.places = stack(peaks), stack(places)
        by_columns(
            self.trace,
            Heading("largest-moments", "Largest moments", "Moment"),
            ["Sagging", "Hogging"],
            [("M", units.moment, self.moments), ("x", units.length, self.places)],
        )
        for key, value, place in zip(("max_sagging", "max_hogging"), peaks, places, strict=True):
            self.trace.results[key] = {"value": value, "x": place}

    def _side(self, formula: Rule, symbol: str, of: str = "") -> Cells:
        cells = self.trace.put(formula, symbol, of, kind=Kind.PLAIN, inexact=self._inexact)
        return self.trace.keep_name(cells)

    def _solved(self, axis: Parabola) -> list[tuple[Cells, Rule]]:
        """Under uniform loads a parabola's dM/dx = V - H tan θ is a straight line."""
        rib, beam, portion = self.rib, self.rib.beam, self._portion
        a, b = beam.start, beam.stop
        first, last = (
            self._side(
                rib.vertical(portion, x) - rib.horizontal(portion, x, x) * axis.slope(x), "dM/dx"
            )
            for x in (a, b)
        )
        x = self._side(secant(a, first, b, last, a, b), "x", "turn 1")
        return [(x, axis.height(x))]

    def _searched(self) -> list[tuple[Cells, Rule]]:
        beam, axis = self.rib.beam, self.rib.beam.axis
        first = self._side(axis.parameter(beam.start), "t")
        width = self._side(axis.parameter(beam.stop) - first, "Δt")
        widths = self.trace.value(width)
        count = max(math.ceil(_STRETCHES * widths.max() / widths.sum()), 4)
        edges = self._side(first + rule(np.arange(count + 1)[:, None]) * width / count, "t")
        shears = self._radial_shear(edges)
        low, high = edges[:-1], edges[1:]
        before, shear_before, t, shear = low, shears[:-1], high, shears[1:]
        for step in range(_STEPS):
            before, t = t, self._side(secant(before, shear_before, t, shear, low, high), "t")
            if step < _STEPS - 1:
                shear_before, shear = shear, self._radial_shear(t)
        point = axis.point(t)
        x = self._side(clip(point.x, beam.start, beam.stop), "x", "turn")
        return list(zip(x, self._side(point.y, "y"), strict=True))

    def _radial_shear(self, t: Cells) -> Cells:
        rib, portion = self.rib, self._portion
        point = rib.beam.axis.point(t)
        vertical = rib.vertical(portion, point.x)
        horizontal = rib.horizontal(portion, point.x, point.y)
        return self._side(vertical * point.cos - horizontal * point.sin, "Q")
