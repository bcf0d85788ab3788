"""A truss's forces for the unit load at each deck joint. Rows of cells run along the deck."""

from functools import partial

import numpy as np

from methods.mechanics.elimination import solve_together
from methods.mechanics.equilibrium import Action
from methods.mechanics.flexibility import close_gaps, redundant_names
from methods.mechanics.linear import show_matrix
from methods.mechanics.rank import independent
from methods.model.quantities import FLEXIBILITY
from methods.working.trusses.arms import Arms, cut_in_words
from methods.working.trusses.cuts import Cut, Cutter
from methods.working.trusses.statics import TrussStatics
from methods.working.trusses.truss import Truss, tension_for_compression
from tracer.arithmetic import Kind
from tracer.build import stack, total
from tracer.rules import ONE, ZERO, Cells, Rule, add, rule
from tracer.table import Heading
from tracer.tabulate import by_columns


class UnitLoads:
    """Forces go by their numbers in the layout: the bars, then the reactions."""

    def __init__(self, truss: Truss, deck: list[int]) -> None:
        self.truss, self.deck, self.trace, self.layout = truss, deck, truss.trace, truss.layout
        layout = self.layout
        self.names = layout.bar_names + layout.reaction_names
        self.redundants = self._choose_redundants()
        self.cases = [layout.joint_names[joint] for joint in deck]
        self.cases += [f"X{n + 1} = 1" for n in range(len(self.redundants))]
        self.trace.check_size(len(self.names) * len(self.cases) * (1 + len(self.redundants)))
        self.supports = [n for n in range(layout.bars, len(self.names)) if n not in self.redundants]
        down = [Action(joint, self._case(n), (0.0, -1.0, 0.0)) for n, joint in enumerate(deck)]
        self._statics = TrussStatics(truss, down)
        self._released = {x: self._case(n) for n, x in enumerate(self.redundants, len(deck))}

    def _choose_redundants(self) -> list[int]:
        """Inner supports and the bars declared last, so that a simple span is left."""
        layout = self.layout
        if not layout.redundancy:
            return []
        held = dict(enumerate(layout.restraints, layout.bars))
        upright = sorted(
            (n for n in held if held[n][1]), key=lambda n: layout.places[held[n][0], 0]
        )
        outer = [*upright[:1], *upright[-1:], *[n for n in held if not held[n][1]][:1]]
        order = list(dict.fromkeys([*outer, *range(len(self.names))]))
        kept = {order[n] for n in independent(layout.matrix.T[order])}
        return [n for n in range(len(self.names)) if n not in kept]

    def _case(self, number: int) -> Rule:
        return rule(1.0 * (np.arange(len(self.cases)) == number))

    def _put(self, why: str, force: Rule, number: int) -> Cells:
        made = stack([ZERO] * len(self.cases)) if force is ZERO else force
        mistakes = tension_for_compression(made) if number < self.layout.bars else None
        symbol = f"{'F' if mistakes else 'R'} {self.names[number]}"
        return self.trace.put(
            made, symbol, self.cases, kind=Kind.FACTOR, why=why, mistakes=mistakes
        )

    def reactions(self) -> dict[int, Rule]:
        """With the redundants; from the whole truss, where its three equations are enough."""
        if len(self.supports) != 3:
            return self._released
        origin = self.layout.restraints[self.supports[0] - self.layout.bars][0]
        write = partial(self._put, "From the equilibrium of the whole truss.")
        return solve_together(self.trace, self._statics.of_whole([origin]), write, self._released)

    def by_joints(self) -> Cells:
        """Every force in every case, with the redundants released."""
        layout, known = self.layout, self.reactions()
        sought = [n for n in range(len(self.names)) if n not in known]
        order = np.lexsort((layout.places[:, 1], layout.places[:, 0]))
        rows = (2 * order[:, None] + (0, 1)).ravel()
        every = [each for sums in self._statics.at_joints(self.truss.cosines) for each in sums]
        equations = [every[row] for row in rows[independent(layout.matrix[rows][:, sought])]]
        write = partial(self._put, "From the equilibrium of the joints.")
        known = solve_together(self.trace, equations, write, known)
        known |= {n: self._put("It is released.", known[n], n) for n in self.redundants}
        return stack(self.trace.side_step(known[n]) for n in range(len(self.names)))

    def compatible(self, forces: Cells) -> Cells:
        """The redundants, from the forces of the released truss; shows the working."""
        trace, truss, count = self.trace, self.truss, len(self.deck)
        unit, bars = Cells(forces.ids[:, count:].T), self.layout.bars
        every, EA = Cells(forces.ids.T), truss.given.properties["EA"]
        movement = total(unit[:, None, :bars] * every[:, :bars] * truss.length / EA)
        for n, (joint, axis) in enumerate(self.layout.restraints, bars):
            if spring := truss.given.springs.get((joint, "xy"[axis])):
                movement += unit[:, None, n] * every[:, n] / spring
        names = redundant_names(len(self.redundants))
        why = "Σ u F L/EA over the bars, where u is from the redundant and F from this case."
        delta = trace.put(movement, FLEXIBILITY, self.cases, kind=Kind.PLAIN, why=why)
        note = "For each place of the load, the redundants close the gap at every release."
        over_EA = truss.structure.movement_unit("")
        heading = Heading("flexibilities", "Gaps at the releases", "Release", over_EA, notes=[note])
        show_matrix(trace, heading, delta, names, self.cases)
        why, cases = "It closes the gaps.", self.cases[:count]
        write = partial(trace.put, of=cases, kind=Kind.FACTOR, why=why)
        sizes = close_gaps(trace, delta[:, count:], delta[:, :count], names, write)
        show_matrix(trace, Heading("redundants", "Redundants", "Load at"), sizes, names, cases)
        return sizes

    def cut_through(self, bar: int) -> Cut | None:
        """A section that gives a bar's force from the reactions alone, if there is one."""
        plan = Cutter(self.layout, [bar], self.deck).plan(self.supports)
        return plan[0] if isinstance(plan, list) and len(plan) == 1 else None

    def by_section(self, cut: Cut, reactions: dict[str, Cells]) -> Rule:
        """The bar's force from the free body; shows what each force on it is multiplied by."""
        trace, names, joints = self.trace, self.names, self.layout.joint_names
        arms = Arms(self.truss, cut, self.layout.reaction_names)
        rules = {f"Tension in {names[cut.force]}": arms.effect_of(cut.force)}
        held = [n for n in cut.needs if names[n] in reactions]
        rules |= {f"Reaction {names[n]}": arms.effect_of(n) for n in held}
        loaded = [joint for joint in self.deck if joint in cut.body]
        rules |= {f"Load at {joints[j]}": arms.effect(j, (ZERO, -ONE)) for j in loaded}
        symbol, column = ("arm", "Lever arm") if arms.point else ("part", "Component")
        cells = {n: trace.put(r, symbol, n.split()[-1], kind=Kind.PLAIN) for n, r in rules.items()}
        way = "clockwise" if arms.point else "to the right" if arms.along[1] is ZERO else "upwards"
        notes = [cut_in_words(self.layout, cut), *arms.notes]
        notes.append(f"The {arms.sum} add up to zero. They are positive {way}.")
        heading = Heading("free-body", "Forces on the free body", "Unit force", notes=notes)
        unit = self.truss.units.length * bool(arms.point)
        by_columns(trace, heading, list(cells), [(column, unit, list(cells.values()))])
        loads = stack(cells.get(f"Load at {name}", ZERO) for name in self.cases)
        outer = add(reactions[names[n]] * cells[f"Reaction {names[n]}"] for n in held)
        return -(outer + loads) / next(iter(cells.values()))
