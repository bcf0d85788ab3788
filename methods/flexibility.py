"""The flexibility method, or consistent deformation."""

from collections.abc import Iterator

from methods.model.options import Options
from methods.model.problem import Problem
from methods.working.forces.closing import Superposition, check_forces
from methods.working.stages import REDUNDANTS
from tracer.iteration import Progress
from tracer.trace import Trace

STAGES = REDUNDANTS


def check(problem: Problem, options: Options) -> None:
    check_forces(problem)


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    superposition = Superposition(trace, problem, options)
    superposition.finish((yield from superposition.compatibility.by_flexibility()))
