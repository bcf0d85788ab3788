"""Adding tables to a trace. A cell stands in one place; a repeat becomes a copy."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from tracer.entries import Entry, Text
from tracer.errors import HandtraceError, suggest
from tracer.rules import Array, Cells
from tracer.table import Heading, Row, Table
from tracer.trace import Trace

Line: TypeAlias = Cells | Sequence[Entry]
Column: TypeAlias = tuple[str, str, Line]  # its name, its unit and its entries


def by_rows(
    trace: Trace,
    heading: Heading,
    columns: Sequence[str],
    rows: Sequence[tuple[Row | str, Line]],
    units: Sequence[str] = (),
) -> Table:
    """Add a table to the present section, row by row."""
    grid, texts = _fill([line for _, line in rows], len(columns))
    return show(trace, Table(heading, columns, _rows([r for r, _ in rows]), grid, texts, units))


def by_columns(
    trace: Trace,
    heading: Heading,
    rows: Sequence[Row | str],
    columns: Sequence[Column],
) -> Table:
    """Add a table to the present section. Each column is its name, its unit and its entries."""
    grid, texts = _fill([line for _, _, line in columns], len(rows), turned=True)
    names, units = [c[0] for c in columns], [c[1] for c in columns]
    return show(trace, Table(heading, names, _rows(rows), grid.T.copy(), texts, units))


def show(trace: Trace, table: Table, *, fresh: bool = False) -> Table:
    """Add a finished table. `fresh` promises that none of its cells is shown twice."""
    table = place(trace, table, fresh=fresh)
    trace.sections[-1].items.append(table)
    return table


def place(trace: Trace, table: Table, *, fresh: bool = False) -> Table:
    """Take a table's cells as shown, with copies for any that already are."""
    if not fresh:
        flat = table.grid.ravel()
        places = flat.nonzero()[0]
        cells = flat[places]
        repeated = trace.shown[cells]
        if len(set(cells.tolist())) < len(cells):
            first = np.zeros(len(cells), dtype=bool)
            first[np.unique(cells, return_index=True)[1]] = True
            repeated |= ~first
        if np.count_nonzero(repeated):
            flat = flat.copy()
            flat[places[repeated]] = trace.copy(Cells(cells[repeated])).ids
            table = replace(table, grid=flat.reshape(table.grid.shape))
    trace.shown[table.grid] = True
    trace.shown[0] = False
    return table


def _fill(
    lines: Sequence[Line], width: int, *, turned: bool = False
) -> tuple[Array, dict[tuple[int, int], Text]]:
    grid = np.zeros((len(lines), width), dtype=np.intp)
    texts: dict[tuple[int, int], Text] = {}
    for row, line in enumerate(lines):
        if isinstance(line, Cells):
            grid[row, : len(line)] = line.ids
            continue
        for column, entry in enumerate(line):
            if isinstance(entry, Cells):
                grid[row, column] = entry.ids
            elif entry:
                texts[(column, row) if turned else (row, column)] = entry
    return grid, texts


def _rows(rows: Sequence[Row | str]) -> Sequence[Row]:
    return distinct([Row(row) if isinstance(row, str) else row for row in rows])


def distinct(rows: Sequence[Row]) -> list[Row]:
    """Rows with repeated labels numbered, so that a label finds one row."""
    if len({row.label for row in rows}) == len(rows):
        return list(rows)
    seen: dict[str, int] = {}
    result = []
    for row in rows:
        count = seen[row.label] = seen.get(row.label, 0) + 1
        result.append(row if count == 1 else replace(row, label=f"{row.label} ({count})"))
    return result


def find_table(trace: Trace, id: str) -> Table:
    tables = {table.id.casefold(): table for table in trace.tables()}
    if str(id).casefold() not in tables:
        raise HandtraceError(
            f'There is no table "{id}". {suggest(str(id), [t.id for t in tables.values()])}'
        )
    return tables[str(id).casefold()]


class Rows:
    """A table that is filled in a row at a time, as the working reaches each.

    `columns` maps each name to its unit. A column that no row fills is left out.
    """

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
        if self.rows:
            columns: list[Column] = [
                (name, unit, entries)
                for (name, unit), *entries in zip(self.columns.items(), *self.lines, strict=True)
                if any(entries)
            ]
            by_columns(trace, self.heading, [*self.rows[:-1], self.rows[-1].label], columns)


class Listing:
    """A table with one quantity in each row: its formula, its value and its unit."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self._rows: list[tuple[str, str, Cells, str]] = []

    def include(self, label: str, cell: Cells, unit: str = "", formula: str = "") -> Cells:
        self._rows.append((label, formula, cell, unit))
        return cell

    def write(self, heading: Heading, names: tuple[str, str, str]) -> None:
        """`names` heads the three columns; one with no name is left out."""
        if self._rows:
            labels, *lines = zip(*self._rows, strict=True)
            columns = [(name, "", line) for name, line in zip(names, lines, strict=True) if name]
            by_columns(self.trace, heading, labels, columns)
