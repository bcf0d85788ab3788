"""A table as it stands on a student's sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from handtrace.grading.numbers import decimal_mark, is_empty, read_number
from handtrace.problem.expression import Unreadable
from handtrace.sheets import Sheet


class Page:
    """A sheet, perhaps `turned` so that its columns read as rows."""

    def __init__(self, sheet: Sheet, *, turned: bool = False) -> None:
        self.sheet, self.turned = sheet, turned
        self.rows: Sequence[Sequence[Any]] = (
            list(zip(*sheet.rows, strict=True)) if turned else sheet.rows
        )
        self.taken: set[int] = set()  # rows that belong to a table

    @cached_property
    def mark(self) -> str:
        return decimal_mark(c[:40] for row in self.rows for c in row if c and type(c) is str)


class Origin(NamedTuple):
    """Where an entry stood, from 0, with the label of its row and what was in it."""

    page: Page
    row: int
    column: int
    label: str
    value: Any


@dataclass(slots=True)
class Line:
    row: int
    label: str
    values: Sequence[Any]  # the sheet's whole row
    step: str = ""
    at: int = 0  # which row of the table it is, in a block that has `places`


@dataclass
class Block:
    page: Page
    header: int
    columns: dict[str, int]  # the sheet's column for each of the trace's
    lines: list[Line] = field(default_factory=list)
    partial: bool = False  # rows that it lacks are not held against the student
    places: Sequence[int] = ()  # in place of `columns`, for a table that is read as printed

    def written(self, line: Line) -> list[str]:
        """The columns in which the line has anything."""
        values = line.values
        return [name for name, column in self.columns.items() if not is_empty(values[column])]

    def numbers(self, line: Line) -> dict[str, float]:
        found = {}
        for name in self.written(line):
            value = line.values[self.columns[name]]
            try:
                found[name] = read_number(value, self.page.mark if type(value) is str else "")[0]
            except Unreadable:
                continue
        return found

    @property
    def size(self) -> int:
        return sum(len(self.written(line)) for line in self.lines)


@dataclass
class Found:
    """What a submission holds: blocks by table id, and final answers that stand by themselves."""

    blocks: dict[str, Block] = field(default_factory=dict)
    answers: dict[tuple[str, ...], Origin] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
