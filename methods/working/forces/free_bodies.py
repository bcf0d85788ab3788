"""The equations of statics in the order that a person takes them: one unknown at a time.

Where no equation has a single unknown, the fewest that will do are solved together.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from methods.mechanics.stability import unstable
from methods.model.vectors import FREEDOMS, NONE, Vector, dot
from methods.working.forces.loads import Action, moment_about
from methods.working.forces.released import Released, Unknown
from tracer.rules import ZERO, Rule, rule

_MOST_PIVOTS = 6


@dataclass(eq=False)
class Equation:
    """The balance of a free body along a direction, or about an axis through `pivot`."""

    words: str  # "ΣM about A"
    body: str  # "joint C"; empty for the whole structure
    part: int | None  # None for the whole structure
    direction: Vector
    pivot: int | None
    coefficients: dict[Unknown, Rule] = field(default_factory=dict)


@dataclass(eq=False)
class Row:
    """An equation less `multiples` of earlier rows, which then gives `unknown`."""

    equation: Equation
    coefficients: dict[Unknown, Rule]
    multiples: list[tuple["Row", Rule]] = field(default_factory=list)
    unknown: Unknown = field(init=False)


class FreeBodies:
    """`blocks` are the sets of rows to be solved, in order; most have one row."""

    def __init__(self, released: Released) -> None:
        self.released, self.geometry = released, released.geometry
        self.pen = self.geometry.pen
        self._open = {unknown for unknown in released.unknowns if not unknown.redundant}
        self._bodies = list(self._free_bodies())
        self.blocks: list[list[Row]] = []
        while self._open:
            block = next(filter(None, map(self._eliminate, self._candidates())), None)
            if block is None:
                raise unstable("it is too near a mechanism for statics to find its forces")
            self.blocks.append(block)
            self._open -= {row.unknown for row in block}
            self._bodies = [
                left for body in self._bodies if (left := [e for e in body if self._unknown_in(e)])
            ]

    def work(self, equation: Equation, action: Action) -> Rule:
        """What one unit of an action adds to an equation."""
        if equation.pivot is None:
            return rule(self.pen.number(dot(action.force, equation.direction)))
        return moment_about(self.geometry, action, equation.pivot, equation.direction)

    def _free_bodies(self) -> Iterator[list[Equation]]:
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
            equations = list(self._equations(body, its, list(pivots)[:_MOST_PIVOTS]))
            for equation in equations:
                works = ((unknown, self.work(equation, action)) for unknown, action in held)
                equation.coefficients = {u: work for u, work in works if work is not ZERO}
            yield equations

    def _part_name(self, vertices: list[int]) -> str:
        structure, count = self.released.structure, self.released.joints
        members = [structure.members[vertex - count] for vertex in vertices if vertex >= count]
        joints = sorted({joint for member in members for joint in (member.start, member.end)})
        names = [structure.joints[joint].name for joint in joints]
        names = names if len(names) < 6 else [*names[:3], "..."]
        return f"part {'-'.join(names)}" if names else ""

    def _equations(self, body: str, part: int | None, pivots: list[int]) -> Iterator[Equation]:
        structure = self.released.structure
        freedoms = structure.freedoms
        for freedom in freedoms:
            if (direction := FREEDOMS[freedom][0]) != NONE:
                yield Equation(f"ΣF{freedom}", body, part, direction, None)
        axes = {"": FREEDOMS["rotation"][1]}
        if "z" in freedoms:
            axes = {axis: FREEDOMS[axis][0] for axis in ("xy" if "rx" in freedoms else "xyz")}
        for pivot in pivots:
            for axis, direction in axes.items():
                words = f"ΣM{axis} about {structure.joints[pivot].name}"
                yield Equation(words, body, part, direction, pivot)

    def _unknown_in(self, equation: Equation) -> list[Unknown]:
        return [unknown for unknown in equation.coefficients if unknown in self._open]

    def _candidates(self) -> Iterator[Sequence[Equation]]:
        """Sets of equations that may be enough for their unknowns, the simplest first."""
        single = [
            (unknowns[0].restraint.kind != "reaction", equation)
            for body in self._bodies
            for equation in body
            if len(unknowns := self._unknown_in(equation)) == 1
        ]
        yield from ([equation] for _, equation in sorted(single, key=lambda pair: pair[0]))
        for body in self._bodies:
            if len({u for equation in body for u in self._unknown_in(equation)}) <= len(body):
                yield body
        pairs: dict[frozenset[Unknown], list[Equation]] = {}
        for body in self._bodies:
            for equation in body:
                if len(unknowns := self._unknown_in(equation)) == 2:
                    pairs.setdefault(frozenset(unknowns), []).append(equation)
        yield from (equations for equations in pairs.values() if len(equations) > 1)
        yield [e for body in self._bodies for e in body if e.part is not None]

    def _size(self, row: Row, unknown: Unknown) -> float:
        """A coefficient as a pure number, to compare it with others."""
        power = unknown.restraint.turns - (row.equation.pivot is not None)
        value = float(self.pen.trace.value(row.coefficients[unknown]))
        return abs(value) * math.pow(self.geometry.extent, power)

    def _eliminate(self, equations: Sequence[Equation]) -> list[Row] | None:
        """Gaussian elimination, sparsest row first; None if the equations are not enough."""
        rows = [Row(e, {u: e.coefficients[u] for u in self._unknown_in(e)}) for e in equations]
        count = len({unknown for row in rows for unknown in row.coefficients})
        block: list[Row] = []
        while rows and len(block) < count:
            pivot = min(rows, key=lambda row: len(row.coefficients))
            rows.remove(pivot)
            sizes = {unknown: self._size(pivot, unknown) for unknown in pivot.coefficients}
            if max(sizes.values(), default=0) < 1e-10:
                continue
            pivot.unknown = max(sizes, key=sizes.__getitem__)
            block.append(pivot)
            for row in rows:
                if pivot.unknown in row.coefficients:
                    self._clear(row, pivot)
        return block if len(block) == count else None

    def _clear(self, row: Row, pivot: Row) -> None:
        pen = self.pen
        multiple = pen.trace.aside(
            row.coefficients.pop(pivot.unknown) / pivot.coefficients[pivot.unknown]
        )
        row.multiples.append((pivot, multiple))
        for unknown, coefficient in pivot.coefficients.items():
            if unknown is not pivot.unknown:
                left = pen.sum((row.coefficients.pop(unknown, ZERO), -multiple * coefficient))
                if left is not ZERO:
                    row.coefficients[unknown] = pen.trace.aside(left)
