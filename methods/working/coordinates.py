"""A frame's unknown rotations and sways, and the end moments that follow from them.

Slope-deflection writes these as equations, and the stiffness method as matrices.
"""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from methods.drawing import sway_shapes
from methods.mechanics.equations import check_unknowns, solve_equations, unknown_terms
from methods.mechanics.frame import Frame
from methods.mechanics.stiffness import Stiffness
from methods.model.quantities import CHORD_ROTATION, END_MOMENT
from methods.working.holding import holding_section
from methods.working.statics import SHEET, end_heading
from tracer.arithmetic import Kind
from tracer.build import blank, scatter, total
from tracer.entries import Polynomial
from tracer.iteration import Progress
from tracer.rules import Array, Cells, Rule, add
from tracer.table import Heading, Row
from tracer.tabulate import Column, by_columns, by_rows


class Coordinates:
    """The rotations of `nodes`, then the sways. Rotations have the user's sign.

    A pinned end is no coordinate, unless the frame's `pinned_ends` is "plain".
    """

    def __init__(self, frame: Frame) -> None:
        self.frame, self.trace, self.ends = frame, frame.trace, Stiffness(frame, frame.options)
        topology = frame.topology
        self.nodes: Array = np.flatnonzero(self.ends.balanced)
        self.sways = 0 if frame.propped else frame.sways.count
        self.count = len(self.nodes) + self.sways
        check_unknowns(self.count)
        self.of_node = np.full(len(topology.rotates), -1)
        self.of_node[self.nodes] = np.arange(len(self.nodes))
        self.bending: Array = topology.stiff & ~topology.is_spring  # by end
        self.elastic_names = [elastic.name for elastic in frame.sways.elastic]

    def meanings(self) -> list[str]:
        """Each coordinate in words."""
        frame, topology = self.frame, self.frame.topology
        joints = len(topology.joint_names)
        words = [
            f"rotation of {'joint' if node < joints else 'end'} {topology.node_names[node]}, "
            + frame.options.sign
            for node in self.nodes.tolist()
        ]
        for prop in frame.sways.props[: self.sways]:
            way = "upwards" if prop % 2 else "to the right"
            words.append(f"movement of joint {topology.joint_names[prop // 2]}, {way}")
        return words

    def show_members(self, sway_names: list[str]) -> None:
        """Add each member's EI/L and its chord rotation. Sets `k` and `chord` (sways, members)."""
        frame, topology, trace = self.frame, self.frame.topology, self.trace
        members = np.flatnonzero(topology.bends)
        names = [topology.member_names[member] for member in members.tolist()]
        k = trace.put(
            frame.EI[members] / frame.length[members],
            "EI/L",
            names,
            kind=Kind.PLAIN,
            why="The member's rigidity over its length.",
            mistakes=lambda: [("I left out of the stiffness", 1 / frame.length[members])],
        )
        self.k = scatter(k, members, len(topology.length))
        self.chord = blank(self.sways, len(topology.length))
        sways, turned = frame.sways.drift[: self.sways].nonzero()
        self.chord.ids[sways, turned] = trace.put(
            frame.clockwise * frame.sways.drift[sways, turned] / frame.length[turned],
            CHORD_ROTATION,
            [
                f"{topology.member_names[m]}, {sway_names[s]}"
                for s, m in zip(sways, turned, strict=True)
            ],
            kind=Kind.PLAIN,
            why="How far the chord turns for one unit of this sway.",
        ).ids
        unit = frame.structure.stiffness_unit(frame.units.moment)
        columns: list[Column] = [("EI/L", unit, k)]
        notes = []
        if self.chord:
            chords = unknown_terms(trace, Cells(self.chord.ids.T[members]), sway_names)
            columns.append(("ψ", "", [Polynomial(terms) if terms else None for terms in chords]))
            notes.append(f"ψ is the rotation of the member's chord, {frame.options.sign}.")
        if self.sways:
            trace.draw(lambda: sway_shapes(frame))
        if names:
            heading = Heading("member-stiffness", "Stiffness of the members", "Member", notes=notes)
            by_columns(trace, heading, names, columns)

    def write_unit_moments(self, symbol: str, names: list[str]) -> None:
        """Sets `unit` (ends, coordinates) and `unit_forces` (springs and bars, coordinates)."""
        frame, topology, ends = self.frame, self.frame.topology, self.ends
        self.unit, constants = blank(len(topology.joint), self.count), frame.constants
        own, far = self.of_node[topology.node], self.of_node[topology.node[topology.far]]
        carries = self.bending & ~ends.pinned[topology.node]

        def write(
            rows: Array, columns: Array, moment: Rule, why: str, *wrong: tuple[str, Rule]
        ) -> None:
            of = [
                f"{topology.end_names[e]}, {names[c]}" for e, c in zip(rows, columns, strict=True)
            ]
            self.unit.ids[rows, columns] = self.trace.put(
                moment, symbol, of, kind=Kind.PLAIN, why=why, mistakes=lambda: wrong
            ).ids

        rows = np.flatnonzero(self.bending & (own >= 0))
        k = self.k[topology.member[rows]]
        why = "The moment that turns this end through one radian."
        write(
            rows,
            own[rows],
            ends.coefficient[rows] * k,
            why,
            ("4EI/L used for 3EI/L", constants.stiffness[rows] * k),
        )
        for end in topology.spring_ends[own[topology.spring_ends] >= 0][:, None]:
            spring = frame.given.springs[int(topology.joint[end[0]]), "rotation"]
            write(end, own[end], Cells(np.array([spring.ids])), why)
        rows = np.flatnonzero(carries & (far >= 0))
        k = self.k[topology.member[rows]]
        why = "The moment here when the far end turns through one radian."
        write(
            rows,
            far[rows],
            constants.from_far[rows] * k,
            why,
            ("carry-over not halved", constants.stiffness[rows] * k),
        )
        sways, rows = (self.chord.ids[:, topology.member] * carries).nonzero()
        k, chord = self.k[topology.member[rows]], self.chord[sways, topology.member[rows]]
        moment = -(
            np.where(ends.far_pinned, constants.far_pinned, constants.sway)[rows] * k * chord
        )
        why = "The moment here for one unit of this sway, with the joints locked."
        wrong = (
            ("sign of the sway moment", -moment),
            ("6EI/L² used for 3EI/L²", -constants.sway[rows] * k * chord),
        )
        write(rows, len(self.nodes) + sways, moment, why, *wrong)

        self.unit_forces = blank(len(self.elastic_names), self.count)
        sways, rows = frame.sways.stretch[: self.sways].nonzero()
        self.unit_forces.ids[rows, len(self.nodes) + sways] = self.trace.put(
            frame.sways.stretch[sways, rows] * frame.elastic_stiffness[rows],
            "F",
            [self.elastic_names[row] for row in rows.tolist()],
            kind=Kind.PLAIN,
            why="Its stiffness times its stretch in one unit of this sway.",
        ).ids

    def resisted(self, coordinate: int, moments: Cells, forces: Cells) -> Rule:
        """The action along a coordinate that balances end moments and spring and bar forces."""
        topology, sway = self.frame.topology, coordinate - len(self.nodes)
        if sway < 0:
            return add(moments[self.ends_at(coordinate)])
        stretch = self.frame.sways.stretch[sway]
        terms = [
            -self.chord[sway, member] * add(moments[topology.ends[member]])
            for member in self.chord.ids[sway].nonzero()[0].tolist()
        ]
        return add([*terms, *(stretch[n] * forces[n] for n in stretch.nonzero()[0])])

    def ends_at(self, coordinate: int) -> Array:
        """The ends whose moments enter a coordinate's equation."""
        topology, sway = self.frame.topology, coordinate - len(self.nodes)
        if sway < 0:
            return np.flatnonzero(topology.node == self.nodes[coordinate])
        ends: Array = topology.ends[self.chord.ids[sway] != 0].ravel()
        return ends

    def matrix(self, symbol: str, of: Callable[[int, int], str], why: str) -> Cells:
        """The stiffness matrix, blank where two coordinates share no member."""
        matrix = blank(self.count, self.count)
        for row in range(self.count):
            coupled = self.unit.ids[self.ends_at(row)].any(axis=0)
            if row >= len(self.nodes):
                stretched = self.frame.sways.stretch[row - len(self.nodes)] != 0
                coupled |= self.unit_forces.ids[stretched].any(axis=0)
            for column in coupled.nonzero()[0].tolist():
                entry = self.resisted(row, self.unit[:, column], self.unit_forces[:, column])
                matrix.ids[row, column] = self.trace.put(
                    entry, symbol, of(row, column), kind=Kind.PLAIN, why=why
                ).ids
        return matrix

    def solve(
        self, matrix: Cells, right: Cells, names: list[str], *, scaled: bool = False
    ) -> Generator[Progress, None, Cells]:
        """Find the coordinates, and add their table. `scaled` names are such as EIθ."""
        frame, trace = self.frame, self.trace
        effects = abs(trace.value(Cells(np.vstack((self.unit.ids, self.unit_forces.ids))))).max(0)
        solution = yield from solve_equations(
            trace, frame.options, matrix, right, names, effects=effects
        )
        if not frame.structure.relative:
            units = ["rad"] * len(self.nodes) + [frame.units.length] * self.sways
        elif scaled:
            angle, sway = (frame.structure.scaled_unit(power) for power in (0, 1))
            units = [angle] * len(self.nodes) + [sway] * self.sways
        else:
            units = [frame.structure.movement_unit("")] * self.count
        columns: list[Column] = [("Value", "", solution), ("Unit", "", units)]
        by_columns(trace, Heading("solution", "Solution", "Unknown"), names, columns)
        return solution

    def back_substitute(self, label: str, locked: Cells, solution: Cells) -> Cells:
        """Add the table of final moments, and return them by end."""
        frame, topology, trace = self.frame, self.frame.topology, self.trace
        ends = np.flatnonzero(~topology.of_bar)
        heading, names = end_heading(
            frame, ends, "final-moments", "End moments", frame.units.moment
        )
        rows: list[tuple[Row, Cells]] = [(Row(label), trace.copy(locked[ends]))]
        own, far = (
            self.of_node[topology.node[ends]],
            self.of_node[topology.node[topology.far[ends]]],
        )
        sways = np.broadcast_to(np.arange(len(self.nodes), self.count), (len(ends), self.sways))
        for words, symbol, columns in (
            ("Near rotation", "Mn", own[:, None]),
            ("Far rotation", "Mf", np.where(far == own, -1, far)[:, None]),
            ("Sway", "Ms", sways),
        ):
            if not self.count:
                break
            unit = Cells(self.unit.ids[ends[:, None], columns] * (columns >= 0))
            used = unit.ids.any(axis=1).nonzero()[0]
            if len(used):
                cells = trace.put(
                    total(unit[used] * solution[columns[used]]),
                    symbol,
                    [names[place] for place in used.tolist()],
                    why="The moment for a unit movement, times the movement found.",
                )
                rows.append((Row(words), scatter(cells, used, len(ends))))

        swayed = bool(self.unit[ends, len(self.nodes) :])

        def mistakes() -> Iterator[tuple[str, Rule]]:
            yield "fixed-end moment left out", add(cells for _, cells in rows[1:])
            yield "sway ignored", add(cells for _, cells in (rows[:-1] if swayed else rows))

        final = add(cells for _, cells in rows)
        moments = trace.put(
            final, END_MOMENT, names, why="The sum of the column.", mistakes=mistakes
        )
        if names:
            by_rows(trace, heading, names, [*rows, (Row("Final", "final", style="total"), moments)])
        return scatter(moments, ends, len(topology.joint))

    def elastic_forces(self, locked: Cells, solution: Cells) -> Cells:
        """Add the table of forces in springs and bars, if there are any, and return them."""
        if not self.elastic_names:
            return blank(0)
        force = locked + total(self.unit_forces * solution) if self.count else locked
        return show_elastic_forces(self.frame, force)

    def split(self, solution: Cells) -> tuple[Cells, Cells]:
        """The rotations by node, blank where they are no coordinate, and the sways."""
        turning = len(self.nodes)
        return scatter(solution[:turning], self.nodes, len(self.of_node)), solution[turning:]


