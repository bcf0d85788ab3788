"""Finding a student's cycles of Kani's method, and judging them."""

from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain, product, zip_longest
from typing import Any

import numpy as np

from methods.kani.contributions import Contributions
from methods.kani.lines import DISPLACEMENT, ROTATION, Attempt, Lines, Row
from methods.kani.moves import Follower, Group
from methods.kani.stages import ITERATION
from tracer.marking.boxes import Slot, filled
from tracer.marking.moves import (
    Followed,
    Hand,
    Move,
    Settled,
    Shortfall,
    as_boxes,
    unfinished,
)
from tracer.marking.questions import Questions
from tracer.marking.scheme import Scheme
from tracer.marking.script import Entry, Line
from tracer.rules import Array

_VISIBLE = 0.01  # of the largest moment: a sway that shows in the answers


class KaniReader:
    """It reads frames whose storeys share no member, and have no springs or bars."""

    tables, steps = ("iteration",), (ROTATION, DISPLACEMENT, "assumed")

    def __init__(self, engine: Contributions) -> None:
        self.engine, table = engine, engine.table
        parts = [table.mu, table.fem, table.restraint]
        for layer in table.layers:
            parts += [layer.nu, layer.moment, *filter(None, [layer.c])]
        self.inputs: Array = np.concatenate([cells.ids.ravel() for cells in parts])

    def read(
        self,
        lines: Sequence[Line],
        stacks: Iterable[Sequence[Entry]],
        questions: Questions,
        values: Array,
        scheme: Scheme,
    ) -> Followed:
        engine, key = self.engine, questions.key
        sorter = Lines(engine.table, key)
        readings = [_Reading(self, sorter, each, values, scheme) for each in sorter.attempts(lines)]
        if not any(reading.is_kani for reading in readings):
            limits = {name: float(key[cell]) for name, cell in _newest(engine)}
            readings.append(
                _Reading(self, sorter, sorter.from_stacks(stacks, limits), values, scheme)
            )
        readings = [r for r in readings if r.is_kani or (r.merit[0] > 0 and not r.attempt.cycles)]
        if not readings:
            return Followed()
        best = max(reversed(readings), key=lambda reading: reading.merit)
        followed = best.judged()
        for other in readings:
            if (
                other is not best
                and other.is_kani
                and other.merit[0] == best.merit[0]
                and other.bad
            ):
                followed.review.append(
                    f"Two tables answer the question, at {other.place} and {best.place}, and would "
                    "earn different marks. The second of these was marked."
                )
        return followed


def _newest(engine: Contributions) -> Iterator[tuple[tuple[str, int], int]]:
    """The cell of each contribution of our last cycle, by its step and end."""
    rows = zip((ROTATION, DISPLACEMENT), engine.newest.moments.ids.tolist(), strict=False)
    return (((step, end), cell) for step, row in rows for end, cell in enumerate(row) if cell)


