"""The unit-load method: a movement is the work of a unit load's forces through the real strains."""

from collections.abc import Iterator

from methods.model.options import Options
from methods.model.problem import Problem
from methods.working.forces.ends import record
from methods.working.forces.questions import Questions, check_questions
from methods.working.forces.real_forces import find_redundants
from methods.working.forces.virtual_work import show_virtual_work
from methods.working.stages import DEFLECTIONS
from tracer.iteration import Progress
from tracer.trace import Trace

STAGES = DEFLECTIONS


def check(problem: Problem, options: Options) -> None:
    check_questions(problem)


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    questions = Questions(trace, problem.needs("frame", "truss", "grid"), options)
    analysis = questions.analysis
    real = analysis.real((yield from find_redundants(analysis)))
    show_virtual_work(questions, real)
    questions.show_answers(real)
    record(analysis, real)
