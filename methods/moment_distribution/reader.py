"""Finding a student's distribution tables among their lines, and judging them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from methods.moment_distribution.distribution import Distribution
from methods.moment_distribution.moves import Follower, Joints, Row
from methods.moment_distribution.stages import DISTRIBUTION, TRIAL_SWAYS
from methods.moment_distribution.trial import TrialSways
from methods.moment_distribution.trial_shapes import TrialShapes
from methods.moment_distribution.worked import Worked
from tracer.marking.boxes import Slot, filled
from tracer.marking.moves import Followed, Hand, Move, Settled, Shortfall, as_boxes, fit
from tracer.marking.moves import rescaled as in_our_units
from tracer.marking.questions import Questions
from tracer.marking.scheme import Scheme
from tracer.marking.script import Entry, Line
from tracer.rules import Array

_MISPRINTS = 2  # among the factors and fixed-end moments, that are each tried as not carried on
_OPENINGS = 5  # rows above a table's fixed-end moments: stiffnesses, lengths and the like


@dataclass
class Found:
    """A table of the student's. `held` and `swayed` are how well its opening fits each kind."""

    factors: Row | None
    scale: float  # of the factors: -1 if they have a minus sign, 100 for percentages
    df: dict[int, Move]
    opening: Sequence[Row]  # several, where each cause has its own row of fixed-end moments
    unit: float
    start: dict[int, Move]
    worked: Worked
    held: float
    swayed: float

    @property
    def merit(self) -> tuple[float, float, int]:
        factors = sum(f.value == f.true for f in self.df.values()) / max(len(self.df), 1)
        complete = bool(self.worked.finals) + bool(self.worked.rows)
        return round(max(self.held, self.swayed) + factors, 1), complete, -self.worked.bad


class DistributionReader:
    steps = ("release", "balance", "carry-over")

    def __init__(
        self, held: Distribution, sways: Distribution | None = None, trial: TrialSways | None = None
    ) -> None:
        self.held, self.sways, self.trial = held, sways, trial
        count = len(sways.left_out) if sways else 0
        self.tables = ["distribution", *(f"sway-{n + 1}" for n in range(count))]
        self.inputs: Array = np.append(held.columns.df.ids, held.columns.fem.ids)

    def read(
        self,
        lines: Sequence[Line],
        stacks: Iterable[Sequence[Entry]],
        questions: Questions,
        values: Array,
        scheme: Scheme,
    ) -> Followed:
        return _Reading(self, questions, values, scheme).of(lines)


