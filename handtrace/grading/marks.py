"""One marked cell, as it is reported."""

import math
from typing import Any, NamedTuple

from handtrace.grading.pages import text_of
from handtrace.students.student import clean
from tracer.marking.boxes import Box, Verdict
from tracer.marking.script import address
from tracer.numbers import significant

_UNFOUNDED = "earns nothing: it follows only from numbers that are not this problem's"


class Mark(NamedTuple):
    """`place` is its row and column on the sheet, if the submission has it at all."""

    table: str
    row: str
    column: str
    sheet: str
    place: tuple[int, int] | None
    given: float | str | None
    expected: float | str | None  # from the student's earlier cells, in their own units
    verdict: Verdict
    diagnosis: str
    earned: float
    stage: str
    is_habit: bool  # an error of concept, which many students will share
    is_known: bool

    @property
    def cell(self) -> str:
        return address(*self.place) if self.place else ""

    def as_dict(self) -> dict[str, Any]:
        keys = (
            "cell",
            "row",
            "column",
            "given",
            "expected",
            "diagnosis",
            "sheet",
            "table",
            "stage",
        )
        return {key: getattr(self, key) for key in keys}

    @property
    def comment(self) -> str:
        words = sentence(self.diagnosis)
        if self.verdict == "slip":
            return f"{words} From your earlier cells: {shown(self.expected) or 'nothing'}."
        usual = {"carried": "Follows from an earlier slip.", "blank": "Left blank."}
        return words or usual.get(self.verdict, "")


def sentence(words: str) -> str:
    if words.partition(" ")[0].islower():  # a symbol such as wL² keeps its case
        words = words[0].upper() + words[1:]
    return words + "." * bool(words)


def shown(value: float | str | None) -> str:
    return significant(value, 5) if isinstance(value, float) else value or ""


def mark_of(box: Box, scale: float) -> Mark:
    slot, entry, expected = box.slot, box.entry, box.expected
    given: float | str | None = None
    if entry and box.state == "written" and (slot.cell or not slot.shown):
        given = box.number * box.factor
    elif entry and box.state != "blank":
        given = clean(text_of(entry.value))
    if not isinstance(expected, str):
        expected = expected * box.factor + 0.0
    return Mark(
        slot.table,
        clean(box.label) or slot.row,
        slot.column,
        entry.sheet if entry else "",
        (entry.row, entry.column) if entry else None,
        given,
        expected if isinstance(expected, str) or math.isfinite(expected) else None,
        box.verdict,
        _UNFOUNDED if box.unfounded and box.verdict == "carried" else box.diagnosis,
        scale * box.earned,
        box.stage,
        box.throughout,
        box.known,
    )


def is_credited(mark: Mark) -> bool:
    return mark.verdict == "carried" and mark.diagnosis != _UNFOUNDED
