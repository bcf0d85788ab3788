"""Kani's method: rotation and displacement contributions, improved cycle by cycle."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from methods.kani.boards import boards
from methods.kani.boxes import joint_boxes
from methods.kani.contributions import Contributions
from methods.kani.displacement import DisplacementFactors
from methods.kani.final import FinalMoments
from methods.kani.half import half_of
from methods.kani.layout import lay_out
from methods.kani.rotation import RotationFactors
from methods.kani.stages import STAGES as STAGES
from methods.mechanics.exact import require_stiffness
from methods.mechanics.fixed_end import fixed_end_section
from methods.mechanics.sways import Sways
from methods.model.book import BookNumbers
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.topology import Topology
from methods.working.checks import show_checks
from methods.working.holding import holding_section
from methods.working.opening import open_frame
from methods.working.statics import Statics
from tracer.errors import NotApplicable
from tracer.iteration import Progress, iterate
from tracer.trace import Trace

if TYPE_CHECKING:
    from methods.kani.reader import KaniReader


def check(problem: Problem, options: Options) -> None:
    structure = problem.needs("frame")
    if all(member.bar for member in structure.members):
        raise NotApplicable("Every member is a pin-ended bar, so there are no end moments.")
    inclined = [all(member.direction[:2]) and not member.bar for member in structure.members]
    if options.no_sway or not any(inclined):
        return
    sways = Sways(Topology(structure))
    turned = np.flatnonzero(
        np.count_nonzero(sways.drift[: sways.count], axis=0) * np.array(inclined)
    )
    if len(turned):
        raise NotApplicable(
            f"Member {structure.members[turned[0]].name} is inclined and turns as the frame sways; "
            "storey moments need upright columns and level beams."
        )


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    structure = problem.needs("frame")
    frame = open_frame(
        trace, structure, options, propped=options.no_sway, book=problem.part(BookNumbers)
    )
    require_stiffness(structure, propped=options.no_sway)
    fixed_end = fixed_end_section(frame)
    half = half_of(frame, fixed_end) if options.half else None
    rotation = RotationFactors(frame, fixed_end, half)
    displacement = DisplacementFactors(rotation)

    contributions = Contributions(rotation, displacement)
    yield from iterate(trace, contributions, options.stop)
    contributions.show()
    lay_out(contributions)
    if len(contributions.layers) < 2 and not len(displacement.tie):
        trace.reader = lambda: _reader(contributions)
    trace.draw(lambda: joint_boxes(contributions))
    final = FinalMoments(contributions)
    trace.boards += boards(final)

    holding = None
    if options.no_sway and frame.sways.count:
        holding = holding_section(frame, final.moments, final.elastic_forces, final.SHEET)
    show_checks(Statics(frame, final.moments, final.elastic_forces), fixed_end, holding)
    final.check_storeys()


def _reader(contributions: Contributions) -> "KaniReader":
    from methods.kani.reader import KaniReader

    return KaniReader(contributions)
