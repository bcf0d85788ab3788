"""Earthquake forces by the equivalent static method."""

from fractions import Fraction

from methods.bnbc.levels import Levels, show_data
from methods.bnbc.model import Earthquake
from methods.bnbc.period import Period
from methods.bnbc.steps import Steps
from methods.model.options import Options
from methods.model.problem import Problem
from methods.working.stages import right_answers
from tracer.arithmetic import Kind
from tracer.build import blank, if_less, maximum, minimum, total
from tracer.errors import NotApplicable
from tracer.rules import Cells
from tracer.stages import Stage
from tracer.table import Heading
from tracer.trace import Trace

MOST_C = 2.75
LEAST_C_OVER_R = 0.075
SHORT_PERIOD = 0.7  # seconds; up to it there is no top force

STAGES = (
    Stage("Period", 15, ("period", "method-b"), "implied"),
    Stage("Base shear", 35, ("base-shear",)),
    Stage("Storey forces", 35, ("storey-forces",)),
    right_answers(15, "storey_forces base_shear"),
    Stage("Storey shears", 15, ("storey-shears",), "further"),
)


def check(problem: Problem, options: Options) -> None:
    if problem.part(Earthquake) is None:
        raise NotApplicable("The problem has no [seismic] table.")


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    quake = problem.part(Earthquake)
    assert quake is not None
    levels = Levels(trace, quake.building, problem.units, "Earthquake")
    if "wind" in problem.keys:
        trace.note("The file's [wind] table is not used here; --method wind works it.")
    for warning in quake.warnings:
        trace.warn(warning)
        trace.note(warning)
    given = {
        "Z": ("Zone coefficient", quake.Z),
        "I": ("Importance coefficient", quake.importance),
        "R": ("Response modification", quake.R),
        "S": ("Site coefficient", quake.S),
    }
    data = show_data(trace, given | Period.data(quake))
    weights = trace.input(quake.weights, "w", levels.names)
    working = Period(quake, levels, data, weights)
    levels.show_storeys(("Weight", problem.units.force, weights), *working.by_level)
    period = working.find()
    shear, top = _base_shear(levels, data, weights, period)
    trace.results |= {"period": period, "base_shear": shear, "top_force": top}
    levels.show_shears(_distribute(levels, weights, shear, top))
    if quake.warnings:
        trace.results["warnings"] = list(quake.warnings)


def _base_shear(
    levels: Levels, data: dict[str, Cells], weights: Cells, T: Cells
) -> tuple[Cells, Cells]:
    trace, force = levels.trace, levels.units.force
    trace.section("Base shear", "The period sets C, and C sets the part of the weight that acts.")
    zone, importance, R, S = (data[symbol] for symbol in "ZIRS")
    steps = Steps(trace)
    free = steps.put("C₀", "1.25·S/T^(2/3)", 1.25 * S / T ** Fraction(2, 3), kind=Kind.FACTOR)
    C = steps.put(
        "C",
        f"C₀, at most {MOST_C} and at least {LEAST_C_OVER_R}·R",
        maximum(minimum(free, MOST_C), LEAST_C_OVER_R * R),
        kind=Kind.FACTOR,
        mistakes=lambda: [("the cap on C or the floor on C/R missed", free)],
    )
    W = steps.put(
        "W",
        "Σw",
        total(weights),
        force,
        mistakes=lambda: [("the ground level's weight left out", total(weights[1:]))],
    )
    V = steps.put("V", "Z·I·C·W/R", zone * importance * C * W / R, force)
    top = steps.put(
        "Ft",
        f"0.07·T·V, at most 0.25·V; 0 if T ≤ {SHORT_PERIOD} s",
        if_less(SHORT_PERIOD, T, minimum(0.07 * T * V, 0.25 * V), 0),
        force,
        mistakes=lambda: [("a limit on the top force missed", 0.07 * T * V)],
    )
    steps.show("base-shear", "Base shear and top force")
    trace.results["C"] = C
    return V, top


def _distribute(levels: Levels, weights: Cells, shear: Cells, top: Cells) -> Cells:
    trace, names, units = levels.trace, levels.names, levels.units
    text = "V - Ft is shared among the levels in proportion to w·h, and Ft is added at the roof."
    trace.section("Storey forces", text)
    products = trace.put(
        weights * levels.height,
        "wh",
        names,
        why="The level's weight times its height above the ground.",
        mistakes=lambda: [("storey height taken for the level's height", weights * levels.below)],
    )
    whole = trace.put(total(products), "Σwh", why="The sum over all levels.")
    shares = trace.put(
        (shear - top) * products / whole,
        "Fx",
        names,
        why="The level's share of the base shear less the top force.",
        mistakes=lambda: [("Ft not taken from V before sharing", shear * products / whole)],
    )
    at_roof = blank(len(names))
    at_roof.ids[-1] = top.ids
    forces = trace.put(
        shares + at_roof,
        "F",
        names,
        why="The level's share, with the top force at the roof.",
        mistakes=lambda: [("the top force left out", shares)],
    )
    added = trace.put(total(forces), "ΣF", why="The forces add up to the base shear.")
    levels.show(
        Heading("storey-forces", "Storey forces", "Level"),
        [
            ("h", units.length, levels.height),
            ("w·h", units.moment, products),
            ("Fx", units.force, shares),
            ("Force", units.force, forces),
        ],
        {"w·h": whole, "Force": added},
    )
    return forces
