"""Hardy Cross's moment distribution, with the correction for sway."""

from collections.abc import Iterator

import numpy as np

from methods.mechanics.exact import require_stiffness
from methods.mechanics.fixed_end import fixed_end_section
from methods.mechanics.symmetry import Mirror
from methods.model.book import BookNumbers
from methods.model.options import Options
from methods.model.problem import Problem
from methods.moment_distribution.alone import distribute
from methods.moment_distribution.factors import Factors
from methods.moment_distribution.listed import distribution_for
from methods.moment_distribution.marking import offer_reader
from methods.moment_distribution.stages import STAGES as STAGES
from methods.moment_distribution.sway import SwayCorrection
from methods.working.checks import show_checks
from methods.working.opening import open_frame
from methods.working.statics import Statics
from tracer.errors import HandtraceError
from tracer.iteration import Progress, iterate
from tracer.trace import Trace

_FEWEST_CYCLES = 5  # that a large structure needs


def check(problem: Problem, options: Options) -> None:
    if problem.structure or not problem.part(BookNumbers):
        problem.needs("frame")


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    book = problem.part(BookNumbers)
    if book and problem.structure is None:
        yield from distribute(book, problem.units, options, trace)
        return
    structure = problem.needs("frame")
    frame = open_frame(trace, structure, options, propped=options.no_sway, book=book)
    require_stiffness(structure, propped=options.no_sway)
    fixed_end = fixed_end_section(frame)
    moments = fixed_end.moments[np.newaxis]
    mirror = Mirror(frame) if options.half else None

    text = "A joint's unbalance is shared among its members in proportion to their stiffness."
    trace.section("Distribution factors", text, sheet="Factors")
    factors = Factors(
        frame, options, mirror.half_for(moments, frame.couples) if mirror else None, "factors"
    )

    title = "Moment distribution, sway prevented" if frame.sways.count else "Moment distribution"
    text = "Each joint is released and balanced; half of each balance is carried to the far end."
    trace.section(title, text, sheet="Distribution")
    _check_size(factors)
    held = distribution_for(factors, moments, frame.couples, [("distribution", title)])
    held.finish((yield from iterate(trace, held, held.stop)))
    held.show(0)
    offer_reader(held)

    correction = SwayCorrection(frame, held, mirror)
    yield from correction.apply()
    if mirror and not correction.used_half:
        raise HandtraceError(
            "half: the loads are neither symmetric nor antisymmetric. Leave out --half, "
            "or split them into those two parts and solve each."
        )
    statics = Statics(frame, correction.moments, correction.elastic_forces)
    show_checks(statics, fixed_end, correction.holding if options.no_sway else None)


def _check_size(factors: Factors) -> None:
    """Refuse tables that will be too large before any is written."""
    frame, options = factors.frame, factors.frame.options
    rows = 2 * (options.cycles if options.cycles and not options.tolerance else _FEWEST_CYCLES)
    if options.order not in (None, "simultaneous"):
        rows *= int(factors.balanced.sum())
    tables = 1 if options.no_sway else 1 + frame.sways.count
    frame.trace.check_size(tables * rows * len(factors.columns))
