"""The stiffness method as it is worked by hand: [Δ] = [K]⁻¹ [P - P_L]."""

from collections.abc import Iterator

from methods.model.options import Options
from methods.model.problem import Problem
from methods.stiffness.frames import solve_frame
from methods.stiffness.trusses import solve_truss
from methods.working.stages import DIAGRAMS, right_answers
from tracer.iteration import Progress
from tracer.stages import Stage
from tracer.trace import Trace

STAGES = (
    Stage("Loads at the coordinates", 20, ("fixed-end-moments", "load-vector"), "implied"),
    Stage("Stiffness matrix", 35, ("stiffness-matrix",)),
    Stage("Displacements", 15, ("solution",), "implied"),
    Stage("Member forces", 20, ("final-moments", "stretches")),
    right_answers(10),
    DIAGRAMS,
)


def check(problem: Problem, options: Options) -> None:
    problem.needs("frame", "truss")


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    structure = problem.needs("frame", "truss")
    return (solve_frame if structure.kind == "frame" else solve_truss)(structure, options, trace)
