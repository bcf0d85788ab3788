"""A table with one formula in each row."""

from tracer.arithmetic import Kind
from tracer.rules import Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Line, by_rows
from tracer.trace import Mistakes, Trace


class Steps:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.rows: list[tuple[str, Line]] = []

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
        self.rows.append((symbol, [formula, cell, unit]))
        return cell

    def show(self, id: str, title: str) -> None:
        by_rows(self.trace, Heading(id, title, "Symbol"), ["Formula", "Value", "Unit"], self.rows)
