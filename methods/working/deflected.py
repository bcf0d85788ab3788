"""A frame's displacements, from its end moments and the rotations and sways already found."""

import numpy as np

from methods.mechanics.equations import drop_noise
from methods.mechanics.fixed_end import FixedEnd
from methods.mechanics.loading import gather
from methods.mechanics.polynomials import taylor
from methods.model.quantities import CHORD_ROTATION, ROTATION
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
        frame, topology = self.frame, self.frame.topology
        super().__init__(
            frame.trace,
            frame.given.geometry.measured,
            frame.length,
            blank(2, len(topology.joint_names)),
        )
        self.rotations = Cells(rotations.ids.copy())
        self._support_rotations()
        self._end_rotations(fixed_end.moments, sways)
        self._translations(sways)
        if topology.overhangs:
            self._overhangs()
        size = abs(self.trace.value(self.rotations)).max() * topology.length.max()
        size = max(size, abs(self.trace.value(self.moves)).max())
        drop_noise(self.trace, self.moves, size)
        drop_noise(self.trace, self.rotations, size / topology.length.max())
        joined = np.union1d(
            topology.node[~topology.of_bar], np.flatnonzero(topology.fixed)
        ).tolist()
        self.joint_rotations = {
            n: self.rotations[n] for n in joined if n < len(topology.joint_names)
        }

    def show_section(self) -> None:
        text = "Rotations and sways not yet found follow from the slope-deflection equations."
        self.trace.section("Displacements", text, SHEET)
        self.show(self.frame.options.sign)

    def _turn(self, node: int, angle: Rule, why: str) -> None:
        name = self.frame.topology.node_names[node]
        self.rotations.ids[node] = self.trace.put(
            angle, ROTATION, name, kind=Kind.PLAIN, why=why
        ).ids

    def _support_rotations(self) -> None:
        frame = self.frame
        for node in np.flatnonzero(frame.topology.fixed).tolist():
            angle = frame.clockwise * frame.given.support_rotation(node)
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
        frame, topology = self.frame, self.frame.topology
        why = "The slope-deflection equations of the member, solved for this rotation."
        for end in np.flatnonzero(topology.stiff & topology.rotates[topology.node]).tolist():
            node, member = topology.node[end], topology.member[end]
            if self.rotations.ids[node]:
                continue
            if topology.is_spring[end]:
                spring = frame.given.springs[int(topology.joint[end]), "rotation"]
                angle = (self.statics.moments[end] - locked[end]) / spring
                self._turn(node, angle, "The spring's moment over its stiffness.")
                continue
            drifts = frame.sways.drift[: len(sways), member].tolist()
            drift = add(share * sway for share, sway in zip(drifts, sways, strict=True))
            chord = frame.clockwise * drift / frame.length[member]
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
        frame, topology, trace, loading = (
            self.frame,
            self.frame.topology,
            self.trace,
            self.frame.loading,
        )
        locked = gather(
            trace,
            Cells(loading.moments.ids.ravel()),
            (frame.clockwise * loading.downward * topology.overhang[loading.member]).repeat(2),
            loading.ends.ravel(),
            len(topology.joint),
            "FEM",
            topology.end_names,
        )
        swung: dict[tuple[int, int], Rule] = {}  # by joint and axis
        for member, side in reversed(topology.overhangs):
            root_end, tip_end = topology.ends[member, side], topology.ends[member, 1 - side]
            root, tip = int(topology.joint[root_end]), int(topology.joint[tip_end])
            chord = trace.side_step(
                self.rotations[topology.node[root_end]] - self._from_chord(root_end, locked),
                CHORD_ROTATION,
                topology.member_names[member],
            )
            why = "The chord's rotation, plus the bending of the overhang."
            self._turn(topology.node[tip_end], chord + self._from_chord(tip_end, locked), why)
            across = topology.across[member] * frame.clockwise * (-1 if side else 1)
            for axis, share in enumerate(across.tolist()):
                swing = swung.get((root, axis), ZERO) + share * chord * frame.length[member]
                if swing is not ZERO:
                    swung[tip, axis] = trace.side_step(swing)
                    self.moves.ids[axis, tip] = trace.put(
                        self.moves[axis, tip] + swung[tip, axis],
                        "uv"[axis],
                        topology.joint_names[tip],
                        kind=Kind.PLAIN,
                        why="The root's movement, plus the swing of the overhang's chord.",
                    ).ids

    def answer(self, find: Find) -> Rule | None:
        frame, topology = self.frame, self.frame.topology
        sense = find.sense * frame.clockwise
        if find.kind == "rotation" and find.joint is not None:
            nodes = set(topology.node[(topology.joint == find.joint) & ~topology.of_bar].tolist())
            if find.joint in nodes or topology.fixed[find.joint]:
                nodes = {find.joint}
            return sense * self.rotations[nodes.pop()] if len(nodes) == 1 else None
        if find.member is None or find.at is None or topology.bar[find.member]:
            return super().answer(find)
        member, flipped = find.member, bool(find.reverse != topology.swapped[find.member])
        if find.kind == "rotation" and not find.at:
            return sense * self.rotations[topology.node[topology.ends[member, int(flipped)]]]
        x = self.trace.side_step(
            frame.length[member] - find.at if flipped else find.at, "x", find.name
        )
        start = frame.clockwise * self.rotations[topology.node[topology.ends[member, 0]]]
        area, moment = self._moment_area(member, x)
        if find.kind == "rotation":
            return find.sense * (start - area / frame.EI[member])
        straight = super().answer(find)
        assert straight is not None
        off_chord = (start - self.chord_rotation(member)) * x - moment / frame.EI[member]
        across: float = topology.across[member] @ find.direction[:2]
        return straight + across * off_chord

    def _moment_area(self, member: int, x: Cells) -> tuple[Rule, Rule]:
        """The area of the moment diagram up to x, and its moment about x."""
        pieces = self.statics.pieces
        its = np.arange(pieces.first[member], pieces.last[member] + 1)
        t = self.trace.side_step(clip(x - pieces.start[its], 0, pieces.length[its]), "t")
        area = self.trace.side_step(taylor(pieces.derivatives(its), t, -1), "A")
        moment = taylor(pieces.derivatives(its), t, -2) + area * (x - pieces.start[its] - t)
        return (
            self.trace.keep_name(self.trace.side_step(total(area), "area of the BMD")),
            self.trace.keep_name(self.trace.side_step(total(moment), "moment of the BMD's area")),
        )
