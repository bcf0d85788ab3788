"""Spreadsheets as people save them (xlsx, xls, ods, CSV, TSV), read into rows within limits."""

import csv
import io
import itertools
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from handtrace.files import OLE_MARK, ZIP_MARK, decode, foreign_kind
from tracer.errors import HandtraceError
from tracer.marking import limits

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_DAMAGED = "It is damaged, or is not a spreadsheet. Open it and save it again as .xlsx or .csv."
_LOCKED = "It is locked with a password. Save it again without one."


@dataclass(frozen=True)
class Unstored:
    """Stands for a formula that was saved without its value."""

    def __str__(self) -> str:
        return "a formula with no stored value"


@dataclass(frozen=True)
class Sheet:
    """Rows of equal length, from A1.

    A cell is "" if empty; else text, a number, a bool, a date or time, or `Unstored`. In a text
    file every cell is text, the sheet has no name, and `delimiter` is set.
    """

    name: str
    rows: list[list[Any]]
    delimiter: str = ""

    @property
    def is_text(self) -> bool:
        return all(type(cell) is str for row in self.rows for cell in row)


def read_sheets(data: bytes, *, any_code_page: bool = False, word: bool = False) -> list[Sheet]:
    """Every sheet of a file. Its kind is told from its bytes, whatever it is called.

    With `any_code_page`, text in a code page that cannot be told keeps only its ASCII letters.
    With `word`, a Word document's tables and text are sheets too.
    """
    if word and data.startswith(ZIP_MARK) and foreign_kind(data) == "a Word document":
        return _document(data)
    if kind := foreign_kind(data):
        raise HandtraceError(
            f"It is {kind}. Put the table in a spreadsheet, saved as .xlsx or .csv."
        )
    if data.startswith(ZIP_MARK):
        return _workbook(data, _inspect_zip(data))
    if data.startswith(OLE_MARK):
        return _workbook(data, _inspect_xls(data))
    try:
        text = decode(data)
    except HandtraceError:
        if not any_code_page or b"\0" in data:
            raise
        text = data.decode("ascii", errors="replace")
    return [_text(text)]


def _document(data: bytes) -> list[Sheet]:
    from handtrace.word import read_document

    _inspect_zip(data)
    sheets, cells = [], 0
    for name, rows in read_document(data):
        width = max(map(len, rows))
        _check_size(cells := cells + width * len(rows))
        sheets.append(Sheet(name, [row + [""] * (width - len(row)) for row in rows]))
    return sheets


def _check_size(cells: int) -> None:
    if cells > limits.CELLS:
        raise HandtraceError(
            f"Its sheets reach over more than {limits.CELLS:,} cells, which is the limit. "
            "Delete what stands far below or to the right of the tables."
        )


def _text(text: str) -> Sheet:
    text = re.sub(r"\r\n?", "\n", text).rstrip("\x1a")
    if not text.strip():
        raise HandtraceError("It is empty. Check that it is the right file.")
    # Excel obeys this first line, and does not show it.
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text[:50_000])
    _check_size(text.count(delimiter) + text.count("\n"))
    try:
        spaced = f'{delimiter} "' in text
        rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=spaced))
    except (csv.Error, ValueError):
        raise HandtraceError(
            "It is not a table of text: a quotation mark may be left open. Save it again as CSV."
        ) from None
    width = max(map(len, rows), default=0)
    _check_size(width * len(rows))
    return Sheet("", [row + [""] * (width - len(row)) for row in rows], delimiter)


def _delimiter(sample: str) -> str:
    """The sign that parts every line alike, or else the one on the most lines."""
    for sign in "\t;,|":
        with suppress(csv.Error):
            rows = list(csv.reader(io.StringIO(sample.rpartition("\n")[0]), delimiter=sign))
            widths = {len(row) for row in rows[:200] if row}
            if len(rows) > 1 and len(widths) == 1 and min(widths) > 2:
                return sign
    # Commas may be decimal, so they must win clearly.
    lines = re.sub(r'"[^"\n]*"', "", sample).split("\n")
    counts = {sign: sum(sign in line for line in lines) for sign in "\t;|,"}
    return max(counts, key=lambda sign: counts[sign] * (0.6 if sign == "," else 1))


