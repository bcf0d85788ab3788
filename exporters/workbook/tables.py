"""Writing one table onto its sheet."""

import textwrap
from typing import Any

import numpy as np

from exporters.pages import shared_places
from exporters.workbook.book import Book
from exporters.workbook.layout import Placed, Sheet, characters
from exporters.workbook.pictures import LINE_HEIGHT
from tracer.arithmetic import BY_FIGURES, Kind
from tracer.display import entry_text, table_values, text_columns
from tracer.entries import Answer, Polynomial, SignWord, Text

_BOX_HEIGHT = 19  # room to write in, on a printed worksheet


def write_table(book: Book, page: Any, sheet: Sheet, placed: Placed) -> None:
    table, styles, trace, columns = placed.table, book.styles, book.trace, placed.columns
    opens = {first for _, first, _ in table.spans()}
    edges = ["joint" if column in opens else "" for column in range(len(table.columns))]
    _write_headers(book, page, sheet, placed, edges)
    worded, numbers = text_columns(table), table_values(trace, table)
    shared = shared_places(trace, table, numbers)
    values, kinds = numbers.tolist(), np.where(table.grid, trace.kinds[table.grid], -1).tolist()
    # A cell's format follows from its kind and place, unless it goes by its value as well.
    by_value = set(Kind) if trace.arithmetic.by_value else {Kind.CORRECTION, *BY_FIGURES}
    formats: dict[tuple[str, str, int], Any] = {}
    places = list(zip(range(len(edges)), edges, columns, columns[1:], strict=False))
    formula_of, texts = book.formulas.of, table.texts
    for number, (line, cells) in enumerate(zip(table.rows, table.grid.tolist(), strict=True)):
        row, height = placed.body_row + number, _height(line.label, sheet.label_width)
        page.write_string(row, 0, line.label, styles.get("label", line.style))
        for (column, edge, first, stop), cell, value, kind in zip(
            places, cells, values[number], kinds[number], strict=True
        ):
            entry = texts.get((number, column)) if texts else None
            if entry is not None:
                colour = (entry.verdict or "answer") if isinstance(entry, Answer) else ""
                look = "words" if worded[column] or column in table.wide else "number"
                style = styles.get(look, "wrapped", colour, edge, line.style)
            elif (style := formats.get((line.style, edge, kind))) is None:
                marked = "input" if kind == Kind.INPUT and book.live else ""
                digits = styles.number_format(value, kind, shared.get(column)) if cell else ""
                style = styles.get("number", marked, edge, line.style, number=digits)
                if kind not in by_value:
                    formats[line.style, edge, kind] = style
            if stop - first > 1:
                page.merge_range(row, first, row, stop - 1, "", style)
            if cell:
                book.write_number(
                    page, row, first, formula_of(cell) if book.live else "", value, style
                )
            elif entry is None:
                page.write_blank(row, first, None, style)
            else:
                text = _write_text(book, page, row, first, entry, style)
                height = max(height, _height(text, (stop - first) * sheet.width))
                if isinstance(entry, Answer) and not entry.verdict:
                    height = max(height, 2 * LINE_HEIGHT if column in table.wide else _BOX_HEIGHT)
        if height > LINE_HEIGHT:
            sheet.heights[row] = min(height, 409)


def _height(text: str, width: int) -> int:
    if len(text) < 0.7 * width or characters(text) <= width - 2:
        return LINE_HEIGHT
    fitting = max((width - 2) * len(text) // characters(text), 1)
    return LINE_HEIGHT * len(textwrap.wrap(text, fitting))


def _write_text(book: Book, page: Any, row: int, column: int, entry: Text, style: Any) -> str:
    text, formula = entry_text(book.trace, entry), ""
    if book.live and isinstance(entry, SignWord):
        formula = book.formulas.sense(entry)
    elif book.live and isinstance(entry, Polynomial):
        formula = book.formulas.polynomial(entry)
    if formula or text:
        book.write_number(page, row, column, formula, text, style)
    else:
        page.write_blank(row, column, None, style)
    if isinstance(entry, Answer) and entry.comment:
        page.write_comment(row, column, entry.comment, {"x_scale": 2})
    return text


def _write_headers(book: Book, page: Any, sheet: Sheet, placed: Placed, edges: list[str]) -> None:
    table, styles, columns = placed.table, book.styles, placed.columns

    def header(row: int, first: int, stop: int, text: str, style: Any) -> None:
        if stop - first > 1:
            page.merge_range(row, first, row, stop - 1, "", style)
        page.write_string(row, first, text, style)

    page.write_string(placed.caption_row, 0, table.caption, styles.get("caption"))
    if table.heading.spanners:
        header(
            placed.header_row - 1, 0, 1, table.heading.spanner_stub, styles.get("header", "left")
        )
        for name, first, count in table.spans():
            header(
                placed.header_row - 1,
                columns[first],
                columns[first + count],
                name,
                styles.get("header", "joint"),
            )
    header(placed.header_row, 0, 1, table.heading.stub, styles.get("header", "left", "ruled"))
    lines = 1
    for column, text in enumerate(table.headers):
        first, stop = columns[column], columns[column + 1]
        header(placed.header_row, first, stop, text, styles.get("header", edges[column], "ruled"))
        # Bold letters are wider.
        room = 0.95 * (stop - first) * sheet.width
        if len(text) > 0.6 * room and characters(text) > room:
            fitting = max(int(room * len(text) / characters(text)), 1)
            lines = max(lines, len(textwrap.wrap(text, fitting, break_long_words=False)), 2)
    if lines > 1:
        sheet.heights[placed.header_row] = LINE_HEIGHT * lines + 2
