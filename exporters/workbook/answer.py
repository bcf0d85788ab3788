"""Filling a workbook with a trace's sheets."""

from typing import Any

from exporters.convergence import figures_by_section
from exporters.pages import subtitle_of, title_of
from exporters.workbook.boards import write_board
from exporters.workbook.book import Book
from exporters.workbook.charts import write_charts
from exporters.workbook.figures import write_figures
from exporters.workbook.layout import Sheet
from exporters.workbook.pictures import add_picture
from exporters.workbook.printing import set_up_page
from exporters.workbook.tables import write_table
from tracer.arithmetic import Kind
from tracer.trace import Trace


def write_answer(trace: Trace, *, live: bool = True) -> Book:
    """More can be added to the workbook before it is closed."""
    book = Book(trace, live=live)
    for number, (sheet, page) in enumerate(zip(book.layout.sheets, book.pages, strict=True)):
        book.formulas.on_sheet = number
        _write_sheet(book, sheet, page, first=not number)
    book.formulas.on_sheet = -1
    if live:
        for board in trace.boards:
            write_board(book, board())
        figures = [figure for its in figures_by_section(trace) for figure in its]
        write_figures(book, figures)
        write_charts(book, figures)
    return book


def _write_sheet(book: Book, sheet: Sheet, page: Any, *, first: bool) -> None:
    styles = book.styles
    page.set_column(0, 0, sheet.label_width)
    page.set_column(1, max(sheet.columns - 1, 1), sheet.width)
    page.write_string(0, 0, title_of(book.trace), styles.get("title"))
    page.write_string(1, 0, subtitle_of(book.trace), styles.get("subtitle"))
    sheet.heights[0] = 19
    book.write_warning(page, 2)
    if first and book.live and (book.trace.kinds == Kind.INPUT).any():
        sheet.add("Using this workbook", "heading")
        sheet.add(
            "Change a yellow cell and the working follows. A warning appears in red at the "
            "top if it cannot.",
            "text",
        )
        fixed = (
            ["The tables keep their present rows, and so their number of cycles."]
            if book.trace.cycles
            else []
        )
        drawn = ["The sketch shows the problem as it was given."] if sheet.sketch else []
        if lines := list(dict.fromkeys([*drawn, *fixed, *book.trace.not_live])):
            sheet.add("Not live: " + " ".join(lines), "text")
        sheet.rows += 1
    for paragraph in sheet.paragraphs:
        book.write_paragraph(page, sheet, paragraph.row, paragraph.text, paragraph.style)
    for placed in sheet.tables:
        write_table(book, page, sheet, placed)
    if sheet.sketch:
        add_picture(page, sheet.sketch, "Sketch of the problem")
    for row, height in sheet.heights.items():
        page.set_row(row, height)
    set_up_page(book.book, sheet, page)
