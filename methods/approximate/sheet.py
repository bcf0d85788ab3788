"""Tables that are filled in a row at a time, as the working reaches each member."""

from collections.abc import Mapping

from tracer.entries import Entry
from tracer.rules import Rule
from tracer.table import Heading, Row
from tracer.tabulate import Column, by_columns
from tracer.trace import Mistakes, Trace


def slips(wrong: Mapping[str, Rule]) -> Mistakes:
    """Known wrong rules by their diagnoses, bound now so that a loop can make them."""
    return wrong.items


class Sheet:
    """`columns` maps each name to its unit. A column that no row fills is left out."""

    def __init__(self, heading: Heading, columns: Mapping[str, str]) -> None:
        self.heading, self.columns = heading, columns
        self.rows: list[Row] = []
        self.lines: list[tuple[Entry, ...]] = []

    def add(self, label: str, *entries: Entry) -> None:
        self.rows.append(Row(label))
        self.lines.append(entries + (None,) * (len(self.columns) - len(entries)))

    def rule_off(self) -> None:
        """End a group of rows."""
        if self.rows:
            self.rows[-1] = Row(self.rows[-1].label, style="ruled")

    def show(self, trace: Trace) -> None:
        if not self.rows:
            return
        rows = [*self.rows[:-1], Row(self.rows[-1].label)]
        columns: list[Column] = [
            (name, unit, entries)
            for (name, unit), *entries in zip(self.columns.items(), *self.lines, strict=True)
            if any(entries)
        ]
        by_columns(trace, self.heading, rows, columns)
