"""The deflected shape of a released beam, as the shear and moment of its conjugate beam.

Deflections y are upward and slopes θ anticlockwise. A mechanism is the case of no elastic load.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from methods.influence.beam import Cut
from methods.influence.released import Moments
from methods.mechanics.forms import Form, coefficients, solve
from methods.mechanics.rank import independent
from tracer.arithmetic import Kind
from tracer.build import stack
from tracer.rules import ZERO, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace

GAP = "Δ"


@dataclass
class Walk:
    """What is met on the way along the beam. `y` and `slope` are by piece: at its start and end."""

    conditions: dict[str, Form] = field(default_factory=dict)
    joints: list[Form] = field(default_factory=list)  # the deflection of each knot itself
    y: tuple[list[Form], list[Form]] = field(default_factory=lambda: ([], []))
    slope: tuple[list[Form], list[Form]] = field(default_factory=lambda: ([], []))


class Conjugate:
    """Sets `gap`, the movement at the release, and the deflections and slopes as cells.

    Without `moments` the beam is a mechanism, and the release is moved by one unit.
    """

    def __init__(self, trace: Trace, cut: Cut, moments: Moments | None) -> None:
        self.trace, self.cut, self.moments = trace, cut, moments
        self._elastic_loads()
        self.unknowns: list[str] = []
        conditions = self._walk(self._unknown, lambda form, *_: form.kept(trace)).conditions
        labels = list(conditions)
        matrix = coefficients(trace, list(conditions.values()), self.unknowns)
        self.equations = {
            labels[n]: conditions[labels[n]].written(trace, labels[n]) for n in independent(matrix)
        }
        why = "From the equations above."
        self.solved = solve(
            trace,
            list(self.equations.values()),
            lambda value, name: trace.put(value, name, kind=Kind.PLAIN, why=why),
        )
        self.gap = self._known(GAP).constant
        walk = self._walk(self._known, self._written)
        self.joints = [form.constant for form in walk.joints]
        self.y, self.slope = (
            [stack(trace.side_step(form.constant) for form in end) for end in ends]
            for ends in (walk.y, walk.slope)
        )

    def _unknown(self, name: str) -> Form:
        if name == GAP and self.moments is None:
            return Form.of(1)
        self.unknowns.append(name)
        return Form.unknown(name)

    def _known(self, name: str) -> Form:
        return self.solved.get(name, Form.of(1))

    def _written(self, form: Form, symbol: str, of: str) -> Form:
        if self.moments is None:
            return Form.of(self.trace.side_step(form.constant, symbol, of))
        why = f"The {'moment' if symbol == 'y' else 'shear'} in the conjugate beam."
        return Form.of(self.trace.put(form.constant, symbol, of, kind=Kind.PLAIN, why=why))

    def _elastic_loads(self) -> None:
        """By piece: `w`, the M/EI at its two ends; `load`, its area; and that area's `moment`."""
        trace, cut, names = self.trace, self.cut, self.cut.piece_names
        if self.moments is None:
            self.load = self.moment = stack([ZERO] * len(names))
            return
        lengths = stack(trace.side_step(length) for length in cut.lengths)
        self.lengths = trace.put(lengths, "l", names, kind=Kind.PLAIN)
        self.w = [
            stack(
                trace.put(form.constant / EI, symbol, name, kind=Kind.PLAIN, why="M/EI.")
                for form, EI, name in zip(forms, cut.EI, names, strict=True)
            )
            for symbol, forms in (("w1", self.moments.right[:-1]), ("w2", self.moments.left[1:]))
        ]
        (w1, w2), length = self.w, self.lengths
        why = "The area of the M/EI diagram over the piece."
        self.load = trace.put(length * (w1 + w2) / 2, "W", names, kind=Kind.PLAIN, why=why)
        self.moment = trace.put(
            length**2 * (2 * w1 + w2) / 6,
            "Wx̄",
            names,
            kind=Kind.PLAIN,
            why="The moment of that area about the right end of the piece.",
            mistakes=lambda: [("centroid taken from the wrong end", length**2 * (w1 + 2 * w2) / 6)],
        )

    def _supports(self, n: int, gap: Form) -> tuple[Form, Form]:
        """The deflection and the slope that a knot's support allows."""
        cut, knot, y, slope = self.cut, self.cut.knots[n], Form(), Form()
        if self.moments and knot.prop:
            y -= self.moments.force(n) / knot.prop
        if self.moments and knot.clamp:
            slope += self.moments.couple(n) / knot.clamp
        if n == cut.knot:
            y += gap * (cut.kind == "prop")
            slope -= gap * (cut.sign * (cut.kind == "clamp"))
        return y, slope

    def _walk(self, value: Callable[[str], Form], keep: Callable[[Form, str, str], Form]) -> Walk:
        cut, walk, gap = self.cut, Walk(), value(GAP)
        y, slope = Form(), Form()
        for n, knot in enumerate(cut.knots):
            # What the release opens on the knot's left and on its right.
            opens = [gap * (n == cut.knot and cut.right == side) for side in (False, True)]
            slip = [form * (cut.kind == "shear") for form in opens]
            kink = [form * (cut.sign * (cut.kind == "moment")) for form in opens]
            held_y, held_slope = self._supports(n, gap)
            if n:
                y += slope * cut.lengths[n - 1] + Form.of(self.moment[n - 1])
                slope += Form.of(self.load[n - 1])
                if knot.prop is not None:
                    walk.conditions[f"Deflection at {knot.name}"] = y + slip[0] - held_y
                    y = held_y - slip[0]
                if knot.clamp is not None and not knot.hinged[0]:
                    walk.conditions[f"Slope at {knot.name}"] = slope - kink[0] - held_slope
                    slope = held_slope + kink[0]
                of = f"{knot.name}-{cut.knots[n - 1].name}"
                y, slope = keep(y, "y", of), keep(slope, "θ", of)
                walk.y[1].append(y)
                walk.slope[1].append(slope)
            if knot.prop is not None:
                y = held_y
            elif n:
                y += slip[0]
            else:
                y = value(f"y({knot.name})")
            walk.joints.append(y)
            if n == len(cut.lengths):
                break
            if knot.clamp is not None and not knot.hinged[1]:
                slope = held_slope - kink[1]
            elif not n or any(knot.hinged):
                slope = value(f"θ({knot.name})")
            else:
                slope -= kink[0] + kink[1]
            of = cut.piece_names[n]
            y, slope = keep(y + slip[1], "y", of), keep(slope, "θ", of)
            walk.y[0].append(y)
            walk.slope[0].append(slope)
        return walk

    def beside(self, knot: int, after: bool) -> Rule:
        """The deflection just before or just after a knot."""
        if after:
            return self.y[0][knot] if knot < len(self.cut.lengths) else self.joints[knot]
        return self.y[1][knot - 1] if knot else self.joints[0]

    def terms(self, piece: int) -> list[Rule]:
        """The deflection along a piece, as a cubic in the part of it that has been passed."""
        length, w1, w2 = self.lengths[piece], self.w[0][piece], self.w[1][piece]
        return [
            self.y[0][piece],
            self.slope[0][piece] * length,
            w1 * length**2 / 2,
            (w2 - w1) * length**2 / 6,
        ]

    def deflection(self, piece: int, u: Rule) -> Rule:
        """The conjugate beam's moment at `u` from the start of a piece."""
        w1, w2 = self.w[0][piece], self.w[1][piece]
        rigid = self.y[0][piece] + self.slope[0][piece] * u
        return rigid + w1 * u**2 / 2 + (w2 - w1) * u**3 / (6 * self.lengths[piece])

    def show_loads(self, length_unit: str, unit: str) -> None:
        note = "Sagging is an upward load. Wx̄ is its moment about the right end of the piece."
        by_columns(
            self.trace,
            Heading("elastic-loads", "Loads on the conjugate beam", "Piece", notes=[note]),
            self.cut.piece_names,
            [
                ("Length", length_unit, self.lengths),
                ("M/EI at start", unit, self.w[0]),
                ("M/EI at end", unit, self.w[1]),
                ("Load W", unit, self.load),
                ("Moment Wx̄", unit, self.moment),
            ],
        )

    def show_conditions(self, unit: str) -> None:
        if not self.unknowns:
            return
        note = "y is an upward deflection, and θ the anticlockwise slope just right of a joint."
        note += " Δ is the movement at the release." * (self.moments is not None)
        heading = Heading("conditions", "Conditions at the supports", "Condition", notes=[note])
        names = sorted(self.unknowns, key=GAP.__eq__)
        sizes = {n: abs(float(self.trace.value(self.solved[n].constant))) or 1.0 for n in names}
        equations = [form.polynomial(sizes, " = 0") for form in self.equations.values()]
        by_columns(self.trace, heading, list(self.equations), [("Equation", "", equations)])
        values: list[Cells] = [self.trace.side_step(self.solved[n].constant) for n in self.unknowns]
        heading = Heading("movements", "Their solution", "Unknown")
        by_columns(self.trace, heading, self.unknowns, [("Value", unit, values)])

    def show_walk(self, unit: str) -> None:
        note = "The shear is the slope θ, and the moment is the deflection y."
        by_columns(
            self.trace,
            Heading(
                "conjugate-beam", "Shear and moment in the conjugate beam", "Piece", notes=[note]
            ),
            self.cut.piece_names,
            [
                ("θ at start", unit, self.slope[0]),
                ("y at start", unit, self.y[0]),
                ("θ at end", unit, self.slope[1]),
                ("y at end", unit, self.y[1]),
            ],
        )
