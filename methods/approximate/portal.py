"""The portal method: each bay of a storey is a portal that takes an equal part of the shear."""

from methods.approximate import bent
from methods.approximate.closing import state_assumptions
from methods.approximate.lateral import Lateral, storeys_for
from methods.approximate.storeys import Storey
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.quantities import END_MOMENT, SHEAR
from methods.working.stages import DIAGRAMS, right_answers
from tracer.arithmetic import Kind
from tracer.errors import NotApplicable
from tracer.rules import ZERO, Cells, Rule, add, rule
from tracer.stages import Stage
from tracer.table import Heading
from tracer.tabulate import Rows
from tracer.trace import Trace

STAGES = (
    Stage("Storey shears", 15, ("storey-shears", "load-totals"), "implied"),
    Stage("Columns", 40, ("columns", "feet", "joint-moments")),
    Stage("Girders and bars", 35, ("girders", "bar-forces")),
    right_answers(10),
    DIAGRAMS,
)


def _is_bent(problem: Problem) -> bool:
    return any(member.bar for member in problem.needs("frame").members)


def check(problem: Problem, options: Options) -> None:
    if _is_bent(problem):
        bent.check(problem, options)
        return
    storeys = storeys_for(problem)
    for storey in storeys.downwards:
        for girder, left, right in zip(
            storey.girders, storey.columns, storey.columns[1:], strict=False
        ):
            below = storeys.right.get(left.foot)
            if below is not None and storeys.pairs[below][1] != right.foot:
                raise NotApplicable(
                    f"Girder {storeys.topology.member_names[girder]} spans more than one bay "
                    "of the "
                    "floor below, so the joints there could not balance. The cantilever and "
                    "factor methods allow this."
                )


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    if _is_bent(problem):
        bent.solve(problem, options, trace)
        return
    work = Lateral(problem, options, trace)
    sharing = "An interior column takes twice the shear of an exterior one."
    if not all(map(work.storeys.is_even, work.storeys.downwards)):
        sharing += (
            " Where the feet differ, that share is divided by the distance from the column's head "
            "to its point of inflection, so that the joints still balance."
        )
    state_assumptions(trace, [work.inflections(), sharing])
    _storeys(work)
    work.close(_columns(work) | _girders(work))


def _storeys(work: Lateral) -> None:
    loads = work.find_shears("Its columns' end moments add up to Q·h in size.")
    sheet = work.shear_sheet({"h": work.units.length, "Q·h": work.units.moment})
    for storey, shear in work.shear.items():
        height = moment = ZERO
        if work.storeys.is_even(storey, feet=False):
            height = work.frame.length[storey.columns[0].member]
            why = "The storey's shear times its height."
            moment = work.trace.put(shear * height, "Qh", storey.name, why=why)
        sheet.add(storey.name, loads[storey], shear, height, moment)
    sheet.show(work.trace)


def _shares(work: Lateral, storey: Storey) -> list[Rule]:
    """Each column's part of the storey's shear."""
    weights = [1, *[2] * (len(storey.columns) - 2), 1]
    if work.storeys.is_even(storey):
        return [rule(weight) / sum(weights) for weight in weights]
    eased = [w / work.arm(column) for w, column in zip(weights, storey.columns, strict=True)]
    whole = work.trace.side_step(add(eased), "Σ(n/a)", storey.name)
    return [part / whole for part in eased]


def _columns(work: Lateral) -> dict[int, Cells]:
    trace, units, clockwise = work.trace, work.units, work.frame.clockwise
    text = (
        "Each column takes its share of the storey's shear. That shear times the arm a, from the "
        "column's end to its point of inflection, is the end moment."
    )
    trace.section("Column shears and moments", text)
    notes = ["M acts at the head, and also at the foot unless that is pinned."]
    sheet = Rows(
        Heading("columns", "Column shears and moments", "Column", notes=notes),
        {"Share": "", "Shear V": units.force, "Arm a": units.length, "M": units.moment},
    )
    shears = {}
    for storey, whole in work.shear.items():
        for column, part in zip(storey.columns, _shares(work, storey), strict=True):
            name, length = (
                work.topology.member_names[column.member],
                work.frame.length[column.member],
            )
            # Unrounded, since a hand table divides the shear by 6 and does not multiply by 0.167.
            why = "The column's part of the storey's shear."
            share = trace.put(part, "share", name, kind=Kind.PLAIN, why=why)
            shear = shears[column.member] = trace.put(
                whole * share,
                SHEAR,
                name,
                why="The column's share of the storey's shear.",
                mistakes={"storey shear shared equally": whole / len(storey.columns)}.items,
            )
            why = "From the column's head to its point of inflection."
            arm = trace.put(work.arm(column), "a", name, kind=Kind.PLAIN, why=why)
            wrong = {"inflection put at mid-height above a pin": -clockwise * shear * length / 2}
            if not column.pinned:
                wrong = {"whole height taken for half": -clockwise * shear * length}
            moment = trace.put(
                -clockwise * shear * arm,
                END_MOMENT,
                name,
                why="The shear times its distance from the point of inflection.",
                mistakes=(wrong | {"sign of the end moment": clockwise * shear * arm}).items,
            )
            work.set_moments(column.member, ZERO if column.pinned else moment, moment)
            sheet.add(name, share, shear, arm, moment)
        sheet.rule_off()
    sheet.show(trace)
    return shears


def _girders(work: Lateral) -> dict[int, Cells]:
    trace, units, clockwise = work.trace, work.units, work.frame.clockwise
    text = (
        "From the left, each girder balances the joint at its left end. With the point of "
        "inflection at mid-span, its two end moments are equal."
    )
    trace.section("Girder moments and shears", text)
    notes = ["A shear is positive if it turns the member clockwise."]
    sheet = Rows(
        Heading("girders", "Girder moments and shears", "Girder", notes=notes),
        {"Joint": "", "Other moments": units.moment, "M": units.moment, "Shear V": units.force},
    )
    shears = {}
    for storey in work.storeys.downwards:
        for girder, column in zip(storey.girders, storey.columns, strict=False):
            name, joint = work.topology.member_names[girder], work.topology.joint_names[column.head]
            why = "The moments of the columns at this joint, and of the girder to its left."
            others, moment = work.balance(column.head, name, why)
            work.set_moments(girder, moment, moment)
            halved = -clockwise * moment / work.frame.length[girder]
            shears[girder] = trace.put(
                -clockwise * 2 * moment / work.frame.length[girder],
                SHEAR,
                name,
                why="The two end moments over the span.",
                mistakes={"M/L taken for 2M/L": halved}.items,
            )
            sheet.add(name, joint, others, moment, shears[girder])
        sheet.rule_off()
    sheet.show(trace)
    return shears
