"""The method of joints."""

from methods.model.options import Options
from methods.model.problem import Problem
from methods.truss.determinate import (
    check_determinate,
    find_reactions,
    find_zero_forces,
    perfect_truss,
    resolve_joints,
)
from methods.truss.resolution import Resolution
from methods.working.stages import right_answers
from methods.working.trusses.truss import show_results
from tracer.stages import Stage
from tracer.table import Heading
from tracer.trace import Trace

STAGES = (
    Stage("Reactions", 20, ("support-equations",), "implied"),
    Stage("Joints", 60, ("joint-equations",)),
    right_answers(20),
)


def check(problem: Problem, options: Options) -> None:
    check_determinate(problem)


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    truss = perfect_truss(trace, problem.needs("truss"))
    trace.section("Geometry", "The direction cosines resolve each bar's force along the axes.")
    truss.show_geometry()
    work = Resolution(truss)
    find_reactions(work)
    find_zero_forces(work)

    most = "two" if truss.layout.dimensions == 2 else "three"
    trace.section("Joints", f"Each joint is taken when it has at most {most} unknown forces.")
    notes = ["Every bar is assumed to be in tension, pulling on the joint."]
    title = "Equilibrium of the joints"
    heading = Heading("joint-equations", title, "Joint", truss.units.force, notes=notes)
    resolve_joints(work, truss.cosines, options, heading)
    show_results(truss, work.known[: truss.layout.bars], work.reactions)
