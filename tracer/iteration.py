"""The one iteration loop: start, cycle, residual, stop."""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

from tracer import limits
from tracer.table import Table
from tracer.trace import Trace

# Of the last place shown. What is left undone then cannot move a result by half a place.
_SHARE_OF_LAST_PLACE = 0.1


class Engine(Protocol):
    name: str

    def start(self) -> None:
        """Write the rows that come before the first cycle."""

    def cycle(self, number: int) -> None:
        """Write the rows of one cycle, numbered from 1."""

    def residual(self) -> float:
        """How far the results could still move, in their own unit."""

    def exhausted(self) -> bool:
        """Whether another cycle could change nothing, whatever the loads."""

    def tables(self) -> Sequence[Table]:
        """The tables as they stand."""


@dataclass(frozen=True)
class Stop:
    """When to stop: after `cycles`, within `tolerance`, or else when nothing shown changes."""

    cycles: int | None = None
    tolerance: float | None = None


@dataclass(frozen=True)
class Progress:
    """An engine just after a cycle."""

    engine: Engine
    number: int
    residual: float


@dataclass(frozen=True)
class Outcome:
    cycles: int
    converged: bool
    cut: bool  # the user's count of cycles ended it
    tolerance: float


def iterate(trace: Trace, engine: Engine, stop: Stop) -> Generator[Progress, None, Outcome]:
    """Run an engine, pausing after each cycle, and record on the trace how it ended."""
    place = 10.0**-trace.decimals
    rounding = trace.arithmetic.decimals is not None
    tolerance = stop.tolerance
    if tolerance is None:
        tolerance = place * (0.5 + 1e-6 if rounding else _SHARE_OF_LAST_PLACE)
    counted = stop.cycles is not None and stop.tolerance is None
    history = trace.residuals.setdefault(engine.name, [])

    engine.start()
    residual, number, settled = 0.0, 0, engine.exhausted()
    while not settled and number < (stop.cycles or limits.CYCLES):
        number += 1
        before = trace.size
        engine.cycle(number)
        residual = engine.residual()
        history.append(residual)
        yield Progress(engine, number, residual)
        if not residual < limits.LARGEST_NUMBER:
            break
        settled = engine.exhausted() or (not counted and residual <= tolerance)
        if trace.arithmetic.rounds_moments and not counted and not settled:
            settled = _circling(history, place)
        if not settled:
            to_come = (stop.cycles or limits.CYCLES) - number
            if not counted:
                # A forecast may be wrong, so small working is left to run.
                large = trace.size > limits.CELLS // 8
                to_come = min(to_come, _cycles_needed(history, tolerance)) if large else 0
            trace.check_growth(before, to_come)

    cut = number == stop.cycles and (counted or not settled)
    converged = settled or residual <= tolerance
    trace.cycles = max(trace.cycles, number)
    trace.converged &= converged
    trace.gave_up |= not converged and not cut
    return Outcome(number, converged, cut, tolerance)


def _cycles_needed(history: Sequence[float], tolerance: float) -> int:
    """How many more cycles are needed even at the best recent rate."""
    recent = history[-6:]
    if len(recent) < 6 or min(recent) <= tolerance:
        return 0
    gained = max(math.log(before / after) for before, after in pairwise(recent))
    return int(math.log(recent[-1] / tolerance) / max(gained, 1e-6))


def _circling(history: Sequence[float], place: float) -> bool:
    """Rounded entries can pass the last digit back and forth for ever."""
    return len(history) > 3 and min(history[:-3]) <= min(history[-3:]) * (1 + 1e-6) <= 5 * place
