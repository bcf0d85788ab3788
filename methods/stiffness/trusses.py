"""Plane and space trusses by the stiffness method."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations_with_replacement, product

import numpy as np

from methods.mechanics.equations import check_unknowns, drop_noise, solve_equations
from methods.mechanics.exact import stiffness_needed
from methods.model.loads import Settlement, Strain
from methods.model.options import Options
from methods.model.quantities import BAR_FORCE
from methods.model.structure import Structure
from methods.stiffness.tables import SHEET, SOLUTION, show_coordinates, show_loads, show_stiffness
from methods.working.indeterminacy import show_indeterminacy
from methods.working.movements import Movements, loads_alone
from methods.working.trusses.layout import Layout
from methods.working.trusses.truss import SHEET as RESULTS
from methods.working.trusses.truss import (
    Truss,
    show_equilibrium,
    show_forces,
    tension_for_compression,
)
from tracer.arithmetic import Kind
from tracer.build import blank, scatter, stack, total
from tracer.iteration import Progress
from tracer.rules import Cells, Rule, add, rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace


def solve_truss(structure: Structure, options: Options, trace: Trace) -> Iterator[Progress]:
    held = sum(len(support.holds) for support in structure.supports)
    check_unknowns(structure.dimensions * len(structure.joints) - held)
    if structure.mixed and _is_strained(structure):
        raise stiffness_needed(structure)
    truss = Truss(trace, loads_alone(structure), elastic=True)
    show_indeterminacy(trace, structure)
    bars = _Bars(truss)
    layout = truss.layout
    names = show_coordinates(
        trace,
        [f"movement of joint {layout.joint_names[j]} in {layout.axes[a]}" for j, a in bars.free],
    )
    text = "Each bar resists with AE/L along itself, which its direction cosines resolve."
    trace.section("Stiffness of the bars", text)
    bars.show_stiffness()

    moves = Cells(bars.imposed.ids.copy())
    if names:
        trace.section("Loads at the coordinates", "Every coordinate is held still.", SHEET)
        joints, axes = np.array(bars.free).T
        units = [truss.units.force] * len(names)
        net = show_loads(trace, names, truss.loads[axes, joints], bars.restraining(), units)
        text = "Each coordinate in turn is moved by one unit, which gives one column."
        trace.section("Stiffness matrix", text, SHEET)
        matrix = show_stiffness(trace, names, bars.matrix(), bars.unit)
        trace.section("Solution", SOLUTION, SHEET)
        effects = np.full(len(names), trace.value(bars.k).max())
        solution = yield from solve_equations(trace, options, matrix, net, names, effects=effects)
        unit = structure.movement_unit(truss.units.length)
        heading = Heading("solution", "Solution", "Unknown")
        by_columns(trace, heading, names, [("Value", unit, solution)])
        moves.ids[axes, joints] = solution.ids

    trace.section(
        "Forces from the displacements", "A bar's force is AE/L times its stretch.", SHEET
    )
    forces = bars.show_forces(moves)
    reactions = show_forces(truss, forces)
    if not structure.mixed:
        trace.section("Displacements", "The solution, joint by joint.", RESULTS)
        Movements(trace, structure, truss.length, moves).show()
    show_equilibrium(truss, forces, reactions)
    _check_precision(truss, forces, reactions, options)


class _Bars:
    def __init__(self, truss: Truss) -> None:
        self.truss, self.trace, self.layout = truss, truss.trace, truss.layout
        layout = self.layout
        self.springs = {
            (joint, layout.axes.index(axis)): cell
            for (joint, axis), cell in truss.given.springs.items()
        }
        held = set(layout.restraints) - set(self.springs)
        every = product(range(len(layout.joint_names)), range(layout.dimensions))
        self.free = [freedom for freedom in every if freedom not in held]  # (joint, axis)
        # A settlement under a spring moves the spring's foot, not the joint.
        self.imposed = Cells(truss.settlements.ids.copy())
        for joint, axis in self.springs:
            self.imposed.ids[axis, joint] = 0
        self.unit = truss.structure.stiffness_unit(truss.units.of(1, -1))

    def show_stiffness(self) -> None:
        """Sets `k`, by bar, and `resolved`, by pair of axes and bar."""
        truss, trace, layout = self.truss, self.trace, self.layout
        EA = truss.given.properties["EA"]
        self.k = trace.put(
            EA / truss.length,
            "AE/L",
            truss.names,
            kind=Kind.PLAIN,
            why="The force that stretches the bar by one unit.",
            mistakes=lambda: [("L left out of the stiffness", EA)],
        )
        truss.show_geometry(more=[("AE/L", self.unit, self.k)])
        self.resolved = blank(layout.dimensions, layout.dimensions, layout.bars)
        squares: list[Column] = []
        terms: list[Column] = []
        for a, b in combinations_with_replacement(range(layout.dimensions), 2):
            first, second = truss.cosine_names[a], truss.cosine_names[b]
            name = f"{first}²" if a == b else "sin·cos" if first == "cos" else f"{first}·{second}"
            square = trace.put(
                truss.cosines[a] * truss.cosines[b],
                name,
                truss.names,
                kind=Kind.PLAIN,
                why="The product of the direction cosines.",
            )
            why = "The force along one of these axes for a unit movement along the other."
            symbol = f"k{layout.axes[a]}{layout.axes[b]}"
            term = trace.put(self.k * square, symbol, truss.names, kind=Kind.PLAIN, why=why)
            used = (layout.along[:, a] != 0) & (layout.along[:, b] != 0)
            self.resolved.ids[a, b] = self.resolved.ids[b, a] = term.ids * used
            squares.append((name, "", square))
            terms.append((f"AE/L·{name}", self.unit, term))
        heading = Heading("bar-stiffness", "Stiffness of the bars along the axes", "Bar")
        by_columns(trace, heading, truss.names, [*squares, *terms])

    def stretch(self, moves: Cells) -> Rule:
        """By bar, how much further apart its joints move."""
        first, second = self.layout.ends.T
        return total(self.truss.cosines * (moves[:, second] - moves[:, first]), axis=0)

    def restraining(self) -> Cells:
        """[PL], from temperature, misfit and support movements."""
        truss, trace, layout = self.truss, self.trace, self.layout
        moved = self.imposed.ids[:, layout.ends].any(axis=2) & (truss.cosines.ids != 0)
        bars = np.flatnonzero(moved.any(axis=0) | (truss.growth.ids != 0))
        locked = blank(layout.bars)
        if len(bars):
            names = [truss.names[bar] for bar in bars.tolist()]
            strain = trace.side_step(self.stretch(self.imposed) - truss.growth)[bars]
            why = "The support movements' stretch, less the growth from temperature and misfit."
            stretch = trace.put(strain, "eL", names, kind=Kind.PLAIN, why=why)
            force = self.k[bars] * stretch
            why = "The bar's force with every coordinate held."
            forces = trace.put(force, "FL", names, why=why, mistakes=tension_for_compression(force))
            columns: list[Column] = [
                ("Stretch", truss.structure.movement_unit(truss.units.length), stretch),
                ("Force", truss.units.force, forces),
            ]
            heading = Heading("locked-forces", "Bar forces with the joints held", "Bar")
            by_columns(trace, heading, names, columns)
            locked = scatter(forces, bars, layout.bars)
        cells = []
        for number, (joint, axis) in enumerate(self.free, 1):
            pulls = add(
                sign * truss.cosines[axis, bar] * locked[bar]
                for bar, sign in layout.at_joint[joint]
                if bar < layout.bars
            )
            if (joint, axis) in self.springs:
                pulls += self.springs[joint, axis] * truss.settlements[axis, joint]
            why = "The force that holds this coordinate still against the bars."
            cells.append(trace.put(-pulls, "PL", str(number), why=why))
        return stack(cells)

    def matrix(self) -> Cells:
        layout = self.layout
        number = {freedom: n for n, freedom in enumerate(self.free)}
        terms: dict[tuple[int, int], list[Rule]] = defaultdict(list)
        for bar, ends in enumerate(layout.ends.tolist()):
            freedoms = [f for f in product(ends, range(layout.dimensions)) if f in number]
            for row, column in product(freedoms, repeat=2):
                if term := self.resolved[row[1], column[1], bar]:
                    terms[number[row], number[column]].append(
                        term if row[0] == column[0] else -term
                    )
        for freedom, spring in self.springs.items():
            terms[number[freedom], number[freedom]].append(spring)
        matrix = blank(len(number), len(number))
        why = "The sum over the bars that meet both coordinates; negative between two joints."
        for (i, j), parts in sorted(terms.items()):
            entry = self.trace.put(add(parts), "K", f"{i + 1},{j + 1}", kind=Kind.PLAIN, why=why)
            matrix.ids[i, j] = entry.ids
        return matrix

    def show_forces(self, moves: Cells) -> Cells:
        truss, trace = self.truss, self.trace
        unit = truss.structure.movement_unit(truss.units.length)
        why = "The movement of the second joint from the first, resolved along the bar."
        stretch = trace.put(self.stretch(moves), "e", truss.names, kind=Kind.PLAIN, why=why)
        drop_noise(trace, stretch, 0.01 * abs(trace.value(moves)).max())
        columns: list[Column] = [("Stretch", unit, stretch)]
        force = self.k * stretch
        if truss.growth:
            columns.append(("Free growth", unit, truss.growth))
            force = self.k * (stretch - truss.growth)
        forces = trace.put(
            force,
            BAR_FORCE.written("F"),
            truss.names,
            why="AE/L times the stretch, less any that temperature and misfit give freely.",
            mistakes=lambda: [
                *tension_for_compression(force)(),
                ("temperature or misfit left out", self.k * stretch),
            ],
        )
        columns.append(("Force", truss.units.force, forces))
        by_columns(trace, Heading("stretches", "Stretches and forces", "Bar"), truss.names, columns)
        return forces


def _is_strained(structure: Structure) -> bool:
    """Whether the bars cannot follow the imposed movements freely, or a spring takes a share."""
    layout = Layout(structure)
    layout.check_stable()
    if not layout.redundancy:
        return False
    gaps = np.zeros(len(layout.direction))
    for load in structure.loads:
        if isinstance(load, Settlement):
            axis = int(np.argmax(np.abs(load.direction)))
            force = layout.bars + layout.restraints.index((load.on, axis))
            gaps[force] -= load.size * load.direction[axis]
        elif isinstance(load, Strain):
            member = structure.members[load.on]
            own = {key: rule(getattr(member.section, key) or 1e-5) for key in load.needs}
            gaps[load.on] += load.growth(rule(load.size), rule(member.length), own).on(gaps * 0)
    left = gaps - layout.matrix.T @ np.linalg.lstsq(layout.matrix.T, gaps)[0]
    sprung = any(support.springs for support in structure.supports)
    return sprung or bool(abs(left).max() > 1e-9 * abs(gaps).max())


def _check_precision(truss: Truss, forces: Cells, reactions: Cells, options: Options) -> None:
    """Stiffnesses that differ very widely lose digits, which shows as joints out of balance."""
    trace = truss.trace
    found = np.concatenate((trace.value(forces), trace.value(reactions)))
    left = abs(truss.layout.matrix @ found + trace.value(truss.loads).T.ravel()).max()
    allowed = 10 * max(10.0**-trace.decimals, options.tolerance or 0) + 1e-9 * abs(found).max()
    if trace.converged and not trace.arithmetic.rounds and not left <= allowed:
        trace.converged, trace.gave_up = False, True
        trace.note("The joints do not balance: the stiffnesses differ too widely for the working.")
