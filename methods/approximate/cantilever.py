"""The cantilever method: a storey's columns resist overturning like the fibres of a beam."""

from typing import NamedTuple

from methods.approximate.closing import state_assumptions
from methods.approximate.lateral import Lateral, storeys_for
from methods.approximate.storeys import Storey
from methods.approximate.uneven_feet import UnevenFeet
from methods.model.options import Options
from methods.model.problem import Problem
from methods.model.quantities import AXIAL_FORCE, END_MOMENT, SHEAR
from methods.working.stages import DIAGRAMS, right_answers
from tracer.arithmetic import Kind
from tracer.errors import HandtraceError
from tracer.rules import ZERO, Cells, Rule, add
from tracer.stages import Stage
from tracer.table import Heading
from tracer.tabulate import Rows
from tracer.trace import Trace

STAGES = (
    Stage("Storey shears", 15, ("storey-shears", "load-totals"), "implied"),
    Stage("Column forces", 30, ("centroids", "column-forces")),
    Stage("Girders", 25, ("girders",)),
    Stage("Column moments", 20, ("columns",)),
    right_answers(10),
    DIAGRAMS,
)


def check(problem: Problem, options: Options) -> None:
    storeys = storeys_for(problem)
    for storey in storeys.downwards:
        members = [storeys.structure.members[column.member] for column in storey.columns]
        bare = [member.name for member in members if member.section.EA is None]
        if 0 < len(bare) < len(members):
            raise HandtraceError(
                f"Column {bare[0]} has no area, and others in its storey have. Give A for every "
                "column, or under [defaults]."
            )


def solve(problem: Problem, options: Options, trace: Trace) -> None:
    work = Lateral(problem, options, trace, "relative_area")
    stress = (
        "A column's axial stress is proportional to its distance from the centroid of the "
        "storey's column areas."
    )
    state_assumptions(trace, [work.inflections(), stress])
    axial = _axial_forces(work, _overturning(work))
    work.close(_girders(work, axial) | _columns(work))


def _overturning(work: Lateral) -> dict[Storey, Cells]:
    """For each storey whose points of inflection are at one level."""
    trace = work.trace
    loads = work.find_shears(
        "Their overturning moment is taken at the points of inflection, a below the floor."
    )
    sheet = work.shear_sheet({"Arm a": work.units.length, "Overturning": work.units.moment})
    moments: dict[Storey, Cells] = {}
    for storey, shear in work.shear.items():
        if not work.storeys.is_even(storey):
            sheet.add(storey.name, loads[storey], shear)
            continue
        why = "From the floor down to the columns' points of inflection."
        arm = trace.put(work.arm(storey.columns[0]), "a", storey.name, kind=Kind.PLAIN, why=why)
        above = add(
            moments[upper] + work.shear[upper] * work.arm(upper.columns[0])
            for upper in storey.carries
        )
        height = work.frame.length[storey.columns[0].member]
        moments[storey] = trace.put(
            above + shear * arm,
            "Mo",
            storey.name,
            why="The moment of the loads above about this storey's points of inflection.",
            mistakes={"moment taken at the foot of the storey": above + shear * height}.items,
        )
        sheet.add(storey.name, loads[storey], shear, arm, moments[storey])
    sheet.show(trace)
    return moments


def _axial_forces(work: Lateral, overturning: dict[Storey, Cells]) -> dict[int, Cells]:
    """By column, its tension."""
    trace, length = work.trace, work.units.length
    text = "With d = x̄ - x from the centroid of the areas, a column's tension is N = Mo·A·d/ΣAd²."
    trace.section("Column axial forces", text)
    notes = ["x is measured from the storey's left column."]
    centroids = Rows(
        Heading("centroids", "Centroids of the column areas", "Storey", notes=notes),
        {"ΣA": "", "ΣAx": "", "Centroid": length, "ΣAd²": ""},
    )
    forces = Rows(
        Heading("column-forces", "Column axial forces", "Column", notes=["Tension is positive."]),
        {"A": "", "x": length, "d": length, "Ad²": "", "N": work.units.force},
    )
    axial: dict[int, Cells] = {}
    uneven = UnevenFeet(work, axial)
    for storey in work.storeys.downwards:
        areas = _areas(work, storey, centroids)
        parts = [A * d / areas.second for A, d in zip(areas.A, areas.d, strict=True)]
        moment = overturning.get(storey) or uneven.overturning(storey, parts)
        for column, A, x, d, Ad2 in zip(storey.columns, *areas[:4], strict=True):
            name, stress = work.topology.member_names[column.member], moment * d / areas.second
            axial[column.member] = trace.put(
                moment * A * d / areas.second,
                AXIAL_FORCE,
                name,
                why="The bending stress Mo·d/ΣAd², times the column's area.",
                mistakes={
                    "tension for compression": -stress * A,
                    "stress not multiplied by the area": stress,
                }.items,
            )
            forces.add(name, A, x, d, Ad2, axial[column.member])
        forces.rule_off()
    for sheet in (centroids, uneven.sheet, forces):
        sheet.show(trace)
    return axial


