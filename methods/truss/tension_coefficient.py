"""The method of tension coefficients: t = F/L, so that projections replace cosines."""

from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.quantities import BAR_FORCE
from methods.truss.determinate import (
    check_determinate,
    find_reactions,
    find_zero_forces,
    perfect_truss,
    resolve_joints,
)
from methods.truss.resolution import Resolution
from methods.working.stages import right_answers
from methods.working.trusses.truss import show_results, tension_for_compression
from tracer.stages import Stage
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace

STAGES = (
    Stage("Reactions", 20, ("support-equations",), "implied"),
    Stage("Joints", 45, ("joint-equations",)),
    Stage("Forces", 20, ("tension-coefficients",)),
    right_answers(15),
)


def check(problem: Problem, options: Options) -> None:
    check_determinate(problem)


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    truss = perfect_truss(trace, problem.needs("truss"))
    units = truss.units
    trace.section("Geometry", "A bar's pull along an axis is its t times its projection there.")
    truss.show_geometry(cosines=False)
    work = Resolution(truss, "t")
    find_reactions(work)
    find_zero_forces(work)

    text = "At each joint, Σ t × (far coordinate - near coordinate) + load = 0 along each axis."
    trace.section("Joints", text)
    notes = [f"A tension coefficient t is in {units.of(1, -1)}, and a reaction in {units.force}."]
    heading = Heading("joint-equations", "Equilibrium of the joints", "Joint", notes=notes)
    resolve_joints(work, truss.projections, options, heading)

    trace.section("Forces", "A bar's force is its tension coefficient times its length.")
    t = work.known[: truss.layout.bars]
    force = t * truss.length
    forces = trace.put(
        force,
        BAR_FORCE.written("F"),
        truss.names,
        why="The tension coefficient times the length.",
        mistakes=lambda: [
            *tension_for_compression(force)(),
            ("tension coefficient not multiplied by the length", t),
        ],
    )
    columns: list[Column] = [
        ("t", units.of(1, -1), t),
        ("L", units.length, truss.length),
        ("Force", units.force, forces),
        ("Nature", "", [truss.nature(cell) for cell in forces]),
    ]
    heading = Heading("tension-coefficients", "Tension coefficients and forces", "Bar")
    by_columns(trace, heading, truss.names, columns)
    trace.results["tension_coefficients"] = dict(zip(truss.names, t, strict=True))
    show_results(truss, forces, work.reactions)
