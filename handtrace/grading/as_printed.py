"""Reading a worksheet that was printed in a layout, whose headings and labels may repeat."""

from handtrace.grading.blocks import Block, Line, Page
from handtrace.grading.labels import text_of
from tracer.table import Table


def block_as_printed(page: Page, caption: int, table: Table) -> Block | None:
    """The table under a caption, with its columns in their places and its rows in their order."""
    rows = page.rows
    for header in range(caption + 1, len(rows))[:2]:
        # A long heading takes two of the sheet's columns.
        stub, *places = [n for n, cell in enumerate(rows[header]) if cell != ""] or [0]
        del places[len(table.columns) :]
        if [text_of(rows[header][n]) for n in places] == list(table.headers):
            break
    else:
        return None
    block = Block(page, header, {}, places=places)
    below = header + 1
    for number, label in enumerate(table.labels):
        # A student may have put in a row or two, or taken one out.
        near = range(below, len(rows))[:3]
        if row := next((n for n in near if text_of(rows[n][stub]) == label), 0):
            block.lines.append(Line(row, label, rows[row], at=number))
            below = row + 1
    return block
