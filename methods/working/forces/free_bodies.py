"""The equations of statics in the order that a person takes them: one unknown at a time.

Where no equation has a single unknown, the fewest that will do are solved together.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from methods.mechanics.elimination import Elimination, Equation
from methods.mechanics.equilibrium import Action, Balance, force_sums, moment_sums
from methods.mechanics.stability import unstable
from methods.working.forces.released import Released, Unknown

_MOST_PIVOTS = 6


@dataclass(eq=False, kw_only=True)
class BodyEquation(Equation[Unknown]):
    balance: Balance
    body: str  # "joint C"; empty for the whole structure
    part: int | None  # None for the whole structure


class FreeBodies:
    """`blocks` are the sets of equations to be solved, in order; most have one."""

    def __init__(self, released: Released) -> None:
        self.released, self.geometry = released, released.geometry
        self.sums = self.geometry.sums
        self._known = {unknown for unknown in released.unknowns if unknown.redundant}
        self._bodies = list(self._free_bodies())
        self.blocks: list[Elimination[Unknown]] = []
        while len(self._known) < len(released.unknowns):
            block = next((b for b in map(self._eliminate, self._candidates()) if b.rows), None)
            if block is None:
                raise unstable("it is too near a mechanism for statics to find its forces")
            self.blocks.append(block)
            self._known |= {row.unknown for row in block.rows}
            self._bodies = [
                left for body in self._bodies if (left := [e for e in body if e.open(self._known)])
            ]

    def _free_bodies(self) -> Iterator[list[BodyEquation]]:
        released, names = self.released, [j.name for j in self.released.structure.joints]
        crossing: dict[int | None, list[tuple[Unknown, Action]]] = {None: []}
        for unknown in released.unknowns:
            parts = [released.part[released.vertex(action)] for action in unknown.actions]
            if len(parts) == 1:
                crossing[None].append((unknown, unknown.actions[0]))
            if len(set(parts)) == len(parts):
                for part, action in zip(parts, unknown.actions, strict=True):
                    crossing.setdefault(part, []).append((unknown, action))
        for its, held in crossing.items():
            vertices = [] if its is None else released.reach(its)
            lone = len(vertices) == 1 and vertices[0] < released.joints
            body = f"joint {names[vertices[0]]}" if lone else self._part_name(vertices)
            pivots = dict.fromkeys(released.joint(a) for u, a in held if not u.redundant)
            sums = [*force_sums(released.structure)]
            for pivot in list(pivots)[:_MOST_PIVOTS]:
                sums += moment_sums(released.structure, pivot)
            yield [
                BodyEquation(
                    each.words,
                    each.equation(held, (), self.geometry.lever).coefficients,
                    balance=each,
                    body=body,
                    part=its,
                )
                for each in sums
            ]

    def _part_name(self, vertices: list[int]) -> str:
        structure, count = self.released.structure, self.released.joints
        members = [structure.members[vertex - count] for vertex in vertices if vertex >= count]
        joints = sorted({joint for member in members for joint in (member.start, member.end)})
        names = [structure.joints[joint].name for joint in joints]
        names = names if len(names) < 6 else [*names[:3], "..."]
        return f"part {'-'.join(names)}" if names else ""

    def _candidates(self) -> Iterator[Sequence[BodyEquation]]:
        """Sets of equations that may be enough for their unknowns, the simplest first."""
        single = [
            (unknowns[0].restraint.kind != "reaction", equation)
            for body in self._bodies
            for equation in body
            if len(unknowns := equation.open(self._known)) == 1
        ]
        yield from ([equation] for _, equation in sorted(single, key=lambda pair: pair[0]))
        for body in self._bodies:
            if len({u for equation in body for u in equation.open(self._known)}) <= len(body):
                yield body
        pairs: dict[frozenset[Unknown], list[BodyEquation]] = {}
        for body in self._bodies:
            for equation in body:
                if len(unknowns := equation.open(self._known)) == 2:
                    pairs.setdefault(frozenset(unknowns), []).append(equation)
        yield from (equations for equations in pairs.values() if len(equations) > 1)
        yield [e for body in self._bodies for e in body if e.part is not None]

    def _scale(self, equation: BodyEquation, unknown: Unknown) -> float:
        """What makes a coefficient a pure number."""
        power = unknown.restraint.turns - (equation.balance.pivot is not None)
        return math.pow(self.geometry.extent, power)

    def _eliminate(self, equations: Sequence[BodyEquation]) -> Elimination[Unknown]:
        trace, total = self.sums.trace, self.sums.sum
        return Elimination(
            trace, equations, self._known, least=1e-10, scale=self._scale, total=total
        )
