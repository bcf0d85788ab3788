"""Writing the workbook's sheets."""

import datetime
import io
import itertools
import math
import textwrap
from typing import Any

import xlsxwriter

from exporters.pages import BACKING, title_of
from exporters.workbook.formulas import SIDE_SHEET, SIDE_TOP, Formulas
from exporters.workbook.layout import EXCEL_ROWS, Layout, Sheet, characters
from exporters.workbook.pictures import LINE_HEIGHT
from exporters.workbook.styles import Styles
from exporters.workbook.warnings import guard_warning
from tracer.arithmetic import Kind
from tracer.errors import HandtraceError
from tracer.trace import Trace

_WIDEST_PARAGRAPH, _LONGEST_FORMULA = 125, 8191  # characters


class Book:
    """A workbook with an empty page for each sheet of a trace's layout.

    With `live` false every cell is a bare value, and nothing that the tables hide is written.
    """

    def __init__(self, trace: Trace, *, live: bool = True) -> None:
        self.trace, self.live = trace, live
        self.layout = Layout(trace)
        self.formulas = Formulas(self.layout)
        self._file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        # A fixed date makes the same problem give the same bytes.
        self.book.set_properties(
            {"title": title_of(trace)[:250], "created": datetime.datetime(2000, 1, 1)}
        )
        self.styles = Styles(self.book, trace)
        self._warning = guard_warning(self.formulas) if live else None
        self.pages = [self.add_sheet(sheet.name) for sheet in self.layout.sheets]

    def add_sheet(self, name: str) -> Any:
        taken = {page.name.casefold() for page in self.book.worksheets()}
        names = (f"{name[:27]} {number}" if number > 1 else name for number in itertools.count(1))
        name = next(free for free in names if free.casefold() not in taken)
        page = self.book.add_worksheet(name)
        # Excel would flag labels that are numbers, and each formula unlike its neighbours. It
        # refuses ranges that overlap.
        page.ignore_errors(
            {"number_stored_as_text": "A1:A1048576", "formula_differs": "B1:XFD1048576"}
        )
        page.hide_gridlines(2)
        page.set_paper(9)
        page.set_margins(0.5, 0.5, 0.6, 0.7)
        page.set_footer("&L&A&RPage &P of &N")
        return page

    def add_backing(self, name: str, purpose: str) -> Any:
        """A sheet that only serves the others. Printing the whole workbook gives just its title."""
        page = self.add_sheet(name)
        page.set_tab_color("#BFBFBF")
        page.write_string(0, 0, name, self.styles.get("title"))
        page.write_string(1, 0, f"{purpose} {BACKING}", self.styles.get("subtitle"))
        page.print_area(0, 0, 1, 5)
        page.fit_to_pages(1, 1)
        return page

    def close(self) -> bytes:
        self.formulas.finish_side()
        if self.formulas.side:
            self._write_side()
        self.book.close()
        return self._file.getvalue()

    def write_number(
        self, page: Any, row: int, column: int, formula: str, value: Any, style: Any
    ) -> None:
        if not isinstance(value, str):
            value = "" if math.isnan(value) else float(value) + 0.0
        if len(formula) > _LONGEST_FORMULA:  # Excel would "repair" the file by dropping it
            raise HandtraceError(
                f"A formula would be longer than Excel's limit of {_LONGEST_FORMULA:,} characters. "
                "Write CSV or JSON, and report the problem file."
            )
        if formula:
            page.write_formula(row, column, formula, style, value)
        elif isinstance(value, str):
            page.write_string(row, column, value, style)
        else:
            page.write_number(row, column, value, style)

    def write_warning(self, page: Any, row: int) -> None:
        if self._warning:
            formula, text = self._warning
            self.write_number(page, row, 0, formula, text, self.styles.get("warning"))

    def write_paragraph(self, page: Any, sheet: Sheet, row: int, text: str, style: str) -> None:
        last = min(
            sheet.columns - 1, max((_WIDEST_PARAGRAPH - sheet.label_width) // sheet.width, 1)
        )
        room = (sheet.label_width + last * sheet.width) * (1.2 if style == "note" else 1)
        page.merge_range(row, 0, row, last, "", self.styles.get(style))
        page.write_string(row, 0, text[:32_000], self.styles.get(style))
        lines = len(textwrap.wrap(text, int(room * len(text) / max(characters(text), 1)) + 1)) or 1
        sheet.heights[row] = min(LINE_HEIGHT * lines + 3 * (style == "heading"), 409)
        page.set_row(row, sheet.heights[row])

    def _write_side(self) -> None:
        if SIDE_TOP + len(self.formulas.side) > EXCEL_ROWS:
            raise HandtraceError(
                "The side working has more steps than an Excel sheet has rows. Write CSV or JSON."
            )
        styles = self.styles
        page = self.add_backing(SIDE_SHEET, "Steps that the tables use but do not show.")
        page.set_column(0, 1, 44)
        page.write_row(SIDE_TOP - 1, 0, ("Quantity", "Value"), styles.get("header"))
        page.freeze_panes(SIDE_TOP, 0)
        for row, side in enumerate(self.formulas.side, SIDE_TOP):
            page.write_string(row, 0, side.name or "intermediate value", styles.get("label"))
            style = styles.get("number", "input" if side.kind == Kind.INPUT else "")
            self.write_number(page, row, 1, side.formula, side.value, style)
