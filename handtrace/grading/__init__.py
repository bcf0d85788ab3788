"""Marking students' tables, with errors carried forward."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from handtrace.batches import run_batch
from handtrace.files import about, check_folder, check_not_input, check_output, write_atomically
from handtrace.grading import gradebook
from handtrace.grading.exports import Export
from handtrace.grading.marked import COPY_FORMATS, Marked
from handtrace.grading.marker import Marker
from handtrace.grading.submissions import Submission, close_zips, gather
from handtrace.job import prepare
from handtrace.options import given_options, in_layers, merged
from handtrace.problem.source import Source
from handtrace.students.roster import read_roster
from handtrace.worksheets import PathLike, file_names, make_folder
from tracer.errors import HandtraceError
from tracer.marking.scheme import Scheme

__all__ = ["Marked", "grade"]
_CRASHED = "It could not be read. Open it and save it again as .xlsx or .csv."


def grade(
    problem: Source,
    submissions: Any,
    method: str | None = None,
    *,
    output: PathLike | Sequence[PathLike] | None = None,
    marked: PathLike | None = None,
    marked_format: str = "xlsx",
    into: PathLike | None = None,
    column: str | None = None,
    roster: PathLike | None = None,
    seed: int | str = 0,
    answers_only: bool = False,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> list[Marked]:
    """Mark submissions: a file, folder, zip or DataFrame, or a list of them.

    `output` is a gradebook (.xlsx or .csv); with `into`, it is that Moodle or Canvas export with
    `column` filled in. `marked` is a folder for marked copies. Options that are given are fixed
    for the class; the rest are worked out for each student. A file that cannot be marked has its
    `error`, and only a fault in the problem or these arguments raises HandtraceError.
    """
    job = prepare(problem, method, options)
    scheme = job.loaded.problem.part(Scheme) or Scheme()
    scheme = replace(scheme, answers_only=answers_only or scheme.answers_only)
    students = read_roster(Path(roster)) if roster else []
    several = isinstance(output, Sequence) and not isinstance(output, str)
    outputs = [Path(path) for path in (output if several else [output]) if path]  # type: ignore[arg-type, union-attr]
    for path in outputs:
        gradebook.check_name(path, into=bool(into))
    if (into and not outputs) or (column and not into):
        raise HandtraceError("Name the export with --into, and its filled copy with -o marks.csv.")
    if marked_format not in COPY_FORMATS:
        raise HandtraceError(
            f'"{marked_format}" is not a format of marked copies. Use xlsx or html.'
        )
    export = Export(Path(into), column) if into else None
    marker = Marker(
        job,
        method is not None,
        merged(*in_layers(given_options(options), Path())),
        scheme,
        students,
        str(seed),
    )
    marker.check()

    inputs = [Path(path) for path in (job.loaded.path, roster, into) if path]
    try:
        files = gather(submissions, [*inputs, *([Path(marked)] if marked else [])])
        files = [file for file in files if not _is_old_gradebook(file, outputs)]
        inputs += dict.fromkeys(file.path for file in files if file.path)
        for path in outputs:
            check_output(path, inputs)
        if marked:
            check_folder(Path(marked))
        marker.senders = [sender for file in files if (sender := file.sender)]
        results = run_batch(
            _Guarded(marker), files, progress, lambda file: marker.unmarked(file, _CRASHED)
        )
        _note_repeats(results)
        for path in outputs:
            write_atomically(
                path,
                export.filled(results, scheme.out_of)
                if export
                else gradebook.gradebook(path, results, students),
            )
        if marked:
            _write_copies(results, Path(marked), marked_format, inputs, progress)
    finally:
        close_zips()
    return results


@dataclass(frozen=True)
class _Guarded:
    """A fault of ours on one file must not cost the class its marks."""

    marker: Marker

    def __call__(self, file: Submission) -> Marked:
        try:
            return self.marker(file)
        except Exception as error:
            fault = f"handtrace failed on it ({error!r}). Mark it by hand, and report the fault."
            return self.marker.unmarked(file, fault)


def _is_old_gradebook(file: Submission, outputs: Sequence[Path]) -> bool:
    """A gradebook from an earlier run may lie among the submissions, and may be replaced."""
    if file.path is None or not any(file.path == path.absolute() for path in outputs):
        return False
    return gradebook.is_gradebook(file.path)


def _note_repeats(results: Sequence[Marked]) -> None:
    counts = Counter(one._issued_to for one in results if one._issued_to)
    for one in results:
        if one._issued_to and counts[one._issued_to] > 1:
            one._aside(f"{counts[one._issued_to]} files are copies of this worksheet.")


@dataclass(frozen=True)
class _Copier:
    format: str

    def __call__(self, task: tuple[Marked, Path]) -> None:
        one, path = task
        with about(path):
            write_atomically(path, one._copy(self.format))


def _write_copies(
    results: Sequence[Marked],
    folder: Path,
    format: str,
    inputs: Sequence[Path],
    progress: Callable[[int, int], None] | None,
) -> None:
    done = [one for one in results if one.error is None]
    names = file_names([" ".join(filter(None, (one.student, one.student_id))) for one in done])
    paths = [folder / f"{name} marked.{format}" for name in names]
    # Compared as one set: each copy against each input would take the square of the class's size.
    sources = {_identity(path) for path in inputs} - {None}
    for path in paths:
        if _identity(path) in sources:
            check_not_input(path, inputs)
    make_folder(folder)
    run_batch(_Copier(format), list(zip(done, paths, strict=True)), progress)


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino
