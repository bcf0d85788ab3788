"""A bent: two upright columns, and on top of them bars and perhaps a pin-ended girder."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

from methods.model.structure import Structure
from methods.model.topology import Topology
from tracer.errors import NotApplicable

# EA·L²/EI at which a bar's stretch is negligible, yet the equation methods keep their digits.
_STIFF = 1e6


@dataclass(frozen=True, eq=False)
class Chain:
    """A straight run of rigidly joined members, from its foot or its left end."""

    name: str
    members: list[int]
    joints: list[int]


def with_stiff_bars(structure: Structure) -> Structure:
    """The structure with bars that, for all purposes, do not stretch."""
    bending = max(member.section.EI or 1.0 for member in structure.members if not member.bar)
    longest = max(member.length for member in structure.members)
    stiffness = 10.0 ** math.ceil(math.log10(_STIFF * bending / longest**2))
    members = [
        replace(m, section=replace(m.section, EA=stiffness)) if m.bar else m
        for m in structure.members
    ]
    return replace(structure, members=members, terms=structure.terms | {"EA": structure.over})


class BentShape:
    def __init__(self, topology: Topology) -> None:
        self.topology, self.structure = topology, topology.structure
        self.pairs: list[list[int]] = topology.joints.tolist()
        self.at = [(joint.at[0], joint.at[1]) for joint in self.structure.joints]
        self.bars = [member for member, bar in enumerate(topology.bar.tolist()) if bar]
        supports = sorted(self.structure.supports, key=lambda support: self.at[support.joint])
        if len(supports) != 2 or any(s.springs or s.holds[:2] != ("x", "y") for s in supports):
            raise NotApplicable(
                "With pin-ended bars it works a bent, which stands on two fixed or pinned feet."
            )
        self._free = set(range(len(self.pairs))) - set(self.bars)
        self.columns = [self._chain("Column", support.joint, 1) for support in supports]
        self.fixed = [
            "rotation" in support.holds and not topology.released[column.members[0], 0]
            for support, column in zip(supports, self.columns, strict=True)
        ]
        self.girders: list[Chain] = []
        while self._free:
            first = min(self._free, key=lambda member: self.at[self.pairs[member][0]])
            self.girders.append(self._chain("Girder", self.pairs[first][0], 0))
        self._check_joints()
        self.crossed = self._crossed()
        self._check_count()

    def _chain(self, word: str, start: int, axis: int) -> Chain:
        topology, members, joints = self.topology, list[int](), [start]
        while onward := [
            m
            for m in self._free
            if self.pairs[m][0] == joints[-1] and not topology.along[m, 1 - axis]
        ]:
            if members and (topology.released[members[-1], 1] or topology.released[onward[0], 0]):
                raise NotApplicable(
                    f"A bent's columns and girder are continuous, and "
                    f"{topology.joint_names[joints[-1]]}"
                    " is a hinge."
                )
            self._free.remove(onward[0])
            members.append(onward[0])
            joints.append(self.pairs[onward[0]][1])
        if not members:
            raise NotApplicable(
                "A bent has two upright columns, joined by pin-ended bars or a level girder. "
                f"What meets {topology.joint_names[start]} is none of these."
            )
        return Chain(
            f"{word} {topology.joint_names[start]}-{topology.joint_names[joints[-1]]}",
            members,
            joints,
        )

    def _check_joints(self) -> None:
        topology = self.topology
        self.on_columns = {joint for column in self.columns for joint in column.joints}
        self.pins: list[tuple[Chain, int]] = []  # where a girder's end is pinned to a column
        tops = {column.joints[-1]: column.members[-1] for column in self.columns}
        for girder in self.girders:
            for side in (0, -1):
                joint = girder.joints[side]
                if joint not in self.on_columns:
                    continue
                hinged = joint in tops and topology.released[tops[joint], 1]
                if not hinged and not topology.released[girder.members[side], side]:
                    raise NotApplicable(
                        "A bent's girder is pinned to the columns, and it is rigidly joined at "
                        f"{topology.joint_names[joint]}."
                    )
                self.pins.append((girder, joint))
            if self.on_columns.intersection(girder.joints[1:-1]):
                raise NotApplicable(f"{girder.name} runs on past a column, which a bent's may not.")
        held = {joint for bar in self.bars for joint in self.pairs[bar]}
        held |= {joint for _, joint in self.pins}
        # For each column, how many of its members lie below the lowest brace.
        self.unsupported = []
        for column in self.columns:
            braced = [place for place, joint in enumerate(column.joints) if joint in held]
            if len(braced) < 2 or not braced[0]:
                raise NotApplicable(
                    f"{column.name} must be held at two levels above its foot, and not at the "
                    "foot, for the frame to act as a bent."
                )
            self.unsupported.append(braced[0])

    def _crossed(self) -> dict[int, int]:
        """For the second of two diagonals that cross, the first."""

        def parts(bar: int, other: int) -> bool:
            (x1, y1), (x2, y2) = (self.at[joint] for joint in self.pairs[bar])
            first, second = (
                (x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)
                for x, y in (self.at[joint] for joint in self.pairs[other])
            )
            return first * second < -1e-12 * float(self.topology.length[bar]) ** 4

        sloping = [bar for bar in self.bars if self.topology.along[bar].all()]
        crossed: dict[int, int] = {}
        for first, second in combinations(sloping, 2):
            opposed = self.topology.along[first, 1] * self.topology.along[second, 1] < 0
            fresh = {first, second}.isdisjoint({*crossed, *crossed.values()})
            if opposed and fresh and parts(first, second) and parts(second, first):
                crossed[second] = first
        return crossed

    def _check_count(self) -> None:
        chains = [*self.columns, *self.girders]
        hinged = len(self.at) - len({joint for chain in chains for joint in chain.joints})
        spare = len(self.bars) + 2 * len(self.pins) - (2 * hinged + 3 * len(chains) - 3)
        if spare <= 0:
            self.crossed = {}
        if spare != len(self.crossed):
            state = "too few bars to be rigid" if spare < 0 else "redundant bars"
            raise NotApplicable(f"The top of the bent has {state}, so statics cannot finish it.")
