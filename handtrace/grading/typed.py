"""The marks and comments that a marker typed into a gradebook, for the next run to keep."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from handtrace.files import about, read_bytes
from handtrace.grading.marked import Marked
from handtrace.grading.numbers import is_empty, read_number
from handtrace.problem.expression import Unreadable
from handtrace.sheets import read_sheets
from handtrace.students.student import clean, plain_id
from tracer.errors import HandtraceError
from tracer.marking import limits
from tracer.marking.script import address

MARK, COMMENT, DIGEST = "Your mark", "Your comment", "Check"
_ACCEPTED = ("ok", "yes", "accept", "accepted")
_OWN = ("Student", "ID", "Score", "Out of", "Percent", "File")


@dataclass(frozen=True)
class Typed:
    student: str
    id: str
    file: str
    digest: str
    mark: float | None
    out_of: float | None
    comment: str


def _marks_sheet(path: Path) -> list[list[Any]]:
    """The rows of a gradebook, whose columns may have been moved; none if it is no gradebook."""
    try:
        sheets = read_sheets(read_bytes(path, limits.FILE_BYTES))
    except HandtraceError:
        return []
    return next((s.rows for s in sheets if s.rows and all(n in s.rows[0] for n in _OWN)), [])


def is_gradebook(path: Path) -> bool:
    return bool(_marks_sheet(path))


def read_typed(path: Path) -> Iterator[Typed]:
    header, *rows = _marks_sheet(path) or [[]]
    for number, cells in enumerate(rows, 1):
        row = {name: _as_typed(cell) for name, cell in zip(header, cells, strict=True)}
        score, out_of, percent = (_number(row[name]) for name in ("Score", "Out of", "Percent"))
        mark, column = row.get(MARK, ""), MARK
        # A score that no longer goes with its percentage was typed over.
        worked = math.nan if percent is None or not out_of else percent * out_of / 100
        if (
            is_empty(mark)
            and not is_empty(row["Score"])
            and not abs((score or 0) - worked) < 0.006 + 6e-4 * (out_of or 0)
        ):
            mark, column = row["Score"], "Score"
        given = score if str(mark).strip().casefold() in _ACCEPTED else _number(mark)
        if not is_empty(mark) and (given is None or not 0 <= given <= (out_of or math.inf)):
            with about(path):
                most = f" from 0 to {out_of:g}" if out_of else ""
                raise HandtraceError(
                    f'cell {address(number, header.index(column))}: "{clean(mark)[:20]}" is not a '
                    f'mark. Type a number{most}, or "ok" under {MARK} to accept the score.'
                )
        comment = " ".join(str(row.get(COMMENT, "")).split())[:2000]
        if given is not None or comment:
            who = clean(row["Student"]), plain_id(clean(row["ID"]))
            yield Typed(
                *who, clean(row["File"]), clean(row.get(DIGEST, "")), given, out_of, comment
            )


def _as_typed(cell: Any) -> Any:
    """A CSV file has an apostrophe before text that a spreadsheet would take for a formula."""
    return cell[1:] if isinstance(cell, str) and cell[:2] in ("'=", "'+", "'-", "'@") else cell


def _number(value: Any) -> float | None:
    try:
        return None if is_empty(value) or "/" in str(value) else read_number(value)[0]
    except Unreadable:
        return None


def apply_typed(typed: Sequence[Typed], results: Sequence[Marked], out_of: float) -> list[Marked]:
    """Give each paper what was typed for it. Returns entries for what belongs to no paper."""
    others = []
    for each in typed:
        theirs = [
            one for one in results if (one.student, one.student_id) == (each.student, each.id)
        ]
        own = [one for one in results if each.file and one.file == each.file]
        own = (
            own
            or [one for one in theirs if one._digest == each.digest]
            or theirs[: len(theirs) == 1]
        )
        if not own:
            own = [Marked(each.file, each.student, each.id, error="Nothing was handed in.")]
            others += own
        one = own[0]
        one.comment = each.comment
        changed = bool(one._digest and each.digest and each.digest != one._digest)
        if each.mark is not None:
            one.out_of = one.out_of or each.out_of or out_of
            one._typed = one.score = round(each.mark * one.out_of / (each.out_of or one.out_of), 2)
            one._reviewed, one.review = one.review, []
            if one.error:
                one._aside(f"It was marked by hand. {one.error}")
                one.error = None
            if changed:
                one._digest = each.digest  # so that the next run says so too
                one.review.append(
                    f"Its file has changed since your mark was typed. Clear {MARK} to have it "
                    f"marked again, or {DIGEST} to keep the mark."
                )
    return others
