"""The answer's drawings, as pictures on a sheet of their own."""

from collections.abc import Sequence

import numpy as np

from exporters.pages import title_of
from exporters.plot import plot
from exporters.workbook.book import Book
from exporters.workbook.layout import TOP_ROWS, Sheet
from exporters.workbook.pictures import Picture, add_picture
from exporters.workbook.printing import break_pages
from exporters.workbook.warnings import change_warning
from tracer.arithmetic import Kind
from tracer.figures import Drawing, Figure

_MOST_INPUTS, _MOST_SHAPES = 130, 600  # past these the pictures are too crowded for a sheet
_MOST_PICTURES = 12
_STALE = "An input has changed, so these pictures no longer match the working."


def write_figures(book: Book, figures: Sequence[Figure]) -> None:
    trace, styles = book.trace, book.styles
    inputs = np.flatnonzero((trace.kinds[: trace.size] == Kind.INPUT) & (book.layout.sheet >= 0))
    drawings = [f for f in figures if isinstance(f, Drawing) and f.id != "problem"]
    if not drawings or len(inputs) > _MOST_INPUTS:
        return
    if max(len(drawing.shapes) for drawing in drawings) > _MOST_SHAPES:
        return
    page, sheet = book.add_sheet("Figures"), Sheet("Figures", label_width=46, width=46, columns=2)
    page.set_column(0, 1, sheet.width)
    page.write_string(0, 0, title_of(trace), styles.get("title"))
    page.write_string(1, 0, "Pictures of the problem as first solved.", styles.get("subtitle"))
    if len(inputs):
        warning = change_warning(book.formulas, inputs, _STALE)
        book.write_number(page, 2, 0, warning, "", styles.get("warning"))
    # The last are the results, which matter most.
    for drawing in drawings[-_MOST_PICTURES:]:
        sheet.add(drawing.title, "heading")
        sheet.add(drawing.caption, "note")
        picture = Picture(sheet.rows, plot(trace, drawing))
        add_picture(page, picture, drawing.title)
        sheet.rows += picture.rows + 1
    for paragraph in sheet.paragraphs:
        book.write_paragraph(page, sheet, paragraph.row, paragraph.text, paragraph.style)
    page.freeze_panes(TOP_ROWS, 0)
    page.fit_to_pages(1, 0)
    break_pages(sheet, page)
