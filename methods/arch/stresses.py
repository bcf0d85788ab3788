"""Bending stresses in a rib of known depth."""

from collections.abc import Iterator

from methods.arch.compatibility import Compatibility
from methods.arch.extremes import Extremes
from methods.arch.given import Given
from methods.arch.tables import SHEET, Quantities
from methods.model.quantities import POSITION
from tracer.arithmetic import Kind
from tracer.build import cos, maximum, stack
from tracer.rules import ZERO, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns


def show_stresses(given: Given, extremes: Extremes, equations: Compatibility | None) -> None:
    numbers, trace, units, axis = given.numbers, given.trace, given.units, extremes.rib.beam.axis
    if "depth" not in numbers:
        return
    trace.section("Bending stress", "σ = M·(D/2)/I at the faces of the rib.", SHEET)
    rows: list[tuple[str, Rule, Rule]] = [
        ("Largest sagging", extremes.places[0], extremes.moments[0]),
        ("Largest hogging", extremes.places[1], extremes.moments[1]),
    ]
    if equations and "Temperature" in equations.causes:
        rows += _from_temperature(equations)
    names = [name for name, _, _ in rows]
    x = stack(trace.put(place, POSITION, name, kind=Kind.FACTOR) for name, place, _ in rows)
    why = "The moment at the section, from the cause named."
    moments = stack(trace.put(moment, "M", name, why=why) for name, _, moment in rows)
    stress = abs(moments) * numbers["depth"] / (2 * numbers["I"])
    varies = axis.curve.secant
    why = "The moment times half the depth, over the section's I."
    stress = stress * cos(axis.angle(x)) if varies else stress
    stresses = trace.put(stress, "σ", names, kind=Kind.PLAIN, why=why, inexact=varies)
    columns: list[Column] = [
        ("x", units.length, x),
        ("M", units.moment, moments),
        ("σ", units.of(1, -2), stresses),
    ]
    notes = ["The section's I is that of the crown times sec θ; its depth is D."] if varies else []
    by_columns(trace, Heading("stresses", "Bending stress", "Section", notes=notes), names, columns)
    results: dict[str, Cells] = {"sagging": stresses[0], "hogging": stresses[1]}
    if len(rows) > 2:
        results["temperature"] = trace.side_step(maximum(*stresses[2:]))
    trace.results["stress"] = results


def _from_temperature(equations: Compatibility) -> Iterator[tuple[str, Rule, Rule]]:
    axis, units, rib = equations.axis, equations.units, equations.rib
    if equations.beam.loads or "Spread" in equations.causes:
        stiffness = {pair: cell for pair, cell in equations.sums.items() if pair[0] != "M0"}
        rib = equations.solve(stiffness | equations.causes["Temperature"], "temperature")
        rows = Quantities(equations.trace)
        rows.include("H", rib.thrust, units.force)
        if equations.fixed:
            rows.include("MA", rib.fixing_a, units.moment)
            rows.include("MB", rib.fixing_b, units.moment)
        rows.show("temperature", "Redundants from the temperature alone")
    height = axis.above_chord(axis.crown, axis.rise)
    yield "Crown, temperature alone", axis.crown, -rib.relief(axis.crown, height)
    if equations.fixed:
        yield "A, temperature alone", ZERO, -rib.fixing_a
        yield "B, temperature alone", axis.span, -rib.fixing_b
