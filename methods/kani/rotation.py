"""What is settled before the first cycle at each joint: pinned ends and rotation factors."""

from collections.abc import Iterator

import numpy as np

from methods.mechanics.fixed_end import FixedEnd
from methods.mechanics.frame import Frame
from methods.mechanics.members import carried
from methods.mechanics.stiffness import Stiffness
from methods.mechanics.symmetry import Half
from methods.model.quantities import BALANCE, CARRY_OVER, FIXED_END_MOMENT, ROTATION_FACTOR
from methods.working.statics import end_heading
from tracer.build import blank, scatter
from tracer.rules import Array, Cells, Rule
from tracer.table import Heading, Row
from tracer.tabulate import Line, by_columns, by_rows

NEVER_RELEASED = "3EI/L used but the pinned end never released"
_FORMULAS = {1: "EI/L", 0.75: "¾EI/L", 0.5: "½EI/L", 1.5: "1½EI/L"}


class RotationFactors(Stiffness):
    """Kani's stiffness K is a quarter of Hardy Cross's k.

    By end: `start` is the fixed-end moment with the pinned ends let go, and `mu` is the rotation
    factor, blank where the joint does not turn.
    """

    def __init__(self, frame: Frame, fixed_end: FixedEnd, half: Half | None) -> None:
        super().__init__(frame, frame.options, half, scale=1 / 4)
        topology = frame.topology
        # By end, the share of its M' that counts at the far end: 1 for a prismatic member.
        self.far_share: Array = 2 * self.carry
        self.prismatic = frame.constants.carry.dtype == float and bool(
            (frame.constants.carry == 0.5).all()
        )
        self.at_pin: Array = self.pinned[topology.node] & self.stiff  # by end
        self.turning = np.flatnonzero(self.balanced[topology.node] & self.stiff)
        self.nodes = np.flatnonzero(self.balanced)
        self.locked, self.couples = fixed_end.moments, frame.couples
        if half and not half.symmetric:
            self.locked = frame.trace.side_step(half.share * half.kept * self.locked)
            self.couples = (
                frame.trace.side_step(half.node_share * frame.couples)
                if frame.couples
                else frame.couples
            )
        self.start = self.locked
        if self.at_pin.any():
            self._release_pins()
        text = "At each joint that turns, -½ is shared among the members by their stiffness."
        frame.trace.section("Rotation factors", text, sheet="Factors")
        self.mu = blank(len(topology.joint))
        if len(self.turning):
            self._factors()
        else:
            frame.trace.note("No joint needs to be turned, so there are no rotation factors.")

    def _release_pins(self) -> None:
        frame, trace = self.frame, self.frame.trace
        ends = np.flatnonzero(self.at_pin | self.far_pinned)
        title = "Fixed-end moments with the pinned ends let go"
        heading, names = end_heading(frame, ends, "pinned-ends", title, frame.units.moment)
        fem = trace.copy(self.locked[ends])
        moments = Cells(self.locked.ids.copy())
        moments.ids[ends] = fem.ids
        rows: list[tuple[Row, Line]] = [(Row("FEM", "fem"), fem)]
        if frame.options.pinned_ends == "propped":
            modified = self.propped(moments, self.couples)
            modified = trace.side_step(modified)[ends]
            why = "The fixed-end moment less half of what is let go at the pinned end."
        else:
            release, reached = self._release(moments)
            rows.append((Row("Release", "release"), release[ends]))
            if reached:
                rows.append((Row("Carry-over", "carry-over"), reached[ends]))
            modified, why = fem + release[ends] + reached[ends], "The sum of the column."
        start = trace.put(
            modified,
            FIXED_END_MOMENT.written("FEM'"),
            names,
            why=why,
            mistakes=lambda: [(NEVER_RELEASED, fem)],
        )
        by_rows(trace, heading, names, [*rows, (Row("Modified FEM", "fem", style="total"), start)])
        self.start = Cells(self.locked.ids.copy())
        self.start.ids[ends] = start.ids

    def _release(self, moments: Cells) -> tuple[Cells, Cells]:
        """By end, the moment that frees a pinned end, and the half that reaches the far end."""
        frame, topology, trace = self.frame, self.frame.topology, self.frame.trace
        pins, count = np.flatnonzero(self.at_pin), len(topology.joint)
        nodes = topology.node[pins]
        unbalance = topology.at_joint(moments, nodes) - self.couples[nodes]
        released = trace.put(
            -unbalance,
            BALANCE.written("Release"),
            self.frame.topology.names_of(pins),
            why="The pinned end's unbalance, reversed.",
            mistakes=lambda: [("sign not reversed when balancing", unbalance)],
        )
        release = scatter(released, pins, count)
        targets = np.flatnonzero(self.far_pinned & ~self.at_pin)
        sent, carry = (
            topology.far_end(release, targets),
            frame.constants.carry[topology.far[targets]],
        )
        reached = trace.put(
            carried(sent, carry),
            CARRY_OVER,
            self.frame.topology.names_of(targets),
            why="Half of the release at the pinned end.",
            mistakes=lambda: [
                ("carry-over not halved", sent),
                ("carry-over's sign reversed", -carried(sent, carry)),
            ],
        )
        return release, scatter(reached, targets, count)

    def _factors(self) -> None:
        trace, ends = self.frame.trace, self.turning
        names = self.frame.topology.names_of(ends)
        why = "The member's stiffness: three quarters of EI/L if its far end is pinned"
        crossing = "half" if self.half and self.half.symmetric else "one and a half"
        why += f", and {crossing} if it crosses the axis." if self.half else "."
        self.write("K", why)
        self.mu = self.put_factors(
            ROTATION_FACTOR, -0.5, "This end's share of -½.", self.factor_mistakes
        )
        mu = self.mu[ends]
        columns = [*self.columns_for("K", self.formulas()), ("μ", "", mu)]
        notes = ["μ = -½ K/ΣK, so the factors at a joint add up to -½."]
        if self.half and not self.half.symmetric:
            notes.append(
                "Antisymmetric half: a member across the axis has 1½ times its K and no far "
                "contribution; one along it has half its K and moments."
            )
        elif self.half:
            notes.append(
                "Symmetric half: nothing sways, a member across the axis has half its K and no far "
                "contribution, and a joint on the axis is locked."
            )
        heading = Heading("factors", "Stiffnesses and rotation factors", "End", notes=notes)
        by_columns(trace, heading, names, columns)

    def formulas(self) -> list[str]:
        sprung = self.frame.topology.is_spring[self.turning].tolist()
        pairs = zip(self.coefficient[self.turning].tolist(), sprung, strict=True)
        return ["spring/4" if spring else _FORMULAS.get(n, f"{n:g}EI/L") for n, spring in pairs]

    def factor_mistakes(self, ends: Array) -> Iterator[tuple[str, Rule]]:
        right = self.k[ends] / self.joint_k[self.frame.topology.node[ends]]
        yield "-1/2 dropped from the rotation factor", right
        yield "1/2 dropped from the rotation factor", -right
        yield "sign of the rotation factor", 0.5 * right
        for words, share in self.shares(ends):
            yield words, -0.5 * share
