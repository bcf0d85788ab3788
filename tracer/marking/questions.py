"""Which entries of a trace a student is asked for, and what is known of each beforehand."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from tracer.arithmetic import ROUNDED, Kind
from tracer.display import rounding_shown
from tracer.entries import Polynomial, SignWord
from tracer.errors import HandtraceError, suggest
from tracer.explain import Explainer
from tracer.marking.bounds import Ties, bounded
from tracer.results import result_cells
from tracer.rules import Array, Cells
from tracer.table import Table
from tracer.trace import Trace

GIVEN = ("nothing", "factors", "first-cycle")
_NOISE = 1e-12
# Results that are final answers. Only the first group that a method gives is asked for.
_ANSWERS = (
    ("found",),
    ("end_moments",),
    ("thrust",),
    ("axial",),
    ("ordinates", "max", "min"),
    ("storey_forces", "base_shear"),
)


class Questions:
    """`tables` are those with something to fill in, and `asked` says where, by table id.

    `given` lists what is filled in already: words of GIVEN, and the ids of tables.
    """

    def __init__(self, trace: Trace, given: Sequence[str] = ()) -> None:
        self.trace = trace
        self.key: Array = trace.values[: trace.size].astype(float)
        self.kinds: Array = trace.kinds[: trace.size]
        working = [table for table in trace.tables() if table.heading.role == "working"]
        self.open: Array = np.zeros(trace.size, dtype=bool)  # by cell: it is asked for
        for table in working:
            self.open[table.grid] = True
        self.open &= self.kinds != Kind.INPUT
        self.open[0] = False
        whole = self._give(working, given)
        self.asked: dict[str, Array] = {}
        for table in working:
            asked = self.open[table.grid]
            for place, entry in table.texts.items():
                asked[place] = isinstance(entry, Polynomial | SignWord) and table.id not in whole
            if asked.any():
                self.asked[table.id] = asked
        self.tables = [table for table in working if table.id in self.asked]

    def _give(self, working: Sequence[Table], given: Sequence[str]) -> set[str]:
        """Close the given cells, and return the ids of the tables that are given whole."""
        ids = [table.id for table in working]
        if unknown := next((word for word in given if word not in (*GIVEN, *ids)), None):
            raise HandtraceError(
                f'given: "{unknown}" is not known. {suggest(unknown, [*GIVEN, *ids])}'
            )
        whole = set(given)
        if whole & {"factors", "first-cycle"}:
            self.open &= self.kinds != Kind.FACTOR
            for table in working:
                kinds = set(self.kinds[table.grid[table.grid > 0]].tolist())
                if kinds - {Kind.PLAIN} == {Kind.FACTOR}:
                    whole.add(table.id)
        if "first-cycle" in whole:
            early = [
                table.grid[number]
                for table in working
                for number, row in enumerate(table.rows)
                if row.cycle is not None and row.cycle <= 1
            ]
            if not early:
                raise HandtraceError(
                    "given: this working has no cycles. Give nothing, factors or the id of a table."
                )
            self._give_with_sources(np.concatenate(early).tolist())
        for table in working:
            if table.id in whole:
                self.open[table.grid] = False
        return whole

    def _give_with_sources(self, cells: Iterable[int]) -> None:
        explainer, waiting = Explainer(self.trace), list(cells)
        while waiting:
            if self.open[cell := waiting.pop()]:
                self.open[cell] = False
                waiting += explainer.sources(cell)

    @cached_property
    def scale(self) -> Array:
        """By cell: the largest of its kind in its table; its own size if it is not rounded."""
        scale: Array = np.nan_to_num(abs(self.key), posinf=0)
        for table in self.tables:
            kinds = self.kinds[table.grid]
            for kind in ROUNDED:
                if len(cells := table.grid[kinds == kind]):
                    scale[cells] = scale[cells].max()
        return scale

    @cached_property
    def typical(self) -> Array:
        """By cell that is not rounded: the middle size in its column."""
        typical = np.zeros(len(self.key))
        for table in self.tables:
            for cells in table.grid.T[(self.open & (self.place == 0))[table.grid].any(axis=0)]:
                sizes = np.sort(self.scale[cells[cells > 0]])
                typical[cells] = sizes[len(sizes) // 2]
        return typical

    @cached_property
    def place(self) -> Array:
        """By cell: one unit of the last decimal that the key shows; 0 where it shows figures."""
        units = np.zeros(len(self.key))
        for kind in Kind:
            if rounding := rounding_shown(self.trace, kind):
                units[self.kinds == kind] = rounding.last_place(self.key[self.kinds == kind])
        return units

    @cached_property
    def noise(self) -> Array:
        """By cell: the size under which a number is only the noise of floating point."""
        sizes = np.nan_to_num(abs(self.key), posinf=0)
        noise: Array = _NOISE * self.scale
        suspect = (self.place == 0) & (sizes > 0) & (sizes < _NOISE * sizes.max())
        if suspect.any():
            # Only its rule tells a tiny flexibility from what a cancellation left behind.
            errors = _NOISE / 10 * sizes
            with np.errstate(all="ignore"):
                for step in self.trace.steps[
                    : bisect_right(
                        self.trace.steps, np.flatnonzero(suspect)[-1], key=lambda step: step.start
                    )
                ]:
                    own = errors[step.start : step.stop].reshape(step.shape)
                    own[...] = np.fmin(
                        own + bounded(step.rule, self.key, errors, Ties())[1], 1e-9 * sizes.max()
                    )
            noise = np.where(suspect, errors, noise)
        return noise

    @cached_property
    def nil(self) -> Array:
        """By cell: the key shows zero or nothing, so the box may be left empty and has no mark."""
        nil: Array = ~(abs(self.key) > np.maximum(self.place / 2, self.noise))
        return nil

    @cached_property
    def answers(self) -> dict[tuple[str, ...], int]:
        """The cell of each final answer, by its place among the results."""
        results, working = self.trace.results, np.zeros(len(self.key), dtype=bool)
        for table in self.trace.tables():
            working[table.grid] = table.heading.role == "working"
        # The shown copy of a cell stands for it where the cell itself is in no table.
        copies: dict[int, int] = {}
        for step in self.trace.steps:
            if type(step.rule) is Cells and working[step.start : step.stop].any():
                sources = np.ravel(step.rule.ids).tolist()
                copies |= dict(zip(sources, range(step.start, step.stop), strict=True))
        for names in (*_ANSWERS, tuple(results)):
            found = result_cells({name: results[name] for name in names if name in results})
            cells = {path: c if working[c] else copies.get(c, 0) for path, c in found if c}
            if answers := {path: cell for path, cell in cells.items() if self.open[cell]}:
                return answers
        return {}
