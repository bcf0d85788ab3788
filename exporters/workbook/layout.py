"""Where each heading, note and table stands in the workbook.

Every sheet is a grid of equal columns after the column of labels; an entry that needs more room
takes several of them.
"""

import math
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

import numpy as np

from exporters.pages import shared_places, text_width, warnings_of
from exporters.workbook.pictures import Picture, sketch_of
from tracer import limits
from tracer.display import entry_text, number_text
from tracer.errors import HandtraceError
from tracer.numbers import fixed
from tracer.table import Table
from tracer.trace import Section, Trace

EXCEL_COLUMNS, EXCEL_ROWS = 16_384, 1_048_576
TOP_ROWS = 3  # the title, the method, and the line for warnings
_NARROWEST, _WIDEST_TEXT = 10, 60
_MANY_COLUMNS = 12
_LEAST_SHEET = 92  # characters across, for the paragraphs and the sketch
Style = Literal["heading", "text", "note", "caution"]


@dataclass
class Placed:
    """A table on a sheet. Rows and columns count from 0."""

    table: Table
    caption_row: int
    body_row: int
    columns: list[int]  # where each column begins, and then where the last one ends

    @property
    def header_row(self) -> int:
        return self.body_row - 1


@dataclass
class Paragraph:
    row: int
    text: str
    style: Style


@dataclass
class Sheet:
    name: str
    sections: list[Section] = field(default_factory=list)
    tables: list[Placed] = field(default_factory=list)
    paragraphs: list[Paragraph] = field(default_factory=list)
    label_width: int = 12  # in characters, as is `width`
    width: int = _NARROWEST
    columns: int = 7  # used, with the labels
    rows: int = TOP_ROWS
    sketch: Picture | None = None
    heights: dict[int, float] = field(default_factory=dict)  # of rows that are not the usual

    def add(self, text: str, style: Style) -> None:
        if text:
            self.paragraphs.append(Paragraph(self.rows, text, style))
            self.rows += 1


class Layout:
    """`sheet`, `row` and `column` give each cell's place; `sheet` is -1 if no table shows it."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        count = sum(int(np.count_nonzero(table.grid)) for table in trace.tables())
        if count > limits.WORKBOOK_CELLS:
            raise HandtraceError(
                f"The workbook would have {count:,} cells; the limit is {limits.WORKBOOK_CELLS:,}. "
                "Write CSV or JSON, or use fewer cycles."
            )
        self.sheet = np.full(trace.size, -1, dtype=np.int32)
        self.row, self.column = np.zeros((2, trace.size), dtype=np.int32)
        groups: dict[str, list[tuple[int, Section]]] = {}
        names = _in_order([sheet_name(section.sheet) for section in trace.sections])
        for number, (name, section) in enumerate(zip(names, trace.sections, strict=True), 1):
            groups.setdefault(name, []).append((number, section))
        self.sheets: list[Sheet] = []
        for name, sections in groups.items():
            self._lay(Sheet(name, [section for _, section in sections]), sections)
        self.sheet[0] = -1

    def _lay(self, sheet: Sheet, sections: list[tuple[int, Section]]) -> None:
        tables = [item for _, s in sections for item in s.items if not isinstance(item, str)]
        labels = [text for table in tables for text in (table.heading.stub, *table.labels)]
        sheet.label_width = min(max([sheet.label_width, *(len(label) + 3 for label in labels)]), 34)
        needs = [self._number_width(table) + 2 for table in tables]
        if any(len(table.columns) > _MANY_COLUMNS for table in tables):
            # Narrow columns keep a wide table on one page; a long header takes two of them,
            # unless it is a member's name, as then every number would.
            sheet.width = 8
            names = (name for table in tables if table.heading.spanners for name in table.headers)
            needs += [min(characters(name) + 1, 14) for name in names]
        else:
            words = (word for table in tables for text in table.headers for word in text.split())
            needs += [min(len(word) + 2, 14) for word in words]
        sheet.width = min(max([sheet.width, *needs]), 24)
        sheet.columns = 1 + math.ceil((_LEAST_SHEET - sheet.label_width) / sheet.width)
        for warning in () if self.sheets else warnings_of(self.trace):
            sheet.add(warning, "caution")
        for number, section in sections:
            sheet.add(f"{number}. {section.title}", "heading")
            sheet.add(section.text, "text")
            if number == 1 and (sketch := sketch_of(self.trace, section, sheet.rows)):
                sheet.sketch = sketch
                sheet.rows += sketch.rows
            for item in section.items:
                if isinstance(item, str):
                    sheet.add(item, "text")
                else:
                    self._place(sheet, item)
            sheet.rows += not section.items or isinstance(section.items[-1], str)
        if sheet.columns > EXCEL_COLUMNS or sheet.rows > EXCEL_ROWS:
            raise HandtraceError(
                f"Sheet {sheet.name} would have {sheet.rows:,} rows and {sheet.columns:,} "
                "columns; Excel's limits are "
                f"{EXCEL_ROWS:,} and {EXCEL_COLUMNS:,}. Write CSV or JSON instead."
            )
        self.sheets.append(sheet)

    def _number_width(self, table: Table) -> int:
        """The length of the longest number."""
        trace, cells = self.trace, table.grid.ravel()
        if len(cells) > 200:
            cells = cells[np.nan_to_num(abs(trace.values[cells].astype(float))).argsort()[-20:]]
        texts = [
            number_text(trace, float(trace.values[cell]), trace.kinds[cell])
            for cell in cells.tolist()
            if cell
        ]
        if trace.arithmetic.exact:
            # A fraction's format leaves room for a denominator of four figures.
            fractions = (v for v in trace.values[table.grid].ravel() if type(v) is Fraction)
            texts += [f"{v.numerator}/0000" for v in fractions if 1 < v.denominator < 10_000]
        shared = shared_places(trace, table, trace.values[table.grid])
        for column, places in shared.items():
            texts.append(fixed(-np.nanmax(abs(trace.values[table.grid[:, column]])), places))
        return max(map(len, texts), default=0)

    def _place(self, sheet: Sheet, table: Table) -> None:
        needs = [max(map(characters, header.split() or [""])) for header in table.headers]
        for (_, column), entry in table.texts.items():
            needs[column] = max(
                needs[column], min(characters(entry_text(self.trace, entry)) + 1, _WIDEST_TEXT)
            )
        for column in table.wide:
            needs[column] = max(needs[column], 28)
        columns = [1]
        for need in needs:
            columns.append(columns[-1] + max(1, math.ceil((need + 1) / sheet.width)))
        placed = Placed(table, sheet.rows, sheet.rows + 2 + bool(table.heading.spanners), columns)
        self.sheet[table.grid] = len(self.sheets)
        self.row[table.grid] = placed.body_row + np.arange(len(table.rows))[:, None]
        self.column[table.grid] = columns[:-1]
        sheet.tables.append(placed)
        sheet.columns = max(sheet.columns, columns[-1])
        sheet.rows = placed.body_row + len(table.rows)
        sheet.add(" ".join(table.heading.notes), "note")
        sheet.rows += 1


def _in_order(names: list[str]) -> list[str]:
    """A section between two of one sheet joins them, so that the answer reads in order."""
    for number in range(1, len(names) - 1):
        if names[number - 1] == names[number + 1]:
            names[number] = names[number - 1]
    return names


def characters(text: str) -> int:
    """The width of text in a sheet's own measure, which is that of a digit."""
    return math.ceil(text_width(text) / 0.57)


def sheet_name(name: str) -> str:
    return re.sub(r"[\[\]:*?/\\']", "", name)[:31].strip() or "Sheet"
