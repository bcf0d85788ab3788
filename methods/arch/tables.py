"""A table of single quantities, each with its unit."""

from tracer.arithmetic import Kind
from tracer.rules import Cells, Rule
from tracer.table import Heading, Role
from tracer.tabulate import Listing
from tracer.trace import Mistakes

SHEET = "Forces"


class Quantities(Listing):
    def add(
        self,
        words: str,
        symbol: str,
        formula: Rule,
        unit: str,
        why: str,
        kind: Kind = Kind.VALUE,
        *,
        mistakes: Mistakes | None = None,
        inexact: bool = False,
    ) -> Cells:
        cell = self.trace.put(
            formula, symbol, kind=kind, why=why, mistakes=mistakes, inexact=inexact
        )
        return self.include(f"{words}, {symbol}" if words else symbol, cell, unit)

    def show(self, id: str, title: str, *notes: str, role: Role = "working") -> None:
        self.write(Heading(id, title, "Quantity", notes=notes, role=role), ("", "Value", "Unit"))
