"""A student's own numbers, drawn from the ranges in the problem file."""

import hashlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from handtrace.files import about
from handtrace.job import Job
from handtrace.problem.fields import RANGE_KEYS, fold
from handtrace.problem.source import load
from tracer.errors import HandtraceError
from tracer.trace import Trace

_ATTEMPTS = 40


def _range(value: Any) -> dict[str, Any] | None:
    if not isinstance(value, Mapping):
        return None
    keys = {fold(str(key)): inner for key, inner in value.items()}
    is_range = keys.keys() <= RANGE_KEYS and ("choices" in keys or keys.keys() >= {"min", "max"})
    return keys if is_range else None


def _children(value: Any, path: str) -> Iterator[tuple[Any, Any, str]]:
    """Each key, its value and its path: "loads.2.udl", with entries counted from 1."""
    prefix = f"{path}." if path else ""
    if isinstance(value, Mapping):
        yield from ((key, inner, f"{prefix}{key}") for key, inner in value.items())
    elif isinstance(value, list | tuple):
        yield from ((n, inner, f"{prefix}{n + 1}") for n, inner in enumerate(value))


def ranges(source: Any, path: str = "") -> dict[str, dict[str, Any]]:
    if span := _range(source):
        return {path: span}
    found: dict[str, dict[str, Any]] = {}
    for _, inner, place in _children(source, path):
        found |= ranges(inner, place)
    return found


def substitute(source: Any, variant: Mapping[str, Any], path: str = "") -> Any:
    """The problem with each range standing for its value in the variant."""
    if span := _range(source):
        return span | {"value": variant[path]} if path in variant else source
    made = {key: substitute(inner, variant, place) for key, inner, place in _children(source, path)}
    if isinstance(source, list | tuple):
        return list(made.values())
    return made if isinstance(source, Mapping) else source


def _pick(path: str, span: Mapping[str, Any], chance: int) -> Any:
    if "choices" in span:
        choices = span["choices"]
        if not isinstance(choices, list) or not choices or span.keys() & {"min", "max", "step"}:
            raise HandtraceError(f"{path}: give a list of choices, or min and max, but not both.")
        return choices[chance % len(choices)]
    given = [span[key] for key in ("min", "max", "step") if key in span]
    if not all(type(number) in (int, float) and math.isfinite(number) for number in given):
        raise HandtraceError(
            f'{path}: min, max and step must be plain numbers. Give a unit as unit = "mm".'
        )
    low, high, *steps = (Decimal(repr(number)).normalize() for number in given)
    places = min(0, *(int(number.as_tuple().exponent) for number in (low, high)))
    step = steps[0] if steps else Decimal(10) ** places
    if high < low or step <= 0:
        raise HandtraceError(f"{path}: max must not be less than min, and step must be positive.")
    return float(low + step * (chance % (int((high - low) / step) + 1)))


def with_variant(job: Job, variant: Mapping[str, Any]) -> Job:
    if not variant:
        return job
    with about(job.loaded.path):
        loaded = load(substitute(job.loaded.source, variant))
    return replace(job, loaded=replace(loaded, path=job.loaded.path))


def draw(job: Job, seed: str, student: str) -> tuple[dict[str, Any], Trace]:
    """A variant that solves. It depends on the seed and this student alone, in every release."""
    spans, fault = ranges(job.loaded.source), ""
    for attempt in range(_ATTEMPTS if spans else 1):
        variant = {}
        for path, span in spans.items():
            digest = hashlib.sha256(f"{seed}\n{student}\n{path}\n{attempt}".encode()).digest()
            with about(job.loaded.path):
                variant[path] = _pick(path, span, int.from_bytes(digest))
        try:
            trace = with_variant(job, variant).trace()
        except HandtraceError as error:
            fault = str(error)
            continue
        if not trace.gave_up:
            return variant, trace
        fault = "The iteration does not converge."
    raise HandtraceError(f"{fault} No variant for {student} could be solved; narrow the ranges.")