# What the fast reader shows as empty, by the sheet's name or else by its place.
Faults = dict[str | int, list[tuple[int, int, Any]]]


def _workbook(data: bytes, faults: Faults) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, PasswordError

    sheets, cells = [], 0
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        if len(names) > limits.SHEETS:
            raise HandtraceError(f"It has more than {limits.SHEETS} sheets, which is the limit.")
        for number, name in enumerate(names):
            page, own = book.get_sheet_by_name(name), faults.get(name) or faults.get(number, [])
            last = [page.end or (-1, -1), *(fault[:2] for fault in own)]
            height, width = (max(sizes) + 1 for sizes in zip(*last, strict=True))
            cells += height * width
            _check_size(cells)
            rows: list[list[Any]] = page.to_python(skip_empty_area=False) if page.end else []
            if own:
                rows += [[] for _ in range(height - len(rows))]
                rows = [row + [""] * (width - len(row)) for row in rows]
                for row, column, value in own:
                    rows[row][column] = value
            sheets.append(Sheet(name, rows))
    except (HandtraceError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise HandtraceError(_LOCKED) from None
    except BaseException:  # a panic in the reader is not an Exception
        raise HandtraceError(_DAMAGED) from None
    return sheets


def _inspect_zip(data: bytes) -> Faults:
    """Refuse what would exhaust the reader, which lays every sheet out in full."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = archive.infolist()
            if (
                len(entries) > limits.WORKBOOK_PARTS
                or sum(entry.file_size for entry in entries) > limits.UNPACKED_BYTES
            ):
                raise HandtraceError(
                    f"It unpacks to more than the limit of {limits.UNPACKED_BYTES / 1e6:g} MB or "
                    f"{limits.WORKBOOK_PARTS:,} parts. Remove its pictures and unused sheets."
                )
            if any(entry.flag_bits & 1 for entry in entries):
                raise HandtraceError(_LOCKED)
            names = archive.namelist()
            if "content.xml" in names:
                if b"encryption-data" in _part(archive, "META-INF/manifest.xml"):
                    raise HandtraceError(_LOCKED)
                return _inspect_ods(_part(archive, "content.xml"))
            if "word/document.xml" in names:
                return {}
            if "xl/workbook.xml" not in names:
                raise HandtraceError(_DAMAGED)
            return _inspect_xlsx(archive)
    except HandtraceError:
        raise
    except (*ZIP_FAULTS, struct.error):
        raise HandtraceError(_DAMAGED) from None


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    if name not in archive.NameToInfo:
        return b""
    with archive.open(name) as part:
        return part.read(archive.getinfo(name).file_size + 1)


_FAR = re.compile(rb"""r=["'](?:[A-Za-z]{3}|[A-Za-z]{1,2}\d{4})""")
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")
_ERROR = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"[^<>]* t="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)'
)
_FORMULA = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"([^<>]*)><f(?:[^<>]*/>|[^<]*</f>)(?:<v>([^<]*)</v>)?'
)


def _place(letters: bytes, digits: bytes) -> tuple[int, int]:
    column = 0
    for letter in letters.upper():
        column = column * 26 + letter - 64
    return int(digits) - 1, column - 1


