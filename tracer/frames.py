"""Tables as pandas frames: exam-shaped, and as one long log."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from tracer.display import entry_text
from tracer.rules import Array
from tracer.table import Table
from tracer.trace import Trace

LOG_COLUMNS = ["table", "cycle", "step", "joint", "member_end", "value"]


def frames(trace: Trace, tables: Iterable[Table]) -> dict[str, pd.DataFrame]:
    """Each table by its id. An empty cell is NaN; exact arithmetic gives Fractions."""
    values = trace.values[: trace.size].copy()
    values[0] = np.nan
    # The sway tables have the same labels, and an index is slow to make.
    index = cache(
        lambda labels, name: pd.Index(np.array(labels, object), dtype=object, name=name, copy=False)
    )
    return {table.id: _frame(trace, table, values[table.grid], index) for table in tables}


def _frame(trace: Trace, table: Table, numbers: Array, index: Callable[..., Any]) -> pd.DataFrame:
    rows = index(tuple(table.labels), table.heading.stub or None).view()
    columns = index(tuple(table.columns), None).view()
    if not table.texts:
        return pd.DataFrame(numbers, rows, columns, dtype=numbers.dtype, copy=False)
    lines = dict(enumerate(numbers.T))
    lines |= {column: lines[column].astype(object) for column in {c for _, c in table.texts}}
    for (row, column), entry in table.texts.items():
        lines[column][row] = entry_text(trace, entry)
    # As a series, a column of words stays one of objects whichever pandas reads it.
    series = {
        n: pd.Series(line, rows, object, copy=False) if line.dtype.hasobject else line
        for n, line in lines.items()
    }
    frame = pd.DataFrame(series, rows, copy=False)
    frame.columns = columns
    return frame


def log(trace: Trace) -> pd.DataFrame:
    """One line for each entry of each table that runs in cycles. Cycle 0 is the start."""
    parts = []
    for table in trace.tables():
        if all(row.cycle is None for row in table.rows):
            continue
        rows, columns = table.grid.nonzero()
        joints = np.array(table.heading.spanners or [""] * len(table.columns), dtype=object)
        part = {
            "table": table.id,
            "cycle": pd.array([row.cycle for row in table.rows], dtype="Int64")[rows],
            "step": np.array([row.step or row.label for row in table.rows], dtype=object)[rows],
            "joint": joints[columns],
            "member_end": np.array(table.columns, dtype=object)[columns],
            "value": trace.values[table.grid[rows, columns]],
        }
        parts.append(pd.DataFrame(part))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=LOG_COLUMNS)
