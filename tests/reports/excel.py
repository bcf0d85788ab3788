"""What Excel asks of a file and LibreOffice does not. One fault makes Excel "repair" a workbook.

The limits are from Microsoft's "Excel specifications and limits", and the order from ECMA-376.
"""

import io
import math
import re
import tempfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from openpyxl.utils import range_boundaries
from openxml_audit import OpenXmlValidator, ValidationSeverity

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
ORDER = re.findall(
    r"\w+",
    """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetProtection autoFilter
    mergeCells conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup
    headerFooter rowBreaks colBreaks ignoredErrors drawing legacyDrawing""",
)
# All are in Excel 2007; a newer function would need a prefix in the file.
FUNCTIONS = re.findall(
    r"\w+",
    """ABS ACOS AND ASIN ATAN ATAN2 AVERAGE COS COUNT IF IFERROR INT ISNUMBER LEFT LN LOG10 MAX MID
    MIN NOT OR PI ROUND SIN SQRT SUM SUMPRODUCT TEXT TRIM""",
)
TOKEN = re.compile(
    r"""(?P<text>"(?:[^"]|"")*")|(?P<sheet>'(?:[^']|'')+'|[A-Za-z_][\w.]*)!"""
    r"""|(?P<call>[A-Z][A-Z0-9]*|)\(|\$?[A-Z]{1,3}\$?(?P<row>\d+)|TRUE|FALSE"""
    r"""|\d+\.?\d*(?:[Ee][-+]?\d+)?|[-+*/^&<>=:,)]"""
)


def assert_valid(data):
    """Against the Office Open XML schema."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "book.xlsx")).write_bytes(data)
        faults = OpenXmlValidator().validate(path).errors
    errors = [fault for fault in faults if fault.severity is ValidationSeverity.ERROR]
    assert [(error.part_uri, error.description) for error in errors] == []


def assert_excel_opens(data):
    package = zipfile.ZipFile(io.BytesIO(data))
    parts = {
        name: ElementTree.fromstring(package.read(name))
        for name in package.namelist()
        if name.endswith((".xml", ".rels", ".vml"))
    }
    sheets = [sheet.get("name") for sheet in parts["xl/workbook.xml"].iter(f"{MAIN}sheet")]
    assert len({name.casefold() for name in sheets} - {"history"}) == len(sheets)
    assert all(re.fullmatch(r"(?!')[^\[\]:*?/\\]{1,31}(?<!')", name) for name in sheets)
    styles = len(parts["xl/styles.xml"].find(f"{MAIN}cellXfs"))
    assert styles <= 65_490
    assert len(list(parts["xl/styles.xml"].iter(f"{MAIN}numFmt"))) <= 200
    for name, part in parts.items():
        if re.fullmatch(r"xl/worksheets/\w+\.xml", name):
            _check_sheet(part, styles)
        for tag in (f"{MAIN}f", f"{MAIN}formula", f"{MAIN}definedName", f"{CHART}f"):
            for formula in part.iter(tag):
                _check_formula(formula.text, sheets)
        assert all(len(text.text or "") <= 32_767 for text in part.iter(f"{MAIN}t"))
        for cache in part.iter(f"{CHART}numCache"):
            assert all(math.isfinite(float(point.text)) for point in cache.iter(f"{CHART}v"))


def _check_sheet(sheet, styles):
    order = [ORDER.index(child.tag.removeprefix(MAIN)) for child in sheet]
    assert order == sorted(order)
    last = 0, 0
    for row in sheet.iter(f"{MAIN}row"):
        assert float(row.get("ht", 15)) <= 409.5
        for cell in row:
            place = range_boundaries(cell.get("r"))[1::-1]
            assert last < place
            assert place[0] == int(row.get("r"))
            assert int(cell.get("s", 0)) < styles
            last, value = place, cell.findtext(f"{MAIN}v")
            assert cell.get("t") or not value or math.isfinite(float(value)), cell.get("r")
    assert all(float(column.get("width")) <= 255 for column in sheet.iter(f"{MAIN}col"))
    for tag in ("rowBreaks", "colBreaks"):
        assert all(len(breaks) <= 1026 for breaks in sheet.iter(MAIN + tag))
    merged = set()
    for merge in sheet.iter(f"{MAIN}mergeCell"):
        left, top, right, bottom = range_boundaries(merge.get("ref"))
        cells = {(x, y) for x in range(left, right + 1) for y in range(top, bottom + 1)}
        assert len(cells) > 1
        assert merged.isdisjoint(cells)
        merged |= cells


def _check_formula(formula, sheets):
    assert len(formula) <= 8192, formula[:200]
    # Print titles name whole rows and columns.
    formula = re.sub(r"!\$\w+:\$\w+(?=,|$)", "!A1", formula)
    calls, end = [], 0  # for each open bracket, its function and its arguments so far
    for token in TOKEN.finditer(formula):
        assert token.start() == end, formula
        end = token.end()
        if token["text"]:
            assert len(token["text"][1:-1].replace('""', '"')) <= 255, formula
        elif token["sheet"]:
            assert token["sheet"].strip("'").replace("''", "'") in sheets, formula
        elif token["row"]:
            assert 1 <= int(token["row"]) <= 1_048_576, formula
        elif token["call"] is not None:
            assert not token["call"] or token["call"] in FUNCTIONS, formula
            calls.append([token["call"], 1])
            assert sum(bool(name) for name, _ in calls) <= 64, formula
        elif token[0] == "," and calls:
            calls[-1][1] += 1
        elif token[0] == ")":
            assert calls.pop()[1] <= 255, formula
    assert end == len(formula), formula
    assert not calls, formula
