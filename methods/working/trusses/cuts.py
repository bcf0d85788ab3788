"""Finding a cut through a plane truss that gives one force from one equation.

Every other unknown force across the cut must pass through one *centre*, which is at infinity
when they are parallel. Reactions are links to one more joint, the ground.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from methods.working.trusses.layout import Layout
from tracer.rules import Array

_NOTHING = 1e-9
_USUAL_BARS = 3


@dataclass(frozen=True)
class Centre:
    """Moments are taken about `joint`, or else where two forces' `lines` meet.

    With one line, forces are resolved at right angles to it; with none, along the force sought.
    """

    joint: int | None = None
    lines: tuple[int, ...] = ()


@dataclass(frozen=True)
class Cut:
    force: int  # the one that it gives
    body: frozenset[int]  # the joints of the free body
    crossing: tuple[int, ...]  # the bars that are cut and the reactions on the body
    centre: Centre
    passing: frozenset[int]  # those of `crossing` that pass through the centre

    @property
    def needs(self) -> list[int]:
        return [f for f in self.crossing if f != self.force and f not in self.passing]


class Cutter:
    """Plans the cuts for the `asked` bars. `loaded` are the joints with loads."""

    def __init__(self, layout: Layout, asked: list[int], loaded: Collection[int]) -> None:
        self.layout, self.asked, self.loaded = layout, asked, set(loaded)
        self.ground = len(layout.joint_names)
        self.links: list[list[int]] = layout.ends.tolist()
        self.links += [[joint, self.ground] for joint, _ in layout.restraints]
        self.joined: list[list[tuple[int, int]]] = [[] for _ in range(self.ground + 1)]
        for force, (a, b) in enumerate(self.links):
            self.joined[a].append((force, b))
            self.joined[b].append((force, a))
        # Homogeneous coordinates, in which parallel lines meet like any others.
        places = layout.places - layout.places.mean(axis=0)
        self.points = np.column_stack((places / abs(places).max(), np.ones(self.ground)))
        towards = np.column_stack((layout.direction, np.zeros(len(self.links))))
        self.lines: Array = np.cross(self.points[[a for a, _ in self.links]], towards)

    def plan(self, known: Collection[int]) -> list[Cut] | int:
        """The cuts in order, with any that only prepare others; or the bar that none reaches."""
        cuts: dict[int, Cut] = {}
        asked = [bar for bar in self.asked if bar not in known]
        for bar in asked:
            cut = self._best(bar, set(known)) or self._best(bar, {*known, *cuts})
            if bar not in cuts and cut:
                cuts[bar] = cut
        for bar in asked:
            while bar not in cuts:
                found = {*known, *cuts}
                nearest = (force for force in self._outwards(bar) if force not in found)
                cut = next(filter(None, (self._best(force, found) for force in nearest)), None)
                if cut is None:
                    return bar
                cuts[cut.force] = cut
        needed = set(self.asked)
        for cut in reversed(cuts.values()):
            if cut.force in needed:
                needed |= set(cut.needs)
        return [cut for cut in cuts.values() if cut.force in needed]

    def _outwards(self, bar: int) -> list[int]:
        """Every force, beginning with a bar and those nearest to it."""
        middles = np.array(
            [self.points[[a, b if b < self.ground else a]].sum(0) for a, b in self.links]
        )
        distance = np.linalg.norm(middles - middles[bar], axis=1).round(9)
        return [bar, *distance.argsort(kind="stable").tolist()]

    def _reach(self, start: int, without: Collection[int]) -> dict[int, tuple[int, int]]:
        """The joints still joined to one, each with the link and the joint that led to it."""
        reached, queue = {start: (-1, start)}, [start]
        for joint in queue:
            for force, other in self.joined[joint]:
                if other not in reached and force not in without:
                    reached[other] = force, joint
                    queue.append(other)
        return reached

    def _path(self, force: int, without: set[int]) -> list[int]:
        """The fewest other links between a force's ends. A cut must cross one of them."""
        start, joint = self.links[force]
        reached, path = self._reach(start, without | {force}), []
        while joint in reached and joint != start:
            link, joint = reached[joint]
            path.append(link)
        return path

    def _through(self, point: Array) -> set[int]:
        misses = abs(self.lines @ point) / np.linalg.norm(point)
        return set(np.flatnonzero(misses < _NOTHING).tolist())

    def _centres(self, force: int, known: set[int]) -> Iterator[tuple[Centre, Array]]:
        path = self._path(force, known)
        if not path:
            x, y = self.layout.direction[force]
            yield Centre(), np.array([-y, x, 0])
        for first in path:
            ends = [joint for joint in self.links[first] if joint != self.ground]
            yield from ((Centre(joint), self.points[joint]) for joint in ends)
            yield Centre(None, (first,)), np.append(self.layout.direction[first], 0)
            in_line = abs(np.cross(self.lines, self.lines[first])).max(axis=1) < _NOTHING
            for second in self._path(force, known | set(np.flatnonzero(in_line).tolist())):
                point = np.cross(self.lines[first], self.lines[second])
                if abs(point[2]) > _NOTHING:
                    at = abs(self.points - point / point[2]).max(axis=1) < _NOTHING
                    joint = int(at.argmax()) if at.any() else None
                    yield Centre(joint, () if at.any() else (first, second)), point

    def _cuts(self, force: int, known: set[int]) -> Iterator[Cut]:
        everything = frozenset(range(self.ground + 1))
        reactions = {each for each in known if each >= self.layout.bars}
        for centre, point in self._centres(force, known):
            passing = self._through(point)
            if force in passing:
                continue
            for start, other in (self.links[force], self.links[force][::-1]):
                side = frozenset(self._reach(start, known | passing | {force}))
                if other in side:
                    break
                # What hangs on this side alone goes with it, so that the cut is one line.
                links = {link for joint in side for link, _ in self.joined[joint]}
                rest = frozenset(self._reach(other, links | reactions))
                for body in (rest, everything - rest, everything - rest - {self.ground}):
                    crossing = tuple(
                        link for link, (a, b) in enumerate(self.links) if (a in body) != (b in body)
                    )
                    cut = Cut(force, body, crossing, centre, frozenset(passing & set(crossing)))
                    if self.ground not in body and force in crossing and set(cut.needs) <= known:
                        yield cut

    def _best(self, force: int, known: set[int]) -> Cut | None:
        """The cut that a person would take: few bars, those asked for, and the simpler side."""

        def effort(cut: Cut) -> tuple[int | float, ...]:
            bars = [link for link in cut.crossing if link < self.layout.bars]
            others = len(cut.crossing) - len(bars) + len(cut.body & self.loaded)
            return (
                max(len(bars), _USUAL_BARS),
                -len(set(bars) & set(self.asked)),
                len(cut.body) == 1,
                others,
                self.points[list(cut.body), 0].mean(),
                len(cut.centre.lines),
            )

        return min(self._cuts(force, known), key=effort, default=None)
