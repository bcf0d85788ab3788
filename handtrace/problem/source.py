"""Where a problem comes from: a dict, or a file of any of the kinds that are read."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from handtrace.files import OLE_MARK, ZIP_MARK, about, foreign_kind, read_bytes
from handtrace.problem.keys import Loaded, read_keys
from handtrace.problem.text import read_text
from tracer import limits
from tracer.errors import HandtraceError

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


def load(source: Source) -> Loaded:
    if isinstance(source, Mapping):
        return read_keys(source, None)
    if not isinstance(source, str | os.PathLike):
        raise HandtraceError(
            f"A problem is the path of a file or a dict, not a {type(source).__name__}."
        )

    path = Path(source)
    with about(path):
        keys = read_source(path)
        if "questions" in keys:
            raise HandtraceError(
                "It is an assignment, which `worksheet` and `grade` take. Name one of its "
                "questions' files."
            )
        return read_keys(keys, path)


def read_source(path: Path) -> dict[str, Any]:
    data = read_bytes(path, limits.FILE_BYTES)
    if kind := foreign_kind(data):
        raise HandtraceError(
            f"It is {kind}, and a problem is plain text or a workbook. Paste its text into "
            "Notepad, and save that as a .toml file."
        )
    if data.startswith((ZIP_MARK, OLE_MARK)):
        from handtrace.problem.workbook import read_problem_workbook

        return read_problem_workbook(data)
    return read_text(data, is_json=path.suffix.lower() == ".json")
