"""Working one problem by several methods, and setting the answers side by side."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from handtrace.files import about
from handtrace.options import given_options, settle_options
from handtrace.problem.source import Source, load
from handtrace.report import Report
from methods import comparison
from methods.answers import QUANTITIES, answers_in
from methods.catalogue import METHODS, Method, named
from tracer.errors import HandtraceError

if TYPE_CHECKING:
    import pandas as pd


class Comparison(Report):
    """Several methods' answers to one problem. Make one with `compare`."""

    @cached_property
    def frame(self) -> pd.DataFrame:
        """A row for each answer, such as "end_moments.A-B", and a last one for "cycles".

        The columns are "exact", each method by name, and then each "NAME - exact".
        """
        import pandas as pd

        runs = self.results["methods"]
        columns = {"exact": answers_in(self.results["exact"])}
        for name, run in runs.items():
            columns[name] = answers_in(run["results"]) | {("cycles",): run["cycles"]}
        for name, run in runs.items():
            columns[f"{name} - exact"] = answers_in(run["differences"])
        listed = dict.fromkeys(path for answers in columns.values() for path in answers)
        paths = [path for key in (*QUANTITIES, "cycles") for path in listed if path[0] == key]
        return pd.DataFrame(
            {name: [answers.get(path) for path in paths] for name, answers in columns.items()},
            pd.Index([".".join(path) for path in paths], name="answer"),
            dtype=float,
        )

    def __repr__(self) -> str:
        return f"<handtrace.Comparison: {', '.join(self.results['methods'])}>"


def compare(
    problem: Source, methods: str | Iterable[str] | None = None, **options: Any
) -> Comparison:
    """Work a problem by every method that applies, or by those named, with the same options.

    `methods` is a list of names, or one string with commas between them.
    """
    given, chosen = given_options(options), _methods(methods)
    loaded = load(problem)
    with about(loaded.path):
        trace = comparison.compare(loaded.problem, settle_options(loaded.options, given), chosen)
    return Comparison(trace, [loaded.path])


def _methods(names: str | Iterable[str] | None) -> list[Method]:
    if names is None:
        return list(METHODS.values())
    listed = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    parts = [part for name in listed for part in str(name).replace(";", ",").split(",")]
    methods = list(dict.fromkeys(named(part.strip()) for part in parts if part.strip()))
    if not methods:
        raise HandtraceError(
            "methods: none is named. Name some, as in kani,moment-distribution, or leave it out."
        )
    return methods
