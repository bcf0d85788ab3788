"""The answer as it is printed, where a layout arranges some of its tables otherwise."""

from collections.abc import Collection
from copy import copy
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tracer.build import total
from tracer.meaning import Quantity
from tracer.rules import Cells
from tracer.table import Row, Table
from tracer.tabulate import place
from tracer.trace import Trace

Lines = list[tuple[Row, Cells]]


def printed(trace: Trace) -> Trace:
    """A copy with each table as its layout has it. The trace itself is left as it was."""
    if not trace.layouts:
        return trace
    view = copy(trace)
    view.layouts, view.source, view.doubts = {}, trace, [lambda: trace.warnings]
    view.values, view.kinds, view.shown = (
        trace.values.copy(),
        trace.kinds.copy(),
        trace.shown.copy(),
    )
    view.parts = {}
    view.steps, view.starts = list(trace.steps), list(trace.starts)
    for table in trace.tables():
        if table.id in trace.layouts:
            view.shown[table.grid] = False
    view.sections = [replace(section, items=[]) for section in trace.sections]
    for section, laid in zip(trace.sections, view.sections, strict=True):
        view.stage = section.title
        for item in section.items:
            if isinstance(item, str) or item.id not in trace.layouts:
                laid.items.append(item)
            else:
                parts = [place(view, each) for each in trace.layouts[item.id](view, item)]
                laid.items += parts
                view.parts[item.id.casefold()] = parts
    return view


def lines_of(table: Table) -> Lines:
    return list(zip(table.rows, Cells(table.grid), strict=True))


def with_lines(table: Table, lines: Lines) -> Table:
    return replace(
        table, rows=[row for row, _ in lines], grid=np.array([cells.ids for _, cells in lines])
    )


def with_subtotals(view: Trace, table: Table, summed: Collection[str], symbol: Quantity) -> Table:
    """After each cycle but the last, the sum so far of the rows whose steps are `summed`."""
    lines, laid, so_far = lines_of(table), Lines(), list[Cells]()
    for (row, cells), (following, _) in pairwise(lines):
        laid.append((row, cells))
        if row.step in summed:
            so_far.append(cells)
        if row.cycle and following.cycle and following.cycle > row.cycle:
            parts = Cells(np.array([cells.ids for cells in so_far]))
            so_far = [view.put(total(parts, axis=0), symbol, table.columns, why="The sum so far.")]
            laid.append((Row(f"Subtotal {row.cycle}", "subtotal", row.cycle, "total"), so_far[0]))
    return with_lines(table, [*laid, lines[-1]])


def by_spanners(table: Table) -> Table:
    """Headed by its spanners alone."""
    heading = table.heading
    plain = replace(heading, stub=heading.spanner_stub, spanners=(), spanner_stub="")
    return replace(table, heading=plain, columns=list(heading.spanners))


def turned(table: Table) -> Table:
    """With its columns down the page, and a first column for their spanners."""
    heading, lead = table.heading, int(bool(table.heading.spanners))
    texts = {(column, row + lead): text for (row, column), text in table.texts.items()}
    rows = [Row(name) for name in table.columns]
    for name, first, count in table.spans():
        texts[first, 0] = name
        rows[first + count - 1].style = "ruled" if first + count < len(rows) else ""
    grid = np.pad(table.grid.T, ((0, 0), (lead, 0)))
    columns = [heading.spanner_stub] * lead + table.labels
    return Table(replace(heading, spanners=(), spanner_stub=""), columns, rows, grid, texts)
