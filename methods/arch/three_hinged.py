"""The thrust of a three-hinged arch, and how its crown moves."""

from methods.arch.beam import Beam, changed_sides
from methods.arch.given import Given
from methods.arch.model import Side
from methods.arch.rib import Rib
from methods.arch.tables import SHEET, Quantities
from tracer.arithmetic import Kind
from tracer.rules import ZERO, Rule, add


class ThreeHinged:
    def __init__(self, given: Given, beam: Beam) -> None:
        self.given, self.beam = given, beam
        trace, axis, units = beam.trace, beam.axis, beam.units
        crown = trace.value(axis.crown)
        self.portion = int(beam.portion_at(crown, self._side()))
        beam.keep_in(axis.crown, self.portion, changed_sides("the crown"))
        rows = Quantities(trace)
        moment = rows.add(
            "Beam moment at the crown",
            "M0(C)",
            beam.moment(self.portion, axis.crown, axis.rise),
            units.moment,
            "The beam moment at x = xc.",
        )
        self.height = axis.rise
        if axis.uneven:
            self.height = rows.add(
                "Crown above the line AB",
                "y'(C)",
                axis.above_chord(axis.crown, axis.rise),
                units.length,
                "The rise above A, less the height of the line AB there.",
                Kind.PLAIN,
            )
        why = "The moment at the crown hinge is zero."
        wrong = [("the rise above A used for the height above the line AB", moment / axis.rise)]
        thrust = rows.add(
            "Horizontal thrust",
            "H",
            moment / self.height,
            units.force,
            why,
            mistakes=(lambda: wrong) if axis.uneven else None,
        )
        rows.show("thrust", "Horizontal thrust")
        self.rib = Rib(beam, thrust)

    def _side(self) -> Side:
        """The side of the crown's loads on which the hinge lies."""
        sides = {one.load.side for one in self.beam.loads}
        return "right" if "left" in sides else "left"

    def show_crown_movement(self) -> None:
        """Temperature and spread strain nothing, but change the rise and with it the thrust."""
        numbers, axis, trace = self.given.numbers, self.beam.axis, self.beam.trace
        if "temperature" not in numbers and "spread" not in numbers:
            return
        trace.section(
            "Movement of the crown",
            "The halves turn freely on their hinges, so no stress arises. The thrust changes only "
            "because the rise does.",
            SHEET,
        )
        span, crown, height, length = axis.span, axis.crown, self.height, self.beam.units.length
        # By virtual work, with the thrust that a unit load at the crown would cause.
        lever: Rule = (
            crown * (span - crown) / (span * height) if axis.uneven else span / (4 * height)
        )
        causes = []
        if "temperature" in numbers:
            reach = span + axis.level**2 / span
            causes.append(numbers["alpha"] * numbers["temperature"] * (height + lever * reach))
        causes.append(-lever * numbers.get("spread", ZERO))
        rows = Quantities(trace)
        why = (
            "By virtual work. With level springings warming gives αT(L² + 4h²)/4h, and a spread "
            "takes away ΔL/4h."
        )
        rise = rows.add("Rise of the crown", "δh", add(causes), length, why, Kind.PLAIN)
        why = "H times the rise equals the beam moment, which is taken as unchanged."
        force, thrust = self.beam.units.force, self.rib.thrust
        change = rows.add("Change in thrust", "δH", -thrust * rise / height, force, why, Kind.PLAIN)
        rows.show("crown", "Movement of the crown")
        trace.results |= {"crown_rise": rise, "thrust_change": change}
