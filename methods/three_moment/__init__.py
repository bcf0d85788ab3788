"""Clapeyron's three-moment equation for continuous beams."""

from collections.abc import Iterator

from methods.mechanics.exact import require_stiffness
from methods.mechanics.fixed_end import FixedEnd
from methods.model.options import Options
from methods.model.problem import Problem
from methods.three_moment.equations import Equations
from methods.three_moment.free_moments import show_free_moments
from methods.working.checks import show_checks
from methods.working.coordinates import holding_forces
from methods.working.deflected import Deflected
from methods.working.indeterminacy import show_indeterminacy
from methods.working.movements import loads_alone, movement_finds
from methods.working.opening import open_frame
from methods.working.stages import DIAGRAMS, right_answers
from methods.working.statics import Statics
from tracer.build import blank
from tracer.errors import NotApplicable
from tracer.iteration import Progress
from tracer.stages import Stage
from tracer.trace import Trace

STAGES = (
    Stage("Load terms", 30, ("load-terms",), "implied"),
    Stage("Three-moment equations", 35, ("equations",)),
    Stage("Support moments", 25, ("solution",)),
    right_answers(10, "support_moments", "end_moments"),
    DIAGRAMS,
)


def check(problem: Problem, options: Options) -> None:
    structure = problem.needs("frame")
    if not structure.is_beam:
        raise NotApplicable("It works beams, and these members are not one level line of spans.")
    if any("x" in support.springs for support in structure.supports):
        raise NotApplicable("It finds no movement along the beam, which the spring in x needs.")


def solve(problem: Problem, options: Options, trace: Trace) -> Iterator[Progress]:
    structure = problem.needs("frame")
    require_stiffness(structure, propped=options.no_sway)
    frame = open_frame(trace, loads_alone(structure), options, propped=options.no_sway)
    show_indeterminacy(trace, structure)
    # Only the overhangs' moments are read from it, and the closing checks and deflections.
    fixed_end = FixedEnd(frame)

    text = "Each span is taken as simply supported. Sagging is positive."
    trace.section("Free moment diagrams", text)
    equations = Equations(frame, show_free_moments(frame), fixed_end.moments)
    text = "The spans that meet at a support have the same slope there. M is positive sagging."
    trace.section("Three-moment equations", text)
    yield from equations.solve()
    trace.section("End moments", f"The bending moments as end moments, positive {options.sign}.")
    moments, elastic = equations.show_moments()

    holding = holding_forces(frame, moments, elastic)
    statics = Statics(frame, moments, elastic)
    if not structure.mixed:
        shape = Deflected(statics, fixed_end, blank(len(frame.topology.rotates)), equations.sways())
        # Displacements are no part of this method's working, so only a question brings tables.
        if movement_finds(structure):
            shape.show_section()
        else:
            shape.record()
    show_checks(statics, fixed_end, holding)
