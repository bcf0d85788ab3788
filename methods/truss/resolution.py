"""Equations of equilibrium solved as by hand: one unknown at a time wherever that can be done."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from methods.mechanics.elimination import Equation
from methods.mechanics.equations import check_unknowns, unknown_terms
from methods.mechanics.linear import by_determinants, solve_linear
from methods.mechanics.rank import independent
from methods.working.trusses.statics import TrussStatics
from methods.working.trusses.truss import Truss, tension_for_compression
from tracer.arithmetic import Kind
from tracer.build import blank, stack
from tracer.entries import Entry, Polynomial, Term
from tracer.noise import SAME
from tracer.rules import ZERO, Cells, add
from tracer.table import Heading, Row
from tracer.tabulate import Line, by_rows

_TERMS_WRITTEN = 6  # more known terms than this are written as their sum
_BY_DETERMINANTS = 3


class Resolution:
    """`known` holds the forces found so far, numbered as in the truss's layout.

    A bar's unknown is its force F, or with `symbol="t"` its tension coefficient.
    """

    def __init__(self, truss: Truss, symbol: str = "F") -> None:
        self.truss, self.trace, self.layout = truss, truss.trace, truss.layout
        layout = self.layout
        self.known = blank(len(layout.direction))
        self.zero: set[int] = set()  # bars found by inspection, which no equation need mention
        self.names = [f"{symbol}({name})" for name in layout.bar_names]
        self.names += [f"R{layout.axes[a]}({layout.joint_names[j]})" for j, a in layout.restraints]
        self.bar_kind = Kind.VALUE if symbol == "F" else Kind.PLAIN
        self._rows: list[tuple[Row, list[Entry]]] = []
        self._statics = TrussStatics(truss)
        # By equation, its coefficients as unrounded pure numbers, for choosing the order.
        self._shares: dict[Equation[int], dict[int, float]] = {}
        self._blocks = 0
        self._together = False  # whether some of the rows were solved as a group

    @property
    def reactions(self) -> Cells:
        return self.known[self.layout.bars :]

    def open(self, equation: Equation[int]) -> list[int]:
        return [force for force in equation.coefficients if not self.known.ids[force]]

    def of_whole(self) -> list[Equation[int]]:
        """Moments about the support with the most reactions leave the fewest unknowns."""
        supports = [joint for joint, _ in self.layout.restraints]
        pivots = sorted(dict.fromkeys(supports), key=lambda joint: -supports.count(joint))
        equations = self._statics.of_whole(pivots)
        size = float(np.ptp(self.layout.places, axis=0).max())
        for number, each in enumerate(equations):
            self._keep_shares(each, each, size if number >= self.layout.dimensions else 1)
        return equations

    def at_joints(self, pulls: Cells) -> list[list[Equation[int]]]:
        """By joint, its sums. `pulls` is (axes, bars): the cosines or the projections."""
        equations = list(self._statics.at_joints(pulls))
        unrounded = chain(*self._statics.at_joints(self.layout.along.T))
        for each, plain in zip(chain(*equations), unrounded, strict=True):
            self._keep_shares(each, plain, 1)
        return equations

    def _keep_shares(self, equation: Equation[int], plain: Equation[int], size: float) -> None:
        coefficients = plain.coefficients.items()
        self._shares[equation] = {force: self.trace.value(c) / size for force, c in coefficients}

    def step(self, equations: Sequence[Equation[int]]) -> None:
        """Find one force from these equations, or else as few as can be found together."""
        alone = next((each for each in equations if len(self.open(each)) == 1), None)
        self._solve([alone] if alone else self._smallest_block(equations))

    def _smallest_block(self, equations: Sequence[Equation[int]]) -> list[Equation[int]]:
        forces = sorted({force for each in equations for force in self.open(each)})
        check_unknowns(len(forces))
        ordered = sorted(equations, key=lambda each: len(self.open(each)))
        matrix = np.array([[self._shares[each].get(f, 0.0) for f in forces] for each in ordered])
        kept = independent(matrix, SAME)
        chosen, matrix = [ordered[n] for n in kept], matrix[kept]
        inverse = abs(np.linalg.pinv(matrix))
        # A row of the inverse says which equations its force needs.
        blocks = [row > SAME * row.max() for row in inverse]
        closed = [rows for rows in blocks if (matrix[rows] != 0).any(axis=0).sum() == rows.sum()]
        rows = min(closed, key=np.count_nonzero, default=np.ones(len(chosen), dtype=bool))
        needed = {each for each, used in zip(chosen, rows, strict=True) if used}
        return [each for each in equations if each in needed]

    def _solve(self, equations: Sequence[Equation[int]]) -> None:
        trace = self.trace
        forces = sorted({force for each in equations for force in self.open(each)})
        names = [self.names[force] for force in forces]
        matrix, constants, written = blank(len(forces), len(forces)), blank(len(forces)), []
        for row, each in enumerate(equations):
            for force in self.open(each):
                cell = trace.put(each.coefficients[force], kind=Kind.PLAIN)
                matrix.ids[row, forces.index(force)] = cell.ids
            found = {f: self.known[f] for f in each.coefficients if f not in self.zero}
            terms = each.known_terms(found)
            parts = [trace.side_step(term) for term in terms if term is not ZERO]
            constant = trace.put(add(parts), "known", each.label, kind=Kind.PLAIN)
            constants.ids[row] = (trace.keep_name(constant) if len(forces) > 1 else constant).ids
            [unknown] = unknown_terms(trace, matrix[row : row + 1], names, constants)
            long = [*unknown, *map(Term, parts)] if 1 < len(parts) <= _TERMS_WRITTEN else None
            written.append(Polynomial([*unknown, Term(constants[row])], long, " = 0"))
        cells = self._values(forces, matrix, constants)
        self._together |= len(forces) > 1
        for each, polynomial, force, cell in zip(equations, written, forces, cells, strict=True):
            self.known.ids[force] = cell.ids
            is_force = force < self.layout.bars and self.bar_kind == Kind.VALUE
            nature = self.truss.nature(cell) if is_force else None
            self._rows.append((Row(each.label), [polynomial, self.names[force], cell, nature]))

    def _values(self, forces: list[int], matrix: Cells, constants: Cells) -> Cells:
        trace, names = self.trace, [self.names[force] for force in forces]
        kinds = [self.bar_kind if force < self.layout.bars else Kind.VALUE for force in forces]
        if len(forces) > _BY_DETERMINANTS:
            self._blocks += 1
            id = f"simultaneous-{self._blocks}"
            trace.note(f"{', '.join(names)} are found together, from their rows in order.")
            return solve_linear(
                trace, matrix, trace.side_step(-constants), names, id=id, kind=min(kinds)
            )
        why = "From its equation." if len(forces) == 1 else "From these equations, solved together."
        cells = []
        for column, value in enumerate(by_determinants(matrix, constants)):
            force = forces[column]
            mistakes = tension_for_compression(value) if force < self.layout.bars else None
            cells.append(
                trace.put(value, names[column], kind=kinds[column], why=why, mistakes=mistakes)
            )
        return stack(cells)

    def rule_off(self) -> None:
        """Draw a line under the rows so far."""
        row, entries = self._rows[-1]
        self._rows[-1] = Row(row.label, style="ruled"), entries

    def show(self, heading: Heading, place: int) -> None:
        """Put the rows so far in a table at `place` in the section, ahead of any elimination."""
        if not self._rows:
            return
        if self._together:
            note = (
                "Rows with more than one unknown are solved together, for the forces beside them."
            )
            heading = replace(heading, notes=[*heading.notes, note])
        width = 4 if any(entries[3] for _, entries in self._rows) else 3
        rows: list[tuple[Row, Line]] = [(row, entries[:width]) for row, entries in self._rows]
        by_rows(self.trace, heading, ["Equation", "Gives", "Value", "Nature"][:width], rows)
        items = self.trace.sections[-1].items
        items.insert(place, items.pop())
        self._rows, self._together = [], False
