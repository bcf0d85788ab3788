"""Blank worksheets and their keys, for one problem or for each student of a class."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import exporters
from handtrace.batches import run_batch
from handtrace.files import about, check_not_input, write_atomically
from handtrace.job import Job, prepare
from handtrace.problem.source import Source
from handtrace.students.roster import read_roster
from handtrace.students.student import Student
from handtrace.worksheets.record import Record
from handtrace.worksheets.variants import draw
from tracer.errors import HandtraceError
from tracer.marking.papers import paper
from tracer.marking.questions import Questions
from tracer.trace import Trace
from tracer.views import printed

PathLike = str | os.PathLike[str]
_FORMATS = {".xlsx": "workbook", ".html": "html", ".pdf": "pdf", ".tex": "latex"}
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def worksheet(
    problem: Source,
    output: PathLike,
    method: str | None = None,
    *,
    key: PathLike | None = None,
    given: str | Sequence[str] = "nothing",
    self_check: bool = False,
    roster: PathLike | None = None,
    seed: int | str = 0,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> list[Path]:
    """Write a blank worksheet (.xlsx, .html, .pdf or .tex) and its key; return the files written.

    `given` is "nothing", "factors", "first-cycle" or the ids of tables. With a `roster`, each
    student gets a variant: `output` and `key` then name folders, or files that gain their names.
    `progress` is called with the number done and the number in all.
    """
    job = prepare(problem, method, options)
    targets = [Path(path) for path in (output, key) if path is not None]
    students: Sequence[Student | None] = read_roster(Path(roster)) if roster else [None]
    words = given.replace(",", " ").split() if isinstance(given, str) else list(given)
    formats = [_format(target, folder=bool(roster)) for target in targets]
    if self_check and formats[0] != "workbook":
        raise HandtraceError(f"{output}: only a workbook can check itself. End its name in .xlsx.")
    names = file_names([str(student) for student in students])
    paths = [_named(target, name) if roster else target for name in names for target in targets]
    if len({os.path.normcase(path.resolve()) for path in paths}) < len(paths):
        raise HandtraceError(f"{key}: the key would replace the worksheet. Give it another name.")
    for path in paths:
        check_not_input(path, [Path(source) for source in (job.loaded.path, roster) if source])

    words = [word.casefold().replace("_", "-") for word in words]
    setter = _Setter(job, formats, [w for w in words if w != "nothing"], self_check, str(seed))
    files = [data for pair in run_batch(setter, students, progress) for data in pair]
    for path in paths[: len(targets)]:
        if roster:
            make_folder(path.parent)
        elif not path.resolve().parent.is_dir():
            raise HandtraceError(
                f"{path}: its folder does not exist. Create it, or choose another."
            )
    for path, data in zip(paths, files, strict=True):
        write_atomically(path, data)
    return paths


def _format(path: Path, *, folder: bool) -> str:
    if folder and (not path.suffix or path.is_dir()):
        return "workbook"
    if path.suffix.lower() not in _FORMATS:
        raise HandtraceError(
            f"{path}: a worksheet cannot be written as this. End it in one of: "
            f"{', '.join(_FORMATS)}."
        )
    return _FORMATS[path.suffix.lower()]


def _named(target: Path, name: str) -> Path:
    if not target.suffix or target.is_dir():
        return target / f"{name}.xlsx"
    return target.with_name(f"{target.stem}-{name}{target.suffix}")


def file_names(names: Sequence[str]) -> list[str]:
    """A name for each that is safe on every system, and that no other has in any letter case."""
    made: dict[str, str] = {}
    for name in names:
        safe = re.sub(r'[\\/:*?"<>|\x00-\x1f]+', " ", name).encode(errors="ignore")[:120]
        stem = " ".join(safe.decode(errors="ignore").split()).strip(". ~-") or "student"
        stem = unique = f"_{stem}" if _RESERVED.match(stem) else stem
        count = 1
        while unique.casefold() in made:
            count += 1
            unique = f"{stem} {count}"
        made[unique.casefold()] = unique
    return list(made.values())


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise HandtraceError(
            f"{folder}: the folder cannot be made ({error.strerror}). Choose another name."
        ) from None


@dataclass(frozen=True)
class _Setter:
    """Makes one student's worksheet and key."""

    job: Job
    formats: Sequence[str]
    given: list[str]
    self_check: bool
    seed: str

    def __call__(self, student: Student | None) -> list[bytes]:
        job = self.job
        variant, trace = draw(job, self.seed, student.key) if student else ({}, job.trace())
        trace = printed(trace)
        with about(job.loaded.path):
            if trace.gave_up:
                raise HandtraceError("The iteration does not converge. Set the problem --cycles.")
            questions = Questions(trace, self.given)
            if not questions.tables:
                raise HandtraceError("given: nothing is left for the student to work. Give less.")
        record = Record(
            trace.method_id,
            {name: getattr(job.options, name) for name in sorted(job.stated)},
            self.given,
            student.name if student else "",
            student.id if student else "",
            variant,
            {table.id: table.caption for table in trace.tables() if table.heading.role != "check"},
        )
        record = replace(record, check=record.seal(job.loaded.source))
        notes = [f"Set for {student}."] if student else []
        blank = paper(questions, notes=[*notes, _instructions(trace, self.formats[0])])
        if not trace.arithmetic.exact:  # so that the key says 0, and not 3e-17
            trace.values[: trace.size][abs(questions.key) <= questions.noise] = 0
        files = []
        for format, filled in zip(self.formats, (False, True), strict=False):
            if format == "workbook":
                from exporters.worksheet import render

                mode = "key" if filled else "self-check" if self.self_check else "blank"
                files.append(render(blank, trace, record.rows(trace.title), mode))
            else:
                trace.sections[0].items[:0] = notes if filled else []
                files.append(exporters.as_file(trace if filled else blank, format))
        return files


def _instructions(trace: Trace, format: str) -> str:
    arithmetic = trace.arithmetic
    parts = [
        "Fill in the blue cells on every sheet" if format == "workbook" else "Fill in the boxes"
    ]
    if arithmetic.exact:
        parts[0] += ", in fractions"
    elif arithmetic.rounds_moments:
        parts[0] += f", with {arithmetic.words}"
    elif arithmetic.shown is not None:
        parts[0] += f", to {arithmetic.shown} decimals"
    parts.append("One whose answer is zero, or that does not apply, may be left empty")
    return ". ".join(parts) + "."
