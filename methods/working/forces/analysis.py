"""A structure made determinate and divided into portions, ready for any of the force methods."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, islice, permutations
from typing import Any

from methods.model.options import Options
from methods.model.structure import Find, Structure
from methods.working.forces.cases import Case, reaction_rows, show_reactions
from methods.working.forces.curves import Resultant
from methods.working.forces.effects import Effects, Group, Lead
from methods.working.forces.free_bodies import FreeBodies
from methods.working.forces.geometry import Geometry
from methods.working.forces.loads import Loads, real_loads, unit_loads
from methods.working.forces.portions import Portions
from methods.working.forces.redundants import Choice
from methods.working.forces.released import Released, Unknown
from methods.working.forces.rigidities import Rigidities
from methods.working.forces.sums import Sums
from tracer.rules import Cells, Rule

_MOST_JOINTS = 30  # at which a wrong unit load is tried
_MOST_REDUNDANTS = 24  # other choices that a student's working is tried against


class Analysis:
    """`asked` are the movements wanted, with their distances; portions are divided at them.

    `terms` are the effects besides bending that strain frame members.
    """

    def __init__(
        self,
        rigidities: Rigidities,
        choice: Choice,
        options: Options,
        asked: Sequence[tuple[Find, Cells]] = (),
        terms: Sequence[Resultant] = (),
    ) -> None:
        given = rigidities.given
        self.trace, self.structure, self.options = given.trace, given.structure, options
        self.units, self.choice, self.sums = (
            self.structure.units,
            choice,
            Sums(given.trace, given.geometry),
        )
        self.geometry = Geometry(self.sums, given)
        self.loads = real_loads(self.geometry)
        self.asked = [find for find, _ in asked]
        self.unit_loads = [unit_loads(self.geometry, find, at) for find, at in asked]
        self.geometry.guard()
        self.released = Released(self.geometry, choice, options.clockwise, options.letters)
        self.bodies = FreeBodies(self.released)
        self.portions = Portions(self.released, options.origins)
        if any(len(stations) > 2 for stations in self.geometry.stations):
            self.trace.not_live.append("The portions keep their order and their origins.")
        self.effects = Effects(self.portions, rigidities, terms)
        self.groups = self.effects.groups
        self.trace.other_ways.append(self._other_ways)
        self.trace.misreadings = self._misreadings

    def _misreadings(self) -> Iterator[tuple[str, Structure]]:
        """The same structure, with a unit load at another joint or in another direction."""
        structure = self.structure
        for find in (find for find in self.asked if find.joint is not None):
            x, y, z = find.direction
            wrongs = [("the unit load in the wrong direction", replace(find, direction=(-y, x, z)))]
            wrongs += [(wrongs[0][0], replace(find, direction=(y, -x, z)))]
            for number, joint in enumerate(structure.joints[:_MOST_JOINTS]):
                words = f"the unit load at the wrong joint, {joint.name}"
                wrongs += [(words, replace(find, joint=number))] * (number != find.joint)
            for words, wrong in wrongs:
                yield (
                    words,
                    replace(structure, finds=[wrong if f is find else f for f in structure.finds]),
                )

    def _other_ways(self) -> Iterator[dict[str, Any]]:
        """Each redundant changed for another, and each origin at the other end."""
        structure, choice = self.structure, self.choice
        names = [restraint.name(structure) for restraint in choice.redundants]
        others = [r.name(structure) for r in choice.restraints if r not in choice.redundants]
        for count in range(1, min(len(names), 2) + 1):
            for kept in combinations(names, len(names) - count):
                for new in islice(combinations(others, count), _MOST_REDUNDANTS):
                    yield {"redundants": (*kept, *new)}
        for order in islice(permutations(names), 1, 6):
            yield {"redundants": order}
        ends = self.portions.of_member
        for portion in self.portions.all:
            own = structure.end_name(portion.member, bool(portion.path[-1][1]))
            back = structure.end_name(portion.member, not portion.path[-1][1])
            kept = tuple(name for name in self.options.origins if name not in (own, back))
            yield from ({"origins": (*kept, name)} for name in (back, own))
        for side in (False, True):
            yield {"origins": tuple(structure.end_name(member, side) for member in ends)}

    def real(self, redundants: Mapping[Unknown, Rule] | None = None, mark: str = "") -> Case:
        return Case(self.bodies, self.loads, redundants, mark=mark)

    def virtual(
        self, mark: str, loads: Loads | None = None, sizes: Mapping[Unknown, Rule] | None = None
    ) -> Case:
        return Case(self.bodies, loads or Loads(), sizes, mark=mark, virtual=True)

    def usual(self, *, couple: bool) -> float:
        """The size of a force or a couple in this problem, to tell small terms from noise."""
        extent = self.geometry.extent
        sizes = [*self.loads.actions, *(a for s in self.loads.spreads for a in s.resultants)]
        forces = (abs(self.trace.value(a.size)) / (extent if any(a.couple) else 1) for a in sizes)
        return (float(max(forces, default=0)) or 1.0) * (extent if couple else 1)

    def lead(self, group: Group) -> Lead:
        return Lead(self.sums, group, self.units.length)

    def show_reactions(self, id: str, title: str, cases: Mapping[str, Case]) -> None:
        """A column of reactions for each case."""
        unknowns = reaction_rows(list(cases.values()))
        columns = [(name, [case.cell(u) for u in unknowns]) for name, case in cases.items()]
        show_reactions(self.bodies, id, title, unknowns, columns, self.options.sign)
