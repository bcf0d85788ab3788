"""What a student wrote, before anything is made of it: entries, and lines of them by name."""

import math
from dataclasses import dataclass, field
from typing import Any


@dataclass(slots=True, eq=False)
class Entry:
    """One cell of a sheet, or one statement in it. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int
    value: Any = ""  # as it was typed
    number: float | None = None
    decimals: int = 0
    unit: str = ""
    label: str = ""  # what it is called, in its own cell or just left of it
    fault: str = ""  # why it is no number; nothing if it is one, or is empty

    @property
    def place(self) -> tuple[str, int, int, str]:
        """Tells it from every other, even in a copy that is in other units."""
        return self.sheet, self.row, self.column, self.label

    @property
    def where(self) -> str:
        return f"{self.sheet}{'!' * bool(self.sheet)}{address(self.row, self.column)}"

    @property
    def last_place(self) -> float:
        """One unit of its last digit, as far as that leaves it two figures, or three if whole.

        A spreadsheet stores 60.00 as 60, so a round number may be finer than it looks.
        """
        if not self.number:
            return 0.0
        return min(10.0**-self.decimals, first_figure(self.number) / (10 if self.decimals else 100))

    def is_about(self, value: float, spread: float = 0.0) -> bool:
        """Near enough to be that number. Whether it is worked finely enough is judged later."""
        if self.number is None:
            return False
        size = abs(self.number)
        rounding = 0.75 * min(10.0**-self.decimals, 0.25 * size if self.decimals else 0.06 * size)
        return abs(self.number - value) <= rounding + 0.006 * size + spread


@dataclass(eq=False)
class Line:
    """A row or column of entries, each by the name of its member, end or joint. Some are empty."""

    label: str
    entries: dict[str, Entry]
    table: int  # the same for lines under the same headings
    foot: list[Entry] = field(default_factory=list)  # numbers just past its end, nearest first

    @property
    def numbers(self) -> dict[str, float]:
        """Those that are not zero."""
        return {name: entry.number for name, entry in self.entries.items() if entry.number}


def first_figure(number: float) -> float:
    """The place value of a number's first figure."""
    return 10.0 ** math.floor(math.log10(abs(number)) + 1e-12) if number else 0.0


def address(row: int, column: int) -> str:
    """The A1 name of a place counted from 0."""
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row + 1}"
