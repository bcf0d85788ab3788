"""Members divided into portions, each with the origin that x runs from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from methods.model.vectors import Vector, X, cross, dot, times
from methods.working.forces.geometry import Station
from methods.working.forces.redundants import spellings
from methods.working.forces.released import Released
from tracer.errors import HandtraceError, suggest
from tracer.rules import Cells, add

End = tuple[int, int]  # a member, and the side that it is entered by


@dataclass(frozen=True, eq=False)
class Portion:
    """From `near` to `far` on the last member of `path`, which runs straight from the origin.

    A positive bending moment compresses the face that looks `up`.
    """

    label: str
    origin: int
    path: tuple[End, ...]
    near: Station
    far: Station
    along: Vector
    up: Vector

    @property
    def member(self) -> int:
        return self.near.member

    def passed(self, station: Station) -> bool:
        """Whether a station on the path lies between the origin and this portion."""
        if station.member != self.member:
            return True
        gap = self.near.place - station.place
        return (-gap if self.path[-1][1] else gap) >= 0


class Portions:
    def __init__(self, released: Released, origins: Sequence[str]) -> None:
        self.released, self.geometry = released, released.geometry
        self.structure = structure = released.structure
        self._x: dict[tuple[End, Station], Cells] = {}
        self._middle = sum(float(joint.at[0]) for joint in structure.joints) / len(structure.joints)
        # By vertex, the forces on it that statics has to find.
        self._holding: dict[int, list[tuple[int, bool]]] = {}
        for unknown in released.unknowns:
            for action in () if unknown.redundant else unknown.actions:
                held = released.joint(action), unknown.restraint.turns
                self._holding.setdefault(released.vertex(action), []).append(held)
        lines = list(self._lines())
        self._given = self._read_origins(lines, origins)
        self.all = [p for line in lines for run in self._runs(line) for p in self._divide(run)]
        self.of_member: dict[int, list[int]] = {}
        for row, portion in enumerate(self.all):
            self.of_member.setdefault(portion.member, []).append(row)

    def x(self, portion: Portion, station: Station) -> Cells:
        """How far a station on a portion's path is from its origin."""
        key = portion.path[0], station
        if key not in self._x:
            count = next(
                n for n, (member, _) in enumerate(portion.path) if member == station.member
            )
            spans = [self.geometry.length[member] for member, _ in portion.path[:count]]
            distance = self.geometry.distance(station, portion.path[count][1])
            self._x[key] = self.geometry.sums.trace.side_step(add((*spans, distance)))
        return self._x[key]

    def _joint(self, end: End) -> int:
        return self.structure.members[end[0]].joint(end[1])

    def _next(self, end: End) -> End | None:
        """The member that carries straight on from this one, with no other rigidly joined."""
        members, count = self.structure.members, self.released.joints
        joint = self._joint((end[0], 1 - end[1]))
        joined = [vertex - count for vertex in self.released.neighbours[joint]]
        if len(joined) != 2 or end[0] not in joined:
            return None
        other = sum(joined) - end[0]
        side = int(members[other].end == joint)
        gap = math.dist(members[other].away(side), members[end[0]].away(end[1]))
        # Their cross product is zero, and the workbook warns if it ceases to be.
        straight = gap < 1e-12 and not any(
            cross(members[other].direction, members[end[0]].direction)
        )
        return (other, side) if straight else None

    def _lines(self) -> Iterator[list[End]]:
        """Straight chains of members, each from its left or lower end."""
        seen: set[int] = set()
        for number, member in enumerate(self.structure.members):
            if member.bar or number in seen:
                continue
            line = [(number, int(member.direction < (0, 0, 0)))]
            while following := self._next(line[-1]):
                line.append(following)
            while before := self._next((line[0][0], 1 - line[0][1])):
                line.insert(0, (before[0], 1 - before[1]))
            seen.update(member for member, _ in line)
            yield line

    def _runs(self, line: list[End]) -> Iterator[list[End]]:
        """A line in lengths between its supports."""
        run = [line[0]]
        for end in line[1:]:
            if self._joint(end) in self._holding:
                yield run
                run = []
            run.append(end)
        yield run

    def _awkwardness(self, end: End) -> int:
        """A free end is the best origin, then a pin or hinge, then a corner, then a fixed end."""
        beyond, joint = self.released.beyond(*end), self._joint(end)
        held = [force for vertex in beyond for force in self._holding.get(vertex, ())]
        held += [f for f in self._holding.get(self.released.joints + end[0], ()) if f[0] == joint]
        if not held:
            return 0
        if any(at != joint for at, _ in held) or len(beyond) > 1:
            return 2
        return 3 if any(turns for _, turns in held) else 1

    def _divide(self, run: list[End]) -> Iterator[Portion]:
        members, back = self.structure.members, _reversed(run)
        left, right = self._awkwardness(run[0]), self._awkwardness(back[0])
        whole, before = sum(members[member].length for member, _ in run), 0.0
        for count, (member, side) in enumerate(run):
            length = members[member].length
            pairs = list(pairwise(self.geometry.stations[member][:: -1 if side else 1]))
            for number, (a, b) in enumerate(pairs, 1):
                middle = (a.place + b.place) / 2
                middle = before + (length - middle if side else middle)
                nearer_left = middle <= whole * (0.5 + 1e-9)
                from_left = nearer_left if left == right else left < right
                path = run[: count + 1] if from_left else back[: len(run) - count]
                path = self._given.get(member, path)
                near, far = (a, b) if path[-1][1] == side else (b, a)
                label = self.structure.end_name(member, bool(side))
                yield Portion(
                    f"{label} ({number})" if len(pairs) > 1 else label,
                    self._joint(path[0]),
                    tuple(path),
                    near,
                    far,
                    members[member].away(path[-1][1]),
                    self._up(member, side),
                )
            before += length

    def _up(self, member: int, side: int) -> Vector:
        """Sagging is positive; in a column, tension on the face towards the frame's middle."""
        its = self.structure.members[member]
        up = self.structure.upward(its.away(side))
        outside = self.structure.joints[its.start].at[0] > self._middle + 1e-9 * its.length
        return times(-1, up) if outside and abs(dot(up, X)) == 1 else up

    def _read_origins(self, lines: list[list[End]], origins: Sequence[str]) -> dict[int, list[End]]:
        """By member, the path that the user gave: "BA", or "AD" for all from A along to D."""
        if not origins:
            return {}
        known: dict[str, list[End]] = {}
        for line in (*lines, *map(_reversed, lines)):
            for first in range(len(line)):
                for last, (member, side) in enumerate(line[first:], first + 1):
                    ends = self._joint(line[first]), self._joint((member, 1 - side))
                    known |= dict.fromkeys(spellings(self.structure, *ends), line[first:last])
        folded = {name.casefold(): path for name, path in known.items()}
        given: dict[int, list[End]] = {}
        for name in origins if lines else ():
            path = known.get(name) or folded.get(name.casefold())
            if path is None:
                raise HandtraceError(
                    f'origins: "{name}" is not a member that bends, or a straight run of them '
                    f"with no hinge or branch. {suggest(name, [n for n in known if '-' in n])}"
                )
            for count, (member, _) in enumerate(path, 1):
                if member in given:
                    raise HandtraceError(
                        f"origins: member {self.structure.members[member].name} is given two "
                        "origins. Name it once."
                    )
                given[member] = path[:count]
        return given


def _reversed(line: list[End]) -> list[End]:
    return [(member, 1 - side) for member, side in reversed(line)]
