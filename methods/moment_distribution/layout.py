"""The distribution table as books lay it out."""

from dataclasses import replace

import numpy as np

from methods.model.quantities import END_MOMENT
from methods.moment_distribution.columns import Columns
from tracer.arithmetic import Kind
from tracer.build import scatter
from tracer.rules import Cells, rule
from tracer.table import Row, Table
from tracer.trace import Trace
from tracer.views import Lines, lines_of, with_lines, with_subtotals

_OWN = {"stiffness", "carry-over-factors", "unbalance", "subtotals", "combined"}
_BALANCES = ("release", "balance")


def lay_out(columns: Columns, number: int, table: Table) -> None:
    trace, asked = columns.trace, _OWN & set(columns.factors.options.layout)
    if not columns.factors.k:
        asked.discard("stiffness")
    if "combined" in asked and len(_combined(lines_of(table))) == len(table.rows):
        asked.discard("combined")

    def layout(view: Trace, table: Table) -> list[Table]:
        if "subtotals" in asked:
            table = with_subtotals(view, table, ("fem", "carry-over", *_BALANCES), END_MOMENT)
        lines = lines_of(table)
        lines = _with_unbalances(lines, columns, number) if "unbalance" in asked else lines
        lines = _combined(lines) if "combined" in asked else lines
        factors, ends = columns.factors, columns.factors.columns
        if "carry-over-factors" in asked:
            used = (factors.df.ids[ends] != 0).nonzero()[0]
            names = [table.columns[n] for n in used.tolist()]
            cells = view.put(rule(factors.carry[ends[used]]), "COF", names, kind=Kind.FIXED)
            lines.insert(0, (Row("COF", "carry-over factor", 0), scatter(cells, used, len(ends))))
        if "stiffness" in asked:
            lines.insert(0, (Row("k", "stiffness", 0), factors.k[ends]))
        return [with_lines(table, lines)]

    if asked:
        trace.layouts[table.id] = layout
        trace.laid_out |= asked


def _with_unbalances(lines: Lines, columns: Columns, number: int) -> Lines:
    """Each joint's unbalance stands under its first column."""
    laid, unbalances = Lines(), iter(columns.unbalances)
    for row, cells in lines:
        if row.step in _BALANCES:
            ends, sums, place = next(unbalances)
            line = scatter(sums[number], columns.factors.columns.searchsorted(ends), len(cells))
            label = f"Unbalance {row.cycle}" if row.cycle else "Unbalance"
            laid.append((Row(label + place, "unbalance", row.cycle), line))
        laid.append((row, cells))
    return laid


def _combined(lines: Lines) -> Lines:
    """A carry-over goes on the row of its balance, unless the two need the same column."""
    laid = Lines()
    for row, cells in lines:
        if row.step == "carry-over" and not np.any(laid[-1][1].ids * cells.ids):
            balance, own = laid.pop()
            row, cells = (
                replace(balance, label=f"{balance.label} and CO"),
                Cells(own.ids + cells.ids),
            )
        laid.append((row, cells))
    return laid
