"""The answer as JSON."""

import json
from fractions import Fraction
from typing import Any

from tracer.display import entry_text
from tracer.results import plain, resolve
from tracer.table import Table
from tracer.trace import Trace


def render(trace: Trace, table: Table | None = None) -> str:
    answer: dict[str, Any] = {
        "method": trace.method_id,
        "title": trace.title,
        "converged": trace.converged,
        "cycles": trace.cycles,
        "warnings": trace.warnings,
        "results": resolve(trace),
    }
    if trace.arithmetic.exact:
        answer["fractions"] = resolve(trace, _fraction)
    answer["tables"] = [_table(trace, each) for each in ([table] if table else trace.tables())]
    answer["notes"] = [
        item for section in trace.sections for item in section.items if isinstance(item, str)
    ]
    return json.dumps(answer, allow_nan=False) + "\n"


def _fraction(value: Any) -> str | None:
    return str(value) if isinstance(value, Fraction) else None


def _table(trace: Trace, table: Table) -> dict[str, Any]:
    rows = []
    for label, cells, values in zip(
        table.labels, table.grid.tolist(), trace.values[table.grid].tolist(), strict=True
    ):
        pairs = list(zip(cells, values, strict=True))
        row: dict[str, Any] = {
            "label": label,
            "values": [plain(value) if cell else None for cell, value in pairs],
        }
        if trace.arithmetic.exact:
            row["fractions"] = [_fraction(value) if cell else None for cell, value in pairs]
        rows.append(row)
    for (number, column), entry in table.texts.items():
        rows[number]["values"][column] = entry_text(trace, entry)
    return {
        "id": table.id,
        "title": table.heading.title,
        "columns": list(table.columns),
        "units": list(table.units) or [table.heading.unit] * len(table.columns),
        "rows": rows,
        "notes": list(table.heading.notes),
    }