def locked_forces(frame: Frame) -> Cells:
    """The forces in springs and bars from imposed movements, with every coordinate held."""
    forces, stretch = blank(len(frame.sways.elastic)), frame.held_stretch()
    used = stretch.ids.nonzero()[0]
    names = [frame.sways.elastic[number].name for number in used.tolist()]
    why = "Its stiffness times its stretch with the joints held."
    forces.ids[used] = frame.trace.put(
        frame.elastic_stiffness[used] * stretch[used], "F0", names, why=why
    ).ids
    return forces


def show_elastic_forces(frame: Frame, force: Rule) -> Cells:
    names = [elastic.name for elastic in frame.sways.elastic]
    forces = frame.trace.put(
        force,
        "F",
        names,
        why="Its stiffness times its stretch.",
        mistakes=lambda: [("tension for compression", -force)],
    )
    notes = ["Tension is positive. A spring is in tension when its joint moves up or right."]
    heading = Heading("elastic-forces", "Forces in springs and bars", "Part", notes=notes)
    by_columns(frame.trace, heading, names, [("Force", frame.units.force, forces)])
    return forces


def holding_forces(frame: Frame, moments: Cells, elastic: Cells) -> Cells | None:
    """The forces at the props, if the frame is taken as held."""
    held = frame.propped and frame.sways.count
    return holding_section(frame, moments, elastic, SHEET) if held else None
