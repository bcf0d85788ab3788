"""The path that the load takes: a beam, a floor of a frame, or a chord of a truss."""

from collections import deque
from itertools import pairwise

from methods.model.structure import Member, Structure


def ends_of(member: Member) -> tuple[int, int]:
    """A member's joints with the left one first, or the lower one if it is upright."""
    forwards = member.direction[:2] > (0, 0)
    return (member.start, member.end) if forwards else (member.end, member.start)


def members_along(structure: Structure, deck: list[int]) -> list[int]:
    numbers = {ends_of(member): number for number, member in enumerate(structure.members)}
    return [numbers[pair] for pair in pairwise(deck)]


def _onward(structure: Structure, *, back: bool = False) -> dict[int, list[Member]]:
    """By joint, the members that lead from it to the right, or `back` to the left."""
    leading: dict[int, list[Member]] = {}
    for member in structure.members:
        if member.direction[0] and (structure.kind == "truss" or not member.bar):
            leading.setdefault(ends_of(member)[back], []).append(member)
    return leading


def _slope(member: Member) -> float:
    return member.direction[1] / member.direction[0]


def chord(structure: Structure, *, top: bool) -> list[int]:
    """The joints along the upper or lower outline of a truss."""
    up, joints, onward = (1 if top else -1), structure.joints, _onward(structure)
    deck = [min(range(len(joints)), key=lambda j: (joints[j].at[0], -up * joints[j].at[1]))]
    while deck[-1] in onward:
        deck.append(ends_of(max(onward[deck[-1]], key=lambda member: up * _slope(member)))[1])
    return deck


def floor(structure: Structure, joint: int | None, member: int | None = None) -> list[int]:
    """The line of beams through a member, or else the nearest to its head or to a joint."""
    right, left = _onward(structure), _onward(structure, back=True)
    deck = [joint or 0] if member is None else list(ends_of(structure.members[member]))
    if member is None or structure.members[member] not in right.get(deck[0], ()):
        deck = [_nearest(structure, deck[-1], {*right, *left})]
    while deck[-1] in right:
        deck.append(ends_of(min(right[deck[-1]], key=lambda beam: abs(_slope(beam))))[1])
    while deck[0] in left:
        deck.insert(0, ends_of(min(left[deck[0]], key=lambda beam: abs(_slope(beam))))[0])
    return deck


def _nearest(structure: Structure, start: int, wanted: set[int]) -> int:
    neighbours: dict[int, list[int]] = {}
    for member in structure.members:
        neighbours.setdefault(member.start, []).append(member.end)
        neighbours.setdefault(member.end, []).append(member.start)
    waiting, seen = deque([start]), {start}
    while waiting:
        joint = waiting.popleft()
        if joint in wanted:
            return joint
        waiting.extend(other for other in neighbours[joint] if other not in seen)
        seen.update(neighbours[joint])
    return start
