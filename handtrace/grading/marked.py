"""One marked submission."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from handtrace.files import about, write_atomically
from handtrace.grading import copies
from handtrace.grading.feedback import (
    Feedback,
    blanks_named,
    fault_lines,
    figure,
    stage_line,
)
from handtrace.grading.marks import Mark, is_credited, shown
from handtrace.grading.submissions import Submission
from handtrace.students.directory import Claim
from handtrace.students.student import Student
from tracer.errors import HandtraceError
from tracer.marking.boxes import Verdict
from tracer.marking.score import StageMark

if TYPE_CHECKING:
    import pandas as pd

    from handtrace.assignment import Question
    from handtrace.grading.question import Result


@dataclass(repr=False, eq=False)
class Marked:
    """A marked submission. Make them with `grade`.

    If the file could not be marked, `error` says why and `score` and `out_of` are None. `review`
    says why a person should look at it, and `comment` is what they typed in the gradebook.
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
    review: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    questions: list[dict[str, Any]] = field(default_factory=list)
    comment: str = ""
    _stages: Sequence[StageMark] = ()
    _marks: Sequence[Mark] = ()
    _typed: float | None = None  # the mark that the marker gave it
    _reviewed: Sequence[str] = ()  # the reasons for review that this settled
    _title: str = ""
    _submission: Submission | None = None
    _digest: str = ""  # of its file
    _sources: Sequence[Path] = ()
    _whole: bool = False  # it is a worksheet
    _asks_less: bool = False  # a worksheet would have had further stages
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
    def stages(self) -> list[dict[str, Any]]:
        """Each stage of the method with its marks, and what to mend in it."""
        return [
            {
                "name": s.name,
                "score": round(s.score, 2),
                "out_of": round(s.out_of, 2),
                "remarks": s.remarks,
            }
            for s in self._stages
        ]

    @property
    def cells(self) -> pd.DataFrame:
        """Every cell that was marked, with its verdict."""
        import pandas as pd

        columns = [
            "table",
            "row",
            "column",
            "sheet",
            "cell",
            "given",
            "expected",
            "verdict",
            "diagnosis",
            "earned",
            "stage",
        ]
        return pd.DataFrame(
            [[getattr(mark, key) for key in columns] for mark in self._marks], columns=columns
        )

    def _take(self, questions: Sequence[Question], results: Sequence[Result]) -> None:
        """Fill it in from the marks of its questions."""
        self.score = round(sum(result.score for result in results), 2)
        self.out_of = round(sum(result.out_of for result in results), 2)
        self._whole = all(result.whole for result in results)
        self._asks_less = any(result.asks_less for result in results)
        for question, result in zip(questions, results, strict=True):
            prefix = question.prefix
            self._stages = [
                *self._stages,
                *(StageMark(prefix + s.name, s.score, s.out_of, s.remarks) for s in result.stages),
            ]
            self._marks = [
                *self._marks,
                *(m._replace(stage=prefix + m.stage) if prefix else m for m in result.marks),
            ]
            self.notes += (
                prefix + note for note in [*result.notes, *filter(None, [result.nothing])]
            )
            self.review += (prefix + reason for reason in result.review)
            if not question.number:
                self.conventions, self.flags = result.conventions, result.flags
                continue
            self.questions.append(
                {
                    "title": question.job.loaded.problem.title,
                    "score": round(result.score, 2),
                    "out_of": round(result.out_of, 2),
                    "conventions": result.conventions,
                    "flags": result.flags,
                }
            )
        self.carried = sum(map(is_credited, self._marks))

    def _aside(self, note: str) -> None:
        """Add a note for the marker alone."""
        self.notes.append(note)
        self._asides.append(note)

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
            "stages": self.stages,
            "review": self.review,
            "carried": self.carried,
            "slips": self.slips,
            "blank": len(self._with("blank")),
            "unreadable": [mark.as_dict() for mark in self._with("unreadable")],
            "conventions": self.conventions,
            "flags": self.flags,
            "notes": self.notes,
            "comment": self.comment,
            **({"questions": self.questions} if self.questions else {}),
            **who,
        }

    def _feedback(self) -> Feedback:
        """What the student is told."""
        notes = [f"Your marker says: {self.comment}"] * bool(self.comment)
        if self._typed is not None:
            notes.append(
                "Your marker set this total. The stages below are as they were worked out."
            )
        elif self.review:
            notes.append("This mark is provisional, until your marker has looked at the paper.")
        total = f"{figure(self.score)} of {figure(self.out_of)} ({self.percent:.0f}%)"
        later = [note for note in self.notes if note not in self._asides]
        return Feedback(self._title, self.student, total, notes, self._stages, self._marks, later)

    def _summary(self, most: int | None = None) -> Iterator[str]:
        if self.error is not None:
            yield f"{self.file}: not marked. {self.error}"
            return
        yield f"{self.file}: {self.score:g} of {self.out_of:g} ({self.percent:.0f}%)"
        yield from (f"For review: {reason}" for reason in self.review)
        for stage in self._stages:
            if round(stage.score, 2) < round(stage.out_of, 2) or most is None:
                yield stage_line(stage)
        faults = fault_lines(self._marks)
        yield from faults[:most]
        if most is not None and len(faults) > most:
            yield f"and {len(faults) - most} more"
        yield from blanks_named(self._marks)
        if self.carried:
            yield f"Cells carried: {self.carried}."
        if self.conventions:
            yield f"Marked as: {self._conventions_in_words()}."
        yield from self.notes
        yield from [f"Comment: {self.comment}"] * bool(self.comment)

    def _conventions_in_words(self) -> str:
        return "; ".join(
            f"{name.replace('_', ' ')} "
            + (", ".join(map(shown, value)) if isinstance(value, list) else str(value))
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
        own = self._submission.path if self._submission else None
        write_atomically(target, data, [*self._sources, *filter(None, [own])])

    def _copy(self, format: str) -> bytes:
        if format not in copies.FORMATS:
            raise HandtraceError("A marked copy is a workbook or a page. End it in .xlsx or .html.")
        if self.error is not None or self._submission is None:
            raise HandtraceError(f"{self.file} was not marked, so it has no marked copy.")
        return copies.marked_copy(self._submission, self._feedback(), format)

    def _repr_html_(self) -> str:
        if self.error is not None or self._submission is None:
            from html import escape

            return f"<p>{escape(str(self))}</p>"
        from exporters.html import fragment

        return fragment(copies.as_trace(self._submission, self._feedback()))
