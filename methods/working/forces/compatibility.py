"""The redundants' equations: the released structure must fit its supports and close its cuts."""

from collections.abc import Generator, Iterator

import numpy as np

from methods.mechanics.determinacy import listed
from methods.mechanics.equations import solve_equations
from methods.mechanics.exact import stiffness_needed
from methods.mechanics.flexibility import flexibility_matrix, redundant_names
from methods.model.quantities import FLEXIBILITY
from methods.working.forces.analysis import Analysis
from methods.working.forces.cases import Case
from methods.working.forces.curves import Curve
from methods.working.forces.effects import Effect, Group, Lead, common_terms
from methods.working.forces.figures import draw_redundants
from methods.working.forces.products import Products, entries, show_group
from methods.working.forces.released import Unknown
from methods.working.forces.sums import reversed_sign
from tracer.arithmetic import Kind
from tracer.build import stack
from tracer.iteration import Progress
from tracer.rules import ONE, ZERO, Cells, Rule, add
from tracer.table import Heading
from tracer.tabulate import Column, by_columns

MOST_ITEMISED = 6  # with more redundants, their products and shares are summed as side working
_WORDS = {"reaction": "reaction", "moment": "end moment", "torque": "torque"}


class Compatibility:
    """Case 0 is the loads on the released structure, and case i a unit of redundant i.

    `terms[i, j]` collects the movement along redundant i that case j causes.
    """

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.trace, self.sums = analysis, analysis.trace, analysis.sums
        self.redundants = analysis.released.redundants
        self.names = redundant_names(len(self.redundants))
        self.numbers = range(1, len(self.names) + 1)
        usual = [analysis.usual(couple=couple) for couple in (False, True)]
        self.usual = [usual[unknown.restraint.turns] for unknown in self.redundants]
        self.itemised = len(self.names) <= MOST_ITEMISED
        self.terms: dict[tuple[int, int], list[Rule]] = {}
        self._describe()
        self.cases = [analysis.real(mark="0" if self.names else "")]
        self.cases += [
            analysis.virtual(str(number), sizes={unknown: ONE})
            for number, unknown in enumerate(self.redundants, 1)
        ]
        overs = set(map(self._terms_of, self.cases[1:]))
        self.unit = f"× 1/{overs.pop()}" if len(overs) == 1 and all(overs) else ""

    def _describe(self) -> None:
        analysis, trace, choice = self.analysis, self.trace, self.analysis.choice
        if not choice.released:
            return
        text = "These forces are released, which leaves a structure that statics can solve."
        trace.section("Redundants", text)
        trace.draw(lambda: [draw_redundants(analysis, self.names)])
        if self.names:
            kinds = [_WORDS.get(u.restraint.kind, "tension") for u in self.redundants]
            columns: list[Column] = [
                ("Force", "", [unknown.name for unknown in self.redundants]),
                ("Kind", "", kinds),
            ]
            heading = Heading("redundants", "Redundants", "Redundant", role="data")
            by_columns(trace, heading, self.names, columns)
        if choice.added:
            names = listed(restraint.name(analysis.structure) for restraint in choice.added)
            trace.note(f"Too few redundants were named, so {names} had to be added.")
        if choice.rigid:
            names = listed(restraint.name(analysis.structure) for restraint in choice.rigid)
            trace.note(
                f"Also released, and taken as zero here: {names}. Such a force only stretches "
                "members that are taken as rigid, so it has no flexibility and changes no moment."
            )

    def _terms_of(self, case: Case) -> str:
        """What a redundant's equation is over. All that the redundant strains must agree in it."""
        analysis, structure = self.analysis, self.analysis.structure
        strains = [(e, group) for group in analysis.groups for e in group.effects if not e.imposed]
        if not structure.mixed and all(effect.over == structure.over for effect, _ in strains):
            return structure.over
        acting = {e: group for e, group in strains if _acts(case, e, group)}
        over = common_terms(structure, acting, "strains this structure")
        if over and structure.mixed and strained_by_movement(analysis, case):
            raise stiffness_needed(structure)
        return over

    def show_statics(self) -> None:
        """The reactions of the released structure in each case."""
        if not self.names:
            self.trace.section("Statics", "The structure is determinate, so statics is enough.")
            self.analysis.show_reactions(
                "released-reactions", "Reactions", {"Loads": self.cases[0]}
            )
            return
        text = "Statics gives its forces under the loads, and under one unit of each redundant."
        self.trace.section("The released structure", text)
        headings = ["Loads", *(f"{name} = 1" for name in self.names)]
        cases = dict(zip(headings, self.cases, strict=True))
        self.analysis.show_reactions("released-reactions", "Reactions when released", cases)

    def curves(self, lead: Lead, effect: Effect) -> list[list[Curve]]:
        """By case and row."""
        units = (lead.group.curves(effect, case) for case in self.cases[1:])
        return [lead.real(effect, self.cases[0]), *units]

    def pairs(self, effect: Effect) -> Iterator[tuple[int, int]]:
        """Each coefficient once, since δij = δji."""
        yield from ((i, 0) for i in self.numbers)
        if not effect.imposed:
            yield from ((i, j) for i in self.numbers for j in self.numbers if j >= i)

    def sum_unshown(self, lead: Lead, effect: Effect) -> None:
        """Add an effect's products to `terms`, with no table."""
        curves = self.curves(lead, effect)
        rows = [{row for row, curve in enumerate(case) if curve} for case in curves]
        for i, j in self.pairs(effect):
            self.terms.setdefault((i, j), []).extend(
                lead.product(effect, row, curves[j][row], curves[i][row])
                for row in sorted(rows[i] & rows[j])
            )

    def show_products(self, group: Group) -> None:
        """The unit-load table of every flexibility coefficient."""
        lead = self.analysis.lead(group)
        forces, products = list(lead.columns), []
        for effect in group.effects:
            curves = self.curves(lead, effect)
            symbols = [case.symbol(effect.real, effect.virtual) for case in self.cases]
            for number in range(bool(effect.imposed), len(curves)):
                its = "" if number else effect.unit
                forces.append((group.heading(symbols[number]), its, entries(curves[number])))
            if not self.itemised:
                self.sum_unshown(lead, effect)
                continue
            for i, j in self.pairs(effect):
                name = effect.product.format(symbols[min(i, j)], symbols[max(i, j)])
                if len(self.names) > 2 and not any(
                    map(all, zip(curves[i], curves[j], strict=True))
                ):
                    continue  # they strain no part in common
                column = Products(lead, effect, (curves[j], curves[i]), name)
                self.terms.setdefault((i, j), []).append(column.total.cell)
                products += column.columns(effect.term_unit(""))
        id, title = f"released-{group.id}", group.title + " when released" * bool(self.names)
        if len(products) <= 2:
            show_group(self.trace, group, [*forces, *products], id=id, title=title)
            return
        show_group(self.trace, group, forces, id=id, title=title)
        title = f"{group.title}: products"
        show_group(self.trace, group, products, id=f"{id}-products", title=title, notes=())

    def coefficient(self, i: int, j: int, symbol: str, why: str) -> Cells:
        terms = self.terms.get((i, j), ())
        return self.trace.put(
            self.sums.total(terms), symbol, f"{i},{j or 'L'}", kind=Kind.PLAIN, why=why
        )

    def matrix(self, symbol: str, why: str) -> Cells:
        def mirrored(cell: Cells, i: int, j: int) -> Cells:
            if (i + 1, j + 1) in self.terms:
                return self.coefficient(i + 1, j + 1, symbol, why)
            of = f"{i + 1},{j + 1}"
            return self.trace.put(cell, symbol, of, kind=Kind.PLAIN, why="Maxwell's theorem.")

        return flexibility_matrix(
            len(self.names), lambda i, j: self.coefficient(i + 1, j + 1, symbol, why), mirrored
        )

    def show_equations(self) -> tuple[Cells, Cells]:
        """The table of [δ]{X} = {Δ} - {ΔL}; returns the matrix and the right side."""
        trace, analysis = self.trace, self.analysis
        text = (
            "[δ]{X} = {Δ} - {ΔL}: the redundants undo the movements ΔL of the released structure."
        )
        trace.section("Compatibility", text, "Equations")
        matrix = self.matrix(
            FLEXIBILITY, "The movement along one redundant from a unit of another."
        )
        why = "The movement along the redundant when it is released."
        loaded = [self.coefficient(i, 0, "Δ", why) for i in self.numbers]
        moved = [analysis.effects.movement(unknown) for unknown in self.redundants]
        columns: list[Column] = [
            (f"δi{name[1:]}", "", matrix[:, n]) for n, name in enumerate(self.names)
        ]
        columns.append(("ΔL", "", loaded))
        if any(movement is not ZERO for movement in moved):
            why = "The movement of the redundant's own support, in the sense of the redundant."
            cells = [
                trace.put(movement, "Δ", name, kind=Kind.PLAIN, why=why)
                for movement, name in zip(moved, self.names, strict=True)
            ]
            columns.append(("Δ", "", cells))
            moved = list(cells)
        right = stack(
            trace.put(
                gap - load,
                "Right side",
                name,
                kind=Kind.PLAIN,
                mistakes=reversed_sign(gap - load, "ΔL not taken to the other side"),
            )
            for gap, load, name in zip(moved, loaded, self.names, strict=True)
        )
        columns.append(("Right side", "", right))
        heading = Heading("compatibility", "Compatibility equations", "Along", self.unit)
        by_columns(trace, heading, self.names, columns)
        return matrix, right

    def solve(self, matrix: Cells, right: Cells) -> Generator[Progress, None, dict[Unknown, Cells]]:
        trace, units = self.trace, self.analysis.units
        sizes = np.linalg.lstsq(trace.value(matrix), trace.value(right))[0]
        forces = [abs(trace.value(force)) for force in self.cases[0].forces.values()]
        trace.scale(float(max(*abs(sizes), *forces)))
        # A force changes the moments by itself times an arm of up to the structure's size.
        arm = max(self.analysis.geometry.extent, 1.0)
        effects = np.array([1.0 if u.restraint.turns else arm for u in self.redundants])
        solution = yield from solve_equations(
            trace,
            self.analysis.options,
            matrix,
            right,
            self.names,
            kind=Kind.VALUE,
            effects=effects,
        )
        columns: list[Column] = [
            ("Force", "", [unknown.name for unknown in self.redundants]),
            ("Value", "", solution),
            ("Unit", "", [units.of(1, int(u.restraint.turns)) for u in self.redundants]),
        ]
        table = by_columns(
            trace, Heading("solution", "The redundants", "Redundant"), self.names, columns
        )
        cells = list(Cells(table.grid[:, 1]))
        trace.results["redundants"] = {
            u.name: c for u, c in zip(self.redundants, cells, strict=True)
        }
        return dict(zip(self.redundants, cells, strict=True))

    def by_flexibility(self) -> Generator[Progress, None, dict[Unknown, Cells]]:
        """Write the flexibility method as far as the redundants' values."""
        self.show_statics()
        for group in self.analysis.groups:
            if self.names or not group.real_units:
                self.show_products(group)
        if not self.names:
            return {}
        return (yield from self.solve(*self.show_equations()))


def _acts(case: Case, effect: Effect, group: Group) -> bool:
    if group.portions:
        return any(group.curves(effect, case))
    # Bars' and springs' cells are made only by the table that shows them.
    return any(
        force and (unknown.restraint.spring if group.real_units else unknown.bar)
        for unknown, force in case.forces.items()
    )


def strained_by_movement(analysis: Analysis, case: Case) -> bool:
    """Whether forces in balance do work through the support movements, temperature and misfit."""
    effects, value = analysis.effects, analysis.trace.value
    works = [-force * effects.movement(unknown) for unknown, force in case.forces.items()]
    for group in analysis.groups:
        if group.members and group.effects[0].imposed:
            tensions = group.curves(group.effects[0], case)
            works += [
                t.terms[0] * effects.growth(m) for t, m in zip(tensions, group.members, strict=True)
            ]
    largest = max(abs(value(work)) for work in works)
    return bool(abs(value(add(works))) > 1e-9 * largest)
