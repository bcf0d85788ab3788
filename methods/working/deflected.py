"""A frame's displacements, from its end moments and the rotations and sways already found."""

import numpy as np

from methods.mechanics.equations import drop_noise
from methods.mechanics.fixed_end import FixedEnd
from methods.mechanics.loading import gather
from methods.mechanics.polynomials import taylor
from methods.model.structure import Find
from methods.working.movements import Movements
from methods.working.statics import SHEET, Statics
from tracer.arithmetic import Kind
from tracer.build import blank, clip, join, total
from tracer.rules import ZERO, Cells, Rule, add


class Deflected(Movements):
    """`rotations` is by node, in the user's sign, and blank where it is yet to be found."""

    def __init__(
        self, statics: Statics, fixed_end: FixedEnd, rotations: Cells, sways: Cells
    ) -> None:
        self.statics, self.frame = statics, statics.frame
        frame, top = self.frame, self.frame.topology
        super().__init__(
            frame.trace, frame.given.geometry.measured, frame.length, blank(2, len(top.joint_names))
        )
        self.rotations = Cells(rotations.ids.copy())
        self._support_rotations()
        self._end_rotations(fixed_end.moments, sways)
        self._translations(sways)
        if top.overhangs:
            self._overhangs()
        size = abs(self.trace.value(self.rotations)).max() * top.length.max()
        size = max(size, abs(self.trace.value(self.moves)).max())
        drop_noise(self.trace, self.moves, size)
        drop_noise(self.trace, self.rotations, size / top.length.max())
        joined = np.union1d(top.node[~top.of_bar], np.flatnonzero(top.fixed)).tolist()
        self.joint_rotations = {n: self.rotations[n] for n in joined if n < len(top.joint_names)}

    def show_section(self) -> None:
        text = "Rotations and sways not yet found follow from the slope-deflection equations."
        self.trace.section("Displacements", text, SHEET)
        self.show(self.frame.options.sign)

    def _turn(self, node: int, angle: Rule, why: str) -> None:
        name = self.frame.topology.node_names[node]
        self.rotations.ids[node] = self.trace.put(angle, "θ", name, kind=Kind.PLAIN, why=why).ids

    def _support_rotations(self) -> None:
        frame = self.frame
        for node in np.flatnonzero(frame.topology.fixed).tolist():
            angle = frame.turn * frame.given.support_rotation(node)
            if angle is not ZERO:
                self._turn(node, angle, "The support's own rotation.")

    def _from_chord(self, end: int, locked: Cells) -> Rule:
        """How far an end turns from its member's chord: its two equations, solved for it."""
        frame, moments = self.frame, self.statics.moments
        far, member = frame.topology.far[end], frame.topology.member[end]
        k, across = frame.constants.stiffness, frame.constants.from_far.item(end)
        bending: Rule = k[far] / across * (moments[end] - locked[end]) - (
            moments[far] - locked[far]
        )
        stiffness: Rule = (k[end] * k[far] / across - across) * frame.EI[member]
        return bending * frame.length[member] / stiffness

    def _end_rotations(self, locked: Cells, sways: Cells) -> None:
        frame, top = self.frame, self.frame.topology
        why = "The slope-deflection equations of the member, solved for this rotation."
        for end in np.flatnonzero(top.stiff & top.rotates[top.node]).tolist():
            node, member = top.node[end], top.member[end]
            if self.rotations.ids[node]:
                continue
            if top.is_spring[end]:
                spring = frame.given.springs[int(top.joint[end]), "rotation"]
                angle = (self.statics.moments[end] - locked[end]) / spring
                self._turn(node, angle, "The spring's moment over its stiffness.")
                continue
            drifts = frame.sways.drift[: len(sways), member].tolist()
            drift = add(share * sway for share, sway in zip(drifts, sways, strict=True))
            chord = frame.turn * drift / frame.length[member]
            self._turn(node, self._from_chord(end, locked) + chord, why)

    def _translations(self, sways: Cells) -> None:
        frame, names = self.frame, self.frame.topology.joint_names
        held = blank(frame.sways.count - len(sways))
        sizes = join((sways, held, frame.imposed))
        for axis, symbol in enumerate("uv"):
            shapes = frame.sways.moves[:, :, axis]
            rows, joints = shapes.nonzero()
            self.moves.ids[axis] = gather(
                self.trace, sizes[rows], shapes[rows, joints], joints, len(names), symbol, names
            ).ids

    def _overhangs(self) -> None:
        """From the root outwards: each tip swings with its member's chord."""
        frame, top, trace, loading = self.frame, self.frame.topology, self.trace, self.frame.loading
        locked = gather(
            trace,
            Cells(loading.moments.ids.ravel()),
            (frame.turn * loading.downward * top.overhang[loading.member]).repeat(2),
            loading.ends.ravel(),
            len(top.joint),
            "FEM",
            top.end_names,
        )
        swung: dict[tuple[int, int], Rule] = {}  # by joint and axis
        for member, side in reversed(top.overhangs):
            root_end, tip_end = top.ends[member, side], top.ends[member, 1 - side]
            root, tip = int(top.joint[root_end]), int(top.joint[tip_end])
            chord = trace.aside(
                self.rotations[top.node[root_end]] - self._from_chord(root_end, locked),
                "ψ",
                top.member_names[member],
            )
            why = "The chord's rotation, plus the bending of the overhang."
            self._turn(top.node[tip_end], chord + self._from_chord(tip_end, locked), why)
            across = top.across[member] * frame.turn * (-1 if side else 1)
            for axis, share in enumerate(across.tolist()):
                swing = swung.get((root, axis), ZERO) + share * chord * frame.length[member]
                if swing is not ZERO:
                    swung[tip, axis] = trace.aside(swing)
                    self.moves.ids[axis, tip] = trace.put(
                        self.moves[axis, tip] + swung[tip, axis],
                        "uv"[axis],
                        top.joint_names[tip],
                        kind=Kind.PLAIN,
                        why="The root's movement, plus the swing of the overhang's chord.",
                    ).ids

    def answer(self, find: Find) -> Rule | None:
        frame, top = self.frame, self.frame.topology
        sense = find.sense * frame.turn
        if find.kind == "rotation" and find.joint is not None:
            nodes = set(top.node[(top.joint == find.joint) & ~top.of_bar].tolist())
            if find.joint in nodes or top.fixed[find.joint]:
                nodes = {find.joint}
            return sense * self.rotations[nodes.pop()] if len(nodes) == 1 else None
        if find.member is None or find.at is None or top.bar[find.member]:
            return super().answer(find)
        member, flipped = find.member, bool(find.reverse != top.swapped[find.member])
        if find.kind == "rotation" and not find.at:
            return sense * self.rotations[top.node[top.ends[member, int(flipped)]]]
        x = self.trace.aside(frame.length[member] - find.at if flipped else find.at, "x", find.name)
        start = frame.turn * self.rotations[top.node[top.ends[member, 0]]]
        area, moment = self._moment_area(member, x)
        if find.kind == "rotation":
            return find.sense * (start - area / frame.EI[member])
        straight = super().answer(find)
        assert straight is not None
        off_chord = (start - self.chord_rotation(member)) * x - moment / frame.EI[member]
        across: float = top.across[member] @ find.direction[:2]
        return straight + across * off_chord

    def _moment_area(self, member: int, x: Cells) -> tuple[Rule, Rule]:
        """The area of the moment diagram up to x, and its moment about x."""
        pieces = self.statics.pieces
        its = np.arange(pieces.first[member], pieces.last[member] + 1)
        t = self.trace.aside(clip(x - pieces.start[its], 0, pieces.length[its]), "t")
        area = self.trace.aside(taylor(pieces.derivatives(its), t, -1), "A")
        moment = taylor(pieces.derivatives(its), t, -2) + area * (x - pieces.start[its] - t)
        return (
            self.trace.keep_name(self.trace.aside(total(area), "area of the BMD")),
            self.trace.keep_name(self.trace.aside(total(moment), "moment of the BMD's area")),
        )
