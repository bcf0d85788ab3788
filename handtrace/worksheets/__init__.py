"""Blank worksheets and their keys, for one problem or for each student of a class."""

import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import exporters as exporters
from handtrace.assignment import load_assignment
from handtrace.batches import run_batch
from handtrace.files import about as about
from handtrace.files import check_not_input, write_atomically, zipped
from handtrace.job import Job as Job
from handtrace.job import prepare as prepare
from handtrace.problem.source import Source
from handtrace.students.roster import read_roster
from handtrace.students.student import Student
from handtrace.worksheets.record import Record as Record
from handtrace.worksheets.setter import Setter
from handtrace.worksheets.variants import draw as draw
from tracer.errors import HandtraceError
from tracer.marking.papers import paper as paper
from tracer.marking.questions import Questions as Questions
from tracer.trace import Trace as Trace
from tracer.views import printed as printed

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
    student gets a variant: `output` and `key` then name folders, files that gain their names, or
    zips for Moodle. `problem` may be an assignment.
    `progress` is called with the number done and the number in all.
    """
    assignment = load_assignment(problem, method, options)
    targets = [Path(path) for path in (output, key) if path is not None]
    students: Sequence[Student | None] = read_roster(Path(roster)) if roster else [None]
    words = given.replace(",", " ").split() if isinstance(given, str) else list(given)
    formats = [_format(target, folder=bool(roster)) for target in targets]
    if self_check and formats[0] != "workbook":
        raise HandtraceError(f"{output}: only a workbook can check itself. End its name in .xlsx.")
    names = file_names([str(student) for student in students])
    zips = {
        target: _in_moodle(target, students) for target in targets if roster and _is_zip(target)
    }
    paths = [
        _named(target, name) if roster and target not in zips else target
        for name in names
        for target in targets
    ]
    if len({os.path.normcase(path.resolve()) for path in paths[: len(targets)]}) < len(targets):
        raise HandtraceError(f"{key}: the key would replace the worksheet. Give it another name.")
    for path in dict.fromkeys(paths):
        check_not_input(path, [*assignment.files, *map(Path, filter(None, [roster]))])

    words = [word.casefold().replace("_", "-") for word in words]
    setter = Setter(
        assignment, formats, [w for w in words if w != "nothing"], self_check, str(seed)
    )
    files = [data for pair in run_batch(setter, students, progress) for data in pair]
    for path in paths[: len(targets)]:
        if roster:
            make_folder(path.parent)
        elif not path.resolve().parent.is_dir():
            raise HandtraceError(
                f"{path}: its folder does not exist. Create it, or choose another."
            )
    for number, target in enumerate(targets):
        own = files[number :: len(targets)]
        if target in zips:
            write_atomically(target, zipped(dict(zip(zips[target], own, strict=True))))
        else:
            for path, data in zip(paths[number :: len(targets)], own, strict=True):
                write_atomically(path, data)
    return list(dict.fromkeys(paths))


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip"


def _in_moodle(target: Path, students: Sequence[Student | None]) -> list[str]:
    """Each student's file in a zip of feedback files. Moodle goes by the number in its folder."""
    paths = []
    for student in filter(None, students):
        if student.site != "moodle" or not student.site_id:
            raise HandtraceError(
                f"{target}: a zip is for Moodle, which needs each student's participant number. "
                "Give the assignment's grading worksheet as the roster, or name a folder."
            )
        [name] = file_names([(student.name or student.title).replace("_", " ")])
        paths.append(f"{name}_{student.site_id}_assignsubmission_file/{target.stem}.xlsx")
    return paths


def _format(path: Path, *, folder: bool) -> str:
    if folder and (not path.suffix or path.is_dir() or _is_zip(path)):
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
