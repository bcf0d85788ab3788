"""What a solution and a comparison share: tables as frames, and every output format."""

from __future__ import annotations

import os
import weakref
from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import exporters
from handtrace.files import about, check_output, write_atomically
from tracer.results import resolve
from tracer.table import Table
from tracer.trace import Trace

if TYPE_CHECKING:
    import pandas as pd


class Report:
    def __init__(self, trace: Trace, inputs: Sequence[Path | None] = ()) -> None:
        self._trace = trace
        self._inputs = [path.absolute() for path in inputs if path]

    @cached_property
    def results(self) -> dict[str, Any]:
        """The answers, as under "results" in the JSON."""
        return resolve(self._trace)

    @property
    def warnings(self) -> list[str]:
        """Sentences on what was solved, but perhaps not as meant."""
        return list(self._trace.warnings)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each table by its id, in the order of the answer."""
        from tracer.frames import frames

        tables = list(self._trace.tables())
        made = frames(self._trace, tables)
        # Set on each frame and not in a subclass, so that they stay plain DataFrames.
        for table, frame in zip(tables, made.values(), strict=True):
            vars(frame)["_repr_html_"] = partial(_display, weakref.ref(frame), self._trace, table)
        return made

    def render(self, format: str = "text", *, table: str | None = None) -> str:
        """The whole answer, or one table, as text, json, markdown, csv, latex, html or svg."""
        return exporters.as_text(self._trace, format, table)

    def save(self, path: str | os.PathLike[str], *, table: str | None = None) -> None:
        """Write the answer, or one table, in the format that the file's ending names."""
        target = Path(path)
        check_output(target, self._inputs)
        with about(target):
            data = exporters.as_file(self._trace, exporters.format_of(target.suffix), table)
        write_atomically(target, data)

    def __str__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        from exporters.html import fragment

        return fragment(self._trace)


def _display(held: weakref.ref[pd.DataFrame], trace: Trace, table: Table) -> str | None:
    """A notebook shows a frame as the report's table, unless the user has changed it."""
    from exporters.html import fragment
    from tracer.frames import frames

    frame = held()
    if frame is None or frame.equals(frames(trace, [table])[table.id]):
        return fragment(trace, table)
    return frame.copy().to_html(notebook=True)
