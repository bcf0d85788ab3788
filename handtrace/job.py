"""A problem with its method and options settled, ready to be worked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from handtrace.files import about
from handtrace.options import given_options, in_layers, merged, settle_options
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
    asked = in_layers(given_options(keywords), Path())
    chosen = None if method is None else named(str(method))
    loaded = load(source)
    with about(loaded.path):
        own = in_layers(loaded.options, loaded.path.parent if loaded.path else Path())
        stated = merged(*own, *asked)
        styled = frozenset(stated) - {*own[-1], *asked[-1]}
        options = replace(settle_options(stated), styled=styled)
        if chosen is None:
            chosen = named(loaded.method) if loaded.method else choose(loaded.problem, options)
    return Job(loaded, chosen, options, frozenset(stated))
