"""The forces that hold a structure, and the equilibrium of its joints as a matrix.

The matrix only makes choices: whether the structure stands, and which forces can be released.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from methods.mechanics.stability import unstable
from methods.model.loads import Couple
from methods.model.structure import Structure
from methods.model.vectors import (
    CLOCKWISE,
    FREEDOMS,
    NONE,
    Vector,
    Z,
    cross,
    dot,
    times,
)
from tracer.errors import HandtraceError
from tracer.rules import Array


@dataclass(frozen=True)
class Restraint:
    """A reaction at joint `on`; or the tension, torque or moment at a `side` of member `on`."""

    kind: Literal["reaction", "axial", "torque", "moment", "shear"]
    on: int
    side: int = 0
    freedom: str = ""
    spring: bool = False

    @property
    def turns(self) -> bool:
        return self.kind in ("torque", "moment") or self.freedom in ("rotation", "rx", "ry")

    def name(self, structure: Structure) -> str:
        """As --redundants takes it: "B.y", "B-C.moment", or "B-C" for a bar."""
        if self.kind == "reaction":
            return f"{structure.joints[self.on].name}.{self.freedom.replace('rotation', 'moment')}"
        end = structure.end_name(self.on, bool(self.side))
        return end if structure.members[self.on].bar else f"{end}.{self.kind}"


def moment_axis(structure: Structure, member: int, side: int) -> Vector:
    """Of a positive moment on a member's end: clockwise in a frame, sagging in a grid."""
    if structure.kind == "grid":
        return cross(Z, structure.members[member].away(side))
    return CLOCKWISE


def _restraints(structure: Structure) -> Iterator[Restraint]:
    for support in structure.supports:
        for freedom in structure.freedoms:
            if freedom in support.holds or freedom in support.springs:
                yield Restraint("reaction", support.joint, 0, freedom, freedom in support.springs)
    for number, member in enumerate(structure.members):
        yield Restraint("torque" if structure.kind == "grid" else "axial", number)
        for side in (0, 1):
            if not member.bar and not member.released[side]:
                yield Restraint("moment", number, side)


def degree_of(structure: Structure) -> int:
    """The degree of static indeterminacy, by counting."""
    restraints, joints = list(_restraints(structure)), len(structure.joints)
    if structure.kind != "frame":
        return len(restraints) - joints * len(structure.freedoms)
    return len(restraints) - 2 * joints - len(turning_joints(structure, restraints))


def turning_joints(structure: Structure, restraints: Iterable[Restraint]) -> set[int]:
    """Those that a moment holds; the others are bare pins."""
    return {
        r.on if r.kind == "reaction" else structure.members[r.on].joint(r.side)
        for r in restraints
        if r.turns
    }


class Equilibrium:
    """A column for each restraint, and a row for each freedom of a joint."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.restraints = list(_restraints(structure))
        self.scale = sum(m.length for m in structure.members) / len(structure.members)
        freedoms = structure.freedoms
        matrix = np.zeros((len(structure.joints), len(freedoms), len(self.restraints)))
        for column, restraint in enumerate(self.restraints):
            for joint, force, couple in self._on_joints(restraint):
                for row, freedom in enumerate(freedoms):
                    along, about = FREEDOMS[freedom]
                    matrix[joint, row, column] += dot(force, along) + dot(couple, about)
        self._used: Array = np.ones(matrix.shape[:2], dtype=bool)
        if structure.kind == "frame":
            self._used[:, 2] = matrix[:, 2].any(axis=1)
        self._matrix: Array = matrix[self._used]
        self._column = {restraint: n for n, restraint in enumerate(self.restraints)}
        self.degree = len(self.restraints) - len(self._matrix)

    def _on_joints(self, restraint: Restraint) -> Iterator[tuple[int, Vector, Vector]]:
        """Moments are in units of `scale`, so that all entries are of one size."""
        if restraint.kind == "reaction":
            yield restraint.on, *FREEDOMS[restraint.freedom]
            return
        member = self.structure.members[restraint.on]
        if restraint.kind == "moment":
            axis = moment_axis(self.structure, restraint.on, restraint.side)
            shear = times(self.scale / member.length, cross(axis, member.away(restraint.side)))
            yield member.joint(restraint.side), times(-1, shear), times(-1, axis)
            yield member.joint(1 - restraint.side), shear, NONE
            return
        for side in (0, 1):
            pull = member.away(side)
            yield (
                member.joint(side),
                *((pull, NONE) if restraint.kind == "axial" else (NONE, pull)),
            )

    def _columns(self, restraints: Sequence[Restraint]) -> Array:
        return self._matrix[:, [self._column[restraint] for restraint in restraints]]

    def surplus(self, restraints: Sequence[Restraint]) -> list[Restraint] | None:
        """Those not needed when the earlier ones are kept first; None if all are too few."""
        basis, count = np.zeros((len(self._matrix),) * 2), 0
        left = list(restraints)
        # One that barely holds the structure is kept only if nothing else will.
        for least in (1e-2, 1e-8):
            spare = []
            for restraint, column in zip(left, self._columns(left).T, strict=True):
                rest = column / np.linalg.norm(column)
                for _ in range(2):
                    rest = rest - (basis[:count] @ rest) @ basis[:count]
                if (size := np.linalg.norm(rest)) > least:
                    basis[count], count = rest / size, count + 1
                else:
                    spare.append(restraint)
            left = spare
        return left if count == len(basis) else None

    def mechanism(self, restraints: Sequence[Restraint]) -> str:
        """How the structure can move when only these hold it."""
        columns = np.column_stack((self._columns(restraints), np.zeros(len(self._matrix))))
        moves = np.zeros(self._used.shape)
        moves[self._used] = abs(np.linalg.svd(columns)[0][:, -1])
        shifts = [FREEDOMS[freedom][1] == NONE for freedom in self.structure.freedoms]
        moving = np.flatnonzero(moves[:, shifts].max(axis=1) > 1e-6).tolist()
        joints = moving or np.flatnonzero(moves.max(axis=1) > 1e-6).tolist()
        names = ", ".join(self.structure.joints[joint].name for joint in joints[:8])
        return (
            f"joint{'s' * (len(joints) > 1)} {names}{', ...' * (len(joints) > 8)} can "
            f"{'move' if moving else 'turn'} without straining any member"
        )

    def check_couples(self) -> None:
        for load in self.structure.loads:
            if isinstance(load, Couple) and not self._used[load.on].all():
                name = self.structure.joints[load.on].name
                raise unstable(
                    f"the couple on joint {name} acts on a hinge, which spins",
                    "Put it on the member that carries it: give member, moment and at = 0.",
                )

    def strainless(self) -> list[dict[Restraint, float]]:
        """The sets of forces in balance that only stretch frame members, which are rigid."""
        members = self.structure.members
        rigid = [
            r
            for r in self.restraints
            if (r.kind == "reaction" and not r.spring)
            or (r.kind == "axial" and not members[r.on].bar)
        ]
        if self.structure.kind != "frame" or not self.degree or not rigid:
            return []
        _, sizes, states = np.linalg.svd(self._columns(rigid))
        rank = int((sizes > 1e-8).sum())
        return [dict(zip(rigid, state.tolist(), strict=True)) for state in states[rank:]]


def listed(names: Iterable[str]) -> str:
    """Names in a sentence: "A, B and C"."""
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def would_stretch(names: Iterable[str]) -> HandtraceError:
    return HandtraceError(
        f"The support movement, temperature or misfit would stretch {listed(names)}, and frame "
        "members are taken not to stretch. Let a support slide, or add --axial-terms with an EA."
    )
