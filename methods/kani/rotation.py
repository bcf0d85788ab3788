"""What is settled before the first cycle at each joint: pinned ends and rotation factors."""

from collections.abc import Iterator

import numpy as np

from methods.mechanics.fixed_end import FixedEnd
from methods.mechanics.frame import Frame
from methods.mechanics.stiffness import Stiffness
from methods.mechanics.symmetry import Half
from methods.working.statics import end_heading
from tracer.arithmetic import Kind
from tracer.build import blank, scatter, total
from tracer.rules import Array, Cells, Rule
from tracer.table import Heading, Row
from tracer.tabulate import Column, Line, by_columns, by_rows

NEVER_RELEASED = "3EI/L used but the pinned end never released"
_FORMULAS = {1: "EI/L", 0.75: "¾EI/L", 0.5: "½EI/L"}


class RotationFactors(Stiffness):
    """Kani's stiffness K is a quarter of Hardy Cross's k.

    By end: `start` is the fixed-end moment with the pinned ends let go, and `mu` is the rotation
    factor, blank where the joint does not turn.
    """

    def __init__(self, frame: Frame, fixed_end: FixedEnd, half: Half | None) -> None:
        super().__init__(frame, half)
        top = frame.topology
        self.coefficient = self.coefficient / 4
        self.at_pin: Array = self.pinned[top.node] & self.stiff  # by end
        self.turning = np.flatnonzero(self.balanced[top.node] & self.stiff)
        self.nodes = np.flatnonzero(self.balanced)
        self.locked = self.start = fixed_end.moments
        if self.at_pin.any():
            self._release_pins()
        text = "At each joint that turns, -½ is shared among the members by their stiffness."
        frame.trace.section("Rotation factors", text, sheet="Factors")
        self.k = self.mu = blank(len(top.joint))
        if len(self.turning):
            self._factors()
        else:
            frame.trace.note("No joint needs to be turned, so there are no rotation factors.")

    def names(self, ends: Array) -> list[str]:
        names = self.frame.topology.end_names
        return [names[end] for end in ends.tolist()]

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
            modified = self.propped(moments, frame.couples)
            modified = trace.aside(modified)[ends]
            why = "The fixed-end moment less half of what is let go at the pinned end."
        else:
            release, carried = self._release(moments)
            rows.append((Row("Release", "release"), release[ends]))
            if carried:
                rows.append((Row("Carry-over", "carry-over"), carried[ends]))
            modified, why = fem + release[ends] + carried[ends], "The sum of the column."
        start = trace.put(
            modified, "FEM'", names, why=why, mistakes=lambda: [(NEVER_RELEASED, fem)]
        )
        by_rows(trace, heading, names, [*rows, (Row("Modified FEM", "fem", style="total"), start)])
        self.start = Cells(self.locked.ids.copy())
        self.start.ids[ends] = start.ids

    def _release(self, moments: Cells) -> tuple[Cells, Cells]:
        """By end, the moment that frees a pinned end, and the half that reaches the far end."""
        frame, top, trace = self.frame, self.frame.topology, self.frame.trace
        pins, count = np.flatnonzero(self.at_pin), len(top.joint)
        nodes = top.node[pins]
        unbalance = total(top.at_nodes.of(moments)[:, nodes], axis=0) - frame.couples[nodes]
        released = trace.put(
            -unbalance,
            "Release",
            self.names(pins),
            why="The pinned end's unbalance, reversed.",
            mistakes=lambda: [("sign not reversed when balancing", unbalance)],
        )
        release = scatter(released, pins, count)
        targets = np.flatnonzero(self.far_pinned & ~self.at_pin)
        sent = release[top.far[targets]]
        carried = trace.put(
            sent / 2,
            "CO",
            self.names(targets),
            why="Half of the release at the pinned end.",
            mistakes=lambda: [
                ("carry-over not halved", sent),
                ("carry-over's sign reversed", -sent / 2),
            ],
        )
        return release, scatter(carried, targets, count)

    def rule(
        self, ends: Array | None = None, coefficient: Array | None = None, *, with_I: bool = True
    ) -> Rule:
        frame, top = self.frame, self.frame.topology
        ends = self.turning if ends is None else ends
        members = top.member[ends]
        n = (self.coefficient if coefficient is None else coefficient)[ends] * ~top.is_spring[ends]
        stiffness: Rule = (n * frame.EI[members] if with_I else n) / frame.length[members]
        if not len(top.spring_ends):
            return stiffness
        springs = blank(len(top.joint))
        for end in top.spring_ends.tolist():
            springs.ids[end] = frame.given.springs[top.joint[end], "rotation"].ids
        return stiffness + springs[ends] / 4

    def _factors(self) -> None:
        frame, top, trace = self.frame, self.frame.topology, self.frame.trace
        ends, count = self.turning, len(top.joint)
        names, nodes = self.names(ends), top.node[ends]
        why = "The member's stiffness: three quarters of EI/L if its far end is pinned"
        why += ", and half if it crosses the axis." if self.half else "."
        k = trace.put(self.rule(), "K", names, kind=Kind.PLAIN, why=why, mistakes=self.mistakes)
        self.k = scatter(k, ends, count)
        sums = trace.put(
            total(top.at_nodes.of(self.k)[:, self.nodes], axis=0),
            "ΣK",
            [top.node_names[node] for node in self.nodes.tolist()],
            kind=Kind.PLAIN,
            why="The sum of the stiffnesses at the joint.",
        )[self.nodes.searchsorted(nodes)]
        self._share = k / sums
        mu = trace.put(
            -0.5 * k / sums,
            "μ",
            names,
            kind=Kind.FACTOR,
            why="This end's share of -½.",
            mistakes=self.factor_mistakes,
        )
        self.mu = scatter(mu, ends, count)
        self.first: Array = np.zeros(len(ends), dtype=bool)  # the first of `turning` at its node
        self.first[np.unique(nodes, return_index=True)[1]] = True
        joints = zip(top.joint[ends].tolist(), self.first.tolist(), strict=True)
        unit = frame.structure.stiffness_unit(frame.units.moment)
        columns: list[Column] = [
            ("Joint", "", [top.joint_names[joint] if opens else "" for joint, opens in joints]),
            ("Stiffness", "", self.formulas()),
            ("K", unit, k),
            ("ΣK", unit, Cells(sums.ids * self.first)),
            ("μ", "", mu),
        ]
        notes = ["μ = -½ K/ΣK, so the factors at a joint add up to -½."]
        if self.half:
            notes.append(
                "Symmetric half: nothing sways, a member across the axis has half its K and no far "
                "contribution, and a joint on the axis is locked."
            )
        heading = Heading("factors", "Stiffnesses and rotation factors", "End", notes=notes)
        by_columns(trace, heading, names, columns)

    def formulas(self) -> list[str]:
        sprung = self.frame.topology.is_spring[self.turning].tolist()
        pairs = zip(self.coefficient[self.turning].tolist(), sprung, strict=True)
        return ["spring/4" if spring else _FORMULAS[n] for n, spring in pairs]

    def factor_mistakes(self) -> Iterator[tuple[str, Rule]]:
        yield "-1/2 dropped from the rotation factor", self._share
        yield "1/2 dropped from the rotation factor", -self._share
        yield "sign of the rotation factor", 0.5 * self._share
        for words, share in self.shares(self.turning):
            yield words, -0.5 * share
