"""The loads as statics sees them: the real ones, and the unit load of each question."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from methods.mechanics.equilibrium import Action
from methods.model import span_loads
from methods.model.loads import Imposed, Load
from methods.model.structure import Find, Structure
from methods.model.vectors import (
    CLOCKWISE,
    NONE,
    Vector,
    dot,
    times,
)
from methods.working.forces.geometry import Geometry, Station
from tracer.errors import HandtraceError
from tracer.rules import ONE, ZERO, Cells, Rule


@dataclass(frozen=True, eq=False)
class Spread:
    """A load from `near` to `far`; `far_size` is None where it is uniform."""

    near: Station
    far: Station
    size: Rule
    far_size: Rule | None
    force: Vector
    resultants: tuple[Action, ...]


@dataclass
class Loads:
    actions: list[Action] = field(default_factory=list)
    spreads: list[Spread] = field(default_factory=list)


def axis_of(structure: Structure, turning: Load | Find) -> Vector:
    """The axis of a couple or a rotation."""
    return turning.direction if structure.kind == "grid" else times(turning.sense, CLOCKWISE)


def real_loads(geometry: Geometry) -> Loads:
    structure, given, loads = geometry.structure, geometry.given, Loads()
    for number, load in enumerate(structure.loads):
        if isinstance(load, span_loads.Spread):
            loads.spreads.append(_spread(geometry, number, load))
        elif not isinstance(load, Imposed):
            on: int | Station = load.on
            if not load.on_joint:
                on = geometry.station(load.on, load.reverse, given.at[number])
            if not load.turns:
                loads.actions.append(Action(on, given.size[number], load.direction))
            else:
                loads.actions.append(Action(on, given.size[number], NONE, axis_of(structure, load)))
    return loads


def _spread(geometry: Geometry, number: int, load: span_loads.Spread) -> Spread:
    given, member, side = geometry.given, load.on, int(load.reverse)
    near, far = (
        geometry.station(member, side, cell) if cell else geometry.end(member, end)
        for cell, end in ((given.at[number], side), (given.to[number], 1 - side))
    )
    a, c = geometry.distance(near, side), geometry.distance(far, side)
    size, far_size = given.size[number], given.end_size[number] or None
    parts = load.resultants(size, given.end_size[number], a, c)
    force = times(load.intensity(geometry.structure.members[member].direction), load.direction)
    resultants = (Action(geometry.point(member, side, at), whole, force) for whole, at in parts)
    return Spread(near, far, size, far_size, force, tuple(resultants))


def unit_loads(geometry: Geometry, find: Find, at: Cells) -> Loads:
    """The load whose work is the movement asked for. `at` is its distance, if it has one."""
    return Loads(list(_unit_actions(geometry, find, at)))


def _unit_actions(geometry: Geometry, find: Find, at: Cells) -> Iterator[Action]:
    structure = geometry.structure
    if find.kind == "approach":
        assert find.joint is not None
        assert find.other is not None
        towards = structure.between(find.joint, find.other)
        yield Action(find.joint, ONE, towards)
        yield Action(find.other, ONE, times(-1, towards))
        return
    on: int | Station
    if find.member is None:
        assert find.joint is not None
        on = _turning_place(geometry, find) if find.kind == "rotation" else find.joint
    else:
        member, side = structure.members[find.member], int(find.reverse)
        length = geometry.length[find.member]
        if find.kind == "chord_rotation" or (find.kind == "rotation" and member.bar):
            across = times(find.sense, structure.upward(member.direction))
            yield Action(member.start, 1 / length, across)
            yield Action(member.end, 1 / length, times(-1, across))
            return
        if member.bar:  # it stays straight, so its joints share the load
            yield Action(member.joint(side), 1 - at / length, find.direction)
            yield Action(member.joint(1 - side), at / length, find.direction)
            return
        on = geometry.station(find.member, side, at) if at else geometry.end(find.member, side)
    if find.kind == "deflection":
        yield Action(on, ONE, find.direction)
    else:
        yield Action(on, ONE, NONE, axis_of(structure, find))


def _turning_place(geometry: Geometry, find: Find) -> int | Station:
    """A joint that has a rotation of its own, or else the one member end that turns there."""
    structure, joint = geometry.structure, find.joint
    assert joint is not None
    ends = [
        (number, side)
        for number, member in enumerate(structure.members)
        for side in (0, 1)
        if member.joint(side) == joint and not member.bar
    ]
    if any(not structure.members[member].released[side] for member, side in ends):
        return joint
    if len(ends) == 1:
        return geometry.end(*ends[0])
    named = " or ".join(f'"{structure.end_name(member, bool(side))}"' for member, side in ends)
    mend = f"Name the member's end: rotation = {named}." if ends else "Ask for a chord_rotation."
    raise HandtraceError(
        f'[[find]] "{find.name}": joint {structure.joints[joint].name} is a hinge, where each '
        f"member turns by its own angle. {mend}"
    )


def _point_of(geometry: Geometry, action: Action) -> int | Station:
    """A force on a member's end moves with the joint; a couple there may not, at a hinge."""
    on: int | Station = action.on
    if isinstance(on, int) or on.distance is not ZERO:
        return on
    member = geometry.structure.members[on.member]
    return on if any(action.couple) and member.released[on.side] else member.joint(on.side)


def without(geometry: Geometry, loads: Loads, unit: Loads) -> tuple[Loads, Rule]:
    """The loads less the one that acts just as the unit load does, and its size."""
    if len(unit.actions) == 1:
        dummy = unit.actions[0]
        point = _point_of(geometry, dummy)
        for action in loads.actions:
            along = dot(action.force, dummy.force) + dot(action.couple, dummy.couple)
            if abs(along) > 1 - 1e-12 and _point_of(geometry, action) == point:
                others = [other for other in loads.actions if other is not action]
                return Loads(others, loads.spreads), round(along) * action.size
    return loads, ZERO
