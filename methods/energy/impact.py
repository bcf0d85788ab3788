"""A load applied suddenly or dropped: its work W(h + δ) is all stored as strain energy."""

from collections.abc import Iterator

from methods.energy.lines import Lines
from methods.energy.model import Impact, Shown
from methods.model.units import Units
from methods.working.forces.rigidities import unconverted
from tracer.arithmetic import Kind
from tracer.build import sqrt
from tracer.rules import Cells, Rule
from tracer.table import Heading
from tracer.trace import Trace


class Peak:
    """Writes the "Impact" section. `over` is "EI" where `static` is a multiple of 1/EI."""

    def __init__(
        self, trace: Trace, impact: Impact, units: Units, load: Rule, static: Rule, over: str = ""
    ) -> None:
        self.trace, self.impact, self.units = trace, impact, units
        text = (
            "The work of the load through its fall and the peak deflection is all stored. The "
            "structure stays elastic, and its own mass is neglected."
        )
        trace.section("Impact", text, "Results")
        self.lines = lines = Lines(trace)
        suffix = f" × 1/{over}" if over else ""
        deflection = lines.work("Static deflection", "δ", abs(static), units.length + suffix)
        if over:
            self.factor = lines.work("Impact factor", "n = 2", 2, "", Kind.FACTOR)
        else:
            height = lines.given("Height of the drop", "h", impact.height, units.length)
            self.factor = lines.work(
                "Impact factor",
                "n = 1 + √(1 + 2h/δ)",
                1 + sqrt(1 + 2 * height / deflection),
                "",
                Kind.FACTOR,
                lambda: _mistakes(height, deflection),
            )
        force = lines.work(
            "Peak load", "Pmax = nW", self.factor * abs(load), units.force, Kind.VALUE
        )
        shown = Shown(impact.deflection.unit + suffix, impact.deflection.factor)
        peak = self.converted("Peak deflection", "δmax = nδ", self.factor * deflection, shown)
        self.results = {"factor": self.factor, "load": force, "deflection": peak}
        trace.results["impact"] = self.results

    def converted(self, label: str, formula: str, rule: Rule, shown: Shown) -> Cells:
        mistakes = unconverted(rule) if shown.factor != 1 else None
        return self.lines.work(label, formula, rule * shown.factor, shown.unit, mistakes=mistakes)

    def show(self) -> None:
        self.lines.show(Heading("impact", "Impact", "Quantity"))


def _mistakes(height: Cells, deflection: Cells) -> Iterator[tuple[str, Rule]]:
    yield "the deflection left out of the fall", sqrt(2 * height / deflection)
    yield "h/δ used for 2h/δ", 1 + sqrt(1 + height / deflection)
