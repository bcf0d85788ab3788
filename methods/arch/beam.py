"""The rib as a curved beam, pinned at A and on rollers at B, and its moment portion by portion."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from methods.arch.axis import Axis
from methods.arch.given import Given
from methods.arch.loads import TERMS, Acting
from methods.arch.model import NEAR, Side
from tracer.arithmetic import Kind
from tracer.build import blank, maximum, stack
from tracer.entries import Polynomial, Term
from tracer.rules import ZERO, Cells, Rule, add
from tracer.table import Heading, Row
from tracer.tabulate import Column, Line, by_columns, by_rows


class Beam:
    """A portion runs from one load, or end of a load, to the next.

    `terms` holds the coefficients of the beam moment by portion. Two more stand after those, for
    the sections outside a load at B and outside a load at A.
    """

    def __init__(self, given: Given, axis: Axis) -> None:
        self.trace, self.units, self.axis = given.trace, given.units, axis
        self.loads = [Acting(self.trace, axis, cells) for cells in given.loads]
        self.pushed = any(acting.load.horizontal for acting in self.loads)
        self.near = NEAR * axis.curve.span
        self._totals()
        self._reactions()
        self._portions()
        self._moments()

    def _totals(self) -> None:
        trace, units, loads = self.trace, self.units, self.loads
        self.down = self.right = self.turning = ZERO
        if not loads:
            return
        self.down = trace.put(add(one.down for one in loads), "ΣW", why="The vertical loads.")
        self.turning = trace.put(add(one.moment for one in loads), "Σm", why="Their moments.")
        columns: list[Column] = [
            ("Down W", units.force, [*(one.down for one in loads), self.down]),
            ("Moment about A", units.moment, [*(one.moment for one in loads), self.turning]),
        ]
        if self.pushed:
            self.right = trace.put(add(o.right for o in loads), "ΣF", why="The horizontal loads.")
            columns.insert(1, ("Right F", units.force, [*(o.right for o in loads), self.right]))
        rows: list[Row | str] = [*(one.load.name for one in loads), Row("Total", style="total")]
        heading = Heading("resultants", "Resultants of the loads", "Load")
        by_columns(trace, heading, rows, columns)

    def _reactions(self) -> None:
        trace, turning = self.trace, self.turning
        self.at_b = trace.put(turning / self.axis.span, "V0", "B", why="Moments about A.")
        self.at_a = trace.put(self.down - self.at_b, "V0", "A", why="Vertical equilibrium.")
        rows: list[tuple[Row | str, Line]] = [("V0", [self.at_a, self.at_b])]
        self.held = ZERO
        if self.pushed:
            self.held = trace.put(-self.right, "H0", "A", why="A alone holds the beam sideways.")
            rows.append(("H0", [self.held, None]))
        heading = Heading("beam-reactions", "Reactions of the beam", "Support", self.units.force)
        by_rows(trace, heading, ["A", "B"], rows)

    def _portions(self) -> None:
        trace, axis = self.trace, self.axis
        places = [place for one in self.loads for place in (one.at, one.to)]
        if axis.curve.shape == "quadrants" or any(one.load.projected for one in self.loads):
            places.insert(0, axis.crown)
        edges: list[Cells] = [ZERO, axis.span]
        self.edges = [0.0, float(trace.value(axis.span))]
        apart: list[Rule] = []
        for place in {cell.ids: cell for cell in places}.values():
            x = float(trace.value(place))
            number = int(np.searchsorted(self.edges, x - self.near))
            if self.edges[number] > x + self.near:
                edges.insert(number, place)
                self.edges.insert(number, x)
            elif edges[number].ids != place.ids:
                apart.append(abs(place - edges[number]))
        self.count = len(edges) - 1
        self.names = [str(number) for number in range(1, len(edges))]
        self.start, self.stop = (
            trace.put(stack(cells), symbol, self.names, kind=Kind.PLAIN, why=why)
            for cells, symbol, why in (
                (edges[:-1], "from", "Where the portion begins."),
                (edges[1:], "to", "Where the portion ends."),
            )
        )
        trace.guard(
            lambda: (
                maximum(*(self.start[n] - self.stop[n] for n in range(self.count)), *apart)
                - NEAR * axis.span
            ),
            "The loads have changed their order along the span. Solve the problem again.",
        )

    def _terms_at(self, x: float) -> Iterator[tuple[str, Rule]]:
        value = self.trace.value
        yield from (("x", self.at_a), ("y", -self.held))
        for one in self.loads:
            if value(one.to) < x:
                yield from one.passed()
            elif value(one.at) < x:
                yield from one.reached(x < value(self.axis.crown))

    def _moments(self) -> None:
        trace, edges = self.trace, np.array(self.edges)
        middles = [*(edges[:-1] + edges[1:]) / 2, 2 * edges[-1], -edges[-1]]
        terms = {name: blank(len(middles)) for name in TERMS}
        for number, middle in enumerate(middles):
            parts: dict[str, list[Rule]] = {}
            for name, part in self._terms_at(middle):
                parts.setdefault(name, []).append(part)
            for name, listed in parts.items():
                if (whole := add(listed)) is not ZERO:
                    terms[name].ids[number] = trace.put(whole, kind=Kind.PLAIN).ids
        self.terms = {name: cells for name, cells in terms.items() if cells}
        moments = [
            Polynomial([self._written(name, c[n]) for name, c in self.terms.items() if c[n]])
            for n in range(self.count)
        ]
        notes = ["M0 is the moment of all that lies left of the section; sagging is positive."]
        if "S" in self.terms:
            notes.append(f"S = ∫y dx and U = ∫xy dx, from {self.axis.areas_from}.")
        length = self.units.length
        by_columns(
            trace,
            Heading("beam-moments", "Beam moment", "Portion", notes=notes),
            self.names,
            [
                ("From", length, self.start),
                ("To", length, self.stop),
                ("M0", self.units.moment, moments),
            ],
        )

    def _written(self, name: str, coefficient: Cells) -> Term:
        lengths = sum(power * {"S": 2, "U": 3}.get(symbol, 1) for symbol, power in TERMS[name])
        return Term(coefficient, TERMS[name], reach=self.edges[-1] ** lengths)

    def portion_at(self, x: Any, side: Side = "left") -> Any:
        """The portion just to one side of each x; outside a springing, one of the two extra."""
        shifted = x + (self.near if side == "right" else -self.near)
        return (np.searchsorted(self.edges, shifted) - 1) % (self.count + 2)

    def inside(self, x: Any) -> Any:
        """A portion of the rib that holds each x."""
        return np.clip(np.searchsorted(self.edges, x - self.near) - 1, 0, self.count - 1)

    def keep_in(self, x: Rule, portion: int, warning: str) -> None:
        """Have the workbook warn if a place leaves the portion that its formulas read."""
        span = self.axis.span
        outside = {self.count: (span, span), self.count + 1: (ZERO, ZERO)}
        start, stop = outside.get(portion) or (self.start[portion], self.stop[portion])
        self.trace.guard(
            lambda: maximum(start - x, x - stop) - NEAR * span,
            warning,
        )

    def _term(self, name: str, portion: Any) -> Cells:
        return self.terms[name][portion] if name in self.terms else ZERO

    def moment(self, portion: Any, x: Rule, y: Rule) -> Rule:
        symbols = {"x": x, "y": y}
        if "S" in self.terms:
            symbols["S"], symbols["U"] = self.axis.areas(x)
        parts = []
        for name, cells in self.terms.items():
            part: Rule = cells[portion]
            for symbol, power in TERMS[name]:
                part = part * symbols[symbol] ** power
            parts.append(part)
        return add(parts)

    def shear(self, portion: Any, x: Rule) -> Rule:
        """The upward force on all that lies left of the section."""
        cube, square, linear = (self._term(name, portion) for name in ("x³", "x²", "x"))
        return linear + 2 * square * x + 3 * cube * x**2

    def push(self, portion: Any, x: Rule, y: Rule) -> Rule:
        """The force to the right on all that lies left of the section."""
        a, b, c, d, e = (self._term(name, portion) for name in ("y", "xy", "x²y", "y²", "y³"))
        return -a - b * x - c * x**2 - 2 * d * y - 3 * e * y**2


def changed_sides(what: str) -> str:
    return f"A load or a springing has changed sides of {what}. Solve the problem again."