class _Areas(NamedTuple):
    """By column, and then the storey's ΣAd²."""

    A: list[Cells]
    x: list[Cells]
    d: list[Cells]
    Ad2: list[Cells]
    second: Cells


def _areas(work: Lateral, storey: Storey, centroids: Rows) -> _Areas:
    trace = work.trace

    def plain(formula: Rule, symbol: str, of: str, why: str) -> Cells:
        return trace.put(formula, symbol, of, kind=Kind.PLAIN, why=why)

    members = [column.member for column in storey.columns]
    names = [work.topology.member_names[member] for member in members]
    areas = list(work.frame.given.properties["relative_area"][members])
    xs = [plain(ZERO, "x", names[0], "Distances run from this column.")]
    for name, girder in zip(names[1:], storey.girders, strict=True):
        xs.append(plain(xs[-1] + work.frame.length[girder], "x", name, "One bay further."))
    area = plain(add(areas), "ΣA", storey.name, "The sum of the columns' areas.")
    first = add(A * x for A, x in zip(areas, xs, strict=True))
    about_left = plain(first, "ΣAx", storey.name, "The areas' moment about the left column.")
    centroid = trace.put(
        about_left / area,
        "x̄",
        storey.name,
        why="The centroid of the columns' areas.",
        mistakes={
            "areas left out of the centroid": add(xs) / len(xs),
            "centroid put at the middle of the frame": xs[-1] / 2,
        }.items,
    )
    why = "The column's distance to the left of the centroid."
    ds = [trace.put(centroid - x, "d", name, why=why) for x, name in zip(xs, names, strict=True)]
    seconds = [
        plain(A * d**2, "Ad²", name, "The area's second moment about the centroid.")
        for A, d, name in zip(areas, ds, names, strict=True)
    ]
    second = plain(add(seconds), "ΣAd²", storey.name, "The sum over the storey's columns.")
    centroids.add(storey.name, area, about_left, centroid, second)
    return _Areas(areas, xs, ds, seconds, second)


def _girders(work: Lateral, axial: dict[int, Cells]) -> dict[int, Cells]:
    trace, units, clockwise = work.trace, work.units, work.frame.clockwise
    text = (
        "From the left, each girder's shear balances the vertical forces at its left joint. "
        "That shear times half the span is the moment at both ends."
    )
    trace.section("Girder shears and moments", text)
    notes = ["A shear is positive if it turns the member clockwise."]
    sheet = Rows(
        Heading("girders", "Girder shears and moments", "Girder", notes=notes),
        {"Joint": "", "Shear V": units.force, "M": units.moment},
    )
    shears = {}
    for storey in work.storeys.downwards:
        shear = ZERO
        for girder, column in zip(storey.girders, storey.columns, strict=False):
            name, upper = work.topology.member_names[girder], work.storeys.over.get(column.head)
            alone = shear - axial[column.member]
            shear = shears[girder] = trace.put(
                alone + (axial[upper.member] if upper else ZERO),
                SHEAR,
                name,
                why="The shear to the left, less the tension below the joint, plus that above it.",
                mistakes={"the column above the joint left out": alone}.items,
            )
            whole = -clockwise * shear * work.frame.length[girder]
            moment = trace.put(
                whole / 2,
                END_MOMENT,
                name,
                why="The shear times half the span.",
                mistakes={
                    "whole span taken for half": whole,
                    "sign of the end moment": -whole / 2,
                }.items,
            )
            work.set_moments(girder, moment, moment)
            sheet.add(name, work.topology.joint_names[column.head], shear, moment)
        sheet.rule_off()
    sheet.show(trace)
    return shears


def _columns(work: Lateral) -> dict[int, Cells]:
    trace, units = work.trace, work.units
    text = "From the roof down, each column balances the joint at its head. Its shear is M over a."
    trace.section("Column moments and shears", text)
    notes = ["M acts at the head, and also at the foot unless that is pinned."]
    sheet = Rows(
        Heading("columns", "Column moments and shears", "Column", notes=notes),
        {"Joint": "", "Other moments": units.moment, "M": units.moment, "Shear V": units.force},
    )
    shears = {}
    for storey in work.storeys.downwards:
        for column in storey.columns:
            name, joint = (
                work.topology.member_names[column.member],
                work.topology.joint_names[column.head],
            )
            why = "The moments of the girders at this joint, and of the column above it."
            others, moment = work.balance(column.head, name, why)
            work.set_moments(column.member, ZERO if column.pinned else moment, moment)
            shears[column.member] = trace.put(
                -work.frame.clockwise * moment / work.arm(column),
                SHEAR,
                name,
                why="The end moment over its distance from the point of inflection.",
            )
            sheet.add(name, joint, others, moment, shears[column.member])
        sheet.rule_off()
    sheet.show(trace)
    return shears
