"""Setting a sheet up for A4: its orientation, its scale and where its pages break."""

import math
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from exporters.workbook.layout import TOP_ROWS, Placed, Sheet
from exporters.workbook.pictures import LINE_HEIGHT

_SHORT, _LONG = 595.0, 842.0  # A4, in points
_ACROSS, _DOWN = 72.0, 94.0  # both margins together
_UPRIGHT, _SMALLEST = 0.72, 0.52  # the least scale for a portrait page, and for any
_SAFE = 0.94  # programs differ a little in their widths and heights
_MOST_BREAKS, _LONGEST_PRINT_AREA = 1023, 255  # Excel's limits


def points(characters: float) -> float:
    """The width of a column."""
    return (7 * characters + 5) * 0.75


def pages_for(across: float, down: float) -> tuple[int, int]:
    """The fewest pages across and down that hold an area, with the paper turned to suit it."""
    width, height = (_LONG, _SHORT) if across > down else (_SHORT, _LONG)
    return math.ceil(across * 0.45 / (width - _ACROSS)), math.ceil(down * 0.45 / (height - _DOWN))


def set_up_page(book: Any, sheet: Sheet, page: Any) -> None:
    width = points(sheet.label_width) + (sheet.columns - 1) * points(sheet.width)
    across, down = _SHORT - _ACROSS, _LONG - _DOWN
    if width * _UPRIGHT > across:
        page.set_landscape()
        across, down = _LONG - _ACROSS, _SHORT - _DOWN
    scale = min(across / width, 1.0)
    if scale >= _SMALLEST:
        page.fit_to_pages(1, 0)
    else:
        scale = 0.7
        page.set_print_scale(round(100 * scale))
        room = (_SAFE * across / scale - points(sheet.label_width)) // points(sheet.width)
        breaks = _column_breaks(sheet, int(room))
        page.set_v_pagebreaks(breaks[:_MOST_BREAKS])
        _print_overflow(book, sheet, page, breaks[0])
        page.repeat_columns(0)
    repeated = 0.0
    if (top := _long_table(sheet)) is None:
        page.freeze_panes(TOP_ROWS, 1)
    else:
        page.freeze_panes(top.body_row, 1)
        if _height(sheet, 0, top.body_row + len(top.table.rows)) > _SAFE * down / scale:
            page.repeat_rows(top.caption_row + 1, top.header_row)
            repeated = _height(sheet, top.caption_row + 1, top.body_row)
    break_pages(sheet, page, _SAFE * down / scale - repeated)


def break_pages(sheet: Sheet, page: Any, room: float = _SAFE * (_LONG - _DOWN)) -> None:
    page.set_h_pagebreaks(_row_breaks(sheet, room)[:_MOST_BREAKS])


def _print_overflow(book: Any, sheet: Sheet, page: Any, edge: int) -> None:
    """Past the first page's edge print only the tables that reach there, and no stumps of text."""
    wide = [
        (placed.caption_row + 1, edge, placed.body_row + len(placed.table.rows) - 1, last)
        for placed in sheet.tables
        if (last := placed.columns[-1] - 1) >= edge
    ]
    first = 0, 0, sheet.rows - 1, edge - 1
    if not wide:
        return
    name = quote_sheetname(page.name)
    together = (wide[0][0], edge, wide[-1][2], sheet.columns - 1)
    for areas in ([first, *wide], [first, together]):
        text = ",".join(f"{name}!{xl_range_abs(*area)}" for area in areas)
        if len(text) <= _LONGEST_PRINT_AREA:
            book.define_name(f"{name}!_xlnm.Print_Area", f"={text}")
            return


def _long_table(sheet: Sheet) -> Placed | None:
    """Headers stay in view only over a sheet's one long table; over others they would mislead."""
    if not sheet.tables:
        return None
    top, *others = sheet.tables
    long = len(top.table.rows) >= 2 * sum(len(other.table.rows) for other in others)
    return top if long and top.body_row < 12 and top.table.heading.spanners else None


def _height(sheet: Sheet, first: int, stop: int) -> float:
    return sum(sheet.heights.get(row, LINE_HEIGHT) for row in range(first, stop))


def _row_breaks(sheet: Sheet, room: float) -> list[int]:
    """Break before a table and the lines that lead to it, if it fits a page but not this one."""
    starts = {placed.caption_row for placed in sheet.tables}
    headings = {paragraph.row for paragraph in sheet.paragraphs if paragraph.style == "heading"}
    blocks, led = [0], True
    for row in sorted(starts | headings):
        if row in headings or not led:
            blocks.append(row)
        led = row in headings
    breaks, used = [], 0.0
    for first, stop in zip(blocks, [*blocks[1:], sheet.rows], strict=True):
        height = _height(sheet, first, stop - 1)
        if first > TOP_ROWS and used + (height if height <= room else 8 * LINE_HEIGHT) > room:
            breaks.append(first)
            used = 0.0
        for row in range(first, stop):
            line = sheet.heights.get(row, LINE_HEIGHT)
            if used + line > room and row < stop - 1:
                breaks.append(row)
                used = 0.0
            used += line
    return breaks


def _column_breaks(sheet: Sheet, room: int) -> list[int]:
    """Break between the joints of the widest table."""
    widest = max(sheet.tables, key=lambda placed: placed.columns[-1])
    joints = {widest.columns[first] for _, first, _ in widest.table.spans()} or set(widest.columns)
    breaks = [1]
    while breaks[-1] + room < sheet.columns:
        reach = range(breaks[-1] + max(room, 1), breaks[-1], -1)
        breaks.append(next((column for column in reach if column in joints), reach[0]))
    return breaks[1:]
