"""A table of single quantities, each with its unit."""

from tracer.arithmetic import Kind
from tracer.rules import Cells, Rule
from tracer.table import Heading, Role
from tracer.tabulate import by_columns
from tracer.trace import Mistakes, Trace

SHEET = "Forces"


class Listing:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self._rows: list[tuple[str, Cells, str]] = []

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
        loose: bool = False,
    ) -> Cells:
        cell = self.trace.put(formula, symbol, kind=kind, why=why, mistakes=mistakes, loose=loose)
        return self.include(f"{words}, {symbol}" if words else symbol, cell, unit)

    def include(self, label: str, cell: Cells, unit: str) -> Cells:
        self._rows.append((label, cell, unit))
        return cell

    def show(self, id: str, title: str, *notes: str, role: Role = "working") -> None:
        if self._rows:
            labels, cells, units = zip(*self._rows, strict=True)
            heading = Heading(id, title, "Quantity", notes=notes, role=role)
            by_columns(self.trace, heading, labels, [("Value", "", cells), ("Unit", "", units)])
