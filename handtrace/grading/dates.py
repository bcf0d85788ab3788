"""What was typed where a spreadsheet made a date: the fraction 4/7, or the member 1-2.

The file does not say whether the day or the month came first, so each way is a reading.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, datetime, time
from itertools import chain, product
from typing import Any

from handtrace.sheets import Sheet
from tracer.marking.questions import Questions

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# As Excel shows such a date, and so saves it in a CSV file: 7-Apr, or Apr-25 with no day.
_SHOWN = re.compile(r"(?:(\d\d?)-)?({})(?(1)|-(\d\d))".format("|".join(_MONTHS)))

Parts = tuple[int, int, int]  # the month, the day, and the year's last two digits


def as_typed(sheets: Sequence[Sheet], questions: Questions) -> list[Sequence[Sheet]]:
    """The sheets under each reading of their dates that differs; just themselves if none."""
    if not any(map(_has_dates, sheets)):
        return [sheets]
    tables = list(questions.trace.tables())
    names = {name for table in tables for name in (*table.columns, *table.labels)}
    readings: list[Sequence[Sheet]] = []
    for month_first, years in product((True, False), (False, True)):
        reading = [
            replace(sheet, rows=[_row(row, names, month_first, years) for row in sheet.rows])
            for sheet in sheets
        ]
        if reading not in readings:
            readings.append(reading)
    return readings


def _has_dates(sheet: Sheet) -> bool:
    cells = chain.from_iterable(sheet.rows)
    if sheet.delimiter:
        return any(map(_SHOWN.fullmatch, cells))
    return not {date, datetime}.isdisjoint(map(type, cells))


def _parts(cell: Any) -> Parts | None:
    if isinstance(cell, date) and not (isinstance(cell, datetime) and cell.time() != time()):
        return cell.month, cell.day, cell.year % 100
    if isinstance(cell, str) and (shown := _SHOWN.fullmatch(cell)):
        return _MONTHS.index(shown[2]) + 1, int(shown[1] or 1), int(shown[3] or 0)
    return None


def _pair(parts: Parts, month_first: bool, years: bool) -> tuple[int, int]:
    """With `years`, the first of a month was typed as a month and a year that is no day."""
    month, day, year = parts
    if years and day == 1 and year > 12:
        return month, year
    return (month, day) if month_first else (day, month)


def _row(row: list[Any], names: Collection[str], month_first: bool, years: bool) -> list[Any]:
    dated = ((column, _parts(cell)) for column, cell in enumerate(row))
    pairs = {column: _pair(parts, month_first, years) for column, parts in dated if parts}
    if not pairs:
        return row
    named = {c for c, (a, b) in pairs.items() if f"{a}-{b}" in names or f"{b}-{a}" in names}
    # A row of headings names each member once, and has no number beside them.
    numbers = any(re.fullmatch(r"-?[\d.,]+", str(cell)) for cell in row)
    if numbers or len({pairs[column] for column in named}) < len(pairs):
        named &= {next(column for column, cell in enumerate(row) if cell != "")}
    typed = {c: f"{a}{'-' if c in named else '/'}{b}" for c, (a, b) in pairs.items()}
    return [typed.get(column, cell) for column, cell in enumerate(row)]
