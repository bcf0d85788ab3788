"""One marked submission, and its marked copy."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from handtrace.files import ZIP_MARK, about, write_atomically
from handtrace.grading.submissions import Submission
from handtrace.job import Job
from handtrace.sheets import address
from handtrace.students.directory import Claim
from handtrace.students.student import Student
from tracer.entries import Answer
from tracer.errors import HandtraceError
from tracer.marking.boxes import Verdict
from tracer.numbers import significant
from tracer.trace import Trace
from tracer.views import printed

if TYPE_CHECKING:
    import pandas as pd

COPY_FORMATS = ("xlsx", "html")


class Mark(NamedTuple):
    """One box. `place` is its row and column on the sheet, if the submission has it at all."""

    table: str
    at: tuple[int, int]  # in the trace's table
    row: str
    column: str
    sheet: str
    place: tuple[int, int] | None
    given: float | str | None
    expected: float | str | None
    verdict: Verdict
    diagnosis: str
    earned: float

    @property
    def cell(self) -> str:
        return address(*self.place) if self.place else ""

    def as_dict(self) -> dict[str, Any]:
        keys = ("cell", "row", "column", "given", "expected", "diagnosis", "sheet", "table")
        return {key: getattr(self, key) for key in keys}

    @property
    def comment(self) -> str:
        words = self.diagnosis + "." * bool(self.diagnosis)
        if words.partition(" ")[0].islower():  # a symbol such as wL² keeps its case
            words = words[0].upper() + words[1:]
        if self.verdict == "slip":
            return f"{words} From your earlier cells: {_shown(self.expected) or 'nothing'}."
        if self.verdict == "carried":
            return words or "Follows from an earlier slip."
        return words


def _shown(value: float | str | None) -> str:
    return significant(value, 5) if isinstance(value, float) else value or ""


@dataclass(repr=False, eq=False)
class Marked:
    """A marked submission. Make them with `grade`.

    If the file could not be marked, `error` says why and `score` and `out_of` are None.
    """

    file: str
    student: str = ""
    student_id: str = ""
    late: bool = False
    score: float | None = None
    out_of: float | None = None
    carried: int = 0
    conventions: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    error: str | None = None
    _marks: Sequence[Mark] = ()
    _submission: Submission | None = None
    _job: Job | None = None  # with the student's variant and conventions
    _given: Sequence[str] = ()
    _issued_to: Claim | None = None  # as its worksheet records
    _listed: Sequence[Student] = ()  # on the roster: one student, a group or nobody
    _blind: bool = False
    _unplaced: str = ""  # why its mark is not in the export
    _asides: list[str] = field(default_factory=list)  # those of `notes` that students do not see

    @property
    def percent(self) -> float | None:
        if self.score is None or self.out_of is None:
            return None
        return 100 * self.score / self.out_of if self.out_of else 0.0

    @property
    def slips(self) -> list[dict[str, Any]]:
        """The cells that do not follow from the student's own earlier cells."""
        return [mark.as_dict() for mark in self._with("slip")]

    @property
    def cells(self) -> pd.DataFrame:
        """Every cell that was marked, with its verdict."""
        import pandas as pd

        columns = "table row column sheet cell given expected verdict diagnosis earned".split()  # noqa: SIM905
        return pd.DataFrame(
            [[getattr(mark, key) for key in columns] for mark in self._marks], columns=columns
        )

    def _aside(self, note: str) -> None:
        """Add a note for the marker alone."""
        self.notes.append(note)
        self._asides.append(note)

    def _feedback(self) -> list[str]:
        """What the student is told."""
        return [line for line in self._summary() if line not in self._asides]

    def _with(self, verdict: Verdict) -> list[Mark]:
        return [mark for mark in self._marks if mark.verdict == verdict]

    def to_dict(self) -> dict[str, Any]:
        """This submission's entry in the JSON of `handtrace grade`."""
        who = {"student": self.student, "student_id": self.student_id, "late": self.late}
        if self.error is not None:
            return {"file": self.file, "error": self.error, **who}
        return {
            "file": self.file,
            "score": self.score,
            "out_of": self.out_of,
            "carried": self.carried,
            "slips": self.slips,
            "blank": len(self._with("blank")),
            "unreadable": [mark.as_dict() for mark in self._with("unreadable")],
            "conventions": self.conventions,
            "notes": self.notes,
            **who,
        }

    def _summary(self, most: int | None = None) -> Iterator[str]:
        if self.error is not None:
            yield f"{self.file}: not marked. {self.error}"
            return
        yield f"{self.file}: {self.score:g} of {self.out_of:g} ({self.percent:.0f}%)"
        several = len({mark.sheet for mark in self._marks if mark.place}) > 1
        faults = [mark for mark in self._marks if mark.verdict in ("slip", "unreadable")]
        for mark in faults[:most]:
            cell = f"{mark.sheet}!{mark.cell}" if several else mark.cell
            due = f", expected {_shown(mark.expected) or 'nothing'}" * (mark.verdict == "slip")
            where = ", ".join(filter(None, (mark.row, mark.column)))
            yield f"{cell} ({where}): {_shown(mark.given)}{due}: {mark.diagnosis}"
        if most is not None and len(faults) > most:
            yield f"and {len(faults) - most} more"
        counts = {"carried": self.carried, "blank": len(self._with("blank"))}
        if any(counts.values()):
            yield "Cells " + ", ".join(f"{word}: {n}" for word, n in counts.items() if n) + "."
        if self.conventions:
            yield f"Marked as: {self._conventions_in_words()}."
        yield from self.notes

    def _conventions_in_words(self) -> str:
        return "; ".join(
            f"{name.replace('_', ' ')} "
            + (", ".join(map(_shown, value)) if isinstance(value, list) else str(value))
            for name, value in self.conventions.items()
        ).replace("half True", "half of the structure")

    def _text(self, most: int | None) -> str:
        return "\n  ".join(self._summary(most))

    def __str__(self) -> str:
        return self._text(None)

    def __repr__(self) -> str:
        return f"<handtrace.Marked: {next(self._summary())}>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a marked copy, with coloured cells and comments, as .xlsx or .html."""
        target = Path(path)
        with about(target):
            data = self._copy(target.suffix.lower()[1:])
        sources = [self._submission and self._submission.path, self._job and self._job.loaded.path]
        write_atomically(target, data, [source for source in sources if source])

    def _copy(self, format: str) -> bytes:
        if format not in COPY_FORMATS:
            raise HandtraceError("A marked copy is a workbook or a page. End it in .xlsx or .html.")
        if self.error is not None or self._submission is None:
            raise HandtraceError(f"{self.file} was not marked, so it has no marked copy.")
        if format == "html":
            import exporters

            return exporters.as_file(self._trace(), "html")
        from exporters.annotated import render
        from handtrace.grading.numbers import as_numbers

        data = self._submission.read()
        sheets = self._submission.tables(data)
        return render(
            data if isinstance(data, bytes) and data.startswith(ZIP_MARK) else None,
            {
                sheet.name: as_numbers(sheet.rows) if sheet.delimiter else sheet.rows
                for sheet in sheets
            },
            {(m.sheet, *m.place): Answer("", m.verdict, m.comment) for m in self._marks if m.place},
            self._feedback(),
        )

    def _trace(self) -> Trace:
        from tracer.marking.papers import marked_paper
        from tracer.marking.questions import Questions

        assert self._job is not None
        answers = {
            (mark.table, *mark.at): Answer(_typed(mark.given), mark.verdict, mark.comment)
            for mark in self._marks
        }
        questions = Questions(printed(self._job.trace()), self._given)
        return marked_paper(questions, answers, self._feedback())

    def _repr_html_(self) -> str:
        if self.error is not None:
            from html import escape

            return f"<p>{escape(str(self))}</p>"
        from exporters.html import fragment

        return fragment(self._trace())


def _typed(value: float | str | None) -> str:
    """A number as the student typed it; one from a formula, to the figures that anyone reads."""
    if isinstance(value, float) and math.isfinite(value):
        text = significant(value, 12)
        return text if len(text) < 10 else significant(value, 5)
    return _shown(value)
