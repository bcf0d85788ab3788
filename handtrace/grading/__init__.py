"""Marking students' tables, with errors carried forward."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from handtrace.assignment import load_assignment
from handtrace.batches import run_batch
from handtrace.files import check_folder, check_output, write_atomically
from handtrace.grading import copies, gradebook
from handtrace.grading.exports import Export
from handtrace.grading.marked import Marked
from handtrace.grading.marker import Marker
from handtrace.grading.returns import write_copies, write_return
from handtrace.grading.review import compare_papers
from handtrace.grading.submissions import Submission, close_zips, gather
from handtrace.grading.typed import apply_typed, is_gradebook, read_typed
from handtrace.options import given_options, in_layers, merged
from handtrace.problem.source import Source
from handtrace.students.roster import read_roster
from handtrace.worksheets import PathLike
from tracer.errors import HandtraceError
from tracer.marking.score import TOTAL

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
    returned: PathLike | None = None,
    into: PathLike | None = None,
    column: str | None = None,
    accept_all: bool = False,
    roster: PathLike | None = None,
    seed: int | str = 0,
    answers_only: bool = False,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> list[Marked]:
    """Mark submissions: a file, folder, zip or DataFrame, or a list of them.

    `problem` may be an assignment. `output` is a gradebook (.xlsx or .csv), and keeps the marks and
    comments that were typed into it. With `into`, an `output` in .csv is that Moodle or Canvas
    export with `column` filled in, but for papers under review unless `accept_all`. `marked` is a
    folder for marked copies, and `returned` a zip of them for the site. Options that are given are
    fixed for the class; the rest are worked out for each student. A file that cannot be marked has
    its `error`, and only a fault in the problem or these arguments raises HandtraceError.
    """
    assignment = load_assignment(problem, method, options)
    students = read_roster(Path(roster)) if roster else []
    several = isinstance(output, Sequence) and not isinstance(output, str)
    outputs = [Path(path) for path in (output if several else [output]) if path]  # type: ignore[arg-type, union-attr]
    uploads = [path for path in outputs if into and path.suffix.lower() == ".csv"]
    books = [path for path in outputs if path not in uploads]
    _check_names(books, returned, marked_format)
    if (into and not uploads) or (column and not into):
        raise HandtraceError("Name the export with --into, and its filled copy with -o marks.csv.")
    export = Export(Path(into), column) if into else None
    own = merged(*in_layers(given_options(options), Path()))
    marker = Marker(assignment, own, students, str(seed), answers_only=answers_only)
    for question in marker.questions:
        question.check()
    # Of several gradebooks, the one that was saved last has the last word.
    old = sorted(filter(Path.is_file, books), key=lambda path: path.stat().st_mtime)
    typed = {(each.student, each.id, each.file): each for path in old for each in read_typed(path)}

    inputs = [*assignment.files, *(Path(path) for path in (roster, into) if path)]
    made = [Path(path) for path in (marked, returned) if path]
    try:
        files = gather(submissions, [*inputs, *made])
        files = [file for file in files if not _is_old_gradebook(file, outputs)]
        inputs += dict.fromkeys(file.path for file in files if file.path)
        for path in (*outputs, *made[bool(marked) :]):
            check_output(path, inputs)
        if marked:
            check_folder(Path(marked))
        marker.senders = [sender for file in files if (sender := file.sender)]
        results = run_batch(
            _Guarded(marker), files, progress, lambda file: marker.unmarked(file, _CRASHED)
        )
        compare_papers(results)
        set_totals = [question.scheme.out_of for question in marker.questions]
        total = sum(each or TOTAL for each in set_totals)
        listed = [*results, *apply_typed(list(typed.values()), results, total)]
        if export:
            filled = export.filled(listed, total, accept_all=accept_all)
            for path in uploads:
                write_atomically(path, filled)
        for path in books:
            write_atomically(path, gradebook.gradebook(path, listed, students))
        if marked:
            write_copies(results, Path(marked), marked_format, inputs, progress)
        if returned:
            write_return(results, Path(returned), marked_format, progress)
    finally:
        close_zips()
    return results


def _check_names(books: Sequence[Path], returned: PathLike | None, format: str) -> None:
    for path in books:
        if path.suffix.lower() not in (".xlsx", ".csv"):
            raise HandtraceError(
                f"{path}: a gradebook cannot be written as this. End it in .xlsx or .csv."
            )
    if returned and Path(returned).suffix.lower() != ".zip":
        raise HandtraceError(f"{returned}: the copies to return go in a zip. End it in .zip.")
    if format not in copies.FORMATS:
        raise HandtraceError(f'"{format}" is not a format of marked copies. Use xlsx or html.')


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
    return is_gradebook(file.path)
