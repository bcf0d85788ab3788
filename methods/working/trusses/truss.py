"""A truss, checked and written into a trace, and the tables that end any truss method."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from methods import drawing
from methods.mechanics.loading import gather
from methods.model.loads import Force, Load, Settlement, Strain
from methods.model.quantities import REACTION
from methods.model.structure import Structure
from methods.working.opening import open_problem
from methods.working.trusses.layout import Layout
from tracer.arithmetic import Kind
from tracer.build import Groups, blank, largest, stack, total
from tracer.entries import SignWord
from tracer.rules import Array, Cells, Rule
from tracer.table import Heading, Role
from tracer.tabulate import Column, by_columns
from tracer.trace import Mistakes, Trace

SHEET = "Results"


def tension_for_compression(force: Rule) -> Mistakes:
    return lambda: [("tension for compression", -force)]


class Truss:
    """Refuses a mechanism and writes the "Problem" section. `elastic` makes EA and α inputs.

    Arrays of cells are (axes, joints) or (axes, bars), and blank where they are always zero.
    """

    def __init__(self, trace: Trace, structure: Structure, *, elastic: bool = False) -> None:
        self.trace, self.structure, self.units = trace, structure, structure.units
        self.layout = layout = Layout(structure)
        layout.check_stable()
        self.given = open_problem(
            trace, structure, {"EA": None} if elastic else {}, strained=elastic
        )
        self.length, self.names = self.given.length, layout.bar_names
        self.loads = self._on_joints(Force, "P")
        if self.loads:
            trace.scale(float(abs(trace.value(self.loads)).max()))
        self._at_joints = Groups(layout.ends.ravel(), len(layout.joint_names))

    def _on_joints(self, kind: type[Load], symbol: str) -> Cells:
        loads, names = self.structure.loads, self.layout.joint_names
        numbers = [number for number, _ in self.structure.loads_of(kind)]
        joints = np.array([loads[number].on for number in numbers], dtype=np.intp)
        directions = np.array([loads[number].direction for number in numbers]).reshape(-1, 3)
        sizes = self.given.size[numbers]
        return stack(
            gather(self.trace, sizes, directions[:, a], joints, len(names), symbol + axis, names)
            for a, axis in enumerate(self.layout.axes)
        )

    @cached_property
    def settlements(self) -> Cells:
        """The supports' movements along the axes."""
        return self._on_joints(Settlement, "δ")

    @cached_property
    def growth(self) -> Cells:
        """By bar, how much longer temperature and misfit would make it if it were free."""
        strains = self.structure.loads_of(Strain)
        sizes = [self.trace.side_step(self.given.growth(number)) for number, _ in strains]
        bars = [load.on for _, load in strains]
        owners, count = np.array(bars, dtype=np.intp), self.layout.bars
        return gather(self.trace, stack(sizes), np.ones(len(bars)), owners, count, "e0", self.names)

    @cached_property
    def places(self) -> Cells:
        """The joints' coordinates."""
        layout = self.layout
        return stack(
            self.trace.fixed(layout.places[:, a], axis, layout.joint_names)
            for a, axis in enumerate(layout.axes)
        )

    @cached_property
    def _projections(self) -> Cells:
        layout, why = self.layout, "From the bar's first joint to its second."
        # A bar at right angles to an axis has no projection, even if its ends differ by noise.
        first, second = (self.places.ids[:, end] * (layout.along.T != 0) for end in layout.ends.T)
        return stack(
            self.trace.put(
                Cells(second[a]) - Cells(first[a]), f"Δ{axis}", self.names, kind=Kind.PLAIN, why=why
            )
            for a, axis in enumerate(layout.axes)
        )

    @cached_property
    def _cosines(self) -> Cells:
        why = "The bar's projection over its length."
        return stack(
            self.trace.put(row / self.length, symbol, self.names, kind=Kind.FACTOR, why=why)
            for symbol, row in zip(self.cosine_names, self._projections, strict=True)
        )

    @property
    def cosine_names(self) -> tuple[str, ...]:
        return ("cos", "sin") if self.layout.dimensions == 2 else ("l", "m", "n")

    @cached_property
    def projections(self) -> Cells:
        """From each bar's first joint to its second."""
        return Cells(self._projections.ids * (self.layout.along.T != 0))

    @cached_property
    def cosines(self) -> Cells:
        """The direction cosines, from each bar's first joint to its second."""
        return Cells(self._cosines.ids * (self.layout.along.T != 0))

    def show_geometry(self, *, cosines: bool = True, more: Sequence[Column] = ()) -> None:
        """Add the table of projections and direction cosines to the present section."""
        unit, axes = self.units.length, self.layout.axes
        columns: list[Column] = [
            (f"Δ{axis}", unit, row) for axis, row in zip(axes, self._projections, strict=True)
        ]
        if cosines:
            pairs = zip(self.cosine_names, self._cosines, strict=True)
            columns += [(name, "", row) for name, row in pairs]
        title = "Direction cosines" if cosines else "Projections of the bars"
        notes = ["Each bar runs from its first joint to its second."]
        heading = Heading("geometry", title, "Bar", notes=notes)
        by_columns(self.trace, heading, self.names, [*columns, *more])

    def pulls(self, forces: Cells, axis: int, joints: Array | slice = slice(None)) -> Rule:
        """By joint, the sum along an axis of the pulls of bars with these tensions."""
        used = (self.cosines.ids[axis] != 0) & (forces.ids != 0)
        cosines, tensions = (
            self._at_joints.of(Cells((cells.ids * used).repeat(2)))[:, joints]
            for cells in (self.cosines[axis], forces)
        )
        signs = self._at_joints.pad(np.tile([1.0, -1.0], self.layout.bars))[:, joints]
        return total(signs * cosines * tensions, axis=0)

    def reactions_from(self, forces: Cells) -> Cells:
        """By `layout.restraints`, the reactions that balance the supports' joints."""
        layout = self.layout
        joints, axes = np.array(layout.restraints).T
        reactions = blank(len(joints))
        for a, axis in enumerate(layout.axes):
            at = joints[axes == a]
            reactions.ids[axes == a] = self.trace.put(
                -self.loads[a, at] - self.pulls(forces, a, at),
                REACTION.written(f"R{axis}"),
                [layout.joint_names[joint] for joint in at.tolist()],
                why="It balances the load and the bars at the joint.",
            ).ids
        return reactions

    def by_joint(self, reactions: Cells) -> Cells:
        """Cells by `layout.restraints`, as (axes, joints)."""
        spread = blank(*self.loads.shape)
        joints, axes = np.array(self.layout.restraints).T
        spread.ids[axes, joints] = reactions.ids
        return spread

    def nature(self, force: Cells) -> SignWord:
        """T or C, or nothing for a force that prints as zero."""
        noise = 0.0 if self.trace.arithmetic.exact else 0.5 * 10.0**-self.trace.decimals
        return SignWord(force, "T", "C", "", noise)


