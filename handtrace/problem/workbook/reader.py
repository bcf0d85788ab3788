"""From a problem workbook, however it was edited and saved, to its keys and values."""

import difflib
import re
from collections.abc import Sequence
from typing import Any

from handtrace.problem.fields import fold
from handtrace.problem.workbook import layout
from handtrace.problem.workbook.cells import tidied
from handtrace.problem.workbook.entries import Entries
from handtrace.problem.workbook.formulas import Formulas
from handtrace.problem.workbook.layout import GRIDS, IGNORED, Grid
from handtrace.problem.workbook.page import Page, put
from handtrace.problem.workbook.places import Places
from handtrace.sheets import Sheet, read_sheets
from tracer.errors import HandtraceError
from tracer.marking.script import address

_SETTINGS = (layout.SECTION, layout.KEY, layout.VALUE)
_SHEETS = (layout.PROBLEM, layout.OPTIONS, *(grid.sheet for grid in GRIDS))
_HEADING_ROWS = 50  # how far down the headings are looked for


def _stem(name: str) -> str:
    return fold(name).removesuffix("s")


def _headings_of(grid: Grid) -> list[str]:
    return [*grid.own, *map(layout.heading_of, grid.usual), *["Section"] * (grid.key == "find")]


def _heading_row(sheet: Sheet, known: Sequence[str], least: int) -> int | None:
    wanted = set(map(fold, known))
    for number, row in enumerate(sheet.rows[:_HEADING_ROWS]):
        if len({fold(cell) for cell in row if isinstance(cell, str)} & wanted) >= least:
            return number
    return None


class Reader:
    def __init__(self, data: bytes) -> None:
        sheets = read_sheets(data)
        self.source: dict[str, Any] = {}
        self.places, self._formulas = Places(), Formulas(data, sheets)
        found = self._sort(sheets)
        for name in (layout.PROBLEM, layout.OPTIONS):
            if name in found and (page := self._page(found[name], _SETTINGS, len(_SETTINGS))):
                self._settings(page, layout.TOP if name == layout.PROBLEM else "options")
        for grid in GRIDS:
            if grid.sheet in found and (
                page := self._page(found[grid.sheet], _headings_of(grid), 1)
            ):
                whole = Entries(page, grid, self.places).read()
                if whole:
                    put(self.source, [grid.key], whole, f'sheet "{page.sheet.name}"')

    def _sort(self, sheets: Sequence[Sheet]) -> dict[str, Sheet]:
        """The sheets that are read. Any other is the lecturer's own, unless it looks like one."""
        names = {_stem(name): name for name in _SHEETS}
        found: dict[str, Sheet] = {}
        for sheet in sheets:
            if _stem(sheet.name) in names:
                found.setdefault(names[_stem(sheet.name)], sheet)
        marks = [
            mark
            for sheet in sheets
            for row in sheet.rows[:_HEADING_ROWS]
            for cell in row
            if isinstance(cell, str)
            and (mark := re.match(rf"{layout.MARK} (\d{{1,9}})", cell.strip()))
        ]
        if any(int(mark[1]) > layout.VERSION for mark in marks):
            raise HandtraceError(
                "It was written by a later handtrace. Upgrade handtrace to read it."
            )
        first = found.get(layout.PROBLEM)
        if not marks and (first is None or _heading_row(first, _SETTINGS, len(_SETTINGS)) is None):
            raise HandtraceError(
                "It is not a problem workbook. If it is a solution or a worksheet, give the "
                "problem that it was made from. `handtrace example sway-portal -o problem.xlsx` "
                "writes a problem to edit."
            )
        for sheet in sheets:
            own = _stem(sheet.name).startswith("note") or any(sheet is s for s in found.values())
            if not own and (meant := _resembled(sheet)):
                raise HandtraceError(
                    f'sheet "{sheet.name}": it looks like "{meant}", and would not be read. Keep '
                    f'one sheet called "{meant}", and begin the name of any spare with "Notes".'
                )
        return found

    def _page(self, sheet: Sheet, known: Sequence[str], least: int) -> Page | None:
        top = _heading_row(sheet, known, max(least, 2))
        top = _heading_row(sheet, known[:1], 1) if top is None and least == 1 else top
        if top is not None:
            return Page(sheet, top, self._formulas)
        if any(tidied(cell) != "" for row in sheet.rows for cell in row):
            raise HandtraceError(
                f'sheet "{sheet.name}": it has no row of headings. Put back '
                f"{', '.join(known[:6])} above the entries."
            )
        return None

    def _settings(self, page: Page, section: str) -> None:
        sections, keys, first = (page.columns[fold(heading)] for heading in _SETTINGS)
        columns = [
            n
            for n in range(first, len(page.headings))
            if n not in (sections, keys) and fold(page.headings[n]) not in IGNORED
        ]
        named_at = page.name(page.top, sections)
        for row, filled in page.rows():
            if sections in filled:
                section, named_at = page.word(row, sections), page.name(row, sections)
            key, cell = page.word(row, keys), page.name(row, first)
            if stray := [n for n in filled if n not in (sections, keys, *columns)]:
                raise page.fault(row, stray[0], "it is not read. Move it under Value or Notes.")
            path = [] if fold(section) == layout.TOP else [section.strip("[] ")]
            path += [part.strip() for part in key.split(".")] if key else []
            value = page.listed(row, columns, filled, path[-1] if path else "", alone=False)
            if value is None:
                if (column := page.number_under(row, layout.MEANING)) is not None:
                    raise page.fault(row, column, "a value is not read here. Move it under Value.")
                # So that a key which is needed, but left empty, is found by its row.
                if len(path) > 1 and key:
                    self.places.add(path, cell)
                continue
            if not key and not (path and isinstance(value, dict)):
                raise page.fault(row, keys, "the row has a value but no key. Name it, or clear it.")
            put(self.source, path, value, page.name(row, keys))
            if len(path) > 1:
                self.places.add(path[:1], f'sheet "{page.sheet.name}", section {path[0]}', named_at)
            if len(used := [n for n in columns if n in filled]) > 1:
                cell = f"{cell.replace(', cell ', ', cells ')}:{address(row, used[-1])}"
            for length in range(min(2, len(path)), len(path) + 1):
                self.places.add(path[:length], cell, page.name(row, keys))
            for number, column in enumerate(used, 1):
                self.places.add([*path, number], page.name(row, column))


def _resembled(sheet: Sheet) -> str:
    """The sheet that this one seems to be, by its name or its headings; else nothing."""
    if not any(tidied(cell) != "" for row in sheet.rows for cell in row):
        return ""
    names = {name.casefold(): name for name in _SHEETS}
    if near := difflib.get_close_matches(sheet.name.casefold().strip(), names, n=1, cutoff=0.75):
        return names[near[0]]
    if _heading_row(sheet, _SETTINGS, len(_SETTINGS)) is not None:
        return layout.PROBLEM
    like = (grid for grid in GRIDS if _heading_row(sheet, _headings_of(grid), 4) is not None)
    return next((grid.sheet for grid in like), "")
