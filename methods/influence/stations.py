"""The places along the deck where ordinates are tabulated."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from methods.model.quantities import POSITION
from methods.model.units import Units
from tracer.arithmetic import Kind
from tracer.build import largest, stack
from tracer.numbers import significant
from tracer.rules import ZERO, Array, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import Column, by_columns
from tracer.trace import Trace


@dataclass(frozen=True)
class Spacing:
    """A station at every `step` from the start; without one, each span in equal `parts`.

    `always` has the places of the supports and the section.
    """

    step: float | None
    parts: int
    always: Sequence[float]

    def places(self, trace: Trace, joints: Cells) -> list[Rule]:
        if self.step:
            count = math.floor(trace.value(joints[-1] - joints[0]) / self.step)
            return [joints[0] + float(f"{n * self.step:.15g}") for n in range(count + 1)]
        return [
            a + (b - a) * n / self.parts for a, b in pairwise(joints) for n in range(self.parts)
        ]

    def reported(self, places: Array) -> Array:
        """Which stations the results list: with a step, not the other joints that tables show."""
        if not self.step:
            return np.ones(len(places), dtype=bool)
        steps, near = (places - places[0]) / self.step, 1e-7 * (places[-1] - places[0])
        found: Array = abs(steps - steps.round()) * self.step < near
        found |= (abs(places[:, None] - self.always) < near).any(axis=1)
        return found

    def words(self, units: Units) -> str:
        if self.step:
            step = f"{significant(self.step, 7)} {units.length}"
            return f"Numbered stations are at steps of {step} from the start of the deck."
        return f"Numbered stations divide each span into {self.parts} parts." * (self.parts > 1)


@dataclass(frozen=True)
class Station:
    """On `mark`, perhaps just `after` it; or else a `share` of the way on to the next mark."""

    label: str
    x: Cells
    mark: int
    after: bool = False
    share: Cells = ZERO

    @property
    def on_mark(self) -> bool:
        return self.share is ZERO


def stations(
    trace: Trace, names: Sequence[str], x: Cells, places: list[Rule], doubled: Collection[int]
) -> list[Station]:
    """Every mark, twice if it is `doubled`, and the places between."""
    at, found = trace.value(x).tolist(), []
    numbers = [float(trace.value(place)) for place in places]
    for mark, name in enumerate(names):
        sides = {" left": False, " right": True} if mark in doubled else {"": False}
        for side, after in sides.items():
            here = trace.put(x[mark], POSITION, name + side, kind=Kind.PLAIN)
            found.append(Station(name + side, here, mark, after))
        for number in _between(numbers, *at[mark : mark + 2]) if at[mark + 1 :] else ():
            here = trace.put(places[number], POSITION, str(number), kind=Kind.PLAIN)
            share = trace.side_step((here - x[mark]) / (x[mark + 1] - x[mark]))
            found.append(Station(str(number), here, mark, True, share))
    if shares := stack(row.share for row in found if not row.on_mark):
        trace.guard(
            lambda: largest(abs(2 * shares - 1)) - 1,
            "A joint or the section has moved past a numbered station. Solve the problem again.",
        )
    return found


def _between(places: list[float], start: float, end: float) -> Iterator[int]:
    return (
        n for n, place in enumerate(places) if 1e-7 < (place - start) / (end - start) < 1 - 1e-7
    )


class Ordinates:
    """The table of ordinates, and the cells in it on either side of each mark."""

    def __init__(self, trace: Trace, rows: list[Station], values: Sequence[Cells]) -> None:
        self.trace, self.rows = trace, rows
        self.x, self.values = stack(row.x for row in rows), stack(values)
        marked = [(row, cell) for row, cell in zip(rows, values, strict=True) if row.on_mark]
        self.before = stack(cell for row, cell in marked if not row.after)
        self.after = stack({row.mark: cell for row, cell in marked}.values())

    def show(self, units: Units, unit: str, spacing: Spacing, *working: Column) -> None:
        notes = [] if all(row.on_mark for row in self.rows) else [spacing.words(units)]
        heading = Heading("ordinates", "Ordinates", "Load at", notes=notes)
        columns = [("x", units.length, self.x), *working, ("Ordinate η", unit, self.values)]
        by_columns(self.trace, heading, [row.label for row in self.rows], columns)
        reported = np.flatnonzero(spacing.reported(self.trace.value(self.x))).tolist()
        self.trace.results["ordinates"] = [[self.x[n], self.values[n]] for n in reported]
