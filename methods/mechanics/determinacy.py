"""The forces that hold a structure, and the equilibrium of its joints as a matrix.

The matrix only makes choices: whether the structure stands, and which forces can be released.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from methods.mechanics.rank import any_movement, independent, null_space
from methods.mechanics.stability import joints_in_words, unstable
from methods.model.loads import Couple
from methods.model.structure import Restraint, Structure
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
class Constraint:
    """A reaction at joint `on`; or the tension, torque or moment at a `side` of member `on`."""

    kind: Literal["reaction", "axial", "torque", "moment", "shear"]
    on: int
    side: int = 0
    support: Restraint | None = None  # of a reaction

    @property
    def freedom(self) -> str:
        return self.support.name if self.support else ""

    @property
    def spring(self) -> bool:
        return self.support is not None and self.support.stiffness is not None

    @property
    def turns(self) -> bool:
        return self.support.turns if self.support else self.kind in ("torque", "moment")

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


def _restraints(structure: Structure) -> Iterator[Constraint]:
    for support in structure.restraints:
        yield Constraint("reaction", support.joint, 0, support)
    for number, member in enumerate(structure.members):
        yield Constraint("torque" if structure.kind == "grid" else "axial", number)
        for side in (0, 1):
            if not member.bar and not member.released[side]:
                yield Constraint("moment", number, side)


def degree_of(structure: Structure) -> int:
    """The degree of static indeterminacy, by counting."""
    restraints, joints = list(_restraints(structure)), len(structure.joints)
    if structure.kind != "frame":
        return len(restraints) - joints * len(structure.freedoms)
    return len(restraints) - 2 * joints - len(turning_joints(structure, restraints))


def turning_joints(structure: Structure, restraints: Iterable[Constraint]) -> set[int]:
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

    def _on_joints(self, restraint: Constraint) -> Iterator[tuple[int, Vector, Vector]]:
        """Moments are in units of `scale`, so that all entries are of one size."""
        if restraint.support:
            yield restraint.on, restraint.support.force, restraint.support.couple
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

    def _columns(self, restraints: Sequence[Constraint]) -> Array:
        return self._matrix[:, [self._column[restraint] for restraint in restraints]]

    def surplus(self, restraints: Sequence[Constraint]) -> list[Constraint] | None:
        """Those not needed when the earlier ones are kept first; None if all are too few."""
        # One that barely holds the structure is kept only if nothing else will.
        kept = set(independent(self._columns(restraints).T, 1e-2, 1e-8))
        spare = [restraint for n, restraint in enumerate(restraints) if n not in kept]
        return spare if len(kept) == len(self._matrix) else None

    def mechanism(self, restraints: Sequence[Constraint]) -> str:
        """How the structure can move when only these hold it."""
        moves = np.zeros(self._used.shape)
        moves[self._used] = abs(any_movement(null_space(self._columns(restraints).T, 1e-6)))
        shifts = [FREEDOMS[freedom][1] == NONE for freedom in self.structure.freedoms]
        moving = np.flatnonzero(moves[:, shifts].max(axis=1) > 1e-6).tolist()
        joints = moving or np.flatnonzero(moves.max(axis=1) > 1e-6).tolist()
        names = joints_in_words(self.structure, joints)
        return f"{names} can {'move' if moving else 'turn'} without straining any member"

    def check_couples(self) -> None:
        for load in self.structure.loads:
            if isinstance(load, Couple) and not self._used[load.on].all():
                name = self.structure.joints[load.on].name
                raise unstable(
                    f"the couple on joint {name} acts on a hinge, which spins",
                    "Put it on the member that carries it: give member, moment and at = 0.",
                )

    def strainless(self) -> list[dict[Constraint, float]]:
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
        states = null_space(self._columns(rigid), 1e-8)
        return [dict(zip(rigid, state.tolist(), strict=True)) for state in states]


def listed(names: Iterable[str]) -> str:
    """Names in a sentence: "A, B and C"."""
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def would_stretch(names: Iterable[str]) -> HandtraceError:
    return HandtraceError(
        f"The support movement, temperature or misfit would stretch {listed(names)}, and frame "
        "members are taken not to stretch. Let a support slide, or add --axial-terms with an EA."
    )
