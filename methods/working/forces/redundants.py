"""Choosing the redundants, as a person would or as the user names them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methods.mechanics.determinacy import Constraint, Equilibrium, degree_of, listed
from methods.mechanics.stability import unstable
from methods.model.structure import Structure
from tracer import limits
from tracer.errors import HandtraceError, NotApplicable, suggest

FORCES = ("moment", "shear", "force")  # the questions that are not movements
_LONG_BEAM = 4  # from this many redundants, the support moments are better than the reactions


@dataclass(frozen=True)
class Choice:
    """`redundants` have a flexibility. Each of `rigid` has none, and so no equation.

    A rigid one maps to the sizes of the redundants that go with one unit of it to bend nothing.
    """

    restraints: list[Constraint]
    redundants: list[Constraint]
    rigid: dict[Constraint, dict[Constraint, float]]
    added: list[Constraint]  # to the user's list, which was too short

    @property
    def released(self) -> list[Constraint]:
        return [*self.redundants, *self.rigid]


def check_size(structure: Structure) -> None:
    movements = sum(find.kind not in FORCES for find in structure.finds)
    _check_count(len(structure.members), limits.FORCE_MEMBERS, "members")
    _check_count(len(structure.loads), limits.FORCE_LOADS, "loads")
    _check_count(movements, limits.FORCE_MOVEMENTS, "movements asked for")
    _check_count(degree_of(structure), limits.REDUNDANTS, "redundants")
    if structure.kind == "grid" and any(m.bar or any(m.released) for m in structure.members):
        raise NotApplicable("A grid must have rigid joints. Remove its hinges, releases and bars.")


def _check_count(count: int, most: int, what: str) -> None:
    if count > most:
        raise NotApplicable(f"It works up to {most} {what}, and there are {count:,}.")


def choose(structure: Structure, names: Sequence[str], *, stretch: bool = False) -> Choice:
    """With `stretch`, frame members stretch, and every redundant has a flexibility."""
    equilibrium = Equilibrium(structure)
    order = sorted(equilibrium.restraints, key=_Preference(equilibrium))
    released = equilibrium.surplus(order)
    if released is None:
        raise unstable(equilibrium.mechanism(order))
    equilibrium.check_couples()
    asked = _named(equilibrium, names)
    if asked:
        kept = [restraint for restraint in order if restraint not in asked]
        released = equilibrium.surplus(kept)
        if released is None:
            degree = equilibrium.degree
            raise HandtraceError(
                f"redundants: with {listed(names)} released the structure is unstable, a "
                f"mechanism: {equilibrium.mechanism(kept)}. "
                + (
                    f"It has {degree} redundant{'s' * (degree > 1)}; choose "
                    f"{'fewer' if len(asked) > degree else 'others'}, or leave the option out."
                    if degree
                    else "It is determinate, so leave the option out."
                )
            )
    added = sorted(released, key=equilibrium.restraints.index)
    rigid = {} if stretch else _rigid(equilibrium.strainless(), asked, added)
    return Choice(
        equilibrium.restraints,
        [restraint for restraint in (*asked, *added) if restraint not in rigid],
        rigid,
        [restraint for restraint in added if asked and restraint not in rigid],
    )


class _Preference:
    """The order in which restraints are kept. Those that come too late are the redundants."""

    def __init__(self, equilibrium: Equilibrium) -> None:
        self.structure = structure = equilibrium.structure
        self.supported = {support.joint for support in structure.supports}
        main = max(structure.supports, key=lambda support: len(support.holds), default=None)
        self.main = main.joint if main else 0
        self.members_at = np.bincount([j for m in structure.members for j in (m.start, m.end)])
        bending = [member for member in structure.members if not member.bar]
        self.rings = len(bending) >= len({j for m in bending for j in (m.start, m.end)}) > 0
        sideways = sum(r.freedom == "x" for r in equilibrium.restraints) - 1
        self.long_beam = structure.is_beam and equilibrium.degree - sideways >= _LONG_BEAM

    def __call__(self, restraint: Constraint) -> tuple[float, ...]:
        joints = self.structure.joints
        if restraint.kind == "reaction":
            lift = {"y": 0, "z": 0, "x": 1}.get(restraint.freedom, 2)
            distance = math.dist(joints[restraint.on].at, joints[self.main].at)
            return self._stage(restraint), restraint.on != self.main, lift, -distance
        member = self.structure.members[restraint.on]
        if member.bar:  # diagonals go first
            stage = 1 if self.structure.kind == "truss" else 4
            return stage, sum(part != 0 for part in member.direction), restraint.on
        if self.long_beam and restraint.kind == "moment":
            joint = member.joint(restraint.side)
            left_end = (member.direction[0] > 0) != restraint.side
            return (3, left_end) if joint in self.supported else (1,)
        # Closed frames are cut through their beams, which leaves the columns as cantilevers.
        return 1, -round(abs(member.direction[1]), 6), restraint.on

    def _stage(self, reaction: Constraint) -> int:
        if self.long_beam:
            return 4 if reaction.turns else 2
        if reaction.spring:
            return 5
        hanger = self.structure.kind == "truss" and self.members_at[reaction.on] == 1
        return 0 if hanger or self.rings else 2


def _rigid(
    states: list[dict[Constraint, float]], asked: list[Constraint], added: list[Constraint]
) -> dict[Constraint, dict[Constraint, float]]:
    """For each state that bends nothing, the redundant that stands for it."""
    released = [*asked, *added]
    rows = np.array([[state.get(r, 0.0) for r in released] for state in states])
    weights = np.array([1e-4] * len(asked) + [1.0] * len(added))
    pivots = []
    for number, row in enumerate(rows):
        pivots.append(int((abs(row) * weights).argmax()))
        row /= row[pivots[-1]]
        others = np.arange(len(rows)) != number
        rows[others] -= np.outer(rows[others, pivots[-1]], row)
    return {
        released[pivot]: {
            r: float(size) for r, size in zip(released, row, strict=True) if abs(size) > 1e-9
        }
        for pivot, row in sorted(zip(pivots, rows, strict=True), key=lambda pair: pair[0])
    }


def spellings(structure: Structure, near: int, far: int) -> tuple[str, str]:
    a, b = structure.joints[near].name, structure.joints[far].name
    return f"{a}-{b}", a + b


def _named(equilibrium: Equilibrium, names: Sequence[str]) -> list[Constraint]:
    if not names:
        return []
    structure, known = equilibrium.structure, _all_names(equilibrium)
    folded = {name.casefold(): restraint for name, restraint in known.items()}
    asked: list[Constraint] = []
    for name in names:
        restraint = known.get(name) or folded.get(name.casefold())
        if restraint is None:
            choices = [r.name(structure) for r in equilibrium.restraints]
            raise HandtraceError(
                f'redundants: "{name}" is not a reaction, an end moment or a bar of this '
                f"structure. {suggest(name, choices)}"
            )
        if restraint in asked:
            raise HandtraceError(f'redundants: "{name}" is named twice. Name each one once.')
        asked.append(restraint)
    return asked


def _all_names(equilibrium: Equilibrium) -> dict[str, Constraint]:
    structure = equilibrium.structure
    known: dict[str, Constraint] = {}
    ends: dict[int, list[Constraint]] = {}
    for restraint in equilibrium.restraints:
        if restraint.kind == "reaction":
            known[restraint.name(structure)] = restraint
            known[f"{structure.joints[restraint.on].name}.{restraint.freedom}"] = restraint
            continue
        member, is_moment = structure.members[restraint.on], restraint.kind == "moment"
        for side in (restraint.side,) if is_moment else (0, 1):
            for end in spellings(structure, member.joint(side), member.joint(1 - side)):
                known[f"{end}.{restraint.kind}"] = restraint
                if member.bar or is_moment:
                    known[end] = restraint
        if is_moment:
            ends.setdefault(member.joint(restraint.side), []).append(restraint)
    # "B.moment" between two members is the moment on the one to the right, where it is sagging.
    for joint, its in ends.items():
        if len(its) == 2:
            right = max(
                its,
                key=lambda r: structure.joints[structure.members[r.on].joint(1 - r.side)].at,
            )
            known.setdefault(f"{structure.joints[joint].name}.moment", right)
    return known
