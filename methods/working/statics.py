"""From end moments to end shears, axial forces, reactions and the moments in the spans."""

from collections.abc import Collection
from typing import Any

import numpy as np

from methods.drawing import frame_diagrams
from methods.mechanics.axial import AxialForces
from methods.mechanics.frame import Frame, Jointed
from methods.mechanics.loading import gather
from methods.mechanics.pieces import MemberForces, Pieces
from methods.model.quantities import AXIAL_FORCE, REACTION, SHEAR
from methods.working.span_moments import show_sections, show_span_moments
from tracer.build import Groups, blank, join, scatter, stack, total
from tracer.entries import SignWord
from tracer.rules import Array, Cells
from tracer.table import Heading, Role, Row
from tracer.tabulate import Column, by_columns, by_rows

SHEET = "Results"


def end_heading(
    frame: Jointed, ends: Array, id: str, title: str, unit: str, **more: Any
) -> tuple[Heading, list[str]]:
    """The heading and the column names of a table whose columns are member ends."""
    topology = frame.topology
    joints = [topology.joint_names[joint] for joint in topology.joint[ends].tolist()]
    return Heading(id, title, "Member", unit, joints, "Joint", **more), [
        topology.end_names[e] for e in ends.tolist()
    ]


class Statics(MemberForces):
    """Writes the sections and results that follow from the end moments.

    `moments` is by end. `elastic` holds the tensions of `frame.sways.elastic`, if there are any.
    `repeats` has the ids of tables that only confirm the method's own working, and so are checks.
    """

    def __init__(
        self,
        frame: Frame,
        moments: Cells,
        elastic: Cells | None = None,
        *,
        repeats: Collection[str] = (),
    ) -> None:
        self.frame, self.moments, self._repeats = frame, moments, repeats
        self.elastic = blank(len(frame.sways.elastic)) if elastic is None else elastic
        topology, trace = frame.topology, frame.trace
        self.member_ends = np.flatnonzero(~topology.is_spring)
        trace.results["end_moments"] = lambda: {
            topology.end_names[e]: moments[e] for e in self.member_ends.tolist()
        }
        text = "Each member is a free body under its loads and end moments; then each joint is."
        trace.section("Shears and reactions", text, SHEET)
        self._shears()
        self._axial()
        self._reactions()
        # With no span loads, a method that assumed its points of contraflexure has nothing to add.
        role = self._role("span-moments")
        shown = role == "working" or bool(frame.loading.across.any())
        if shown:
            text = (
                "Each member is seen with its first joint on the left, and x runs from there. "
                "Sagging is positive."
            )
            trace.section("Moments in the spans", text, SHEET)
        self.pieces = Pieces(frame, moments, self.shears)
        show_span_moments(frame, self.pieces, role if shown else None)
        show_sections(frame, self.pieces, self.axial)
        trace.draw(lambda: frame_diagrams(self))

    def _role(self, id: str) -> Role:
        return "check" if id in self._repeats else "working"

    def _shears(self) -> None:
        """Sets `shears`, by end: positive where it turns the member clockwise."""
        frame, topology, trace = self.frame, self.frame.topology, self.frame.trace
        ends = np.flatnonzero(~topology.is_spring & ~topology.of_bar)
        heading, names = end_heading(
            frame,
            ends,
            "end-shears",
            "End shears",
            frame.units.force,
            role=self._role("end-shears"),
        )
        loading, rows = frame.loading, []
        rule = frame.moment_shears(self.moments, topology.member[ends])
        why = "The couple of end forces that balances the end moments."
        if loading.across.any():
            weights = loading.across[:, None] * (1 - 2 * topology.side[loading.ends])
            simple = Groups(loading.ends.ravel(), len(topology.joint))
            shares = simple.of(Cells(loading.shares.ids.ravel()))[:, ends]
            free_rule = total(simple.pad(weights.ravel())[:, ends] * shares, axis=0)
            free = trace.put(free_rule, "V0", names, why="The shear of a simply supported span.")
            added = trace.put(rule, "Vm", names, why=why)
            rows = [(Row("From loads"), free), (Row("From moments"), added)]
            rule, why = free + added, ""
        shears = trace.put(rule, SHEAR, names, why=why)
        self.shears = scatter(shears, ends, len(topology.joint))
        by_rows(
            trace, heading, names, [*rows, (Row("Shear", style="total" if rows else ""), shears)]
        )

    def _axial(self) -> None:
        """Sets `axial`, (members, 2): the tension at each end."""
        frame, topology, trace = self.frame, self.frame.topology, self.frame.trace
        loading, count = frame.loading, len(topology.joint_names)
        sign = 1 - 2.0 * topology.side
        along = loading.at_ends(loading.along.repeat(2), "N0")
        springs = [(n, e) for n, e in enumerate(frame.sways.elastic) if e.joint is not None]
        cells = [self.shears, along, self.elastic[[number for number, _ in springs]]]
        owners = np.concatenate(
            (topology.joint, topology.joint, [e.joint or 0 for _, e in springs], range(count))
        ).astype(np.intp)
        pushes = []
        for axis, name in enumerate("xy"):
            pulled = [-float(e.axis == name) for _, e in springs]
            weights = np.concatenate(
                (
                    sign * topology.across[topology.member, axis],
                    topology.along[topology.member, axis],
                    pulled,
                    np.ones(count),
                )
            )
            forces = join((*cells, loading.applied[axis]))
            pushes.append(
                gather(trace, forces, weights, owners, count, f"ΣF{name}", topology.joint_names)
            )
        self._pushes = stack(pushes)
        self._tensions, self.axial = blank(len(topology.length)), blank(len(topology.length), 2)
        members = frame.structure.members
        trace.results["axial"] = lambda: {
            m.name: self.axial[n, int(topology.swapped[n])] for n, m in enumerate(members)
        }
        if topology.is_beam and not pushes[0]:
            return
        bars = {
            e.member: self.elastic[n]
            for n, e in enumerate(frame.sways.elastic)
            if e.member is not None
        }
        solved = AxialForces(frame, self._pushes, bars)
        self._tensions = solved.forces
        names = topology.member_names
        why = "From the equilibrium of the joints."
        start = trace.put(solved.forces + along[topology.ends[:, 0]], AXIAL_FORCE, names, why=why)
        end = (
            trace.put(solved.forces - along[topology.ends[:, 1]], AXIAL_FORCE, names, why=why)
            if along
            else start
        )
        self.axial = Cells(stack((start, end)).ids.T)
        unit, noise = frame.units.force, 0.5 * 10.0**-trace.decimals
        columns: list[Column] = [
            ("At first joint", unit, start),
            ("At second joint", unit, end),
        ]
        if not along:
            self._tensions = start
            columns = [
                ("N", unit, start),
                (
                    "Nature",
                    "",
                    [SignWord(cell, "tension", "compression", "", noise) for cell in start],
                ),
            ]
        notes = ["Tension is positive."]
        if solved.shared:
            listed = ", ".join(names[member] for member in solved.shared)
            notes.append(
                f"Statics leaves the axial force open in {listed}. It is shared by their EA/L, "
                "with equal EA unless each has its own."
            )
        by_columns(
            trace,
            Heading(
                "axial-forces",
                "Axial forces",
                "Member",
                notes=notes,
                role=self._role("axial-forces"),
            ),
            names,
            columns,
        )

    def _reactions(self) -> None:
        """Sets `reactions`, (x, y and moment, by joint)."""
        frame, topology, trace = self.frame, self.frame.topology, self.frame.trace
        supports = [s for s in frame.structure.supports if s.holds or s.springs]
        count = len(topology.joint_names)
        self.reactions = blank(3, count)
        sign = 1 - 2.0 * topology.side
        for axis, name in enumerate("xy"):
            joints = [s.joint for s in supports if name in s.holds]
            force = -self._pushes[axis, joints]
            if self._tensions:
                pulls = topology.at_joints.pad(
                    sign * topology.along[topology.member, axis] * ~topology.is_spring
                )[:, joints]
                force -= total(
                    pulls * topology.at_joints.of(self._tensions[topology.member])[:, joints],
                    axis=0,
                )
            names = [topology.joint_names[joint] for joint in joints]
            self.reactions.ids[axis, joints] = trace.put(
                force, REACTION.written(f"R{name}"), names, why="It balances the joint."
            ).ids
        for elastic, force in zip(frame.sways.elastic, self.elastic, strict=True):
            if elastic.joint is not None:
                reaction = trace.put(
                    -force,
                    REACTION.written(f"R{elastic.axis}"),
                    topology.joint_names[elastic.joint],
                )
                self.reactions.ids["xy".index(elastic.axis), elastic.joint] = reaction.ids
        joints = [s.joint for s in supports if "rotation" in s.holds or "rotation" in s.springs]
        if joints:
            moments = topology.at_nodes.of(Cells(self.moments.ids * ~topology.is_spring))[:, joints]
            names = [topology.joint_names[joint] for joint in joints]
            self.reactions.ids[2, joints] = trace.put(
                total(moments, 0) - frame.couples[joints], REACTION.written("MR"), names
            ).ids
        joints = [support.joint for support in supports]
        names, shown = [topology.joint_names[joint] for joint in joints], self.reactions[:, joints]
        units = (frame.units.force, frame.units.force, frame.units.moment)
        notes = [f"Rx is positive to the right, Ry upwards and M {frame.options.sign}."]
        columns = [
            column for column in zip(("Rx", "Ry", "M"), units, shown, strict=True) if column[2]
        ]
        by_columns(
            trace,
            Heading("reactions", "Reactions", "Support", notes=notes, role=self._role("reactions")),
            names,
            columns,
        )
        trace.results["reactions"] = lambda: {
            name: {
                key: cell
                for key, cell in zip(("x", "y", "moment"), shown[:, n], strict=True)
                if cell
            }
            for n, name in enumerate(names)
        }
