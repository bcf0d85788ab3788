"""Kani's own layout for the workbook: the working written on the outline of the frame."""

from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias

import numpy as np

from methods.kani.final import FinalMoments
from methods.model.topology import Topology
from tracer.figures import Board
from tracer.rules import Array, Cells

Edge: TypeAlias = Literal["box", "double", "bottom", "left", "top"]
Item: TypeAlias = Cells | str

# The sides of a joint, and the step in rows and columns towards each.
LEFT, RIGHT, UP, DOWN = range(4)
_STEPS = ((0, -1), (0, 1), (-1, 0), (1, 0))
_MOST_CYCLES = 20  # of more than this, the middle ones are left to the table
_MOST_JOINTS = 400


def boards(final: FinalMoments) -> list[Callable[[], Board]]:
    """The diagram of the cycles and that of the final moments, if the frame fits a grid."""
    topology = final.frame.plain.topology
    if not final.contributions.history or len(topology.joint_names) > _MOST_JOINTS:
        return []
    sides = _sides(topology)
    if sides is None:
        return []
    return [lambda: _cycles(final, sides), lambda: _sums(final, sides)]


def _sides(topology: Topology) -> Array | None:
    """By end, the side of its joint that it leaves by; None if a member is inclined."""
    along = topology.along[topology.member]
    drawn = ~topology.of_bar & ~topology.is_spring
    if along[drawn].all(axis=1).any():
        return None
    sides = np.where(along[:, 0] != 0, RIGHT - topology.side, UP + topology.side)
    for end in topology.spring_ends.tolist():
        taken = sides[drawn & (topology.joint == topology.joint[end])].tolist()
        sides[end] = next((side for side in (LEFT, RIGHT, DOWN, UP) if side not in taken), LEFT)
    places = (4 * topology.joint + sides)[~topology.of_bar]
    return sides if np.bincount(places).max() == 1 else None


class _Outline:
    """A box of three cells by three at each joint, and a list of `lines` under each member end.

    `beside` is the number of further lists in the middle of a beam, or to the left of a column.
    """

    def __init__(self, topology: Topology, sides: Array, lines: int, beside: int) -> None:
        self.topology, self.sides, self.lines = topology, sides, lines
        self.entries: dict[tuple[int, int], Item] = {}
        self.borders: list[tuple[int, int, int, int, Edge]] = []
        places = np.array([joint.at[:2] for joint in topology.structure.joints]).round(9)
        across = np.unique(places[:, 0], return_inverse=True)[1]
        down = np.unique(-places[:, 1], return_inverse=True)[1]
        sprung, joints = sides[topology.spring_ends], topology.joint[topology.spring_ends]
        margin = max(beside, 1 + (sprung[across[joints] == 0] == LEFT).any())
        headroom = (lines + 1) * (sprung[down[joints] == 0] == UP).any()
        self.rows: list[int] = (headroom + 1 + down * (2 * lines + 6)).tolist()
        self.columns: list[int] = (1 + margin + across * (5 + max(beside, 1))).tolist()
        for start, end in topology.joints[~topology.bar].tolist():
            (r0, c0), (r1, c1) = self.centre(start), self.centre(end)
            if r0 == r1:
                self.borders.append((r0, c0 + 2, r0, c1 - 2, "bottom"))
            else:
                self.borders.append((r1 + 2, c0, r0 - 2, c0, "left"))

    def centre(self, joint: int) -> tuple[int, int]:
        return self.rows[joint], self.columns[joint]

    def head(self, end: int) -> tuple[int, int]:
        """Where an end's list has its heading. A beam's FEM, just under that, sits on the beam."""
        row, column = self.centre(self.topology.joint[end])
        side = self.sides[end]
        if side in (LEFT, RIGHT):
            return row - 1, column + 2 * _STEPS[side][1]
        return (row + 2 if side == DOWN else row - 2 - self.lines), column

    def beside(self, end: int, number: int) -> tuple[int, int]:
        """Where the heading of a further list stands, counted from 1."""
        row, column = self.head(end)
        return row, column + (number if self.sides[end] == RIGHT else -number)

    def write(self, row: int, column: int, items: Sequence[Item]) -> None:
        self.entries |= {(row + n, column): item for n, item in enumerate(items) if item}

    def rule_off(self, row: int, column: int, edge: Edge) -> None:
        self.borders.append((row, column, row, column, edge))

    def list_under(self, end: int, items: Sequence[Item]) -> None:
        topology = self.topology
        hinge = " ○" if topology.node[end] != topology.joint[end] else ""
        self.write(*self.head(end), [topology.end_names[end] + hinge, *items])

    def box(self, joint: int, restraint: Cells | None = None) -> None:
        """The joint's name in a box; one that is turned has its restraint moment in a second."""
        topology = self.topology
        row, column = self.centre(joint)
        self.borders.append((row - 1, column - 1, row + 1, column + 1, "box"))
        if restraint:
            self.entries[row - 1, column - 1] = topology.joint_names[joint]
            self.entries[row, column] = restraint
            self.rule_off(row, column, "double")
        else:
            held = "fixed" if topology.fixed[joint] else "pinned" if topology.pinned[joint] else ""
            self.write(row, column, [topology.joint_names[joint], held])


