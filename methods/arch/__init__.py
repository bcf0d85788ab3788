"""Three-hinged, two-hinged and fixed arches: the beam moment, less the moment of the thrust."""

from methods.arch.axis import axis_of
from methods.arch.beam import Beam
from methods.arch.compatibility import Compatibility
from methods.arch.extremes import Extremes
from methods.arch.figures import moment_figure, thrust_figure
from methods.arch.given import Given
from methods.arch.model import Arch
from methods.arch.reactions import Reactions
from methods.arch.sketch import sketch
from methods.arch.stations import PARTS, Sections, show_line_of_thrust, show_questions, stations_of
from methods.arch.stresses import show_stresses
from methods.arch.summation import show_summation
from methods.arch.supports import Yielding
from methods.arch.tables import SHEET
from methods.arch.three_hinged import ThreeHinged
from methods.model.options import Options
from methods.model.problem import Problem
from methods.working.stages import right_answers
from tracer.errors import NotApplicable
from tracer.stages import Stage
from tracer.trace import Trace

_CONDITIONS = {
    3: "The crown hinge carries no moment, so M0 - H·{y} = 0 there.",
    2: "H closes the gap by which the beam spreads: H = (∫M0·{y} ds/EI) / (∫{y}² ds/EI).",
    0: "H and the fixing moments MA and MB undo the beam's spread and the turning of its ends.",
}

STAGES = (
    Stage("The rib as a beam", 20, ("beam-reactions", "beam-moments"), "implied"),
    Stage("Thrust", 40, ("integrals", "compatibility", "equations", "thrust")),
    Stage("Forces at the sections", 20, ("sections",)),
    right_answers(20, "thrust"),
    Stage(
        "Forces in the rib",
        35,
        ("reactions", "stations", "largest-moments", "line-of-thrust", "stresses"),
        "further",
    ),
)


def check(problem: Problem, options: Options) -> None:
    if problem.part(Arch) is None:
        raise NotApplicable("The problem has no [arch] table.")


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    arch = problem.part(Arch)
    assert arch is not None
    trace.section("Problem", "", sheet="Problem")
    trace.draw(lambda: [sketch(arch, problem.units)])
    given = Given(trace, arch, problem.units)

    trace.section("Geometry", "A is the origin, with x to the right and y upwards.")
    axis = axis_of(trace, arch.curve, given.dimensions)
    axis.show(problem.units)

    trace.section("The rib as a beam", "B is put on rollers, so that no thrust acts.")
    beam = Beam(given, axis)

    title = "Horizontal thrust" if arch.hinges else "Redundants"
    trace.section(title, _CONDITIONS[arch.hinges].format(y=axis.y_name))
    yielding = Yielding(given, axis)
    hinged = equations = None
    if arch.hinges == 3:
        hinged = ThreeHinged(given, beam)
        rib = hinged.rib
        if options.segments:
            trace.note("Statics gives this thrust, so there is nothing to sum over segments.")
            trace.ignored["segments"] = "statics gives the thrust of a three-hinged arch"
    else:
        equations = Compatibility(given, beam, yielding)
        rib = equations.rib
        if options.segments:
            show_summation(equations, options.segments)
    reactions = Reactions(rib, yielding, options.clockwise)

    text = "The forces at a section balance everything that acts to its left."
    trace.section("Forces in the rib", text, SHEET)
    stations = list(stations_of(beam, options.stations or PARTS))
    table = Sections(rib, stations, "stations", "Forces at the stations")
    show_questions(given, rib)

    trace.section(
        "Largest moments",
        "A moment peaks at a springing, under a load, or where the radial shear is zero.",
        SHEET,
    )
    extremes = Extremes(rib)
    trace.draw(lambda: [moment_figure(arch, extremes, options.moment_side)])

    trace.section(
        "Line of thrust",
        "By Eddy's theorem the moment is H times the height of this line above the axis.",
        SHEET,
    )
    if show_line_of_thrust(table):
        trace.draw(lambda: [thrust_figure(arch, rib)])
    show_stresses(given, extremes, equations)
    if hinged:
        hinged.show_crown_movement()
    reactions.show_checks(hinged.portion if hinged else None)
