"""The slope-deflection method: an equation for each member end, and one for each unknown."""

from collections.abc import Iterator

import numpy as np

from methods.mechanics.equations import unknown_terms, written_out
from methods.mechanics.exact import require_stiffness
from methods.mechanics.fixed_end import FixedEnd, fixed_end_section
from methods.model.loads import Settlement, SupportRotation
from methods.model.options import Options
from methods.model.problem import Problem
from methods.working.checks import show_checks
from methods.working.coordinates import Coordinates, holding_forces, locked_forces
from methods.working.deflected import Deflected
from methods.working.indeterminacy import show_indeterminacy
from methods.working.movements import loads_alone
from methods.working.opening import open_frame
from methods.working.stages import DIAGRAMS, FIXED_END, right_answers
from methods.working.statics import Statics
from tracer.build import blank, join, stack
from tracer.entries import Polynomial, Term
from tracer.iteration import Progress
from tracer.rules import Cells
from tracer.stages import Stage
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace

STAGES = (
    FIXED_END,
    Stage("Slope-deflection equations", 25, ("end-equations",)),
    Stage("Equilibrium equations", 20, ("equations",), "implied"),
    Stage("Rotations and sways", 12, ("solution",), "implied"),
    Stage("Final moments", 13, ("final-moments",)),
    right_answers(10),
    DIAGRAMS,
)


def check(problem: Problem, options: Options) -> None:
    problem.needs("frame")


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    structure = problem.needs("frame")
    require_stiffness(structure, propped=options.no_sway)
    frame = open_frame(trace, loads_alone(structure), options, propped=options.no_sway)
    show_indeterminacy(trace, structure)
    unknowns = Coordinates(frame)
    names = _show_unknowns(unknowns)
    fixed_end = fixed_end_section(frame)

    text = "Each end moment is its fixed-end moment, plus what the rotations and sways add."
    trace.section("Slope-deflection equations", text)
    constants = _show_end_equations(unknowns, fixed_end, names)
    locked = locked_forces(frame)
    solution = blank(0)
    if names:
        text = "The end moments at each joint are in balance"
        text += ", and so are the forces along each sway." if unknowns.sways else "."
        trace.section("Equilibrium equations", text)
        matrix, right = _show_equilibrium(unknowns, constants, locked, names)
        solution = yield from unknowns.solve(matrix, right, names, scaled=True)

    trace.section("Back-substitution", "The solution is put into the equation of each end.")
    label = "Modified FEM" if unknowns.ends.pinned.any() else "FEM"
    moments = unknowns.back_substitute(label, constants, solution)
    elastic = unknowns.elastic_forces(locked, solution)
    holding = holding_forces(frame, moments, elastic)
    statics = Statics(frame, moments, elastic)
    if not structure.mixed:
        Deflected(statics, fixed_end, *unknowns.split(solution)).show_section()
    show_checks(statics, fixed_end, holding)


def _show_unknowns(unknowns: Coordinates) -> list[str]:
    """With no real stiffness the unknowns are EIθ and EIΔ, as in a textbook."""
    frame, topology, trace = unknowns.frame, unknowns.frame.topology, unknowns.trace
    joints = len(topology.joint_names)
    names = [
        f"θ{topology.node_names[node]}" if node < joints else f"θ({topology.node_names[node]})"
        for node in unknowns.nodes.tolist()
    ]
    sways = [f"Δ{number}" for number in range(1, unknowns.sways + 1)]
    names = [frame.structure.over + name for name in (*names, *sways)]
    trace.section("Unknowns", "The rotations and sways that fix the bent shape.")
    if names:
        heading = Heading("unknowns", "Unknowns", "Unknown", role="data")
        by_columns(trace, heading, names, [("Meaning", "", unknowns.meanings())])
    else:
        trace.note("No rotation or sway is needed to find the end moments.")
    if unknowns.ends.pinned.any():
        trace.note("A pinned end's rotation is no unknown: its member has the modified equation.")
    if topology.overhangs:
        trace.note("An overhang adds no unknown: statics gives its moments.")
    unknowns.show_members(sways)
    return names


