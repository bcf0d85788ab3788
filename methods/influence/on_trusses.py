"""A truss's influence lines: the unit load at each deck joint, and straight lines between."""

from itertools import pairwise

import numpy as np

from methods.influence.asked import SHEET, Worked
from methods.influence.line import Line, Pieces, piece_terms, show_equations
from methods.influence.model import Effect
from methods.influence.stations import Ordinates, Spacing, stations
from methods.influence.truss_statics import UnitLoads
from methods.mechanics.exact import stiffness_needed
from methods.mechanics.flexibility import superposed
from methods.mechanics.linear import show_matrix
from methods.model.quantities import ORDINATE
from methods.working.trusses.truss import Truss
from tracer.arithmetic import Kind
from tracer.build import stack
from tracer.rules import Cells, Rule
from tracer.table import Heading


class TrussLines:
    def __init__(self, truss: Truss, deck: list[int]) -> None:
        self.truss, self.trace, self.loads = truss, truss.trace, UnitLoads(truss, deck)
        layout, x = truss.layout, truss.places[0]
        self.names = [layout.joint_names[joint] for joint in deck]
        left = int(layout.places[:, 0].argmin())
        self.x = (
            self.trace.side_step(x[deck] - x[left], "x", self.names)
            if layout.places[left, 0]
            else x[deck]
        )
        self.forces: Cells | None = None  # (forces, deck joints), once all are found

    def find_all(self) -> Cells:
        """Every force by the method of joints, and by consistent deformation if need be."""
        if self.forces is not None:
            return self.forces
        trace, truss, loads, count = self.trace, self.truss, self.loads, len(self.names)
        text = "The unit load stands at each deck joint in turn, and the joints are solved."
        if loads.redundants:
            if truss.structure.elastic_apart:
                raise stiffness_needed(truss.structure)
            listed = (f"X{n} in {loads.names[x]}" for n, x in enumerate(loads.redundants, 1))
            text = f"The truss is redundant, so it is released for {', '.join(listed)}. {text}"
        trace.section("Forces from the unit load", text, SHEET)
        truss.show_geometry()
        forces = loads.by_joints()
        heading = Heading(
            "unit-forces", "Forces by statics", "Load at", notes=["Tension is positive."]
        )
        self.forces = show_matrix(trace, heading, forces, loads.names, loads.cases)
        if loads.redundants:
            sizes = loads.compatible(forces)
            units = Cells(forces.ids[:, count:].T[:, :, None])
            whole = superposed(forces[:, :count], sizes[:, None], units)
            why = "The force in the released truss, plus that from each redundant."
            final = trace.put(whole, "F", self.names, kind=Kind.FACTOR, why=why)
            heading = Heading("final-forces", "Forces in the whole truss", "Load at")
            self.forces = show_matrix(trace, heading, final, loads.names, self.names)
        return self.forces

    def _force(self, effect: Effect) -> Rule:
        """The effect with the unit load at each deck joint."""
        trace, loads, layout = self.trace, self.loads, self.truss.layout
        number = effect.member
        if effect.kind == "reaction":
            number = layout.bars + layout.restraints.index(
                (effect.joint, "xy".index(effect.freedom))
            )
        simple = not loads.redundants and len(loads.supports) == 3
        section = loads.cut_through(number) if simple and effect.kind == "bar" else None
        if not simple or (effect.kind == "bar" and not section):
            return self.find_all()[number]
        text = "The unit load stands at each deck joint in turn."
        text += " One equation of a free body then gives the bar's force." * bool(section)
        trace.section("Method of sections" if section else "Reactions", text, SHEET)
        reactions = {
            loads.names[n]: trace.side_step(force)
            for n, force in sorted(loads.reactions().items())
            if n == number or trace.value(force).any()
        }
        heading = Heading("unit-reactions", "Reactions", "Load at")
        show_matrix(trace, heading, stack(reactions.values()), list(reactions), self.names)
        return loads.by_section(section, reactions) if section else reactions[loads.names[number]]

    def _corners(self, ordinates: Cells) -> list[int]:
        """The deck joints at which the line turns. A redundant truss's may turn at any."""
        x, y = self.trace.value(self.x), self.trace.value(ordinates)
        rounding = self.trace.roundings[Kind.FACTOR]
        noise = 1.5 * rounding.last_place(1) if rounding else 1e-10 * max(abs(y).max(), 1)
        corners = [0]
        for n in range(1, len(x) - 1):
            run = slice(corners[-1], n + 2)
            straight = np.interp(x[run], x[run][[0, -1]], y[run][[0, -1]])
            if self.loads.redundants or abs(straight - y[run]).max() > noise:
                corners.append(n)
        return [*corners, len(x) - 1]

    def line(self, ordinates: Cells) -> Line:
        corners, rows = self._corners(ordinates), []
        for a, b in pairwise(corners):
            of, why = f"{self.names[a]}-{self.names[b]}", "The line through the piece's two ends."
            slope = (ordinates[b] - ordinates[a]) / (self.x[b] - self.x[a])
            terms = [ordinates[a] - slope * self.x[a], slope]
            rows.append(piece_terms(self.trace, terms, of, why))
        pieces = Pieces([self.names[n] for n in corners], self.x[corners], stack(rows))
        return Line(self.trace, pieces, ordinates[corners], ordinates[corners])

    def work(self, effect: Effect, spacing: Spacing) -> Worked:
        trace, units, force = self.trace, self.truss.units, self._force(effect)
        text = "The deck hands its load to the two nearest joints, so the line is straight between."
        trace.section("The influence line", text, SHEET)
        at_joints = trace.put(
            force,
            ORDINATE,
            self.names,
            kind=Kind.FACTOR,
            why="The force with the unit load at this joint.",
            mistakes=lambda: [("tension taken for compression", -force)],
        )
        rows = stations(trace, self.names, self.x, spacing.places(trace, self.x), ())
        values = []
        for row in rows:
            value = at_joints[row.mark]
            if not row.on_mark:
                between = value + row.share * (at_joints[row.mark + 1] - value)
                why = "On the straight line between the deck joints."
                value = trace.put(between, ORDINATE, row.label, kind=Kind.FACTOR, why=why)
            values.append(value)
        Ordinates(trace, rows, values).show(units, "", spacing)
        line = self.line(at_joints)
        show_equations(trace, [line.pieces], units.length)
        return Worked(line)
