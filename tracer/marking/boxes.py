"""A place in the working, what a student wrote there, and what the marker made of it."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from tracer.entries import Polynomial, SignWord
from tracer.marking.script import Entry

Verdict: TypeAlias = Literal["", "right", "carried", "slip", "blank", "unreadable"]
Powers: TypeAlias = tuple[tuple[str, int], ...]  # sorted by symbol
# Each coefficient, with how far the rounding of the numbers written could have moved it.
Coefficients: TypeAlias = dict[Powers, tuple[float, float]]


class Slot(NamedTuple):
    """Something that is asked for, in a table by its id. It is a `cell`, or else is `shown`."""

    table: str
    row: str
    column: str
    step: str = ""
    cell: int = 0
    shown: Polynomial | SignWord | None = None

    @property
    def place(self) -> tuple[str, str, str]:
        return self[:3]

    @property
    def id(self) -> Hashable:
        return self.cell or self[:3]

    @property
    def terms(self) -> dict[Powers, int]:
        """The cell of each coefficient of a function."""
        terms = self.shown.terms if isinstance(self.shown, Polynomial) else ()
        return {tuple(sorted(term.powers)): int(term.coefficient.ids) for term in terms}

    @property
    def cells(self) -> list[int]:
        return [self.cell] if self.cell else list(self.terms.values())


@dataclass(slots=True, eq=False)
class Box:
    """`number` and `coefficients` are in our units and signs: what was written, over `factor`."""

    slot: Slot
    entry: Entry | None = None
    state: Literal["written", "blank", "unreadable"] = "blank"
    number: float = 0.0  # for words chosen by a sign: 1, -1 or 0
    decimals: float = 0
    coefficients: Coefficients | None = None
    factor: float = 1.0
    line: Hashable = None  # the same for the boxes of one row or column of working
    label: str = ""  # the student's own, for the row

    verdict: Verdict = ""
    expected: float | str = math.nan  # from the student's own earlier cells
    diagnosis: str = ""
    known: bool = False  # the diagnosis is one of the method's own mistakes
    throughout: bool = False  # and it is made wherever it could be: an error of concept
    cause: Hashable = None  # the same for slips that are one slip, and so are charged once
    unfounded: bool = False  # it follows only from blanks, zeros or another problem's numbers
    stage: str = ""
    earned: float = 0.0

    @property
    def is_good(self) -> bool:
        return self.verdict == "right" or (self.verdict == "carried" and not self.unfounded)


def filled(slot: Slot, entry: Entry, factor: float = 1.0, line: Hashable = None) -> Box:
    """A box for a number."""
    box = Box(slot, entry, factor=factor, line=line)
    if entry.number is not None:
        box.state, box.number = "written", entry.number / factor
        box.decimals = entry.decimals + math.log10(abs(factor))
    elif entry.fault:
        box.state, box.diagnosis = "unreadable", entry.fault
    return box