def show_results(truss: Truss, forces: Cells, reactions: Cells | None = None) -> None:
    """Write the closing sections, "Bar forces and reactions" and "Checks"."""
    reactions = show_forces(truss, forces, reactions)
    show_equilibrium(truss, forces, reactions)


def show_forces(truss: Truss, forces: Cells, reactions: Cells | None = None) -> Cells:
    """Write the section of bar forces, reactions and answers, and return the reactions.

    `forces` is by bar, and blank where it was not found. `reactions` is by `layout.restraints`;
    without it they are found from the bars.
    """
    trace, structure = truss.trace, truss.structure
    trace.section("Bar forces and reactions", "Tension (T) is positive; C is compression.", SHEET)
    trace.scale(float(abs(trace.value(forces)).max()))  # if no load has chosen the decimals
    found = forces.ids.nonzero()[0].tolist()
    names, cells = [truss.names[bar] for bar in found], forces[found]
    columns: list[Column] = [
        ("Force", truss.units.force, cells),
        ("Nature", "", [truss.nature(cell) for cell in cells]),
    ]
    # Forces that were marked where they were found are not marked again.
    role: Role = "check" if trace.shown[cells.ids].any() else "working"
    by_columns(trace, Heading("bar-forces", "Bar forces", "Bar", role=role), names, columns)
    trace.results["axial"] = dict(zip(names, cells, strict=True))
    if reactions is None:
        reactions = truss.reactions_from(forces)
    _show_reactions(truss, reactions)
    _show_answers(truss, forces)
    sizes = np.where(forces.ids, trace.value(forces), np.nan).tolist()
    trace.draw(lambda: [drawing.truss_forces(structure, sizes, trace.decimals)])
    return reactions


