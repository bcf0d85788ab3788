"""A truss's forces for the unit load at each deck joint. Rows of cells run along the deck."""

import numpy as np

from methods.mechanics.forms import Form, solve, sum_of
from methods.mechanics.linear import independent, show_matrix
from methods.working.trusses.arms import Arms, cut_in_words
from methods.working.trusses.cuts import Cut, Cutter
from methods.working.trusses.truss import Truss, tension_for_compression
from tracer.arithmetic import Kind
from tracer.build import stack, total
from tracer.rules import ONE, ZERO, Cells, Rule, add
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

    def _case(self, number: int) -> Form:
        return Form.of(1.0 * (np.arange(len(self.cases)) == number))

    def _force(self, number: int) -> Form:
        if number in self.redundants:
            return self._case(len(self.deck) + self.redundants.index(number))
        return Form.unknown(self.names[number])

    def _put(self, force: Rule, name: str, why: str) -> Cells:
        made = stack([ZERO] * len(self.cases)) if force is ZERO else force
        mistakes = tension_for_compression(made) if name in self.layout.bar_names else None
        symbol = f"{'F' if mistakes else 'R'} {name}"
        return self.trace.put(
            made, symbol, self.cases, kind=Kind.FACTOR, why=why, mistakes=mistakes
        )

    def reactions(self) -> dict[str, Form]:
        """From the whole truss, where its three equations are enough."""
        layout, (x, y) = self.layout, self.truss.places
        if len(self.supports) != 3:
            return {}
        origin = layout.restraints[self.supports[0] - layout.bars][0]
        forces = [(j, a, self._force(n)) for n, (j, a) in enumerate(layout.restraints, layout.bars)]
        sums = [sum_of(force for _, a, force in forces if a == axis) for axis in (0, 1)]
        turning = sum_of(
            force * (x[j] - x[origin] if axis else y[origin] - y[j])
            for j, axis, force in forces
            if layout.places[j, 1 - axis] != layout.places[origin, 1 - axis]
        )
        loaded = 1.0 * (np.arange(len(self.cases)) < len(self.deck))
        under = [*self.deck, *[origin] * len(self.redundants)]
        equations = [
            sums[0],
            sums[1] - Form.of(loaded),
            turning - Form.of(loaded * (x[under] - x[origin])),
        ]
        why = "From the equilibrium of the whole truss."
        return solve(self.trace, equations, lambda force, name: self._put(force, name, why))

    def by_joints(self) -> Cells:
        """Every force in every case, with the redundants released."""
        layout, known = self.layout, self.reactions()
        sought = [n for n, name in enumerate(self.names) if name not in known]
        sought = [n for n in sought if n not in self.redundants]
        order = np.lexsort((layout.places[:, 1], layout.places[:, 0]))
        rows = (2 * order[:, None] + (0, 1)).ravel()
        equations = []
        for row in rows[independent(layout.matrix[rows][:, sought])].tolist():
            joint, axis = divmod(row, 2)
            pulls = sum_of(
                self._force(n) * (sign * self.truss.cosines[axis, n] if n < layout.bars else ONE)
                for n, sign in layout.at_joint[joint]
                if layout.direction[n, axis]
            )
            if axis and joint in self.deck:
                pulls -= self._case(self.deck.index(joint))
            equations.append(pulls.given(known))
        why = "From the equilibrium of the joints."
        known |= solve(self.trace, equations, lambda force, name: self._put(force, name, why))
        for n in self.redundants:
            unit = self._put(self._force(n).constant, self.names[n], "It is released.")
            known[self.names[n]] = Form.of(unit)
        return stack(self.trace.aside(known[name].constant) for name in self.names)

    def compatible(self, forces: Cells) -> Cells:
        """The redundants, from the forces of the released truss; shows the working."""
        trace, truss, count = self.trace, self.truss, len(self.deck)
        unit, bars = Cells(forces.ids[:, count:].T), self.layout.bars
        every, EA = Cells(forces.ids.T), truss.given.properties["EA"]
        movement = total(unit[:, None, :bars] * every[:, :bars] * truss.length / EA)
        for n, (joint, axis) in enumerate(self.layout.restraints, bars):
            if spring := truss.given.springs.get((joint, "xy"[axis])):
                movement += unit[:, None, n] * every[:, n] / spring
        names = [f"X{n + 1}" for n in range(len(self.redundants))]
        why = "Σ u F L/EA over the bars, where u is from the redundant and F from this case."
        delta = trace.put(movement, "δ", self.cases, kind=Kind.PLAIN, why=why)
        note = "For each place of the load, the redundants close the gap at every release."
        over_EA = truss.structure.movement_unit("")
        heading = Heading("flexibilities", "Gaps at the releases", "Release", over_EA, notes=[note])
        show_matrix(trace, heading, delta, names, self.cases)
        equations = [
            Form({"": row[:count], **dict(zip(names, row[count:], strict=True))}) for row in delta
        ]
        why, cases = "It closes the gaps.", self.cases[:count]
        found = solve(
            trace, equations, lambda x, name: trace.put(x, name, cases, kind=Kind.FACTOR, why=why)
        )
        sizes = stack(trace.aside(found[name].constant) for name in names)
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
