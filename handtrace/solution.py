"""Solving a problem, and asking where a number came from."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from handtrace.job import prepare
from handtrace.problem.fields import fold
from handtrace.problem.source import Source
from handtrace.report import Report
from tracer.errors import HandtraceError, suggest
from tracer.explain import Explainer, Explanation
from tracer.tabulate import find_table

if TYPE_CHECKING:
    import pandas as pd


class Solution(Report):
    """A worked problem. Make one with `solve`."""

    @property
    def method(self) -> str:
        return self._trace.method_id

    @property
    def converged(self) -> bool:
        return self._trace.converged

    @property
    def cycles(self) -> int:
        """The cycles of the longest table; 0 for a method that does not iterate."""
        return self._trace.cycles

    @cached_property
    def log(self) -> pd.DataFrame:
        """Every entry of every cycle: table, cycle, step, joint, member_end, value."""
        from tracer.frames import log

        return log(self._trace)

    def explain(self, table: str, row: str | int, column: str | int) -> Explanation:
        """An entry's formula, the numbers put in, and the result.

        A row or column is given by its label, or by its position counted from 1.
        """
        found = find_table(self._trace, table)
        place = (
            _position(row, found.labels, "row", found.id),
            _position(column, found.columns, "column", found.id),
        )
        explanation = Explainer(self._trace).entry(found, *place)
        if explanation is None:
            raise HandtraceError(
                f'Table "{found.id}" is empty at row "{row}", column "{column}". Choose a filled '
                "cell."
            )
        return explanation

    def __repr__(self) -> str:
        return (
            f"<handtrace.Solution: {self._trace.method}, {sum(1 for _ in self._trace.tables())} "
            "tables>"
        )


def _position(given: str | int, labels: Sequence[str], what: str, table: str) -> int:
    if given in labels:
        return labels.index(given)
    if matches := [
        number
        for number, label in enumerate(labels)
        if isinstance(given, str) and fold(label) == fold(given)
    ]:
        return matches[0]
    if str(given).isdecimal() and len(str(given)) < 9 and 1 <= int(given) <= len(labels):
        return int(given) - 1
    raise HandtraceError(f'Table "{table}" has no {what} "{given}". {suggest(str(given), labels)}')


def solve(problem: Source, method: str | None = None, **options: Any) -> Solution:
    """Work a problem, given as a path or as a dict with the file's keys.

    The options are those of the command, as keywords: `solve("beam.toml", "kani", cycles=4)`.
    Input that cannot be used raises HandtraceError.
    """
    job = prepare(problem, method, options)
    return Solution(job.trace(), [job.loaded.path])


def explain(
    problem: Source,
    table: str,
    row: str | int,
    column: str | int,
    method: str | None = None,
    **options: Any,
) -> Explanation:
    """Solve a problem and explain one entry; see `Solution.explain`."""
    return solve(problem, method, **options).explain(table, row, column)
