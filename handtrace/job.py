"""A problem with its method and options settled, ready to be worked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from handtrace.files import about
from handtrace.options import given_options, settle_options
from handtrace.problem.keys import Loaded
from handtrace.problem.source import Source, load
from methods.catalogue import Method, choose, named
from methods.model.options import Options
from tracer.trace import Trace


@dataclass(frozen=True)
class Job:
    loaded: Loaded
    method: Method
    options: Options
    stated: frozenset[str]  # the options that the caller or the file set

    def trace(self) -> Trace:
        with about(self.loaded.path):
            return self.method.solve(self.loaded.problem, self.options)


def prepare(source: Source, method: str | None, keywords: Mapping[str, Any]) -> Job:
    given = given_options(keywords)
    chosen = None if method is None else named(str(method))
    loaded = load(source)
    with about(loaded.path):
        options = settle_options(loaded.options, given)
        if chosen is None:
            chosen = named(loaded.method) if loaded.method else choose(loaded.problem, options)
    return Job(loaded, chosen, options, frozenset(loaded.options | given))
