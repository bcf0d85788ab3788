"""The table of joint displacements, and the questions that they answer."""

from dataclasses import replace

import numpy as np

from methods.mechanics.equations import drop_noise
from methods.mechanics.exact import stiffness_needed
from methods.model.loads import Imposed
from methods.model.structure import Find, Structure
from methods.model.vectors import AXES
from tracer.arithmetic import Kind
from tracer.build import stack, total
from tracer.numbers import is_fraction
from tracer.rules import Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace

_QUESTIONS = ("deflection", "rotation", "chord_rotation", "approach")


def movement_finds(structure: Structure) -> list[Find]:
    return [find for find in structure.finds if find.kind in _QUESTIONS]


def loads_alone(structure: Structure) -> Structure:
    """A `mixed` structure without its imposed movements, which must be known to strain nothing.

    Its forces are then right. Its displacements are not the whole, so they are no results.
    """
    if not structure.mixed:
        return structure
    if movement_finds(structure) or structure.elastic_apart:
        raise stiffness_needed(structure, "adds to this structure's displacements")
    note = (
        "The support movements, temperature and misfit strain nothing, so they are left out. "
        "Displacements in the working are those of the loads alone."
    )
    loads = [load for load in structure.loads if not isinstance(load, Imposed)]
    return replace(structure, loads=loads, mixed=False, notes=[*structure.notes, note])


class Movements:
    """A pin-jointed structure's movements. `moves` is (axes, joints), blank where held."""

    def __init__(self, trace: Trace, structure: Structure, length: Cells, moves: Cells) -> None:
        self.trace, self.structure, self.length, self.moves = trace, structure, length, moves
        if structure.line:
            along = trace.side_step(
                total(np.array(structure.line[: len(moves)])[:, None] * moves, 0)
            )
            names = [joint.name for joint in structure.joints]
            self.moves = stack(
                trace.put(share * along, axis, names, kind=Kind.PLAIN, why="Along the rods.")
                for axis, share in zip(
                    AXES[: len(moves)], np.array(structure.line)[:, None], strict=False
                )
            )
        self.joint_rotations: dict[int, Cells] = {}  # where a joint has one

    def record(self) -> None:
        """Add the displacements to the results."""
        rotations = self.joint_rotations
        self.trace.results["displacements"] = lambda: {
            joint.name: dict(zip(AXES, self.moves[:, number], strict=False))
            | ({"rotation": rotations[number]} if number in rotations else {})
            for number, joint in enumerate(self.structure.joints)
        }

    def show(self, sign: str = "") -> None:
        """Add the tables and results."""
        self.record()
        trace, structure, rotations = self.trace, self.structure, self.joint_rotations
        names = [joint.name for joint in structure.joints]
        turns = [rotations[joint].ids if joint in rotations else 0 for joint in range(len(names))]
        grid = np.vstack((self.moves.ids, turns))
        joints = np.flatnonzero(grid.any(axis=0)).tolist()
        headers = [(axis, structure.units.length) for axis in AXES[: len(self.moves)]]
        columns: list[Column] = [
            (name, structure.movement_unit(unit), Cells(row[joints]))
            for (name, unit), row in zip([*headers, ("Rotation", "rad")], grid, strict=True)
            if row.any()
        ]
        if joints:
            notes = ["Movements are positive along the axes. An empty place is held."]
            if rotations:
                notes = [
                    f"Positive is to the right, upwards and {sign}. "
                    "An empty place is held, or is the rotation of a hinge."
                ]
            heading = Heading("displacements", "Displacements of the joints", "Joint", notes=notes)
            by_columns(trace, heading, [names[joint] for joint in joints], columns)
        else:
            trace.note("No joint moves.")
        self._show_answers()

    def _show_answers(self) -> None:
        trace, structure = self.trace, self.structure
        names, asks, cells, units = [], [], [], []
        for find in movement_finds(structure):
            answer = self.answer(find)
            if answer is None:
                trace.note(
                    f'"{find.name}" has no answer here: a pin or hinge has no one rotation. '
                    'In a plane, ask for a member\'s end, as in rotation = "CB".'
                )
                continue
            why = f"The {self._in_words(find)}, from the displacements found."
            cell = trace.put(
                answer * find.factor,
                find.name,
                kind=Kind.PLAIN,
                why=why,
                inexact=not is_fraction(find.factor),
            )
            turning = "rotation" in find.kind
            scale = abs(trace.value(self.moves)).max() * find.factor
            drop_noise(trace, cell, scale / trace.value(self.length).max() if turning else scale)
            trace.results.setdefault("found", {})[find.name] = cell
            usual = "rad" if turning else structure.units.length
            names.append(find.name)
            asks.append(self._in_words(find))
            cells.append(cell)
            units.append(" ".join(filter(None, (find.unit, structure.movement_unit("")))) or usual)
        if names:
            columns: list[Column] = [
                ("Asks for", "", asks),
                ("Answer", "", cells),
                ("Unit", "", units),
            ]
            by_columns(trace, Heading("movements", "Movements asked for", "Name"), names, columns)

    def _in_words(self, find: Find) -> str:
        structure, joints = self.structure, self.structure.joints
        if find.member is None:
            named = (joint for joint in (find.joint, find.other) if joint is not None)
            place = " and ".join(joints[joint].name for joint in named)
        else:
            place = structure.end_name(find.member, find.reverse)
            if find.at is not None:
                place += f" at {find.at:g} {structure.units.length}"
        return f"{find.kind.replace('_', ' ')} of {place}, {find.words}"

    def along(self, joint: int, direction: tuple[float, ...]) -> Rule:
        """A joint's movement in a direction."""
        return add(s * cell for s, cell in zip(direction, self.moves[:, joint], strict=False))

    def chord_rotation(self, number: int) -> Rule:
        """Clockwise."""
        member = self.structure.members[number]
        across = (member.direction[1], -member.direction[0])
        apart = self.along(member.end, across) - self.along(member.start, across)
        return apart / self.length[number]

    def answer(self, find: Find) -> Rule | None:
        """The answer where members stay straight; None if there is none."""
        structure = self.structure
        if find.joint is not None and find.other is not None:
            towards = structure.between(find.joint, find.other)
            return self.along(find.joint, towards) - self.along(find.other, towards)
        if find.joint is not None:
            return self.along(find.joint, find.direction) if find.kind == "deflection" else None
        assert find.member is not None
        if find.kind != "deflection":
            planar = structure.dimensions == 2
            return find.sense * self.chord_rotation(find.member) if planar else None
        member = structure.members[find.member]
        near, far = (member.end, member.start) if find.reverse else (member.start, member.end)
        start = self.along(near, find.direction)
        share = (find.at or 0) / self.length[find.member]
        return start + share * (self.along(far, find.direction) - start)
