"""A determinate structure as rigid parts, held by reactions, bars and the forces at its cuts.

Parts are found in a graph with a vertex for each joint and then for each member, joined where a
member's end is rigid. The releases leave no ring in it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from methods.mechanics.determinacy import Constraint, moment_axis, turning_joints
from methods.mechanics.equilibrium import Action
from methods.model.vectors import NONE, Vector, times
from methods.working.forces.geometry import Geometry
from methods.working.forces.redundants import Choice
from tracer.rules import ONE


@dataclass(frozen=True, eq=False)
class Unknown:
    """A force for statics to find, or a redundant, with what one unit of it does."""

    restraint: Constraint
    name: str
    actions: tuple[Action, ...]
    redundant: bool
    bar: bool = False


class Released:
    """`clockwise` is the user's sign of end moments and reaction moments."""

    def __init__(
        self, geometry: Geometry, choice: Choice, clockwise: int, letters: Sequence[str]
    ) -> None:
        self.letters = letters  # of a bar's real force, and of that from a unit load
        self.geometry, self.structure, self.choice = geometry, geometry.structure, choice
        self._clockwise = clockwise if self.structure.kind == "frame" else 1
        self._released = set(choice.released)
        self.joints = len(self.structure.joints)
        self.cuts = self._cuts()
        self.neighbours: list[list[int]] = [[] for _ in range(self.joints + len(geometry.length))]
        for number, member in enumerate(self.structure.members):
            for side in (0, 1):
                if not member.bar and (number, side) not in self.cuts:
                    self.neighbours[self.joints + number].append(member.joint(side))
                    self.neighbours[member.joint(side)].append(self.joints + number)
        self.unknowns = list(self._unknowns())
        self.unknown = {unknown.restraint: unknown for unknown in self.unknowns}
        self.redundants = [self.unknown[restraint] for restraint in choice.redundants]
        self.part: dict[int, int] = {}  # by vertex, the first vertex of its part
        for vertex in range(len(self.neighbours)):
            if vertex not in self.part:
                self.part |= dict.fromkeys(self.reach(vertex), vertex)

    def vertex(self, action: Action) -> int:
        return action.on if isinstance(action.on, int) else self.joints + action.on.member

    def joint(self, action: Action) -> int:
        """The joint at which an unknown's action stands."""
        on = action.on
        return on if isinstance(on, int) else self.structure.members[on.member].joint(on.side)

    def reach(self, start: int, avoiding: int | None = None) -> list[int]:
        """The vertices rigidly joined to one, not by way of `avoiding`."""
        found, seen = [start], {start, avoiding}
        for vertex in found:
            for other in self.neighbours[vertex]:
                if other not in seen:
                    seen.add(other)
                    found.append(other)
        return found

    def beyond(self, member: int, side: int) -> list[int]:
        """The vertices that hang on one end of a member."""
        if (member, side) in self.cuts:
            return []
        return self.reach(self.structure.members[member].joint(side), self.joints + member)

    def _cuts(self) -> dict[tuple[int, int], bool]:
        """The member ends parted from their joints, and whether the axial force is taken there."""
        members = self.structure.members
        cuts = {(r.on, r.side): False for r in self._released if r.kind == "moment"}
        for restraint in self.choice.released:
            member = members[restraint.on] if restraint.kind in ("axial", "torque") else None
            if member and not member.bar:
                hinged = [(restraint.on, side) in cuts or member.released[side] for side in (0, 1)]
                cuts[restraint.on, int(hinged == [False, True])] = True
        turning = turning_joints(self.structure, self.choice.restraints)
        for number, member in enumerate(members):
            for side in (0, 1):
                if member.released[side] and not member.bar and (number, side) not in cuts:
                    # A bare pin carries no moment, so it may as well stay on one of its members.
                    if member.joint(side) in turning:
                        cuts[number, side] = False
                    turning.add(member.joint(side))
        return dict(sorted(cuts.items()))

    def _unknowns(self) -> Iterator[Unknown]:
        structure = self.structure
        for restraint in self.choice.restraints:
            name, redundant = restraint.name(structure), restraint in self._released
            if restraint.support:
                force, couple = restraint.support.force, restraint.support.couple
                action = Action(restraint.on, ONE, force, times(self._clockwise, couple))
                yield Unknown(restraint, name, (action,), redundant)
            elif (member := structure.members[restraint.on]).bar:
                pulls = (Action(member.joint(side), ONE, member.away(side)) for side in (0, 1))
                yield Unknown(restraint, name, tuple(pulls), redundant, bar=True)
        for (number, side), slides in self.cuts.items():
            for restraint, force, couple in self._across_cut(number, side):
                name = restraint.name(structure)
                if restraint.kind in ("axial", "torque"):
                    # The redundant is the member's, whichever end it is taken at.
                    restraint = Constraint(restraint.kind, number, 0 if slides else 2 + side)
                actions = (
                    Action(self.geometry.end(number, side), ONE, force, couple),
                    Action(
                        structure.members[number].joint(side),
                        ONE,
                        times(-1, force),
                        times(-1, couple),
                    ),
                )
                yield Unknown(restraint, name, actions, restraint in self._released)

    def _across_cut(self, number: int, side: int) -> Iterator[tuple[Constraint, Vector, Vector]]:
        """What a joint does to the end of a member."""
        structure, member = self.structure, self.structure.members[number]
        outward = member.away(1 - side)
        if structure.kind == "grid":
            yield Constraint("torque", number, side), NONE, outward
        else:
            yield Constraint("axial", number, side), outward, NONE
        yield Constraint("shear", number, side), structure.upward(member.away(side)), NONE
        if not member.released[side]:
            axis = times(self._clockwise, moment_axis(structure, number, side))
            yield Constraint("moment", number, side), NONE, axis