def _show_reactions(truss: Truss, reactions: Cells) -> None:
    trace, layout = truss.trace, truss.layout
    spread = truss.by_joint(reactions)
    joints = spread.ids.any(axis=0).nonzero()[0].tolist()
    if not joints:
        return
    names, shown = [layout.joint_names[joint] for joint in joints], spread[:, joints]
    columns = [
        (REACTION.written(f"R{axis}"), truss.units.force, row)
        for axis, row in zip(layout.axes, shown, strict=True)
        if row
    ]
    repeated = trace.shown[reactions.ids[reactions.ids != 0]].all()
    notes = ["Reactions are positive along the axes."]
    heading = Heading(
        "reactions", "Reactions", "Support", notes=notes, role="check" if repeated else "working"
    )
    by_columns(trace, heading, names, columns)
    trace.results["reactions"] = {
        name: {axis: cell for axis, cell in zip(layout.axes, shown[:, n], strict=True) if cell}
        for n, name in enumerate(names)
    }


def _show_answers(truss: Truss, forces: Cells) -> None:
    """A bar carries no moment or shear, so a question for one gets zero."""
    trace, structure = truss.trace, truss.structure
    finds = [find for find in structure.finds if find.kind in ("force", "moment", "shear")]
    if not finds:
        return
    asks, cells, units = [], [], []
    for find in finds:
        assert find.member is not None
        answer = forces[find.member] * (find.factor if find.kind == "force" else 0)
        kind = Kind.VALUE if find.factor == 1 else Kind.PLAIN
        mistakes = tension_for_compression(answer)
        cells.append(trace.put(answer, find.name, kind=kind, mistakes=mistakes))
        asks.append(f"{find.kind} in {structure.end_name(find.member, find.reverse)}")
        usual = truss.units.moment if find.kind == "moment" else truss.units.force
        units.append(find.unit or usual)
        trace.results.setdefault("found", {})[find.name] = cells[-1]
    columns: list[Column] = [
        ("Asks for", "", asks),
        ("Answer", "", cells),
        ("Unit", "", units),
    ]
    by_columns(trace, Heading("sections", "Answers", "Name"), [f.name for f in finds], columns)


def show_equilibrium(truss: Truss, forces: Cells, reactions: Cells) -> None:
    """Begin the "Checks" section with the balance of the whole truss and of its joints."""
    trace, layout, units = truss.trace, truss.layout, truss.units
    trace.section("Checks", "Each sum is zero when the working is right.", SHEET)
    held = truss.by_joint(reactions)
    outer = [truss.loads[a] + held[a] for a in range(layout.dimensions)]
    origin = layout.restraints[0][0]
    arms = [row - row[origin] for row in truss.places]
    rows = [(f"ΣF{axis}", units.force, total(outer[a])) for a, axis in enumerate(layout.axes)]
    for axis, (a, b) in layout.planes.items():
        label = f"ΣM{axis} about {layout.joint_names[origin]}"
        rows.append((label, units.moment, total(arms[a] * outer[b] - arms[b] * outer[a])))
    if forces.ids.all():
        for a, axis in enumerate(layout.axes):
            left = largest(abs(outer[a] + truss.pulls(forces, a)))
            rows.append((f"Largest ΣF{axis} at a joint", units.force, left))
    by_columns(
        trace,
        Heading("equilibrium", "Equilibrium", "Check", role="check"),
        [f"{label} ({unit})" for label, unit, _ in rows],
        [("Sum", "", [trace.put(rule, label) for label, _, rule in rows])],
    )
