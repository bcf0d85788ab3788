"""An assignment: several problems that are set and marked together. One problem is one too."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from handtrace.files import about
from handtrace.job import Job, prepare
from handtrace.options import Number
from handtrace.problem.fields import Section, Text, fold, validate
from handtrace.problem.source import Source, read_source
from tracer.errors import HandtraceError
from tracer.marking import limits


class QuestionTable(Section):
    synonyms = {"problem": "file", "out_of": "marks"}

    file: Text
    marks: Annotated[Number, Field(gt=0, le=1_000_000)] | None = None
    method: Text | None = None


class AssignmentFile(Section):
    title: Text = ""
    questions: Annotated[list[QuestionTable], Field(min_length=1, max_length=limits.QUESTIONS)]


@dataclass(frozen=True)
class Question:
    """`number` counts from 1, and is 0 for a problem that is set by itself."""

    job: Job
    method_stated: bool
    number: int = 0
    marks: float | None = None

    @property
    def prefix(self) -> str:
        """What its captions and stages begin with."""
        return f"Q{self.number}. " * bool(self.number)

    def seed(self, seed: str) -> str:
        """Each question has its own draw, even where two are the same problem."""
        return f"{seed}/{self.number}" if self.number else seed


@dataclass(frozen=True)
class Assignment:
    title: str
    questions: list[Question]
    path: Path | None = None

    @property
    def files(self) -> list[Path]:
        paths = (self.path, *(question.job.loaded.path for question in self.questions))
        return list(dict.fromkeys(filter(None, paths)))


def load_assignment(source: Source, method: str | None, options: Mapping[str, Any]) -> Assignment:
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    with about(path):
        keys = read_source(path) if path else source
        if not isinstance(keys, Mapping) or "questions" not in map(fold, map(str, keys)):
            listed = None
        else:
            listed = validate(AssignmentFile, keys)
    if listed is None:
        job = prepare(source, method, options)
        return Assignment(job.loaded.problem.title, [Question(job, method is not None)])
    questions = []
    for number, entry in enumerate(listed.questions, 1):
        file = (path.parent if path else Path()) / entry.file.replace("\\", "/")
        if not file.is_file():
            raise HandtraceError(
                f"{path or 'The assignment'}: questions, entry {number}: there is no file "
                f'"{entry.file}". Name it from the folder that the assignment is in.'
            )
        own = entry.method or method
        questions.append(
            Question(prepare(file, own, options), own is not None, number, entry.marks)
        )
    return Assignment(listed.title or "Assignment", questions, path)
