"""A table in which each row is one quantity: its formula, its value and its unit."""

from tracer.arithmetic import Kind
from tracer.rules import Cells, Operand
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Mistakes, Trace


class Lines:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.labels: list[str] = []
        self.formulas: list[str] = []
        self.cells: list[Cells] = []
        self.units: list[str] = []

    def given(self, label: str, symbol: str, number: float, unit: str) -> Cells:
        return self._add(label, symbol, self.trace.input(number, symbol), unit)

    def work(
        self,
        label: str,
        formula: str,
        rule: Operand,
        unit: str,
        kind: Kind = Kind.PLAIN,
        mistakes: Mistakes | None = None,
    ) -> Cells:
        """`formula` begins with the quantity's symbol: "δ = 2U/P"."""
        symbol = formula.partition(" = ")[0]
        cell = self.trace.put(rule, symbol, kind=kind, why=f"{label}.", mistakes=mistakes)
        return self._add(label, formula, cell, unit)

    def _add(self, label: str, formula: str, cell: Cells, unit: str) -> Cells:
        self.labels.append(label)
        self.formulas.append(formula)
        self.cells.append(cell)
        self.units.append(unit)
        return cell

    def show(self, heading: Heading) -> None:
        name = "Symbol" if heading.role == "data" else "Formula"
        columns: list[Column] = [
            (name, "", self.formulas),
            ("Value", "", self.cells),
            ("Unit", "", self.units),
        ]
        by_columns(self.trace, heading, self.labels, columns)
