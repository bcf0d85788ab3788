"""A gradebook: plain lists with a header, as a workbook or as CSV."""

import csv
import datetime
import io
from collections.abc import Mapping, Sequence

from exporters.csv import as_text

Rows = Sequence[Sequence[str | float | None]]  # the first is the header


def as_csv(rows: Rows) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return out.getvalue().encode("utf-8-sig")


def as_workbook(sheets: Mapping[str, Rows], for_marker: Sequence[str] = ()) -> bytes:
    """The columns `for_marker` are tinted: one to read, then those to type in."""
    import xlsxwriter

    out = io.BytesIO()
    book = xlsxwriter.Workbook(out, {"in_memory": True})
    book.set_properties({"created": datetime.datetime(2000, 1, 1)})
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#F2F2F2"})
    tinted = [book.add_format({"text_wrap": True, "bg_color": c}) for c in ("#FFF4D6", "#DDEBF7")]
    for name, rows in sheets.items():
        page = book.add_worksheet(name)
        for column, cells in enumerate(zip(*rows, strict=True)):
            widest = max(len(str(cell or "")) for cell in cells)
            own = tinted[cells[0] != for_marker[0]] if cells[0] in for_marker else None
            width = min(widest + 4, 60) if own is None else max(min(widest + 4, 50), 16)
            page.set_column(column, column, width, own)
            for row, cell in enumerate(cells):
                if isinstance(cell, str):
                    page.write_string(row, column, cell, None if row else header)
                elif cell is not None:
                    page.write_number(row, column, cell)
        page.freeze_panes(1, 1)
        page.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
        page.set_landscape()
        page.set_paper(9)
        page.fit_to_pages(1, 0)
        page.repeat_rows(0)
    book.close()
    return out.getvalue()
