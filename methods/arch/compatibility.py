"""The redundants of a two-hinged or fixed arch, by consistent deformation.

Each redundant has a factor, the hogging moment that one unit of it causes: y for H, and p and q
for the fixing moments. Every movement is multiplied by the EI of the crown.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement
from typing import TypeAlias

from methods.arch.beam import Beam
from methods.arch.given import Given
from methods.arch.integrals import ClosedForms, GaussPoints, Quadrature, integrator
from methods.arch.rib import Rib
from methods.arch.supports import Yielding
from methods.arch.tables import Quantities
from methods.mechanics.flexibility import flexibility_matrix
from methods.mechanics.linear import solve_linear
from tracer.arithmetic import Kind
from tracer.build import stack
from tracer.entries import Entry, Polynomial, Term
from tracer.rules import ONE, ZERO, Cells, Rule, add
from tracer.table import Heading, Row
from tracer.tabulate import Column, Line, by_columns, by_rows

# Two factors whose product is integrated. Those with "M0" are the equations' right sides.
Pair: TypeAlias = tuple[str, str]
_REDUNDANTS = {"y": "H", "p": "MA", "q": "MB"}


class Compatibility:
    """`causes` holds every term besides bending, and `sums` the equations' coefficients."""

    def __init__(self, given: Given, beam: Beam, yielding: Yielding) -> None:
        self.given, self.beam, self.yielding = given, beam, yielding
        self.trace, self.axis, self.units = beam.trace, beam.axis, beam.units
        self.fixed = given.arch.hinges == 0
        self.factors = list(_REDUNDANTS) if self.fixed else ["y"]
        self.pairs: list[Pair] = [("M0", factor) for factor in self.factors]
        self.pairs += combinations_with_replacement(self.factors, 2)
        self.integrator = integrator(beam)
        self.causes: dict[str, dict[Pair, Cells]] = {}
        self.sums = self._with_causes(self._bending())
        if self.fixed:
            self._show_equations()
        self.rib = self.solve(self.sums)
        rows = Quantities(self.trace)
        rows.include("Horizontal thrust, H", self.rib.thrust, self.units.force)
        if self.fixed:
            rows.include("Fixing moment at A, MA", self.rib.fixing_a, self.units.moment)
            rows.include("Fixing moment at B, MB", self.rib.fixing_b, self.units.moment)
            rows.show("thrust", "Redundants", "The fixing moments are positive if they hog.")
        else:
            rows.show("thrust", "Horizontal thrust")

    def product_name(self, pair: Pair) -> str:
        first, second = (self.axis.y_name if factor == "y" else factor for factor in pair)
        return f"{first}²" if first == second else f"{first}·{second}"

    def unit(self, pair: Pair, lengths: int = 1) -> str:
        return self.units.of(pair.count("M0"), lengths + pair.count("M0") + pair.count("y"))

    @property
    def element(self) -> str:
        """What ds·Ic/I comes to."""
        return "dx" if self.axis.curve.secant else "ds"

    def _bending(self) -> dict[Pair, Cells]:
        trace, beam, method = self.trace, self.beam, self.integrator
        columns: list[Column] = []
        totals = {}
        for pair in self.pairs:
            name = f"∫{self.product_name(pair)} {self.element}"
            cells = [
                trace.put(integral, name, portion, kind=Kind.PLAIN, why=method.why)
                for portion, integral in zip(beam.names, method.of(*pair), strict=True)
            ]
            totals[pair] = trace.put(
                add(cells), name, kind=Kind.PLAIN, why="Over all the portions."
            )
            columns.append((name, self.unit(pair), [*cells, totals[pair]]))
        if isinstance(method, ClosedForms) and not self.fixed:
            by_columns(
                trace,
                Heading("integrands", "Integrands", "Portion"),
                beam.names,
                [(self.product_name(p), self.unit(p, 0), method.integrands[p]) for p in self.pairs],
            )
        notes = ["I = Ic sec θ, so ds/I = dx/Ic."] if self.axis.curve.secant else []
        if self.axis.uneven:
            notes.append("y' = y - x·d/L is the height above the line AB.")
        if self.fixed:
            notes.append("p = 1 - x/L and q = x/L.")
        heading = Heading("integrals", "Integrals, portion by portion", "Portion", notes=notes)
        by_columns(trace, heading, [*beam.names, Row("Total", style="total")], columns)
        return totals

    def _unit_forces(self, factor: str) -> tuple[Rule, Rule]:
        """The forces to the right and upwards at A under one unit of a redundant."""
        span = self.axis.span
        return {"y": (ONE, self.axis.level / span), "p": (ZERO, 1 / span), "q": (ZERO, -1 / span)}[
            factor
        ]

    def _shortening(self) -> dict[Pair, Rule]:
        beam, numbers = self.beam, self.given.numbers
        ratio = numbers["EI"] / numbers["EA"]
        if self.given.arch.shortening == "simple":
            return {("y", "y"): ratio * self.axis.span}
        points = (
            self.integrator.points
            if isinstance(self.integrator, Quadrature)
            else GaussPoints(self.trace, self.axis, beam.start, beam.stop)
        )
        forces = {factor: self._unit_forces(factor) for factor in self.factors}
        forces["M0"] = (
            beam.push(points.portion, points.x, points.y),
            beam.shear(points.portion, points.x),
        )
        normal = {
            name: points.named(
                h * points.point.cos + v * points.point.sin, "N0" if name == "M0" else "n"
            )
            for name, (h, v) in forces.items()
        }
        terms = {}
        for a, b in self.pairs:
            parts = points.sums(normal[a] * normal[b] * points.ds)
            name = "∫N0·n ds" if a == "M0" else "∫n·n ds"
            whole = add(
                self.trace.keep_name(self.trace.side_step(part, name, str(n)))
                for n, part in enumerate(parts, 1)
            )
            terms[a, b] = (-ratio if a == "M0" else ratio) * whole
        return terms

    def _other_causes(self) -> Iterator[tuple[str, str, Mapping[Pair, Rule]]]:
        numbers, axis, shortening = self.given.numbers, self.axis, self.given.arch.shortening
        if shortening:
            words = "EI·L/EA" if shortening == "simple" else "-∫N0·n ds and ∫n² ds, × EI/EA"
            yield "Rib shortening", words, self._shortening()
        if "temperature" in numbers:
            strain = numbers["EI"] * numbers["alpha"] * numbers["temperature"]
            forces = {factor: self._unit_forces(factor) for factor in self.factors}
            terms = {
                ("M0", f): strain * (h * axis.span + v * axis.level) for f, (h, v) in forces.items()
            }
            yield "Temperature", "EI·αT(L + d²/L)" if axis.uneven else "EI·αTL", terms
        if "spread" in numbers:
            yield "Spread", "-EI·Δ", {("M0", "y"): -numbers["EI"] * numbers["spread"]}
        if self.yielding.flexibility:
            yield "Yielding of B", "EI·f", {("y", "y"): numbers["EI"] * self.yielding.flexibility}

    def _coefficient_name(self, pair: Pair) -> str:
        if not self.fixed:
            return "Numerator" if pair[0] == "M0" else "Denominator"
        numbers = "".join(str(self.factors.index(f) + 1) for f in pair if f != "M0")
        return ("Δ" if pair[0] == "M0" else "f") + numbers

    def _with_causes(self, bending: dict[Pair, Cells]) -> dict[Pair, Cells]:
        trace, formulas = self.trace, ["the integrals"]
        names = {pair: self._coefficient_name(pair) for pair in self.pairs}
        for label, words, terms in self._other_causes():
            formulas.append(words)
            why = f"{label}: {words}."
            self.causes[label] = {
                pair: trace.put(term, names[pair], label.lower(), kind=Kind.PLAIN, why=why)
                for pair, term in terms.items()
                if term is not ZERO
            }
        if not self.causes:
            return bending
        columns: list[Column] = [("Term", "", [*formulas, None])]
        sums = {}
        for pair, name in names.items():
            cells = [trace.copy(bending[pair]), *(c.get(pair, ZERO) for c in self.causes.values())]
            sums[pair] = trace.put(add(cells), name, kind=Kind.PLAIN, why="The sum of the terms.")
            columns.append((name, self.unit(pair), [*cells, sums[pair]]))
        notes = ["Every term is a movement times the EI of the crown."]
        if self.fixed:
            notes.append("Δ is a right side and f a coefficient; 1, 2 and 3 are H, MA and MB.")
        if self.given.arch.shortening == "full":
            notes.append(
                "N0 and n are the normal thrusts from the loads and from a unit redundant."
            )
        heading = Heading("compatibility", "Terms of the compatibility", "Cause", notes=notes)
        by_columns(trace, heading, ["Bending", *self.causes, Row("Total", style="total")], columns)
        return sums

    def _matrix(self, sums: Mapping[Pair, Cells]) -> Cells:
        factors = self.factors
        return flexibility_matrix(len(factors), lambda i, j: sums[factors[i], factors[j]])

    def _show_equations(self) -> None:
        rows: list[tuple[Row | str, Line]] = []
        thrust = abs(float(self.trace.value(self.sums["M0", "y"] / self.sums["y", "y"]))) or 1.0
        for label, factor, line in zip(
            ("Span", "Slope at A", "Slope at B"), self.factors, self._matrix(self.sums), strict=True
        ):
            terms = [
                Term(c, ((name, 1),), reach=thrust * (1 if name == "H" else self.axis.curve.rise))
                for c, name in zip(line, _REDUNDANTS.values(), strict=True)
            ]
            terms.append(Term(self.trace.side_step(-self.sums["M0", factor])))
            equation: list[Entry] = [Polynomial(terms, suffix=" = 0")]
            rows.append((label, equation))
        heading = Heading("equations", "Equations of consistent deformation", "No change in")
        by_rows(self.trace, heading, ["Equation"], rows)

    def solve(self, sums: Mapping[Pair, Cells], id: str = "") -> Rib:
        """The redundants for these coefficients; `id` tells a further solution from the first."""
        right = [sums.get(("M0", factor), ZERO) for factor in self.factors]
        names = [_REDUNDANTS[factor] + (f"({id})" if id else "") for factor in self.factors]
        if not self.fixed:
            why = "The spread of the beam, over the closing that a unit thrust causes."
            return Rib(self.beam, self.trace.put(right[0] / sums["y", "y"], names[0], why=why))
        matrix = self._matrix(sums)
        solution = solve_linear(self.trace, matrix, stack(right), names, id=id, kind=Kind.VALUE)
        return Rib(self.beam, *solution)
