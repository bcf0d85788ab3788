"""Which entries of a trace a student is asked for, and what is known of each beforehand."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from tracer.arithmetic import ROUNDED, Kind
from tracer.display import rounding_shown
from tracer.entries import Polynomial, SignWord
from tracer.errors import HandtraceError, suggest
from tracer.explain import Explainer
from tracer.marking.bounds import Ties, bounded
from tracer.marking.boxes import Slot
from tracer.meaning import MOMENT, Quantity
from tracer.results import result_cells
from tracer.rules import Array, Cells, Constant, Product, Reduction, Rule, Running
from tracer.table import Table
from tracer.trace import Step, Trace

GIVEN = ("nothing", "factors", "first-cycle")
_NOISE = 1e-12
_NO_QUANTITY = Quantity("")


class Questions:
    """`tables` are those with something to fill in, and `asked` says where, by table id.

    `given` lists what is filled in already: words of GIVEN, and the ids of tables.
    """

    def __init__(self, trace: Trace, given: Sequence[str] = ()) -> None:
        self.trace, self.given = trace, given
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
    def root(self) -> Array:
        """By cell: the one that it is a copy of, or itself."""
        root = np.arange(len(self.key))
        for step in self.trace.steps:
            if type(step.rule) is Cells and not self._only_equal(step):
                sources = root[np.ravel(step.rule.ids)]
                np.copyto(root[step.start : step.stop], sources, where=sources > 0)
        return root

    def _only_equal(self, step: Step) -> bool:
        """Whether statics gives one member the same force as another, which is no copy of it."""
        source = next(step.rule.leaves()).ids
        if step.shape or not source or not step.quantity.name:
            return False
        other = self.trace.step_of(source)
        return (
            bool(other.quantity.name)
            and other.name(source) != step.name(step.start)
            and step.of != other.of
        )

    def quantity(self, cell: int) -> Quantity:
        if not cell:
            return _NO_QUANTITY
        own = self.trace.step_of(cell).quantity
        return own if own.name else self.trace.step_of(int(self.root[cell])).quantity

    def unit(self, slot: Slot) -> str:
        """Of its column, its row or its table."""
        table = next(table for table in self.tables if table.id == slot.table)
        row = table.labels.index(slot.row)
        column = table.columns.index(slot.column) if slot.column in table.columns else 0
        beside = (table.texts.get((row, n)) for n in range(column + 1, len(table.columns)))
        units = (*table.units[column : column + 1], next(beside, ""), table.heading.unit)
        return next((unit for unit in units if unit and isinstance(unit, str)), "")

    def is_end_moment(self, slot: Slot) -> bool:
        """Whether its sign is that of the problem's convention for moments."""
        return self.quantity(slot.cell).dimension == MOMENT

    def is_scalable(self, slot: Slot) -> bool:
        """Whether a book may leave a common factor out of it, as of a stiffness or a product."""
        quantity = self.quantity(slot.cell)
        return bool(quantity.dimension is None and self.kinds[slot.cell] == Kind.PLAIN)

    @cached_property
    def reader(self) -> Any:
        """The method's `Reader` of cycles, if it has one."""
        return self.trace.reader() if self.trace.reader else None

    @cached_property
    def base(self) -> "Questions":
        """The same questions, whatever layout they were printed in."""
        return Questions(self.trace.source, self.given) if self.trace.source else self

    def is_cycle(self, table: Table, row: int) -> bool:
        """Whether a row is one of moves, which the method's reader judges."""
        reader = self.reader
        return bool(reader and table.id in reader.tables and table.rows[row].step in reader.steps)

    def slot(self, table: Table, row: int, column: int) -> Slot:
        shown, its = table.texts.get((row, column)), table.rows[row]
        name = table.columns[column]
        if (count := table.columns[:column].count(name)) > 0:
            name += f" ({count + 1})"
        if isinstance(shown, Polynomial | SignWord):
            return Slot(table.id, its.label, name, its.step, 0, shown)
        return Slot(table.id, its.label, name, its.step, table.grid.item(row, column))

    @cached_property
    def slots(self) -> list[Slot]:
        """All that is asked for, but the rows of moves."""
        return [
            self.slot(table, row, column)
            for table in self.tables
            for row, asked in enumerate(self.asked[table.id])
            if not self.is_cycle(table, row)
            for column in asked.nonzero()[0].tolist()
        ]

    @cached_property
    def cycles(self) -> dict[str, list[Slot]]:
        """By table of cycles, the moves that the key shows."""
        found: dict[str, list[Slot]] = {}
        for table in self.tables if self.reader else ():
            worth = self.asked[table.id] & ~self.nil[table.grid]
            for row in (row for row in range(len(table.rows)) if self.is_cycle(table, row)):
                for column in worth[row].nonzero()[0].tolist():
                    found.setdefault(table.id, []).append(self.slot(table, row, column))
        return found

    def before(self, cells: Array, stops: Array) -> Array:
        """By cell: whether any marked in `cells` is worked from it, other than through `stops`."""
        read = np.zeros(len(cells), dtype=bool)
        for step in reversed(self.trace.steps):
            span = slice(step.start, step.stop)
            if (wanted := cells[span] | (read[span] & ~stops[span])).any():
                _mark_sources(step.rule, wanted.reshape(step.shape), read)
        read[0] = False
        return read

    @cached_property
    def answers(self) -> list[Slot]:
        """The final answers: those of the results that the stage of answers names."""
        results = self.trace.results
        groups = [n for s in self.trace.stages if s.kind == "answer" for n in map(str, s.needs)]
        # The last place that shows a cell stands for it where the cell itself is in no table.
        places = {slot.cell: slot for slot in self.slots if slot.cell}
        copies = {int(self.root[cell]): slot for cell, slot in places.items()}

        def slots(names: Iterable[str]) -> list[Slot]:
            found = result_cells({name: results[name] for name in names if name in results})
            shown = (places.get(c) or copies.get(int(self.root[c])) for _, c in found if c)
            return list(filter(None, shown))

        first = next(filter(None, (slots(group.split()) for group in groups)), [])
        return list(
            {slot.cell: slot for slot in [*slots(["found"]), *first] or slots(results)}.values()
        )


def _mark_sources(rule: Rule, wanted: Array, read: Array) -> None:
    if type(rule) is Cells:
        ids, chosen = np.broadcast_arrays(rule.ids, wanted)
        read[ids[chosen]] = True
        return
    if type(rule) is Reduction:
        wanted = np.expand_dims(wanted, -1 if rule.axis else -len(rule.inner.shape))
    elif type(rule) is Running:
        wanted = np.logical_or.accumulate(wanted[..., ::-1], axis=-1)[..., ::-1]
    elif type(rule) is Product and type(rule.left) is Constant:
        wanted = wanted & (np.asarray(rule.left.number) != 0)
    for part in rule.parts():
        _mark_sources(part, wanted, read)
