"""Marked copies for the class: in a folder, or in a zip that Moodle or Canvas takes back."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from handtrace.batches import run_batch
from handtrace.files import about, check_not_input, write_atomically, zipped
from handtrace.grading.marked import Marked
from handtrace.worksheets import file_names, make_folder

Progress = Callable[[int, int], None] | None


@dataclass(frozen=True)
class _Copier:
    format: str

    def __call__(self, task: tuple[Marked, Path]) -> None:
        one, path = task
        with about(path):
            write_atomically(path, one._copy(self.format))

    def data(self, one: Marked) -> bytes:
        return one._copy(self.format)


def write_copies(
    results: Sequence[Marked], folder: Path, format: str, inputs: Sequence[Path], progress: Progress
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


def write_return(results: Sequence[Marked], path: Path, format: str, progress: Progress) -> None:
    """The sites know whose a file is by its folder or its name, so only its ending changes."""
    done = [one for one in results if one.error is None and one._submission]
    names: dict[str, str] = {}
    for one in done:
        assert one._submission
        stem = name = os.path.splitext(one._submission.own_path)[0]
        count = 1
        while name.casefold() in names:
            name = f"{stem} {(count := count + 1)}"
        names[name.casefold()] = f"{name}.{format}"
    files = run_batch(_Copier(format).data, done, progress)
    write_atomically(path, zipped(dict(zip(names.values(), files, strict=True))))
