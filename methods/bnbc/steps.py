"""A table with one formula in each row."""

from tracer.arithmetic import Kind
from tracer.rules import Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Listing
from tracer.trace import Mistakes


class Steps(Listing):
    def put(
        self,
        symbol: str,
        formula: str,
        rule: Rule,
        unit: str = "",
        *,
        kind: Kind = Kind.VALUE,
        mistakes: Mistakes | None = None,
    ) -> Cells:
        why = f"{symbol} is {formula}."
        cell = self.trace.put(rule, symbol, kind=kind, why=why, mistakes=mistakes)
        return self.include(symbol, cell, unit, formula)

    def show(self, id: str, title: str) -> None:
        self.write(Heading(id, title, "Symbol"), ("Formula", "Value", "Unit"))
