"""A close-coiled helical spring: an axial load twists its wire, and an axial couple bends it."""

import math

from methods.energy.impact import Peak
from methods.energy.lines import Lines
from methods.energy.model import Coil, Impact
from methods.model.units import Units
from tracer.arithmetic import Kind
from tracer.figures import Arrow, Dimension, Drawing, Label, Line, Shape, Symbol, Turn
from tracer.numbers import significant
from tracer.rules import PI, Cells
from tracer.table import Heading
from tracer.trace import Trace


class Spring:
    def __init__(self, trace: Trace, coil: Coil, units: Units) -> None:
        self.trace, self.units, self.stress_unit = trace, units, units.of(1, -2)
        trace.section("Problem", "", sheet="Problem")
        trace.draw(lambda: [_sketch(coil, units)])
        data = Lines(trace)
        self.D = data.given("Mean diameter of the coil", "D", coil.diameter, units.length)
        self.d = data.given("Diameter of the wire", "d", coil.wire, units.length)
        self.n = data.given("Active turns", "N", coil.turns, "")
        self.given = {
            symbol: data.given(label, symbol, number, unit)
            for label, symbol, number, unit in (
                ("Axial load", "W", coil.load, units.force),
                ("Shear modulus", "G", coil.G, self.stress_unit),
                ("Axial couple", "M", coil.moment, units.moment),
                ("Young's modulus", "E", coil.E, self.stress_unit),
            )
            if number is not None
        }
        data.show(Heading("coil", "The spring", "Quantity", role="data"))
        for item in coil.conversions:
            written = f"{significant(item.quantity.number, 7)} {item.quantity.unit}"
            trace.note(f"{item.name} = {written} = {significant(item.quantity, 7)} {item.unit}.")
        self.results: dict[str, Cells] = {}

    def _wire(self, lines: Lines) -> Cells:
        return lines.work("Length of the wire", "l = πDN", PI * self.D * self.n, self.units.length)

    def stretch(self) -> Cells:
        """The working for the axial load; returns the energy."""
        units, D, d, W = self.units, self.D, self.d, self.given["W"]
        text = "The turns are nearly flat, so the load only twists the wire."
        self.trace.section("Axial load", text)
        lines = Lines(self.trace)
        length = self._wire(lines)
        J = lines.work(
            "Polar moment",
            "J = πd⁴/32",
            PI * d**4 / 32,
            units.of(0, 4),
            mistakes=lambda: [("I used for J", PI * d**4 / 64)],
        )
        T = lines.work(
            "Torque",
            "T = WD/2",
            W * D / 2,
            units.moment,
            mistakes=lambda: [("the diameter used for the radius", W * D)],
        )
        rule = T**2 * length / (2 * self.given["G"] * J)
        U = lines.work("Strain energy", "U = T²l/2GJ", rule, units.moment)
        deflection = lines.work("Deflection", "δ = 2U/W", 2 * U / W, units.length)
        stiffness = lines.work("Stiffness", "k = W/δ", W / deflection, units.of(1, -1))
        stress = lines.work("Shear stress", "τ = Td/2J", abs(T) * d / (2 * J), self.stress_unit)
        C = lines.work("Spring index", "C = D/d", D / d, "")
        rule = (4 * C - 1) / (4 * C - 4) + 0.615 / C
        K = lines.work("Wahl's factor", "K = (4C - 1)/(4C - 4) + 0.615/C", rule, "", Kind.FACTOR)
        wahl = lines.work("Stress inside the coil", "τw = Kτ", K * stress, self.stress_unit)
        notes = ["Wahl's factor allows for the wire's curvature and for direct shear."]
        lines.show(Heading("coil-load", "The spring under its load", "Quantity", notes=notes))
        self.results |= {"stiffness": stiffness, "shear_stress": stress, "wahl_stress": wahl}
        self.trace.results["deflection"] = self.deflection = deflection
        return U

    def wind(self) -> Cells:
        """The working for the axial couple; returns the energy."""
        units, d, M = self.units, self.d, self.given["M"]
        self.trace.section("Axial couple", "The couple bends every part of the wire equally.")
        lines = Lines(self.trace)
        length = self._wire(lines)
        inertia = lines.work("Second moment", "I = πd⁴/64", PI * d**4 / 64, units.of(0, 4))
        rule = M**2 * length / (2 * self.given["E"] * inertia)
        U = lines.work("Strain energy", "U = M²l/2EI", rule, units.moment)
        self.trace.results["rotation"] = lines.work("Rotation", "θ = 2U/M", 2 * U / M, "rad")
        self.results["bending_stress"] = lines.work(
            "Bending stress", "σ = Md/2I", abs(M) * d / (2 * inertia), self.stress_unit
        )
        lines.show(Heading("coil-couple", "The spring under its couple", "Quantity"))
        return U


def solve_coil(trace: Trace, coil: Coil, impact: Impact | None, units: Units) -> None:
    spring = Spring(trace, coil, units)
    energies = {"torsion": spring.stretch()} if coil.load else {}
    energies |= {"bending": spring.wind()} if coil.moment else {}
    total = next(iter(energies.values()))
    if len(energies) > 1:
        lines = Lines(trace)
        both = energies["torsion"] + energies["bending"]
        total = lines.work("Both together", "U = U(W) + U(M)", both, units.moment)
        lines.show(Heading("energy", "Strain energy", "Quantity"))
    trace.results |= {"strain_energy": energies | {"total": total}, "coil": spring.results}
    if impact:
        peak = Peak(trace, impact, units, spring.given["W"], spring.deflection)
        stress = peak.factor * spring.results["shear_stress"]
        peak.results["stress"] = peak.converted("Peak stress", "τmax = nτ", stress, impact.stress)
        peak.show()


def _sketch(coil: Coil, units: Units) -> Drawing:
    """A few turns, not to scale."""
    turns, pitch, steps = 6, 0.3, 24
    angles = [2 * math.pi * step / steps for step in range(turns * steps + 1)]
    helix = [(0.5 * math.sin(a), 0.14 * (math.cos(a) - 1) - pitch * a / math.tau) for a in angles]
    top, foot = (0.0, 0.35), (0.0, helix[-1][1] - 0.35)
    words = f"{significant(coil.turns)} turns\nwire {significant(coil.wire)} {units.length}"
    shapes: list[Shape] = [
        Line([top, *helix, foot], "heavy"),
        Symbol(top, "fixed", (0.0, 1.0)),
        Label((-0.5, foot[1] / 2), words, (-1.0, 0.0)),
        Dimension((-0.5, 0), (0.5, 0), f"{significant(coil.diameter)} {units.length}", (0.0, 1.0)),
    ]
    if coil.load:
        text = f"{significant(abs(coil.load))} {units.force}"
        shapes.append(Arrow(foot, (0.0, -math.copysign(1, coil.load)), text, pulls=coil.load > 0))
    if coil.moment:
        text = f"{significant(abs(coil.moment))} {units.moment} about the axis"
        shapes.append(Turn(foot, coil.moment > 0, text))
    return Drawing("problem", "The problem", shapes, "Not to scale.")