def _cycles(final: FinalMoments, sides: Array) -> Board:
    engine, topology = final.contributions, final.frame.plain.topology
    history = np.array([state.moments.ids for state in engine.history])
    shortened = len(history) > _MOST_CYCLES

    def column_of(line: int, end: int) -> list[Item]:
        cells: list[Item] = list(Cells(history[:, line, end]))
        if not cells[0]:
            return []
        return [*cells[: _MOST_CYCLES - 3], "⋮", *cells[-2:]] if shortened else cells

    outline = _Outline(topology, sides, 1 + min(len(history), _MOST_CYCLES), len(engine.layers))
    for joint in range(len(topology.joint_names)):
        outline.box(joint, engine.restraint[joint])
    for end in engine.rotation.columns.tolist():
        outline.list_under(end, [engine.table.fem[end], *column_of(0, end)])
        if sides[end] in (UP, DOWN):
            row, column = outline.head(end)
            outline.rule_off(row + 2, column, "top")
        (row, column), (down, right) = outline.centre(topology.joint[end]), _STEPS[sides[end]]
        outline.write(row + down, column + right, [engine.mu[end]])
    for layer in engine.layers:
        # One list for each member; both its ends have the same contributions.
        for member, place in dict(
            zip(topology.member[layer.ends].tolist(), range(len(layer.ends)), strict=True)
        ).items():
            row, column = outline.beside(topology.ends[member, 0], layer.number + 1)
            items = column_of(layer.number + 1, layer.ends[place])
            outline.write(row, column, [f"ν, M''{layer.suffix}", layer.nu[place], *items])
            outline.rule_off(row + 1, column, "box")
    factors = engine.displacement
    for storey, name in enumerate(factors.storeys.names):
        row = outline.head(topology.ends[factors.reference[storey], 0])[0]
        while (row, 0) in outline.entries:
            row += 1
        outline.write(row, 0, [name, factors.moment[storey]])
        outline.rule_off(row + 1, 0, "double")
    caption = (
        "Restraint moments in the double boxes, rotation factors round them; at each end, FEM "
        "and then M' by cycle."
    )
    if engine.layers:
        caption += " Storey moments at the left."
    return Board("Kani diagram", outline.entries, outline.borders, caption)


def _sums(final: FinalMoments, sides: Array) -> Board:
    topology = final.frame.plain.topology
    labels = [*(label.replace("Displacement", "M''") for label in final.parts), "Final"]
    outline = _Outline(topology, sides, len(labels), 1)
    for joint in range(len(topology.joint_names)):
        outline.box(joint)
    for end in final.contributions.rotation.columns.tolist():
        outline.list_under(end, [cells[end] for cells in (*final.parts.values(), final.moments)])
        row, column = outline.head(end)
        outline.rule_off(row + len(labels), column, "box")
        if sides[end] != LEFT:
            row, column = outline.beside(end, 1)
            outline.write(row + 1, column, labels)
    caption = f"End moments in {final.frame.units.moment}, positive {final.frame.options.sign}."
    return Board("Final moments on the frame", outline.entries, outline.borders, caption)