def _show_end_equations(unknowns: Coordinates, fixed_end: FixedEnd, names: list[str]) -> Cells:
    """Add the equation of each end, and return their constants."""
    frame, topology, trace = unknowns.frame, unknowns.frame.topology, unknowns.trace
    modified = bool(unknowns.ends.pinned.any())
    constants = trace.put(
        unknowns.ends.propped(fixed_end.moments, frame.couples) if modified else fixed_end.moments,
        "FEM'" if modified else "FEM",
        topology.end_names,
        why="The moment at this end while every unknown is zero.",
        mistakes=lambda: [("3EI/L used but the pinned end never released", fixed_end.moments)],
    )
    unknowns.write_unit_moments("k", names)
    terms = unknown_terms(trace, unknowns.unit, names, constants)
    ends = np.flatnonzero(~topology.of_bar).tolist()
    columns: list[Column] = [
        ("Formula", "", [_formula(unknowns, end) for end in ends]),
        ("M", frame.units.moment, [Polynomial([Term(constants[e]), *terms[e]]) for e in ends]),
    ]
    notes = []
    if unknowns.ends.far_pinned.any():
        notes.append("With the far end pinned, FEM' = FEM - (far FEM - far moment)/2.")
    if frame.structure.has(Settlement | SupportRotation):
        notes.append("The supports' own movements are in the FEM.")
    if ends:
        heading = Heading("end-equations", "Slope-deflection equations", "End", notes=notes)
        by_columns(trace, heading, [topology.end_names[end] for end in ends], columns)
    return constants


def _formula(unknowns: Coordinates, end: int) -> str:
    topology = unknowns.frame.topology
    near = f"θ{topology.joint_names[topology.joint[end]]}"
    far = f"θ{topology.joint_names[topology.joint[topology.far[end]]]}"
    if topology.is_spring[end]:
        return f"FEM + k{near}"
    if not topology.stiff[end]:
        return "overhang, by statics"
    if unknowns.ends.pinned[topology.node[end]]:
        return "pinned end, by statics"
    sways = bool(unknowns.chord[:, topology.member[end]])
    if unknowns.ends.far_pinned[end]:
        return f"FEM' + (3EI/L)({near}{' - ψ' * sways})"
    return f"FEM + (2EI/L)(2{near} + {far}{' - 3ψ' * sways})"


def _show_equilibrium(
    unknowns: Coordinates, constants: Cells, locked: Cells, names: list[str]
) -> tuple[Cells, Cells]:
    """Add the joint and shear equations, and return their matrix and right side."""
    frame, topology, trace = unknowns.frame, unknowns.frame.topology, unknowns.trace
    labels = [f"Joint {topology.node_names[node]}" for node in unknowns.nodes.tolist()]
    labels += [f"Sway {number}" for number in range(1, unknowns.sways + 1)]
    why = "The sum of this unknown's terms in the end moments of the equation."
    matrix = unknowns.matrix("K", lambda row, column: f"{labels[row]}, {names[column]}", why)
    work = frame.load_work() if unknowns.sways else blank(0)
    applied = join((frame.couples[unknowns.nodes], work))
    sums = stack(
        trace.put(
            unknowns.resisted(row, constants, locked) - applied[row],
            "constant",
            label,
            why="The constants of the end moments in the equation, less the loads along it.",
        )
        for row, label in enumerate(labels)
    )
    conditions = [_condition(unknowns, row, applied) for row in range(len(names))]
    notes = ["C is the couple on the joint."] if applied[: len(unknowns.nodes)] else []
    if unknowns.sways:
        notes.append(
            "A shear equation is the virtual work of one unit of its sway. ψ is then a member's "
            "chord rotation, and W the work of the loads, with span loads shared between their "
            "joints as on simple supports."
        )
    if unknowns.sways and unknowns.elastic_names:
        notes.append("F is the force in a spring or bar, and e its stretch in that sway.")
    columns: list[Column] = [
        ("For", "", labels),
        ("Condition", "", conditions),
        ("Equation", "", written_out(trace, matrix, names, sums)),
    ]
    heading = Heading("equations", "Joint and shear equations", "Number", notes=notes)
    by_columns(trace, heading, [str(number) for number in range(1, len(names) + 1)], columns)
    return matrix, trace.side_step(-sums)


def _condition(unknowns: Coordinates, row: int, applied: Cells) -> str:
    topology = unknowns.frame.topology
    if row >= len(unknowns.nodes):
        return f"-Σψ(M + M'){' + ΣFe' * bool(unknowns.elastic_names)} = W"
    moments = " + ".join(f"M({topology.end_names[end]})" for end in unknowns.ends_at(row).tolist())
    return f"{moments} = {'C' if applied[row] else 0}"