class _Reading:
    def __init__(
        self, reader: DistributionReader, questions: Questions, values: Array, scheme: Scheme
    ) -> None:
        self.held, self.sways, self.ids = reader.held, reader.sways, reader.tables
        self.key, self.values, self.scheme = questions.key, values, scheme
        self.fem: list[float] = self.key[self.held.columns.fem.ids[0]].tolist()
        self.shapes = (
            reader.trial and self.sways and TrialShapes(reader.trial, self.sways, self.key)
        )
        stated = self.held.trace.arithmetic
        self.least = 10.0**-stated.decimals if stated.decimals is not None else 0.0
        self.followed = Followed()

    @cached_property
    def joints(self) -> dict[Distribution, Joints]:
        engines = filter(None, (self.held, self.sways))
        return {e: Joints(e.factors, self.key[e.couples.ids].tolist()) for e in engines}

    def of(self, lines: Sequence[Line]) -> Followed:
        names = self.held.topology.end_names
        number = {names[end]: end for end in self.joints[self.held].ends}
        tables: list[Found] = []
        for _, group in groupby(lines, key=lambda line: line.table):
            rows = [
                Row(line.label, {number[n]: e for n, e in line.entries.items() if n in number})
                for line in group
            ]
            rows = [row for row in rows if any(e.number is not None for e in row.entries.values())]
            tables += self._tables(rows)
        self._take_held([table for table in tables if table.held >= table.swayed])
        if self.shapes:
            self._take_sways([table for table in tables if table.swayed > table.held], self.shapes)
        return self.followed

    def _tables(self, rows: Sequence[Row]) -> Iterator[Found]:
        """A table begins at a row of factors, or at a trial sway, once another is under way."""
        factors: tuple[Row | None, float] = None, 1.0
        body: list[Row] = []
        for number, row in enumerate(rows):
            # A balance may look like factors, as the first of a trial sway of 100 does.
            scale = self._as_factors(row)
            if scale and len(body) > 2:
                scale *= scale <= 1 and self._opens(rows[number + 1 :][:2])
            elif scale and self._opens(body):
                scale *= scale <= 1 and not factors[0]
            if scale or (self.shapes and len(body) > 2 and self.shapes.fit(row.entries) == 1):
                if len(body) > 2 and (table := self._table(*factors, body)):
                    yield table
                    body = []
                factors = (row, scale) if scale else (None, 1.0) if not body else factors
            body += [] if scale else [row]
        if table := self._table(*factors, body):
            yield table

    def _opens(self, rows: Sequence[Row]) -> bool:
        """Whether any of some rows could be fixed-end moments."""
        swayed = (self.shapes.fit(row.entries) >= 0.5 for row in rows if self.shapes)
        return any(fit(row.entries, self.fem)[0] >= 0.5 for row in rows) or any(swayed)

    def _as_factors(self, row: Row) -> float:
        """The multiple of distribution factors that a row has; 0 if it has none."""
        joints, true = self.joints[self.held], self.key[self.held.columns.df.ids[0]]
        numbers = {end: entry.number or 0.0 for end, entry in row.entries.items()}
        shared = [ends for ends in joints.turning.values() if len(set(ends) & set(numbers)) > 1]
        shared = shared or [ends for ends in joints.turning.values() if set(ends) & set(numbers)]
        for scale in (1.0, -1.0, 100.0):
            shares = {end: number / scale for end, number in numbers.items()}
            if not shared or not all(-1e-9 <= share < 1.2 for share in shares.values()):
                continue
            own = [[shares.get(end, 0) for end in ends] for ends in shared]
            whole = sum(abs(sum(each) - 1) < 0.035 and all(each) for each in own)
            alike = [abs(shares.get(end, 0) - true[end]) < 0.01 for ends in shared for end in ends]
            unshared = {share for end, share in shares.items() if not true[end]}
            if set(shares.values()) <= {0, 0.5} and 0.5 in unshared:
                continue  # carry-over factors
            if whole == len(shared) or (2 * sum(alike) >= len(alike) and unshared <= {0, 1}):
                return scale
        return 0.0

    def _table(self, factors: Row | None, scale: float, rows: Sequence[Row]) -> Found | None:
        """The best reading of some rows, of which the first few may come before the moments."""
        starts = range(min(len(rows), _OPENINGS))
        openings = [(n, n + count) for count in (1, 2, 3) for n in starts if n + count <= len(rows)]
        fits: dict[tuple[int, int], tuple[float, float, float]] = {}
        for first, last in openings:
            if any(
                len([e for e in row.entries.values() if e.number]) < 2
                for row in rows[first + 1 : last]
            ):
                continue  # the release of a pinned end
            entries = _added(rows[first:last])
            held, unit = fit(entries, self.fem)
            swayed = self.shapes.fit(entries) if self.shapes and last == first + 1 else 0.0
            if last == first + 1 or held > max(max(each[:2]) for each in fits.values()) + 0.1:
                fits[first, last] = held, swayed, abs(unit) if held > swayed else 1.0
            if max(held, swayed) == 1:
                break
        found = []
        for first, last in sorted(fits, key=lambda span: -max(fits[span][:2])):
            found.append(
                self._followed(factors, scale, rows[first:], last - first, *fits[first, last])
            )
            if max(fits[first, last][:2]) > 0.75 and found[-1].worked.good >= found[-1].worked.bad:
                break
        best = max(found, key=lambda t: t.worked.good - t.worked.bad + 3 * t.held, default=None)
        if best is None or best.worked.good > best.worked.bad:
            return best
        # With no cycles, it takes factors and fixed-end moments to be this table at all.
        begun = factors and max(best.held, best.swayed) >= 0.5
        return best if begun and not best.worked.bad > 2 * best.worked.good + 2 else None

    def _followed(
        self,
        factors: Row | None,
        scale: float,
        rows: Sequence[Row],
        opens: int,
        held: float,
        swayed: float,
        unit: float,
    ) -> Found:
        engine = self.sways if self.sways and swayed > held else self.held
        joints, cells = self.joints[engine], engine.columns.df.ids[0]
        body = [Row(r.label, in_our_units(r.entries, unit, joints.ends)) for r in rows[opens:]]
        opening = in_our_units(_added(rows[:opens]), unit, joints.ends)
        hand = Hand((e for row in body for e in row.entries.values()), self.scheme, self.least)
        df = {}
        for ends in joints.turning.values():
            for end in ends:
                entry = factors.entries.get(end) if factors else None
                entry = entry if entry and (entry.number or len(ends) > 1) else None
                df[end] = hand.factor(entry, scale, self.key[cells[end]], self.values[cells[end]])
        if engine is self.held:
            own = self.values[engine.columns.fem.ids[0]]
            start = {e: hand.start(opening.get(e), self.fem[e], own[e]) for e in joints.ends}
            final = self.key[engine.moments.ids[0]]
            right = {} if self.sways else {end: float(final[end]) for end in joints.ends}
        else:
            start, right = {e: hand.start(opening.get(e), 0, 0) for e in joints.ends}, {}
            assert self.shapes
            for end, true in self.shapes.nearest(opening)[1].items():
                start[end] = hand.start(opening.get(end), true, true)
        worked = Worked(Follower(joints, hand, df, start, right), body)
        # A slip may be only in the writing, with the right number used after it.
        for move in [m for m in (*df.values(), *start.values()) if m.value != m.true][:_MISPRINTS]:
            if worked.is_flawed:
                meant = replace(move, value=move.true)
                own = [
                    {end: meant if m is move else m for end, m in x.items()} for x in (df, start)
                ]
                other = Worked(Follower(joints, hand, own[0], own[1], right), body)
                if other.tally.cost < worked.tally.cost:
                    worked, move.value = other, move.true
        return Found(factors, scale, df, rows[:opens], unit, start, worked, held, swayed)

    def _take_held(self, tables: Sequence[Found]) -> None:
        if not tables:
            return
        table = max(reversed(tables), key=lambda table: table.merit)
        self.table, followed, cells = table, self.followed, self.held.columns.fem.ids[0].tolist()
        for other in (t for t in tables if t is not table and t.merit[:2] == table.merit[:2]):
            if other.worked.is_flawed != table.worked.is_flawed or other.worked.is_flawed:
                followed.review.append(
                    f"Two tables answer the question, at {_place(other)} and {_place(table)}, and "
                    "would earn different marks. The second of these was marked."
                )
        for end, entry in _added(table.opening).items():
            slot = Slot("distribution", "FEM", self.held.topology.end_names[end], "fem", cells[end])
            followed.boxes.append(filled(slot, entry, table.unit, "fem"))
            followed.boxes[-1].label = table.opening[0].label
        followed.taken += (entry for row in table.opening for entry in row.entries.values())
        self._judge(self.held, 0, table, DISTRIBUTION)
        followed.unit = table.worked.hand.unit
        followed.options |= table.worked.options(table.df)

    def _take_sways(self, tables: Sequence[Found], shapes: TrialShapes) -> None:
        assert self.sways
        followed, chosen = self.followed, list[Found]()
        for table in sorted(tables, key=lambda table: table.merit, reverse=True):
            if shapes.are_distinct([each.start for each in (*chosen, table)]):
                chosen.append(table)
        chosen.sort(key=lambda table: shapes.leading(table.start))
        numbers = [shapes.leading(table.start) for table in chosen]
        numbers = numbers if len(set(numbers)) == len(numbers) else list(range(len(chosen)))
        for number, table in zip(numbers, chosen, strict=True):
            id, label = self.ids[number + 1], table.opening[0].label
            followed.moves += shapes.judge(id, label, table.start, table.worked.hand)
            followed.settled |= shapes.settled(number, table.start)
            self._judge(self.sways, number, table, TRIAL_SWAYS)
            if not followed.unit:
                followed.options |= table.worked.options(table.df)
        if len(chosen) == len(self.ids) - 1:
            followed.options |= shapes.options([table.start for table in chosen])
        elif not chosen and followed.moves:
            words = (
                "sway ignored: find the holding force, distribute a trial sway, and combine them"
            )
            followed.shortfalls.append(Shortfall(TRIAL_SWAYS, 0, words))

    def _judge(self, engine: Distribution, number: int, table: Found, stage: str) -> None:
        followed, worked, names = self.followed, table.worked, engine.topology.end_names
        id, cells = (
            self.ids[number + (engine is self.sways)],
            engine.columns.df.ids[number].tolist(),
        )
        for end, entry in table.factors.entries.items() if table.factors else ():
            # A pinned end's factor may be written as 1, 0 or not at all.
            free = self.key[cells[end]] in (0, 1) and (entry.number or 0) / table.scale in (0, 1)
            if entry.number == table.scale * self.key[cells[end]] or not free:
                box = filled(
                    Slot(id, "DF", names[end], "factor", cells[end]), entry, table.scale, "df"
                )
                box.label = table.factors.label if table.factors else ""
                followed.boxes.append(box)
            followed.taken.append(entry)
        assert engine.columns.final is not None
        final = dict(
            zip(worked.joints.ends, engine.columns.final.ids[number].tolist(), strict=True)
        )
        moves = [*worked.moves, *worked.forgotten, *worked.final_moves()]
        slots = [
            Slot(id, "Final", names[m.end], m.step, final[m.end])
            if m.step == "final"
            else Slot(id, m.step.capitalize(), names[m.end], m.step)
            for m in moves
        ]
        boxes = as_boxes(moves, slots, stage)
        for box in boxes:
            box.factor = table.unit
            box.stage = "" if box.slot.cell else stage
        followed.moves += boxes
        followed.covered += engine.columns.fem.ids[number].tolist()
        if not worked.rows and not worked.finals:
            return
        simultaneous = engine.options.order in (None, "simultaneous")
        if short := worked.shortfall(stage, engine.options.cycles, simultaneous=simultaneous):
            followed.shortfalls.append(short)
        astray = any(m.value != m.true for m in (*table.start.values(), *table.df.values()))
        for end, cell in final.items():
            move = worked.finals.get(end)
            value = move.value if move and move.entry and not move.entry.fault else worked.sums[end]
            true = value
            if astray or short or worked.is_flawed:
                true = float(self.key[cell]) if engine is self.held else self._limit(table, end)
            followed.settled[cell] = Settled(value, true, worked.hand.unit / 2)
        for box in (box for box in boxes if box.slot.cell and box.is_good):
            value, true, doubt = followed.settled[box.slot.cell]
            near = abs(value - true) <= 0.005 * worked.largest + 2 * doubt
            box.verdict = "right" if near else "carried"
        if worked.good > 2 * worked.bad:
            followed.used += [*cells, *engine.columns.fem.ids[number].tolist()]

    def _limit(self, table: Found, end: int) -> float:
        """The true final moment of a student's trial sway: ours, in the same proportions."""
        assert self.shapes
        assert self.sways
        return float(self.shapes.multiples(table.start) @ self.key[self.sways.moments.ids[:, end]])


def _added(rows: Sequence[Row]) -> Mapping[int, Entry]:
    """Rows of fixed-end moments as one. Each sum stands at the last of its parts."""
    entries = dict(rows[0].entries)
    for row in rows[1:]:
        for end, entry in row.entries.items():
            if entry.number:
                first = entries.get(end, entry)
                number = entry.number + (first is not entry) * (first.number or 0)
                entries[end] = replace(
                    entry, number=number, decimals=max(entry.decimals, first.decimals)
                )
    return entries


def _place(table: Found) -> str:
    return next(iter(table.opening[0].entries.values())).where
