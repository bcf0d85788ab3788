"""What a worksheet says of itself on its About sheet, so that any later release can mark it."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from numbers import Real
from typing import Any

from handtrace.problem.fields import fold
from handtrace.sheets import Sheet
from tracer.errors import HandtraceError

VERSION = 2  # 1 has one record, and is still what a single problem's worksheet is written as
MARK = "handtrace worksheet"
_NOT_THE_PROBLEM = ("title", "method", "options", "marking", "$schema")


@dataclass(frozen=True)
class Record:
    method: str
    options: dict[str, Any] = field(default_factory=dict)  # those that the lecturer fixed
    given: list[str] = field(default_factory=list)
    student: str = ""
    student_id: str = ""
    variant: dict[str, Any] = field(default_factory=dict)  # each range's value, by its path
    captions: dict[str, str] = field(default_factory=dict)  # as printed, by table id
    check: str = ""
    question: int = 0  # its number in an assignment

    def seal(self, source: Mapping[str, Any]) -> str:
        """A digest of the problem file and this record. It is part of format version 1.

        A student has no problem file, so cannot mend it after changing what is recorded.
        """
        problem = {key: value for key, value in source.items() if fold(key) not in _NOT_THE_PROBLEM}
        fields = [self.method, self.options, self.given, self.student_id, self.variant]
        text = json.dumps(_plain([problem, *fields]), sort_keys=True)
        return "x" + hashlib.sha256(text.encode()).hexdigest()[:20]

    def rows(self, title: str) -> list[list[str]]:
        return [
            [MARK],
            ["Marking reads this sheet. Leave it as it is."],
            [],
            ["Format", f"version {VERSION if self.question else 1}"],
            *[["Question", str(self.question)]] * bool(self.question),
            ["Problem", title],
            ["Method", self.method],
            ["Options", json.dumps(self.options)],
            ["Given", json.dumps(self.given)],
            ["Student", self.student],
            ["Student ID", self.student_id],
            ["Variant", json.dumps(self.variant)],
            ["Check", self.check],
            [],
            *(["Table", id, caption] for id, caption in self.captions.items()),
        ]


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return f"{float(value):.12g}" if isinstance(value, Real) else str(value)


def is_record(sheet: Sheet) -> bool:
    return any(row[:1] == [MARK] for row in sheet.rows[:5]) and any(
        row[:1] == ["Format"] for row in sheet.rows[:20]
    )


def read_records(sheets: Sequence[Sheet]) -> list[Record]:
    """One for each question."""
    sheet = next(filter(is_record, sheets), None)
    rows = [[*map(str, row[:3]), "", ""] for row in sheet.rows if row] if sheet else []
    starts = [number for number, row in enumerate(rows) if row[0] == MARK]
    return [_record(rows[a:b], sheet) for a, b in pairwise([*starts, len(rows)]) if sheet]


def _record(rows: Sequence[Sequence[str]], sheet: Sheet) -> Record:
    said = {row[0]: row[1] for row in rows}
    changed = f'Its sheet "{sheet.name}" has been changed. Copy it back from the blank worksheet.'
    try:
        if int(said["Format"].removeprefix("version")) > VERSION:
            raise HandtraceError("It was made by a later handtrace. Upgrade handtrace to mark it.")
        options, given, variant = (json.loads(said[key]) for key in ("Options", "Given", "Variant"))
        if [type(options), type(given), type(variant)] != [dict, list, dict]:
            raise HandtraceError(changed)
        _plain([options, given, variant])
        captions = {row[1]: row[2] for row in rows if row[0] == "Table"}
        student = said["Student"], said["Student ID"]
        return Record(
            said["Method"],
            options,
            given,
            *student,
            variant,
            captions,
            said["Check"],
            int(said.get("Question", 0)),
        )
    except HandtraceError:
        raise
    except (KeyError, ValueError, RecursionError, OverflowError):
        raise HandtraceError(changed) from None
