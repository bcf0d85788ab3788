"""Beams and frames by the stiffness method."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from methods.mechanics.exact import require_stiffness
from methods.mechanics.fixed_end import fixed_end_section
from methods.mechanics.linear import show_matrix
from methods.mechanics.loading import gather
from methods.model.options import Options
from methods.model.structure import Structure
from methods.stiffness.tables import SHEET, SOLUTION, show_coordinates, show_loads, show_stiffness
from methods.working.checks import show_checks
from methods.working.coordinates import Coordinates, holding_forces, locked_forces
from methods.working.deflected import Deflected
from methods.working.indeterminacy import show_indeterminacy
from methods.working.movements import loads_alone
from methods.working.opening import open_frame
from methods.working.statics import Statics
from tracer.build import blank, join, stack
from tracer.iteration import Progress
from tracer.rules import Cells
from tracer.table import Heading
from tracer.trace import Trace


def solve_frame(structure: Structure, options: Options, trace: Trace) -> Iterator[Progress]:
    require_stiffness(structure, propped=options.no_sway)
    options = replace(options, pinned_ends="plain")  # a pinned end's rotation is a coordinate
    frame = open_frame(trace, loads_alone(structure), options, propped=options.no_sway)
    show_indeterminacy(trace, structure)
    coordinates = Coordinates(frame)
    names = show_coordinates(trace, coordinates.meanings())
    if frame.topology.overhangs:
        trace.note("An overhang needs no coordinate: statics gives its moments.")
    coordinates.show_members(names[len(coordinates.nodes) :])
    fixed_end = fixed_end_section(frame)
    locked, solution = locked_forces(frame), blank(0)

    if names:
        trace.section("Loads at the coordinates", "Every coordinate is held still.", SHEET)
        net = _show_loads(coordinates, names, fixed_end.moments, locked)
        text = "Each coordinate in turn is moved by one unit, which gives one column."
        trace.section("Stiffness matrix", text, SHEET)
    coordinates.write_unit_moments("m", names)
    if names:
        unit = structure.stiffness_unit("")
        _show_unit_moments(coordinates, names, unit)
        why = "The action along the row's coordinate that balances the column's end moments."
        matrix = coordinates.matrix("K", lambda row, column: f"{row + 1},{column + 1}", why)
        matrix = show_stiffness(trace, names, matrix, unit)
        trace.section("Solution", SOLUTION, SHEET)
        solution = yield from coordinates.solve(matrix, net, names)

    text = "The fixed-end moments, plus each unit displacement's moments times its Δ."
    trace.section("End moments", text, SHEET)
    moments = coordinates.back_substitute("FEM", fixed_end.moments, solution)
    elastic = coordinates.elastic_forces(locked, solution)
    holding = holding_forces(frame, moments, elastic)
    statics = Statics(frame, moments, elastic)
    if not structure.mixed:
        Deflected(statics, fixed_end, *coordinates.split(solution)).show_section()
    show_checks(statics, fixed_end, holding)


def _show_loads(coordinates: Coordinates, names: list[str], fem: Cells, locked: Cells) -> Cells:
    frame, trace, turning = coordinates.frame, coordinates.trace, len(coordinates.nodes)
    loading, moves = frame.loading, frame.sways.moves[: coordinates.sways]
    sways, joints, axes = moves.nonzero()
    on_joints = gather(
        trace,
        loading.applied[axes, joints],
        moves[sways, joints, axes],
        sways,
        len(moves),
        "",
        names[turning:],
    )
    # A span load reaches a sway through its shares, as on simple supports.
    shares = (moves[:, frame.topology.joint[loading.ends]] * loading.direction[:, None]).sum(
        axis=-1
    )
    sways, loads, sides = shares.nonzero()
    on_spans = gather(
        trace,
        loading.shares[loads, sides],
        shares[sways, loads, sides],
        sways,
        len(moves),
        "W",
        names[turning:],
    )
    on_spans = join((blank(turning), on_spans))
    why = "The action that holds this coordinate still against the members' loads."
    restraining = stack(
        trace.put(coordinates.resisted(n, fem, locked) - on_spans[n], "PL", str(n + 1), why=why)
        for n in range(len(names))
    )
    applied = join((frame.couples[coordinates.nodes], on_joints))
    units = [frame.units.moment] * turning + [frame.units.force] * coordinates.sways
    return show_loads(trace, names, applied, restraining, units)


def _show_unit_moments(coordinates: Coordinates, names: list[str], unit: str) -> None:
    rows = [*coordinates.frame.topology.end_names, *coordinates.elastic_names]
    grid = np.vstack((coordinates.unit.ids, coordinates.unit_forces.ids))
    used = np.flatnonzero(grid.any(axis=1)).tolist()
    notes = ["A rotation gives 4EI/L at its own end and 2EI/L at the far end."]
    notes += ["A sway gives -6EIψ/L at both ends."] if coordinates.chord else []
    notes += ["A spring or bar has its tension."] if coordinates.unit_forces else []
    heading = Heading(
        "unit-moments", "End moments for unit displacements", "End", unit, notes=notes
    )
    columns = [f"{name} = 1" for name in names]
    show_matrix(coordinates.trace, heading, Cells(grid[used]), [rows[n] for n in used], columns)
