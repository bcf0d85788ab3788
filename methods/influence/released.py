"""The released beam under a unit action at the release: its bending moments and reactions."""

import numpy as np

from methods.influence.beam import Cut
from methods.mechanics.flexibility import close_gaps, redundant_names, superposed
from methods.mechanics.forms import Form, coefficients, solve
from methods.mechanics.linear import show_matrix, solve_linear
from methods.mechanics.rank import independent
from methods.model.quantities import FLEXIBILITY
from tracer.arithmetic import Kind
from tracer.build import blank, stack, total
from tracer.rules import ZERO, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Line, by_columns
from tracer.trace import Trace


class Moments:
    """Sagging moments on the left and right of each knot, and the forces that go with them."""

    def __init__(self, cut: Cut, left: list[Form], right: list[Form]) -> None:
        self.cut, self.left, self.right = cut, left, right

    def given(self, values: dict[str, Form]) -> "Moments":
        sides = ([form.given(values) for form in side] for side in (self.left, self.right))
        return Moments(self.cut, *sides)

    def shear(self, piece: int) -> Form:
        if not 0 <= piece < len(self.cut.lengths):
            return Form()
        return (self.left[piece + 1] - self.right[piece]) / self.cut.lengths[piece]

    def force(self, knot: int) -> Form:
        """The upward force on a knot."""
        return self.shear(knot) - self.shear(knot - 1)

    def couple(self, knot: int) -> Form:
        """The clockwise couple on a knot."""
        return self.right[knot] - self.left[knot]

    def effect(self) -> Form:
        cut = self.cut
        if cut.kind == "shear":
            return self.shear(cut.knot - (not cut.right))
        if cut.kind == "moment":
            return (self.right if cut.right else self.left)[cut.knot] * cut.sign
        return self.force(cut.knot) if cut.kind == "prop" else self.couple(cut.knot) * cut.sign

    def in_springs(self) -> list[tuple[Form, Cells]]:
        """Each spring's force and stiffness."""
        knots = list(enumerate(self.cut.knots))
        return [(self.force(n), knot.prop) for n, knot in knots if knot.prop] + [
            (self.couple(n), knot.clamp) for n, knot in knots if knot.clamp
        ]


def _unknown_moments(cut: Cut) -> Moments:
    left, right, last = [], [], len(cut.knots) - 1
    for n, knot in enumerate(cut.knots):
        joined = [n > 0 and not knot.hinged[0], n < last and not knot.hinged[1]]
        names = [knot.name] * 2
        if knot.clamp is None:
            joined = [all(joined)] * 2
        elif all(joined):
            names = [f"{knot.name} left", f"{knot.name} right"]
        left.append(Form.unknown(names[0]) if joined[0] else Form())
        right.append(Form.unknown(names[1]) if joined[1] else Form())
    return Moments(cut, left, right)


