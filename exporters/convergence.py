"""The graph of an iteration's convergence, read from the rows that belong to cycles."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tracer.build import largest
from tracer.entries import Answer
from tracer.figures import Figure, Graph, Series
from tracer.rules import Array, Cells, Rule
from tracer.table import Table
from tracer.trace import Trace

_MOST_SERIES = 5
_MOST_WATCHED = 24  # entries of a cycle; of more, those that lead in some cycle are kept


def figures_by_section(trace: Trace) -> list[list[Figure]]:
    """Each section's figures. Convergence follows the last table of cycles, if none is drawn."""
    figures = [section.figures() for section in trace.sections]
    trace = trace.source or trace  # a layout may have moved the rows
    if not any(isinstance(f, Graph) and f.logarithmic for its in figures for f in its):
        graph = convergence(trace)
        cycling = [
            n for n, section in enumerate(trace.sections) if any(map(_cycles, section.items))
        ]
        if graph and figures:
            figures[cycling[-1] if cycling else -1].append(graph)
    return figures


def _cycles(item: Table | str) -> bool:
    return not isinstance(item, str) and any(row.cycle for row in item.rows)


def convergence(trace: Trace) -> Graph | None:
    tables = list(trace.tables())
    if any(isinstance(entry, Answer) for table in tables for entry in table.texts.values()):
        return None
    tables = [table for table in tables if _cycles(table)]
    series = [its for table in tables[:_MOST_SERIES] if (its := _changes(trace, table))]
    units = {table.heading.unit for table in tables}
    title = "Largest change" + (f" ({min(units)})" if len(units) == 1 and min(units) else "")
    if not tables:
        title = "Residual"
        series = [
            Series(name, range(1, len(sizes) + 1), sizes)
            for name, sizes in trace.residuals.items()
            if sum(size > 0 for size in sizes) > 1
        ]
    if not series:
        return None
    more = len(tables) > _MOST_SERIES
    caption = f"The first {_MOST_SERIES} of {len(tables)} tables are plotted." if more else ""
    return Graph(
        "convergence", "Convergence", "Cycle", title, series, logarithmic=True, caption=caption
    )


def _changes(trace: Trace, table: Table) -> Series | None:
    """The largest change in each cycle: its entries if they are summed, else their differences."""
    rows: dict[int, list[int]] = {}
    for number, row in enumerate(table.rows):
        if row.cycle:
            rows.setdefault(row.cycle, []).append(number)
    grids = [table.grid[its].ravel() for its in rows.values()]
    if _summed(trace, table, grids[0]):
        before = [0 * grid for grid in grids]
    else:
        before = [0 * grids[0], *(a if len(a) == len(b) else 0 * b for a, b in pairwise(grids))]
    sizes = [
        np.nan_to_num(abs(trace.value(Cells(now) - Cells(old)))) * (now != 0)
        for now, old in zip(grids, before, strict=True)
    ]
    count = max((n + 1 for n, size in enumerate(sizes) if size.max(initial=0) > 1e-12), default=0)
    if count < 2:
        return None
    leaders = np.unique([size.argmax() for size in sizes[:count]])
    changes: list[Rule] = []
    for now, old in zip(grids[:count], before, strict=False):
        kept = now.nonzero()[0]
        if len(kept) > _MOST_WATCHED:
            kept = leaders[leaders < len(now)]
        changes.append(largest(abs(Cells(now[kept]) - Cells(old[kept]))) if len(kept) else Cells(0))
    return Series(table.heading.title, list(rows)[:count], changes)


def _summed(trace: Trace, table: Table, first_cycle: Array) -> bool:
    """Whether a total row reads the first cycle, which then holds corrections and not guesses."""
    width, places = len(table.columns), first_cycle.nonzero()[0]
    totals: Sequence[int] = [n for n, row in enumerate(table.rows) if row.style == "total"]
    return any(
        leaf.ids == first_cycle[place]
        for place in places[:1].tolist()
        for total in totals
        for leaf in trace.rule_of(int(table.grid[total, place % width])).leaves()
    )
