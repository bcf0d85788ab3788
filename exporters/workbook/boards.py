"""Writing a board: cells laid out freely, with lines between them."""

from collections import defaultdict
from typing import Any

from exporters.workbook.book import Book
from exporters.workbook.layout import EXCEL_COLUMNS, TOP_ROWS, sheet_name
from exporters.workbook.pictures import LINE_HEIGHT
from exporters.workbook.printing import pages_for, points
from tracer.arithmetic import Kind
from tracer.figures import Board

_THIN, _THICK, _DOUBLE = 1, 2, 6
_FILLED, _EMPTY = 9, 3  # the widths of columns


def write_board(book: Book, board: Board) -> None:
    trace, styles = book.trace, book.styles
    lines: dict[tuple[int, int], dict[str, Any]] = defaultdict(dict)
    for top, left, bottom, right, how in board.borders:
        weight = {"box": _THIN, "double": _DOUBLE, "top": _THIN}.get(how, _THICK)
        edges = {
            "top": [(top, column) for column in range(left, right + 1)],
            "bottom": [(bottom, column) for column in range(left, right + 1)],
            "left": [(row, left) for row in range(top, bottom + 1)],
            "right": [(row, right) for row in range(top, bottom + 1)],
        }
        for side in edges if how in ("box", "double") else (how,):
            for place in edges[side]:
                lines[place][side] = weight
    places = sorted({*lines, *board.entries})
    width = max((column for _, column in places), default=0) + 1
    if width > EXCEL_COLUMNS:
        return
    page = book.add_sheet(sheet_name(board.title))
    page.write_string(0, 0, board.title, styles.get("title"))
    page.write_string(1, 0, board.caption, styles.get("subtitle"))
    _set_up(page, board, width, max((row for row, _ in places), default=0) + 1 + TOP_ROWS)
    plain: dict[int, Any] = {}  # by kind, the format of a rounded number with no border
    for place in places:
        row, column = TOP_ROWS + place[0], place[1]
        entry, borders = board.entries.get(place, ""), lines.get(place, {})
        if isinstance(entry, str):
            page.write_string(row, column, entry, styles.get("centre", "caption", **borders))
            continue
        value, kind = trace.values[entry.ids], int(trace.kinds[entry.ids])
        if borders or (style := plain.get(kind)) is None:
            style = styles.get("centre", number=styles.number_format(value, kind), **borders)
            if not borders and kind == Kind.VALUE and not trace.arithmetic.by_value:
                plain[kind] = style
        formula = book.formulas.write(entry)[0]
        book.write_number(page, row, column, formula, value, style)


def _set_up(page: Any, board: Board, width: int, height: int) -> None:
    """Empty columns are narrow, and the board is printed as one picture while it can be read."""
    filled = {column for _, column in board.entries}
    widths = [_FILLED if column in filled else _EMPTY for column in range(width)]
    for column, its in enumerate(widths):
        page.set_column(column, column, its)
    across, down = sum(map(points, widths)), height * LINE_HEIGHT
    if across > down:
        page.set_landscape()
    page.fit_to_pages(*pages_for(across, down))