class Released:
    """If statics alone settles the effect, the release leaves a `mechanism`, and nothing bends."""

    def __init__(self, trace: Trace, cut: Cut) -> None:
        self.trace, self.cut = trace, cut
        self.unknown = unknown = _unknown_moments(cut)
        owner = {
            name: n
            for n in range(len(cut.knots))
            for name in (*unknown.left[n].unknowns, *unknown.right[n].unknowns)
        }
        self.places = list(owner)
        self.balances = [unknown.force(n) for n, knot in enumerate(cut.knots) if knot.prop is None]
        # Statics is left the moments in the spans and near the release; the rest are redundant.
        order = sorted(
            owner, key=lambda m: (cut.knots[owner[m]].prop is not None, abs(owner[m] - cut.knot))
        )
        matrix = coefficients(trace, [*self.balances, unknown.effect()], order)
        settled = {order[n] for n in independent(matrix.T)}
        self.mechanism = len(independent(matrix)) == len(self.balances)
        self.redundants = [name for name in self.places if name not in settled]

    def _state(self, redundant: str | None, symbol: str) -> Cells:
        """By statics, the moments under the unit action, or else under one unit redundant."""
        chosen = {name: Form.of(int(name == redundant)) for name in self.redundants}
        action = self.unknown.effect() - Form.of(int(redundant is None))
        why = "By statics, from the equilibrium of the released beam."

        def put(moment: Rule, name: str) -> Cells:
            if moment is ZERO:
                return ZERO
            return self.trace.put(moment, symbol, name, kind=Kind.PLAIN, why=why)

        found = solve(self.trace, [form.given(chosen) for form in (*self.balances, action)], put)
        found |= {name: Form.of(put(form.constant, name)) for name, form in chosen.items()}
        return stack(self.trace.side_step(found[name].constant) for name in self.places)

    def _from(self, cells: Cells) -> Moments:
        values = {name: Form.of(cell) for name, cell in zip(self.places, cells, strict=True)}
        return self.unknown.given(values)

    def work(self, *, show: bool, flexibility_unit: str) -> Moments:
        trace, count = self.trace, len(self.redundants)
        if not count:
            moments = self._state(None, "M")
        else:
            trace.check_size(count**2 * len(self.cut.lengths))
            listed = [None, *self.redundants]
            states = stack(self._state(name, f"m{n}") for n, name in enumerate(listed))
            sizes = self._redundants(states, show, flexibility_unit)
            why = "The moment from the unit action, plus that from each redundant."
            combined = superposed(states[0], sizes[:, None], states[1:])
            moments = trace.put(combined, "M", self.places, kind=Kind.PLAIN, why=why)
        found = self._from(moments)
        if show:
            self._show(moments, found)
        return found

    def _flexibilities(self, states: Cells) -> Cells:
        """δ(i, j) for each redundant i; j = 0 is the unit action."""
        trace, cut = self.trace, self.cut
        each = [self._from(state) for state in states]
        a, b = (
            stack(stack(trace.side_step(form.constant) for form in forms) for forms in side)
            for side in ([m.right[:-1] for m in each], [m.left[1:] for m in each])
        )
        springs = [spring for _, spring in self.unknown.in_springs()]
        forces = stack(
            stack(trace.side_step(force.constant) for force, _ in m.in_springs()) for m in each
        )
        # Where two states strain nothing in common, their entry is left blank.
        strained = np.column_stack((a.ids | b.ids, forces.ids)) > 0
        i, j = (strained[1:] @ strained.T).nonzero()
        lengths = stack(trace.side_step(length) for length in cut.lengths)
        products = a[i + 1] * (2 * a[j] + b[j]) + b[i + 1] * (a[j] + 2 * b[j])
        movement, why = total(lengths * products / (6 * stack(cut.EI))), "∫ mi mj dx/EI by pieces"
        if springs:
            movement += total(forces[i + 1] * forces[j] / stack(springs))
            why += ", with Ri Rj/k for each spring"
        made = blank(len(states) - 1, len(states))
        names = [f"{row + 1},{column}" for row, column in zip(i, j, strict=True)]
        made.ids[i, j] = trace.put(movement, FLEXIBILITY, names, kind=Kind.PLAIN, why=f"{why}.").ids
        return made

    def _redundants(self, states: Cells, show: bool, unit: str) -> Cells:
        trace = self.trace
        names = redundant_names(len(states) - 1)
        delta = self._flexibilities(states)
        if not show:
            return close_gaps(trace, delta[:, 1:], delta[:, 0], names, trace.side_step)
        listed = ", ".join(f"{x} at {at}" for x, at in zip(names, self.redundants, strict=True))
        note = (
            f"The released beam is still redundant, so it is hinged for the moments {listed}. "
            "m0 is from the unit action, m1 from X1 = 1, and so on."
        )
        heading = Heading("unit-moments", "Moments by statics", "At", notes=[note])
        columns = [f"m{n}" for n in range(len(states))]
        show_matrix(trace, heading, Cells(states.ids.T), self.places, columns)
        note = "Each row says that a hinge does not open: δ0 + δ1·X1 + ... = 0."
        heading = Heading("flexibilities", "Flexibilities", "Redundant", unit, notes=[note])
        show_matrix(trace, heading, delta, names, [f"δ{n}" for n in range(len(states))])
        right = trace.side_step(-delta[:, 0])
        sizes = solve_linear(trace, delta[:, 1:], right, names)
        heading = Heading("redundants", "Redundant moments", "Redundant")
        by_columns(trace, heading, names, [("At", "", self.redundants), ("Moment", "", sizes)])
        return sizes

    def _show(self, cells: Cells, moments: Moments) -> None:
        trace, cut = self.trace, self.cut
        note = "Sagging is positive. The moment is zero at hinges and at ends that can turn."
        heading = Heading("released-moments", "Moments in the released beam", "At", notes=[note])
        written = [
            cell or trace.put(0, "M", name, kind=Kind.PLAIN)
            for name, cell in zip(self.places, cells, strict=True)
        ]
        if written:
            by_columns(trace, heading, self.places, [("M", "", written)])
        props = [n for n, knot in enumerate(cut.knots) if knot.prop is not None]
        why = "The change in shear across the support."
        forces: Line = [
            trace.put(moments.force(n).constant, "R", cut.names[n], kind=Kind.PLAIN, why=why)
            for n in props
        ]
        heading = Heading("released-forces", "Upward forces on the released beam", "At")
        by_columns(trace, heading, [cut.names[n] for n in props], [("R", "", forces)])
