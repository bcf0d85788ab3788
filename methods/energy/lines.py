"""A table in which each row is one quantity: its formula, its value and its unit."""

from tracer.arithmetic import Kind
from tracer.rules import Cells, Operand
from tracer.table import Heading
from tracer.tabulate import Listing
from tracer.trace import Mistakes


class Lines(Listing):
    def given(self, label: str, symbol: str, number: float, unit: str) -> Cells:
        return self.include(label, self.trace.input(number, symbol), unit, symbol)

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
        return self.include(label, cell, unit, formula)

    def show(self, heading: Heading) -> None:
        self.write(heading, ("Symbol" if heading.role == "data" else "Formula", "Value", "Unit"))