def _inspect_xlsx(archive: zipfile.ZipFile) -> Faults:
    by_part: Faults = {}
    formulas: list[tuple[str, bytes, bytes, bytes, bytes | None]] = []
    for name in archive.namelist():
        if not name.endswith(".xml") or name.startswith(("docProps", "xl/theme", "xl/styles")):
            continue
        xml = _part(archive, name)
        if b"sheetData" not in xml:
            continue
        if _FAR.search(xml):
            height = width = 0
            for match in _FILLED.finditer(xml):
                row, column = _place(match[1], match[2])
                height, width = max(height, row + 1), max(width, column + 1)
                _check_size(height * width)
        if b't="e"' in xml:
            by_part[name] = [
                (*_place(letters, digits), text.decode(errors="replace"))
                for letters, digits, text in _ERROR.findall(xml)
            ]
        if b"><f>" in xml or b"><f " in xml:
            formulas += [(name, m[1], m[2], m[3], m[4]) for m in _FORMULA.finditer(xml)]
    # Some libraries store 0 for every formula, and ask the spreadsheet to work them out.
    zeros = bool(formulas) and all(formula[4] == b"0" for formula in formulas)
    zeros = zeros and b'fullCalcOnLoad="1"' in _part(archive, "xl/workbook.xml")
    # Where others have values, an empty one is a formula that gives empty text.
    stored = any(formula[4] for formula in formulas)
    for name, letters, digits, attributes, value in formulas:
        if zeros or (b't="str"' not in attributes and (value is None or not stored)):
            by_part.setdefault(name, []).append((*_place(letters, digits), Unstored()))
    if not by_part:
        return {}
    return {sheet: by_part[part] for sheet, part in _sheet_parts(archive) if part in by_part}


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    from html import unescape

    def tags(part: str, tag: str) -> Iterator[dict[str, str]]:
        for found in re.findall(rf"<{tag} [^<>]*", _part(archive, part).decode(errors="replace")):
            yield dict(re.findall(r'\b(\w{1,20})="([^"]*)"', found))

    links = tags("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in tags("xl/workbook.xml", "sheet"):
        target = targets.get(sheet.get("id"), "")
        yield unescape(sheet.get("name", "")), target[1:] if target[:1] == "/" else f"xl/{target}"


_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*|/)?>")
_ODS_TEXT = re.compile(rb"\s{0,99}<text:p>([^<]{1,40})")
_REPEATED = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,18})""")


def _inspect_ods(xml: bytes) -> Faults:
    """Rows and cells may be repeated any number of times; only those with values cost memory."""
    faults: Faults = {}
    cells = height = width = top = row = column = 0
    sheet = -1
    for match in _ODS_TAG.finditer(xml):
        tag, attributes = match[1], match[2] or b""
        count = int(found[1]) if (found := _REPEATED.search(attributes)) else 1
        if tag == b"table":
            cells, height, width, row, sheet = cells + height * width, 0, 0, 0, sheet + 1
        elif tag == b"table-row":
            top, row, column = row, row + count, 0
        else:
            column += count
            if b"value" in attributes or b"formula" in attributes:
                height, width = row, max(width, column)
                _check_size(cells + height * width)
            if b'value-type="error"' in attributes:
                shown = _ODS_TEXT.match(xml, match.end())
                text = shown[1].decode(errors="replace") if shown else "#VALUE!"
                places = itertools.product(range(top, row), range(column - count, column))
                faults.setdefault(sheet, []).extend((*place, text) for place in places)
    return faults


# Records of the BIFF format: a sheet's start, its extent, and a formula or a cell with an error.
_XLS_RECORD = re.compile(
    rb"(?P<sheet>\x09\x08\x10\0\0\x06[\x10\x20]\0)"
    rb"|\0\x02\x0e\0(?P<extent>..\0\0..[\0\1]\0.\0.[\0\1])\0\0"
    rb"|\x06\0.[\0-\x20](?P<formula>...\0..\x02\0.)\0\0\0\xff\xff"
    rb"|\x05\x02\x08\0(?P<cell>...\0...)\x01",
    re.DOTALL,
)
_XLS_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}


def _inspect_xls(data: bytes) -> Faults:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise HandtraceError(_LOCKED)
    faults: Faults = {}
    sheet = -1
    for match in _XLS_RECORD.finditer(data):
        if match["sheet"]:
            sheet += 1
        elif match["extent"]:
            _, rows, _, columns = struct.unpack("<IIHH", match["extent"])
            _check_size(rows * columns)
        elif text := _XLS_ERRORS.get((record := match["formula"] or match["cell"])[-1]):
            row, column = struct.unpack("<HH", record[:4])
            faults.setdefault(sheet, []).append((row, column, text))
    return faults
