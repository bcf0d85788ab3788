"""The tables as CSV, one under another, with numbers unrounded."""

import csv
import io
import math
import re
from collections.abc import Iterator
from fractions import Fraction

from exporters.pages import warnings_of
from tracer.display import cell_text, entry_text
from tracer.table import Table
from tracer.trace import Trace

_DATE = re.compile(r"\s*\d{1,2}[-/]\d{1,2}\s*")


def as_text(text: str) -> str:
    """Text that a spreadsheet will not take for a formula, nor for a date as it would 1-2."""
    formula = text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r")
    return f"'{text}" if formula or _DATE.fullmatch(text) else text


def render(trace: Trace, table: Table | None = None) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    if table is not None:
        writer.writerows(_lines(trace, table))
        return out.getvalue()
    writer.writerow([as_text(text) for text in (trace.title, trace.method) if text])
    writer.writerows([text] for text in warnings_of(trace))
    for each in trace.tables():
        writer.writerows([[], [as_text(each.caption)], *_lines(trace, each)])
    return out.getvalue()


def _number(trace: Trace, cell: int) -> str:
    value = trace.values[cell]
    if not cell or math.isnan(value):
        return ""
    if isinstance(value, Fraction):
        # A spreadsheet would read 1/2 as a date.
        return str(value) if value.denominator == 1 else f"'{value}"
    if trace.roundings[trace.kinds[cell]]:
        return cell_text(trace, cell)
    return f"{value + 0.0:.12g}"


def _lines(trace: Trace, table: Table) -> Iterator[list[str]]:
    heading = table.heading
    if heading.spanners:
        joints = [
            name if offset == 0 else ""
            for name, _, count in table.spans()
            for offset in range(count)
        ]
        yield [as_text(text) for text in (heading.spanner_stub, *joints)]
    yield [as_text(text) for text in (heading.stub, *table.headers)]
    body = [[_number(trace, cell) for cell in line] for line in table.grid.tolist()]
    for (row, column), entry in table.texts.items():
        body[row][column] = as_text(entry_text(trace, entry))
    yield from ([as_text(label), *line] for label, line in zip(table.labels, body, strict=True))
