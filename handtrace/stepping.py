"""Advancing an iterating method one cycle at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from handtrace.files import about
from handtrace.job import Job, prepare
from handtrace.problem.source import Source
from tracer.trace import Trace

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Cycle:
    """The tables being iterated, as they stand after a cycle, and how much is left to do."""

    number: int
    residual: float
    tables: dict[str, pd.DataFrame]


def cycles(problem: Source, method: str | None = None, **options: Any) -> Iterator[Cycle]:
    """Work a problem as `solve` does, but only one cycle further at each `next`."""
    return _advance(prepare(problem, method, options))


def _advance(job: Job) -> Iterator[Cycle]:
    from tracer.frames import frames

    trace = Trace(job.options.arithmetic)
    with about(job.loaded.path):
        for progress in job.method.run(job.loaded.problem, job.options, trace):
            yield Cycle(progress.number, progress.residual, frames(trace, progress.engine.tables()))
