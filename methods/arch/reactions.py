"""The reactions with their resultants, and the checks that close the answer."""

from methods.arch.rib import Rib
from methods.arch.supports import Yielding
from methods.arch.tables import SHEET, Quantities
from tracer.arithmetic import Kind
from tracer.build import atan2, if_less, sqrt, stack
from tracer.rules import PI, ZERO, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns

_ENDS = ["A", "B"]


class Reactions:
    """`x`, `y` and `moment` are pairs of cells, for A and B."""

    def __init__(self, rib: Rib, yielding: Yielding, clockwise: int) -> None:
        self.rib, self.yielding, self.clockwise = rib, yielding, clockwise
        beam = rib.beam
        trace, units = beam.trace, beam.units
        trace.section("Reactions", "The beam's reactions, plus those of the redundants.", SHEET)
        outward = yielding.on_abutment(rib.thrust)
        lift = rib.lift(outward)
        self.x = self._pair("Rx", beam.held + outward, -outward, "Horizontal equilibrium.")
        why = "The beam's reaction, and what balances the moments of the redundants."
        self.y = self._pair("Ry", beam.at_a + lift, beam.at_b - lift, why)
        columns: list[Column] = [
            ("Rx", units.force, self.x),
            ("Ry", units.force, self.y),
        ]
        note = "Rx is positive to the right and Ry upwards"
        self.moment = stack([ZERO, ZERO])
        if rib.fixing_a:
            why = "A hogging moment turns anticlockwise at A and clockwise at B."
            self.moment = self._pair("M", -clockwise * rib.fixing_a, clockwise * rib.fixing_b, why)
            columns.append(("M", units.moment, self.moment))
            note += f", and M {'clockwise' if clockwise > 0 else 'anticlockwise'}"
        size = sqrt(self.x**2 + self.y**2)
        resultant = trace.put(size, "R", _ENDS, why="The resultant of Rx and Ry.", inexact=True)
        why = "The resultant's angle above the horizontal."
        slope = atan2(self.y, abs(self.x)) * 180 / PI
        slope = if_less(1e-12 * rib.force_scale, resultant, slope, 0)
        angle = trace.put(slope, "φ", _ENDS, why=why, inexact=True)
        columns += [("Resultant", units.force, resultant), ("Angle", "°", angle)]
        notes = [f"{note}. The angle is measured up from the horizontal."]
        by_columns(trace, Heading("reactions", "Reactions", "Support", notes=notes), _ENDS, columns)
        trace.results["thrust"] = self._show_yielding() or self.x[0]
        parts = {
            "x": self.x,
            "y": self.y,
            "moment": self.moment,
            "resultant": resultant,
            "angle": angle,
        }
        trace.results["reactions"] = {
            end: {key: cells[n] for key, cells in parts.items()} for n, end in enumerate(_ENDS)
        }

    def _pair(self, symbol: str, at_a: Rule, at_b: Rule, why: str) -> Cells:
        trace = self.rib.beam.trace
        return stack([trace.put(at_a, symbol, "A", why=why), trace.put(at_b, symbol, "B", why=why)])

    def _show_yielding(self) -> Cells:
        """Show what happens at a yielding B, and give the tie's force if there is a tie."""
        yielding, thrust = self.yielding, self.rib.thrust
        trace, units, arch = yielding.trace, yielding.given.units, yielding.given.arch
        rows, tension = Quantities(trace), ZERO
        if arch.tied:
            pull = yielding.in_tie(thrust) * yielding.secant
            why = "The tie's share of H, resolved along the tie."
            tension = rows.add(
                "Tension in the tie", "Ft", pull, units.force, why, inexact=yielding.axis.uneven
            )
            if trace.value(tension) < -1e-9 * trace.value(self.rib.force_scale):
                trace.note("The tie is in compression: a rod or a cable would go slack.")
        if yielding.flexibility and not arch.relative:
            moved = yielding.flexibility * thrust + yielding.given.numbers.get("spread", ZERO)
            why = "The flexibility at B times the thrust, with any spread."
            trace.results["spread"] = rows.add(
                "Outward movement of B", "u", moved, units.length, why, Kind.PLAIN
            )
        rows.show("springing", "At the springing B")
        return tension

    def show_checks(self, hinge_portion: int | None) -> None:
        beam = self.rib.beam
        trace, axis, units = beam.trace, beam.axis, beam.units
        trace.section("Checks", "Each sum is zero when the working is right.", SHEET)
        (ax, bx), (ay, by), (am, bm) = self.x, self.y, self.moment
        loads = beam.turning - beam.down * axis.span - beam.right * axis.level
        about_b = self.clockwise * (loads + ay * axis.span - ax * axis.level) + am + bm
        rows = Quantities(trace)
        rows.add("", "ΣFx", ax + bx + beam.right, units.force, "All the horizontal forces.")
        rows.add("", "ΣFy", ay + by - beam.down, units.force, "All the vertical forces.")
        rows.add("", "ΣM about B", about_b, units.moment, "The loads and the reactions.")
        if hinge_portion is not None:
            moment = self.rib.moment(hinge_portion, axis.crown, axis.rise)
            rows.add("", "M at the crown hinge", moment, units.moment, "A hinge carries no moment.")
        rows.show("equilibrium", "Equilibrium", role="check")