class _Reading:
    def __init__(
        self, reader: KaniReader, lines: Lines, attempt: Attempt, values: Array, scheme: Scheme
    ) -> None:
        self.reader, self.lines, self.attempt, self.values = reader, lines, attempt, values
        self.engine, self.table, self.key = reader.engine, reader.engine.table, lines.key
        decimals = self.engine.trace.arithmetic.decimals
        entries = (entry for row in attempt.cycles for entry in row.entries.values())
        self.hand = Hand(entries, scheme, 0 if decimals is None else 10.0**-decimals)
        followers = []
        # A slip above the cycles may be only in the writing, with the right number used in them.
        for mended, (rows, assumed) in product((False, True), self._orders()):
            groups = [*self._joints(), *self._storeys()]
            for move in (m for g in groups for m in (g.moment, *g.factors.values()) if mended):
                move.value = move.true
            follower = Follower(lines, self.hand, groups)
            follower.follow(rows, assumed=assumed)
            followers.append((sum(move.wrong for move in follower.moves) + assumed, follower, rows))
            if not followers[-1][0]:
                break
        _, self.follower, self.rows = min(followers, key=lambda each: each[0])
        moves = [move for move in self.follower.moves if move.entry and move.value]
        self.bad = sum(move.wrong and not move.diagnosis for move in moves)
        right = not all(move.wrong for move in moves)
        self.is_kani = len(moves) > 2 * self.bad and (right or len(attempt.cycles) > 2)
        head = [entry for row in attempt.head.values() for entry in row.numbers]
        own = [box for box in self._head() if box.entry and box.number]
        agree = sum(box.entry.is_about(self.key[box.slot.cell]) for box in own if box.entry)
        ends = [name for name, cell in _newest(self.engine) if self.key[cell]]
        near = sum(self._is_near(name, dict(_newest(self.engine))[name]) for name in ends)
        fit = agree / len(own) if head and own else near / max(len(ends), 1)
        self.merit = round(fit, 1), bool(moves), -self.bad

    def _is_near(self, name: tuple[str, int], cell: int) -> bool:
        return bool(
            abs(self.follower.last(*name).value - self.key[cell]) < 0.05 * self.hand.largest
        )

    @property
    def place(self) -> str:
        return next(iter(self.attempt.cycles[0].entries.values())).where

    def _orders(self) -> Iterator[tuple[Sequence[Row], bool]]:
        """The rows in each order that they may have been worked in; and if the first is assumed."""
        rows = self.attempt.cycles
        turns, sways = ([r for r in rows if r.step == step] for step in (ROTATION, DISPLACEMENT))
        if len(sways) > 1 and rows in (turns + sways, sways + turns):
            for pair in ((turns, sways), (sways, turns)):
                yield list(filter(None, chain.from_iterable(zip_longest(*pair)))), False
        yield rows, False
        whole = rows and all(number == round(number) for number in rows[0].numbers.values())
        if len(turns) > 1 and (whole or self.engine.frame.options.assumed):
            yield rows, True

    def _entry(self, kind: str, *ends: int) -> Entry | None:
        row = self.attempt.head.get(kind)
        entries = [row.entries[end] for end in ends if end in row.entries] if row else []
        return next((entry for entry in entries if entry.number), entries[0] if entries else None)

    def _factor(self, kind: str, cell: int, *ends: int) -> Move:
        return self.hand.factor(self._entry(kind, *ends), 1, self.key[cell], self.values[cell])

    def _joints(self) -> Iterator[Group]:
        lines, table, hand = self.lines, self.table, self.hand
        shares = [float(share) for share in table.rotation.far_share.tolist()]
        for node, ends in lines.turning.items():
            meeting = [end for end in lines.number.values() if lines.node[end] == node]
            cell, cells = table.restraint.ids[node], table.fem.ids[meeting]
            own = self.values[cell] - self.values[cells].sum()  # with any couple on the joint
            for end, fem in zip(meeting, cells.tolist(), strict=True):
                own += hand.start(self._entry("fem", end), self.key[fem], self.values[fem]).value
            written = self._entry("restraint", *meeting)
            moment = hand.start(
                written if written and written.number else None, self.key[cell], own
            )
            moment.doubt *= len(meeting)
            reads = [(ROTATION, lines.far[e], shares[lines.far[e]]) for e in meeting]
            reads = [read for read in reads if read[2] and lines.mu[read[1]]]
            reads += [(DISPLACEMENT, end, 1.0) for end in meeting if lines.nu[end]]
            factors = {end: self._factor("mu", table.mu.ids[end], end) for end in ends}
            yield Group(ROTATION, factors, moment, reads)

    def _storeys(self) -> Iterator[Group]:
        storeys, far = self.table.displacement, self.lines.far
        for layer in self.table.layers:
            cells = dict(zip(layer.ends.tolist(), layer.nu.ids.tolist(), strict=True))
            for storey, ends in self.lines.storeys.items():
                cell, reads = layer.moment.ids[storey], []
                for column in np.flatnonzero(storeys.owner == storey).tolist():
                    c = 1.0 if storeys.c is None else float(self.values[storeys.c.ids[column]])
                    pair = self.table.topology.ends[storeys.member[column]].tolist()
                    reads += [(ROTATION, end, c) for end in pair]
                moment = self.hand.start(None, self.key[cell], self.values[cell])
                moment.doubt += 0.002 * self.hand.largest * (storeys.c is not None)
                factors = {end: self._factor("nu", cells[end], end, far[end]) for end in ends}
                yield Group(DISPLACEMENT, factors, moment, reads)

    def _head(self) -> Iterator[Any]:
        """A box for each factor and moment above the cycles."""
        table, names, node = self.table, self.table.topology.end_names, self.lines.node
        nu = np.zeros(len(names), dtype=np.intp)
        for layer in table.layers:
            nu[layer.ends] = layer.nu.ids
        rows = {
            "mu": ("Rotation factor", "factor", table.mu.ids),
            "nu": ("Displacement factor", "factor", nu),
            "fem": ("FEM", "fem", table.fem.ids),
            "restraint": ("Restraint moment", "restraint", table.restraint.ids[node]),
        }
        for kind, row in self.attempt.head.items():
            label, step, cells = rows[kind]
            for end, entry in row.entries.items():
                if cells[end] and (entry.number or entry.fault or kind == "fem"):
                    box = filled(Slot("iteration", label, names[end], step, int(cells[end])), entry)
                    box.line, box.label = kind, row.label
                    yield box

    def judged(self) -> Followed:
        follower, names = self.follower, self.table.topology.end_names
        followed = Followed(boxes=list(self._head()), unit=self.hand.unit)
        rows = (*self.attempt.head.values(), *self.attempt.asides, *self.attempt.cycles)
        followed.taken = [entry for row in rows for entry in row.entries.values()]
        if not follower.moves:
            return followed
        slots = [
            Slot("iteration", m.step.capitalize(), names[m.end], m.step) for m in follower.moves
        ]
        followed.moves = as_boxes(follower.moves, slots, ITERATION)
        for box in followed.moves:  # what is wrong before the cycles spoils every one of them
            box.throughout |= box.known and self._persists(box.slot)
        cycles = max(len(moves) for (step, _), moves in follower.written.items())
        if any(step == ROTATION for step, _ in follower.written):
            cycles = max(len(m) for (step, _), m in follower.written.items() if step == ROTATION)
        short = self._shortfall(cycles)
        followed.shortfalls += filter(None, [short])
        for name, cell in _newest(self.engine):
            move = follower.last(*name)
            astray = short or abs(move.value - move.true) > move.doubt
            true = float(self.key[cell]) if astray else move.value
            followed.settled[cell] = Settled(move.value, true, self.hand.unit / 2)
        followed.used = self.reader.inputs.tolist()
        if short and self.lines.storeys and all(row.step == ROTATION for row in self.rows):
            followed.used = [
                c for t in (self.table.mu, self.table.restraint) for c in t.ids.tolist()
            ]
        factors = [factor for group in follower.groups for factor in group.factors.values()]
        followed.options = self.hand.arithmetic(follower.moves, factors) | self._order(cycles)
        return followed

    def _persists(self, slot: Slot) -> bool:
        """Whether the last contribution at an end still uses a wrong moment."""
        return self.follower.last(slot.step, self.lines.number[slot.column]).carried

    def _shortfall(self, cycles: int) -> Shortfall | None:
        follower, both = self.follower, (ROTATION, DISPLACEMENT)
        largest = float(abs(self.key[self.table.fem.ids]).max())
        largest = max(largest, 2 * self.hand.largest)
        swayed = any(step == DISPLACEMENT for step, _ in follower.written)
        gaps = follower.gaps(both)
        if self.lines.storeys and not swayed:
            sway = [self.key[c] for (step, _), c in _newest(self.engine) if step == DISPLACEMENT]
            if max(map(abs, sway), default=0) > _VISIBLE * largest:
                words = "sway ignored: each cycle needs the storeys' displacement contributions too"
                return Shortfall(ITERATION, 0.4, words)
            gaps = follower.gaps([ROTATION])
        return unfinished(ITERATION, cycles, gaps, largest, self.engine.frame.options.cycles)

    def _order(self, cycles: int) -> dict[str, Any]:
        topology, options = self.table.topology, dict[str, Any](cycles=cycles)
        if self.rows[0].step == DISPLACEMENT:
            options["start"] = "sway"
        sorter = TopologicalSorter(dict.fromkeys(self.lines.turning, ()))
        for first, second in self.follower.before:
            sorter.add(second, first)
        if all(first < second for first, second in self.follower.before):
            linked = self.table.rotation.linked and not self.follower.before
            return options | {"order": "simultaneous" if linked else "sequential"}
        try:
            joints = [topology.joint_names[topology.node_joint[n]] for n in sorter.static_order()]
        except CycleError:
            return options | {"order": "largest"}
        return options | {"order": tuple(dict.fromkeys(joints))}
