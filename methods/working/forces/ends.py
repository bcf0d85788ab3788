"""The forces at the members' ends, read from the portions of one case."""

from itertools import product

from methods.mechanics.determinacy import Constraint
from methods.model.quantities import AXIAL_FORCE, END_MOMENT
from methods.model.vectors import CLOCKWISE, cross, dot
from methods.working.forces.analysis import Analysis
from methods.working.forces.cases import Case
from methods.working.forces.curves import Resultant
from methods.working.forces.portions import Portion
from tracer.measure import tidy
from tracer.rules import ZERO, Rule


def bending_ends(analysis: Analysis) -> dict[str, tuple[int, int]]:
    """By name, the member and the side of each end that is not a bar's."""
    structure = analysis.structure
    return {
        structure.end_name(number, bool(side)): (number, side)
        for number, member in enumerate(structure.members)
        for side in (0, 1)
        if not member.bar
    }


def _inside(
    analysis: Analysis, case: Case, member: int, side: int, resultant: Resultant
) -> tuple[Portion, list[Rule]]:
    """The portion at an end, and the terms of a force just inside the member there."""
    portions, station = analysis.portions, analysis.geometry.end(member, side)
    row, portion = next(
        (row, portion)
        for row in portions.of_member[member]
        if station in ((portion := portions.all[row]).near, portion.far)
    )
    return portion, analysis.effects.along(resultant, case, row).at(portions.x(portion, station))


def in_grid(analysis: Analysis, case: Case, member: int, side: int, resultant: Resultant) -> Rule:
    """The sagging moment or the torque just inside an end."""
    return analysis.sums.sum(_inside(analysis, case, member, side, resultant)[1])


def end_moment(analysis: Analysis, case: Case, member: int, side: int) -> Rule:
    """In a frame: from M(x) at that end, less any couple that acts just there."""
    if member in analysis.effects.bars or analysis.structure.members[member].released[side]:
        return ZERO
    if (member, side) in analysis.released.cuts:
        return case.forces[analysis.released.unknown[Constraint("moment", member, side)]]
    station = analysis.geometry.end(member, side)
    portion, moment = _inside(analysis, case, member, side, "bending")
    sign = round(dot(cross(portion.up, portion.along), CLOCKWISE))
    sign *= 1 if station is portion.near else -1
    couples = [-dot(a.couple, CLOCKWISE) * a.size for a in case.applied if a.on is station]
    return analysis.options.clockwise * analysis.sums.sum(
        [*(sign * term for term in moment), *couples]
    )


def _first_tension(analysis: Analysis, case: Case, member: int) -> Rule:
    """At the joint named first, outside any load that acts just there."""
    sums, station = analysis.sums, analysis.geometry.end(member, 0)
    along = analysis.geometry.structure.members[member].direction
    loads = [tidy(dot(a.force, along)) * a.size for a in case.applied if a.on is station]
    return sums.sum([*_inside(analysis, case, member, 0, "axial")[1], *loads])


def record(analysis: Analysis, case: Case) -> None:
    """Give a case's reactions, axial forces and end moments as results."""
    trace, structure, bars = analysis.trace, analysis.structure, analysis.effects.bars
    reactions = trace.results["reactions"] = {}
    for unknown in analysis.released.unknowns:
        if unknown.restraint.kind == "reaction":
            joint, _, freedom = unknown.name.rpartition(".")
            reactions.setdefault(joint, {})[freedom] = case.cell(unknown)
    if structure.kind == "grid":
        return
    trace.results["axial"] = {
        member.name: case.cell(bars[number])
        if member.bar
        else trace.put(_first_tension(analysis, case, number), AXIAL_FORCE, member.name)
        for number, member in enumerate(structure.members)
    }
    if structure.kind == "frame":
        moments = trace.results["end_moments"] = {}
        for member, side in product(range(len(structure.members)), (0, 1)):
            name = structure.end_name(member, bool(side))
            moments[name] = trace.put(end_moment(analysis, case, member, side), END_MOMENT, name)
