"""Places on the structure, and the distances between them as rules."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from methods.model.given import Given
from methods.model.vectors import Vector, dot, less
from methods.working.forces.sums import Sums
from tracer.build import maximum
from tracer.measure import tidy
from tracer.rules import ZERO, Cells, Rule, add, rule

_SAME = 1e-9


@dataclass(frozen=True, eq=False)
class Station:
    """A point on a member, `distance` from its `side`; `place` is how far from its start."""

    member: int
    side: int
    distance: Rule
    place: float


class Geometry:
    def __init__(self, sums: Sums, given: Given) -> None:
        self.sums, self.given, self.structure = sums, given, given.geometry.measured
        self.length = list(given.length)
        joints, members = self.structure.joints, self.structure.members
        self.extent = max(math.dist(joint.at, joints[0].at) for joint in joints)
        self._reach = max(self.extent, *(abs(x) for joint in joints for x in joint.at))
        # By member, in order: its ends and the points where its bending moment changes its law.
        self.stations = [
            [Station(number, 0, ZERO, 0.0), Station(number, 1, ZERO, member.length)]
            for number, member in enumerate(members)
        ]
        self._merged: list[tuple[Station, Station]] = []
        if given.geometry.by_spans:
            order = sorted(range(len(joints)), key=lambda joint: joints[joint].at)
            self._rank = {joint: number for number, joint in enumerate(order)}
            spans = sorted(
                range(len(members)),
                key=lambda n: min(self._rank[members[n].start], self._rank[members[n].end]),
            )
            self._spans = [self.length[member] for member in spans]

    def end(self, member: int, side: int) -> Station:
        return self.stations[member][-side]

    def point(self, member: int, side: int, distance: Rule) -> Station:
        """A point that does not divide its member."""
        away = float(self.sums.trace.value(distance))
        place = self.structure.members[member].length - away if side else away
        return Station(member, side, distance, place)

    def station(self, member: int, side: int, distance: Cells) -> Station:
        """Divide a member at a point, unless it is divided there already."""
        new, known = self.point(member, side, distance), self.stations[member]
        for station in known:
            if abs(station.place - new.place) <= _SAME * known[-1].place:
                self._merged.append((station, new))
                return station
        known.append(new)
        known.sort(key=lambda station: station.place)
        return new

    def distance(self, station: Station, side: int) -> Rule:
        """How far a station is from one end of its member."""
        if side == station.side:
            return station.distance
        return self.length[station.member] - station.distance

    def lever(self, on: int | Station, pivot: int, direction: Vector) -> Rule:
        """How far a joint or a station lies beyond a pivot, measured along a direction."""
        if isinstance(on, int):
            return self._lever(on, pivot, direction)
        member, side = self.structure.members[on.member], on.side
        if on.distance is not ZERO and member.joint(1 - side) == pivot:
            side = 1 - side
        along = tidy(dot(member.away(side), direction)) * self.distance(on, side)
        return self.sums.sum((self._lever(member.joint(side), pivot, direction), along))

    def _lever(self, joint: int, pivot: int, direction: Vector) -> Rule:
        if self.given.geometry.by_spans:
            near, far = self._rank[pivot], self._rank[joint]
            spans = add(self._spans[min(near, far) : max(near, far)])
            return tidy(direction[0] * (1 if far > near else -1)) * spans
        joints = self.structure.joints
        arm = dot(less(joints[joint].at, joints[pivot].at), direction)
        return rule(tidy(arm, self._reach))

    def guard(self) -> None:
        """Have the workbook warn once the stations no longer lie as they did."""
        gaps = [
            self.distance(near, 0) - self.distance(far, 0)
            for stations in self.stations
            if len(stations) > 2
            for near, far in pairwise(stations)
        ]
        gaps += [abs(self.distance(a, 0) - self.distance(b, 0)) for a, b in self._merged]
        self.guard_gaps(
            gaps,
            "A load or a point asked for has left its member, passed another, or parted from one "
            "at the same place, so the portions have changed. Solve the problem again.",
        )

    def guard_gaps(self, gaps: Iterable[Rule], message: str) -> None:
        """Warn when any of these distances becomes positive."""
        if listed := list(gaps):
            slack = float(f"{_SAME * self.extent:.0e}")
            self.sums.trace.guard(lambda: maximum(*listed) - slack, message)
