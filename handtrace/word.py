"""A Word document as sheets: one for each table, and one for each run of text between them."""

import io
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from tracer.errors import HandtraceError

_TEXT = {"t": None, "tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}


def read_document(data: bytes) -> Iterator[tuple[str, list[list[str]]]]:
    """Each sheet's name and rows. Its parts must already have been checked for size."""
    import docx
    from docx.table import Table

    try:
        parts = list(docx.Document(io.BytesIO(data)).iter_inner_content())
    except Exception:
        raise HandtraceError(
            "It is a Word document that is damaged. Open it and save it again as .docx."
        ) from None
    counts = {"Table": 0, "Text": 0}
    for is_table, group in groupby(parts, key=lambda part: isinstance(part, Table)):
        elements = [part._element for part in group]
        lines = (line for element in elements for line in _text(element).split("\n"))
        runs = [_rows(each) for each in elements] if is_table else [[x.split("\t") for x in lines]]
        for rows in (rows for rows in runs if any(map(any, rows))):
            counts[kind := "Table" if is_table else "Text"] += 1
            yield f"{kind} {counts[kind]}", rows


def _name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _text(element: Any) -> str:
    """With its equations, which a paragraph's own text leaves out. Deleted text is not in it."""
    name = _name(element)
    if name in _TEXT:
        return _TEXT[name] or element.text or ""
    if name in ("pPr", "del", "Fallback"):
        return ""
    inner = "".join(map(_text, element))
    if name == "r" and element.xpath("./*/*[@*='superscript']" if hasattr(element, "rPr") else "0"):
        return f"^({inner})" if re.fullmatch(r"-?\d+", inner) else inner
    return {"num": f"({inner})/", "den": f"({inner})", "sup": f"^({inner})"}.get(name, inner)


def _rows(table: Any) -> list[list[str]]:
    """A merged cell stands in its first column, as in a spreadsheet."""
    rows = []
    for row in table.tr_lst:
        rows.append([""] * min(row.grid_before, 64))
        for cell in row.tc_lst:
            text = "\n".join(_text(part) for part in cell if _name(part) == "p").strip()
            rows[-1] += [text, *[""] * min(cell.grid_span - 1, 64)]
    return rows
