"""A worksheet as a workbook: blank, checking itself, or filled in as the key."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from exporters.workbook.answer import write_answer
from exporters.workbook.book import Book
from exporters.workbook.layout import Placed, Sheet
from exporters.workbook.pictures import LINE_HEIGHT
from exporters.workbook.styles import VERDICT_COLOURS
from tracer.display import entry_text, rounding_shown
from tracer.entries import Answer, Polynomial, SignWord
from tracer.table import Table
from tracer.trace import Trace

RECORD_SHEET = "About"
# One for every box, so that none shows how large its answer is. In a cell with no format, Excel
# would take 4/7 for a date.
_ANY_NUMBER = "0.0####"
_SELF_CHECK_SHARE = 0.005  # of the answer


def render(
    blank: Trace, solved: Mapping[str, Trace], record: Sequence[Sequence[str]], mode: str
) -> bytes:
    """`blank` has the boxes and `solved` their answers. `mode` is "blank", "self-check" or "key".

    `solved` is by what the ids of its tables have before them in `blank`.
    All three are laid out from `blank`, so that an answer has one address in each.
    """
    book = write_answer(blank, live=False)
    tables = {id + t.id: (trace, t) for id, trace in solved.items() for t in trace.tables()}
    for sheet, page in zip(book.layout.sheets, book.pages, strict=True):
        if mode == "key":
            page.write_string(2, 0, "Key", book.styles.get("warning"))
        for placed in sheet.tables:
            _Boxes(book, page, sheet, placed, *tables[placed.table.id]).write(mode)
    page = book.add_sheet(RECORD_SHEET)
    page.set_column(0, 0, 14)
    page.set_column(1, 2, 36)
    page.fit_to_pages(1, 0)
    for row, line in enumerate(record):
        for column, text in enumerate(line):
            page.write_string(row, column, text, book.styles.get("" if row else "title"))
    return book.close()


class _Boxes:
    def __init__(
        self, book: Book, page: Any, sheet: Sheet, placed: Placed, solved: Trace, table: Table
    ) -> None:
        self.book, self.page, self.sheet, self.placed = book, page, sheet, placed
        self.solved, self.table = solved, table
        self.values = solved.values[table.grid]

    def write(self, mode: str) -> None:
        placed, table, styles = self.placed, self.table, self.book.styles
        opens = {first for _, first, _ in table.spans()}
        heights: dict[int, int] = {}
        for (row, column), box in placed.table.texts.items():
            if not isinstance(box, Answer):
                continue
            place = placed.body_row + row, placed.columns[column]
            cell, entry = table.grid[row, column], table.texts.get((row, column))
            value = self.values[row, column] if entry is None else entry_text(self.solved, entry)
            if entry is not None:
                number = "@"  # or Excel would take -5x for a formula
            elif mode == "key":
                number = styles.number_format(float(value), self.solved.kinds[cell])
            else:
                number = _ANY_NUMBER
            if entry is None and self.solved.arithmetic.exact:
                number = "?/????"  # or Excel would take 1/2 for a date
            parts = ("words" if entry else "number", "answer", "joint" * (column in opens))
            style = styles.get(*parts, table.rows[row].style, number=number, shrink=not entry)
            if mode == "key":
                self.book.write_number(self.page, *place, "", value, style)
            else:
                self.page.write_blank(*place, None, style)
            if isinstance(entry, Polynomial):
                room = (placed.columns[column + 1] - place[1]) * self.sheet.width
                lines = math.ceil(len(value) / room) if mode == "key" else 2
                heights[place[0]] = max(heights.get(place[0], 2), lines)
            elif mode == "self-check":
                self._check(place, value, entry if isinstance(entry, SignWord) else None, cell)
        for row, lines in heights.items():
            self.page.set_row(row, min(LINE_HEIGHT * lines, 409))

    def _check(self, place: tuple[int, int], value: Any, sense: SignWord | None, cell: int) -> None:
        own = xl_rowcol_to_cell(*place)
        if sense is not None:
            words = value.replace('"', '""')
            right = f'TRIM({own})="{words}"'
        elif math.isnan(value):
            right = "FALSE"
        else:
            rounding = rounding_shown(self.solved, self.solved.kinds[cell])
            # Rounding by hand drifts by a few of the last places as a table goes on.
            leeway = _SELF_CHECK_SHARE * abs(value) + (
                5 * rounding.last_place(value) if rounding else 1e-12
            )
            right = f"IF(ISNUMBER({own}),ABS({own}-({float(value)!r}))<={leeway:.6G},FALSE)"
        for verdict, test in (("right", right), ("slip", f"NOT({right})")):
            colour = self.book.styles.get(bg_color=VERDICT_COLOURS[verdict])
            rule = {"type": "formula", "criteria": f'=AND({own}<>"",{test})', "format": colour}
            self.page.conditional_format(*place, *place, rule)
