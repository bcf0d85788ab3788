"""A marked copy of a submission: its own sheets, with coloured cells and comments."""

import io
import re
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, MergedCell
from openpyxl.comments import Comment
from openpyxl.formatting.formatting import ConditionalFormattingList
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from exporters.workbook.layout import sheet_name
from exporters.workbook.styles import VERDICT_COLOURS
from tracer.entries import Answer

Place = tuple[str, int, int]  # a sheet's name, and a row and column from 0
_MEANINGS = {
    "right": "Right",
    "carried": "Carried: it follows from an earlier slip",
    "slip": "A slip",
    "blank": "Left blank",
    "unreadable": "Could not be read",
}
_FONT_ORDER = (
    b"b i strike condense extend outline shadow u vertAlign sz color name family charset scheme"
)
_FILLS = {verdict: PatternFill("solid", fgColor=c[1:]) for verdict, c in VERDICT_COLOURS.items()}
_WIDTHS = (38, 12, 12, 62)


class Summary(NamedTuple):
    """The first sheet: a heading and lines under it, tables with their titles, and last lines."""

    opening: Sequence[str]
    tables: Sequence[tuple[str, Sequence[Sequence[Any]]]]
    closing: Sequence[str]


def render(
    original: bytes | None,
    sheets: Mapping[str, Sequence[Sequence[Any]]],
    marks: Mapping[Place, Answer],
    summary: Summary,
) -> bytes:
    """An `original` xlsx keeps its looks; anything else is written out from `sheets`.

    Formulas become their values, so that opening a marked copy runs nothing of a student's.
    """
    book = _opened(original) if original else None
    if book is None or not set(sheets) <= set(book.sheetnames):
        book = openpyxl.Workbook()
        book.remove(book.worksheets[0])
        pages = {name: _written(book, name, rows) for name, rows in sheets.items()}
    else:
        pages = {name: book[name] for name in sheets}
    for (name, row, column), mark in marks.items():
        cell = pages[name].cell(row + 1, column + 1)
        if mark.verdict and not isinstance(cell, MergedCell):
            cell.fill = _FILLS[mark.verdict]
            if mark.comment:
                cell.comment = Comment(_legal(mark.comment), "handtrace", 90, 280)
    _summarise(book, summary)
    out = io.BytesIO()
    book.save(out)
    return _valid(out)


def _valid(saved: io.BytesIO) -> bytes:
    """Mend two things that openpyxl writes against the schema."""
    out = io.BytesIO()
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            part = old.read(name)
            if name == "xl/styles.xml":
                part = re.sub(rb"(?<=<font>).*?(?=</font>)", _in_font_order, part)
            elif name.startswith(("xl/drawings/drawing", "xl/charts/")):
                # A shape's adjustments, which it puts in the wrong namespace.
                part = re.sub(rb"<avLst ?/>|<avLst>.*?</avLst>", b"", part)
            new.writestr(name, part)
    return out.getvalue()


def _in_font_order(font: re.Match[bytes]) -> bytes:
    parts = {part[1]: part[0] for part in re.finditer(rb"<(\w+)[^<>]*/>", font[0])}
    return b"".join(parts.get(tag, b"") for tag in _FONT_ORDER.split())


def _opened(data: bytes) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
    except Exception:  # it is not xlsx, or has something that openpyxl cannot read
        return None
    book.defined_names.clear()
    for page in book.worksheets:
        page.conditional_formatting = ConditionalFormattingList()
        page.data_validations.dataValidation = []
        page.sheet_view.tabSelected = False
    return book


def _legal(text: str) -> str:
    return ILLEGAL_CHARACTERS_RE.sub(" ", text)[:32_000]


def _put(page: Any, row: int, column: int, value: Any) -> Any:
    cell = page.cell(row, column)
    if isinstance(value, int | float):
        cell.value = value
    else:
        cell.value = _legal(str(value))
        cell.data_type = "s"
    return cell


def _written(book: Any, name: str, rows: Sequence[Sequence[Any]]) -> Any:
    page = book.create_sheet(sheet_name(_legal(name) or "Table"))
    page.column_dimensions["A"].width = 18
    for row, line in enumerate(rows, 1):
        for column, value in enumerate(line[:16_384], 1):
            if value != "":
                _put(page, row, column, value)
    return page


def _summarise(book: Any, summary: Summary) -> None:
    page = book.create_sheet("Marks", 0)
    for letter, width in zip("ABCD", _WIDTHS, strict=True):
        page.column_dimensions[letter].width = width
    page.sheet_view.showGridLines = False
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.page_setup.fitToHeight = 0
    rows = count(1)

    def write(cells: Sequence[Any], size: int = 11, *, bold: bool = False) -> list[Any]:
        """One text runs across the page. Excel fits no row to a merged cell, so it is done here."""
        row, widths = next(rows), _WIDTHS if len(cells) > 1 else [sum(_WIDTHS)]
        made = [_put(page, row, column, value) for column, value in enumerate(cells, 1)]
        for cell in made:
            cell.font = Font(name="Calibri", size=size, bold=bold)
            side = "right" if cell.column in (2, 3) else "left"
            cell.alignment = Alignment(side, "top", wrap_text=True, indent=int(cell.column == 4))
        if len(cells) == 1:
            page.merge_cells(start_row=row, start_column=1, end_row=row, end_column=len(_WIDTHS))
        lines = max(1 + len(str(cell)) // width for cell, width in zip(cells, widths, strict=True))
        page.row_dimensions[row].height = min(1.4 * size * lines, 409)
        return made

    write(summary.opening[:1], bold=True, size=16)
    for line in filter(None, summary.opening[1:]):
        write([line])
    for title, (header, *body) in summary.tables:
        next(rows)
        write([title], bold=True, size=12)
        for cell in write(header, bold=True):
            cell.border = Border(bottom=Side("thin"))
        for cells in body:
            write(cells)
    next(rows)
    for line in summary.closing:
        write([line])
    next(rows)
    for verdict, meaning in _MEANINGS.items():
        _put(page, next(rows), 1, meaning).fill = _FILLS[verdict]
    book.active = 0
