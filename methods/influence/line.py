"""An influence line as polynomial pieces: its ordinate and its area anywhere, as live rules."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from methods.mechanics.polynomials import area_terms, terms_at
from methods.model.quantities import POSITION
from tracer.arithmetic import Kind
from tracer.build import if_less, stack, total
from tracer.entries import Polynomial, Term
from tracer.rules import ONE, ZERO, Array, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace

NESTED = 8  # pieces looked up in one formula; a spreadsheet nests only so many IFs


class Reading(NamedTuple):
    """How a load counts where it stands exactly on a jump or on an end of the deck."""

    past_jump: bool = False
    on_first: bool = True
    on_last: bool = True


USUAL = Reading()


def leeway(size: float) -> float:
    """A round number that is nothing beside `size`, yet well above its rounding error."""
    return float(f"1e{math.floor(math.log10(size or 1.0)) - 9}")


@dataclass
class Pieces:
    """Straight pieces are a + bx. Curved ones are cubics in t, which runs from 0 to 1."""

    names: list[str]  # of the knots between the pieces
    x: Cells  # by knot
    coefficients: Cells  # (pieces, 2 or 4), lowest power first

    @property
    def count(self) -> int:
        return len(self.coefficients)

    @property
    def curved(self) -> bool:
        return self.coefficients.shape[1] > 2

    def name(self, piece: int) -> str:
        return f"{self.names[piece]}-{self.names[piece + 1]}"

    def _terms(self, piece: Any) -> Cells:
        """By power, the coefficients of one piece or of an array of them."""
        return Cells(self.coefficients.ids[piece].T)

    def _variable(self, piece: Any, x: Rule) -> tuple[Rule, Rule]:
        """The polynomial's variable at x, and the distance that changes it by one."""
        if not self.curved:
            return x, ONE
        length = self.x[piece + 1] - self.x[piece]
        return (x - self.x[piece]) / length, length

    def on(self, piece: Any, x: Rule, order: int = 0) -> Rule:
        """One piece's ordinate at x, or a derivative of it."""
        t, length = self._variable(piece, x)
        return add(terms_at(self._terms(piece), t, order)) / length**order

    def at_share(self, piece: int, t: float) -> Rule:
        """A curved piece's ordinate a part of the way along it."""
        return add(terms_at(self._terms(piece), t))

    def area_on(self, piece: Any, start: Rule, end: Rule) -> Rule:
        if not self.curved:
            return (end - start) * (self.on(piece, start) + self.on(piece, end)) / 2
        (a, length), (b, _) = self._variable(piece, start), self._variable(piece, end)
        return length * add(area_terms(self._terms(piece), a, b))


class Line:
    """`before` and `after` are the ordinates on either side of each knot; at an end of the deck
    the outer one is for a load exactly there. `jump` is the knot where the two differ.
    """

    def __init__(
        self, trace: Trace, pieces: Pieces, before: Cells, after: Cells, jump: int | None = None
    ) -> None:
        self.trace, self.pieces, self.jump = trace, pieces, jump
        self.before, self.after = before, after
        self.at: Array = trace.value(pieces.x)
        self.numbers: Array = trace.value(pieces.coefficients)
        self.extent = float(self.at[-1] - self.at[0])
        self.leeway = leeway(self.extent)
        ends = np.concatenate((trace.value(before), trace.value(after)))
        bulge = abs(self.numbers).max() if pieces.curved else 0.0
        self.size = float(max(abs(ends).max(), bulge, 1e-6))  # of its ordinates
        self.drops = abs(ends[[0, -1]]) > 1e-9 * self.size  # whether it ends off the axis

    def is_broken(self, knot: int) -> bool:
        """Whether the ordinate changes at once as a load passes the knot."""
        ends = {0: self.drops[0], self.pieces.count: self.drops[1]}
        return knot == self.jump or bool(ends.get(knot, False))

    def _edge(self, knot: int, reading: Reading) -> Rule:
        if not self.is_broken(knot):
            return self.pieces.x[knot]
        ends = {0: reading.on_first, self.pieces.count: not reading.on_last}
        return self.pieces.x[knot] + (
            -self.leeway if ends.get(knot, reading.past_jump) else self.leeway
        )

    def ordinate(self, x: Rule, reading: Reading = USUAL) -> Rule:
        """The ordinate wherever x falls; zero off the deck."""
        groups = []
        for first in range(0, self.pieces.count, NESTED):
            found: Rule = ZERO
            for piece in reversed(range(first, min(first + NESTED, self.pieces.count))):
                found = if_less(x, self._edge(piece + 1, reading), self.pieces.on(piece, x), found)
            groups.append(if_less(x, self._edge(first, reading), ZERO, found))
        return add(groups)

    def at_knot(self, knot: int, reading: Reading) -> Cells:
        if knot == 0 and not reading.on_first:
            return ZERO
        if knot == self.pieces.count and not reading.on_last:
            return ZERO
        return (self.after if reading.past_jump else self.before)[knot]

    def area(self, start: Rule, end: Rule) -> Rule:
        """The area between any two places."""
        every, low, high = np.arange(self.pieces.count), self.pieces.x[:-1], self.pieces.x[1:]
        names = [self.pieces.name(piece) for piece in range(self.pieces.count)]
        a = self.trace.side_step(if_less(start, low, low, start), "from", names)
        b = self.trace.side_step(if_less(high, end, high, end), "to", names)
        return total(if_less(a, b, self.pieces.area_on(every, a, b), ZERO))


def piece_terms(trace: Trace, terms: Sequence[Rule], of: str, why: str) -> Cells:
    """One piece's coefficients as cells, blank where the term is absent."""
    return stack(
        ZERO if term is ZERO else trace.put(term, f"c{n}", of, kind=Kind.PLAIN, why=why)
        for n, term in enumerate(terms)
    )


def show_equations(trace: Trace, lines: Sequence[Pieces], unit: str) -> None:
    rows = [(line, piece) for line in lines for piece in range(line.count)]
    names = [line.name(piece) for line, piece in rows]
    variable = "t" if lines[0].curved else "x"
    equations = [
        Polynomial([Term(c, ((variable, n),) if n else ()) for n, c in enumerate(terms) if c])
        if (terms := line.coefficients[piece])
        else "0"
        for line, piece in rows
    ]
    ends = [
        [
            trace.put(line.x[n + side], POSITION, line.names[n + side], kind=Kind.PLAIN)
            for line, n in rows
        ]
        for side in (0, 1)
    ]
    notes = ["t runs from 0 at the start of a piece to 1 at its end."] * lines[0].curved
    by_columns(
        trace,
        Heading("equations", "Equation of each piece", "Piece", notes=notes),
        names,
        [("From x", unit, ends[0]), ("To x", unit, ends[1]), ("Ordinate η", "", equations)],
    )
