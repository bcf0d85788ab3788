"""A structure made determinate and divided into portions, ready for any of the force methods."""

from collections.abc import Mapping, Sequence

from methods.model.options import Options
from methods.model.structure import Find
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
