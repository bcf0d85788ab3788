"""A student's sheets as entries: each number, with its unit and what it is called."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any

from handtrace.grading.numbers import decimal_mark, is_empty, read_number, unit_of
from handtrace.problem.expression import Unreadable, tidy
from handtrace.sheets import Sheet, Unstored
from tracer.errors import HandtraceError
from tracer.marking.script import Entry

_LONGEST = 300  # characters: a longer text is a remark
_NEXT_STATEMENT = re.compile(r"\s*(?:;|\n|,\s|\s{2,}|\sand\s)\s*(?=[^=;,\n]{1,24}=)")
_SENTENCE = re.compile(r"(.*[^\W\d].*?)(?: is|:) +([-+−]?[\d.,]+.*)")
_REMARK = re.compile(r"(?<=[\w)²³])[ ,]+[(\[]?[^\d=]*$|[.↑↓←→↺↻]$")
_END = re.compile(r"\s*\d+[-–]\d+\s*")  # of a member whose joints are numbered
_SENSES = dict.fromkeys(("t", "tension", "tensile", "tie"), 1)
_SENSES |= dict.fromkeys(("c", "compression", "compressive", "comp", "strut"), -1)


class Page:
    """`cells` has what is not empty by its row and column, and `entries` every statement."""

    def __init__(self, sheet: Sheet) -> None:
        self.name, self.rows = sheet.name, sheet.rows
        self.cells: dict[tuple[int, int], Entry] = {}
        self.entries: list[Entry] = []
        self._blanks: dict[tuple[int, int], Entry] = {}
        for row, line in enumerate(sheet.rows):
            name, place = "", -9
            for column in (n for n, value in enumerate(line) if value != ""):
                for entry in self._read(row, column, line[column]):
                    self.cells.setdefault((row, column), entry)
                    self.entries.append(entry)
                    if entry.number is None and not entry.label:
                        name, place = text_of(entry.value), column
                    elif not entry.label and column - place <= 2:
                        entry.label = name
        self._take_neighbours()

    @cached_property
    def mark(self) -> str:
        return decimal_mark(c[:40] for row in self.rows for c in row if c and type(c) is str)

    def _read(self, row: int, column: int, value: Any) -> Iterator[Entry]:
        if type(value) is Unstored:
            place = Entry("", row, column).where
            raise HandtraceError(
                f'Cell {place} of sheet "{self.name}" has a formula with no stored value. '
                "Open the file in Excel or LibreOffice, and save it again."
            )
        if type(value) is not str:
            try:
                yield Entry(self.name, row, column, value, *read_number(value))
            except Unreadable as error:
                yield Entry(self.name, row, column, value, fault=str(error))
        elif not is_empty(value):
            mark = self.mark if "," in value or "." in value else ""
            for statement in _statements(value[: 2 * _LONGEST], mark):
                yield Entry(self.name, row, column, *statement)

    def _take_neighbours(self) -> None:
        """A unit may stand in the next cell, and so may T or C for the sign."""
        senses: dict[int, list[tuple[Entry, int]]] = defaultdict(list)
        for (row, column), entry in self.cells.items():
            beside = self.cells.get((row, column + 1))
            if entry.number is not None and beside and beside.number is None:
                word = text_of(beside.value).strip("()[]. ")
                entry.unit = entry.unit or unit_of(f"1 {word}")
                if sense := _SENSES.get(word.casefold()):
                    senses[column].append((entry, sense))
        for column_of_senses in senses.values():
            if any(sense > 0 for _, sense in column_of_senses):  # or C may be a joint
                for entry, sense in column_of_senses:
                    if sense < 0 and entry.number and entry.number > 0:
                        entry.number = -entry.number

    def at(self, row: int, column: int) -> Entry:
        """The entry at a place, or an empty one."""
        place = row, column
        if entry := self.cells.get(place) or self._blanks.get(place):
            return entry
        return self._blanks.setdefault(place, Entry(self.name, row, column))

    def text(self, row: int, column: int) -> str:
        """What is written at a place, if it is words."""
        entry = self.cells.get((row, column))
        return text_of(entry.value) if entry and entry.number is None else ""

    @cached_property
    def counting(self) -> set[Entry]:
        """The numbers that only count rows or columns: 1, 2, 3 and so on."""
        found: set[Entry] = set()
        for first in (entry for entry in self.cells.values() if entry.number == 1):
            for down, right in ((1, 0), (0, 1), (2, 0), (0, 2)):
                run = [first]
                while True:
                    entry = self.cells.get((run[-1].row + down, run[-1].column + right))
                    if entry is None or entry.number != len(run) + 1:
                        break
                    run.append(entry)
                found.update(run if len(run) > 2 else ())
        return found

    def stacks(self) -> Iterator[list[Entry]]:
        """Each unbroken column of two or more numbers."""
        places = sorted((c, r) for (r, c), e in self.cells.items() if e.number is not None)
        for _, run in groupby(enumerate(places), key=lambda p: (p[1][0], p[1][1] - p[0])):
            if len(stack := [self.cells[row, column] for _, (column, row) in run]) > 1:
                yield stack


def text_of(value: Any) -> str:
    """A cell as a label. A spreadsheet stores the label 1 as 1.0."""
    if type(value) is str:
        return value[:_LONGEST].strip()
    if type(value) in (float, int) and abs(value) < 1e30:
        return f"{value:.12g}"
    return str(value)[:_LONGEST]


@lru_cache(maxsize=16384)
def _statements(text: str, mark: str) -> list[tuple[str, float | None, int, str, str, str]]:
    """For each statement in a cell: its text, number, decimals, unit, name and fault."""
    found: list[tuple[str, float | None, int, str, str, str]] = []
    for part in _NEXT_STATEMENT.split(text) if text.count("=") > 1 else [text]:
        name, _, rest = part.strip().lstrip("'=").partition("=")
        value = re.split("[=≈]", rest)[-1] if rest.strip() else name
        if not rest and (said := _SENTENCE.fullmatch(name)):
            name, rest, value = said[1], said[2], said[2]
        name = name.strip() if rest.strip() else ""
        try:
            found.append((part, *_number(value, mark, named=bool(name)), name, ""))
        except Unreadable as error:
            found.append((part, None, 0, "", name, str(error)))
    return found


def _number(text: str, mark: str, *, named: bool) -> tuple[float, int, str]:
    """A named number, or one with a unit, may have words after it: "7.91 mm (down)"."""
    if not re.search(r"\d|[½¼¾⅓⅔]", text) or len(text) > _LONGEST or _END.fullmatch(text):
        raise Unreadable("it is not a number")
    while True:
        try:
            return *read_number(text, mark), unit_of(text)
        except Unreadable:
            words = tidy(text).strip().rsplit(" ", 1)
            shorter = words[0] if _REMARK.search(" ".join(words)) and len(words) > 1 else ""
            shorter = shorter or text.strip().rstrip(".↑↓←→↺↻")
            if shorter == text.strip() or not (
                named or (re.match(r"[-+]?[\d.,]+ ?[a-zA-Z(]", shorter) and unit_of(shorter))
            ):
                raise
            text = shorter
