"""The stiffness method as it is worked by hand: [Δ] = [K]⁻¹ [P - P_L]."""

from collections.abc import Iterator

from methods.model.options import Options
from methods.model.problem import Problem
from methods.stiffness.frames import solve_frame
from methods.stiffness.trusses import solve_truss
from tracer.iteration import Progress
from tracer.trace import Trace


def check(problem: Problem, options: Options) -> None:
    problem.needs("frame", "truss")


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    structure = problem.needs("frame", "truss")
    return (solve_frame if structure.kind == "frame" else solve_truss)(structure, options, trace)
