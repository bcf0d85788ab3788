"""Working out the conventions of a student's table: those under which it has the fewest faults."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from handtrace.grading.attempt import Attempt, Demands
from handtrace.grading.blocks import Block, Found, Line
from handtrace.grading.labels import BOTH
from handtrace.grading.steps import BALANCES, has_cycles, is_summed, step_of
from methods.model.options import Options
from tracer import limits
from tracer.arithmetic import Kind
from tracer.errors import HandtraceError
from tracer.marking.judge import SLIP
from tracer.marking.questions import Questions
from tracer.table import Table

Script = tuple[tuple[str, ...], ...]  # the joints of each balance
_PINNED = ("modified", "propped", "plain")
_MOST_JOINTS = 12  # whose order in Kani's method is searched for


class Search:
    """`solve` gives the questions under any options. `best` is the attempt under `options`."""

    def __init__(
        self,
        solve: Callable[[Options], Questions],
        options: Options,
        stated: frozenset[str],
        found: Found,
        demands: Demands,
    ) -> None:
        self.solve, self.stated, self.found, self.demands = solve, stated, found, demands
        self.given, self.base = options, solve(options)
        self.tables = [table for table in self.base.tables if has_cycles(table)]
        handed = [(t, found.blocks[t.id]) for t in self.tables if t.id in found.blocks]
        # A layout's rows are for one order and one count of cycles.
        self.handed = [(table, block) for table, block in handed if not block.places]
        self.start = self.options = replace(options, **self._cycles())
        self._tried = {self.start}
        self._scripts: list[Script] = []
        self.options, self.best = self._opening = self._attempt(self.start)
        if self.best.faults:
            self._search()

    def _search(self) -> None:
        if self.handed and not is_summed(self.tables[0]) and not self.start.cycles:
            # Left to itself, another order would settle after another number of cycles.
            self.start = replace(self.start, **self._counted(self.base.trace.cycles))
        flipped: Any = "clockwise" if self.start.sign != "clockwise" else "anticlockwise"
        signs = [self.start.sign]
        if "sign" not in self.stated and self._opposed():
            signs.append(flipped)
        free = not self.demands.worksheet
        pinned: Sequence[Any] = [self.start.pinned_ends]
        if free and "pinned_ends" not in self.stated and self._has_pinned_ends():
            pinned = _PINNED
        halves = [self.start.half]
        if free and "half" not in self.stated:
            halves += [True] * any(4 * len(b.columns) <= 3 * len(t.columns) for t, b in self.handed)
        for half in halves:
            for order in self._orders():
                for sign in signs:
                    for ends in pinned:
                        self._try(
                            replace(self.start, sign=sign, pinned_ends=ends, half=half, **order)
                        )
        if self.best.faults > 1 and "order" not in self.stated:
            for table, _ in self.handed:
                if any(row.step == "rotation" for row in table.rows):
                    self._order_joints(table.id)

    def _try(self, options: Options) -> None:
        if not self.best.faults or options in self._tried:
            return
        self._tried.add(options)
        try:
            options, attempt = self._attempt(options)
        except HandtraceError:
            return  # the problem cannot be worked in this way
        if _faults_before_cycles(attempt) < _faults_before_cycles(self._opening[1]):
            self._opening = options, attempt
        if attempt.faults < self.best.faults and attempt.placed >= self.best.placed:
            self.options, self.best = options, attempt

    def _attempt(self, options: Options) -> tuple[Options, Attempt]:
        if "trial_moments" not in self.stated and not self.demands.worksheet:
            options = replace(options, trial_moments=self._trial_moments(self.solve(options)))
        return options, Attempt(self.solve(options), self.found, self.demands)

    def _opposed(self) -> bool:
        claims = self.best.judge.claims
        key = self.best.questions.key[claims.cell]
        mirrored = (abs(claims.number + key) < 0.05 * abs(key)).sum()
        return bool(mirrored > 1 or 4 * (claims.number * key < 0).sum() > np.count_nonzero(key))

    def _has_pinned_ends(self) -> bool:
        try:
            other = self.solve(replace(self.start, pinned_ends="plain")).key
        except HandtraceError:
            return False
        return not np.array_equal(other, self.solve(self.start).key, equal_nan=True)

    def _cycles(self) -> dict[str, Any]:
        """Cycles enough for the student's rows, if the problem's own count does not fit them."""
        needed, differs = 0, False
        for table, block in self.handed:
            if is_summed(table):
                labels = [line.label for line in block.lines]
                differs |= not (self.demands.worksheet and set(labels) <= set(table.labels))
                # One more, so that their last balance has its carry-over.
                needed = max(needed, sum(line.step in BALANCES for line in block.lines) + 1)
            elif first := [step_of(row) for row in table.rows if row.cycle == 1]:
                lines = [line for line in block.lines if line.step == first[0]]
                done = max((n for n, line in enumerate(lines, 1) if block.written(line)), default=0)
                own = max(row.cycle or 0 for row in table.rows)
                if done == 1 and self.demands.worksheet and not self._has_answers():
                    done = own
                count = math.ceil(done / first.count(first[0])) or own
                needed, differs = max(needed, count), differs or count != own
        if not differs:
            return {}
        if len(self.handed) < len(self.tables) and is_summed(self.tables[0]):
            needed = max(needed, self.base.trace.cycles)
        extra = int(is_summed(self.tables[0]))
        needed = max([needed, *(least + extra for least in self.demands.cycles.values())])
        return self._counted(needed)

    def _counted(self, cycles: int) -> dict[str, Any]:
        every = not is_summed(self.tables[0]) and not self.demands.worksheet
        count = min(cycles, limits.CYCLES) or None
        return {"cycles": count, "tolerance": None, "every_cycle": every}

    def _has_answers(self) -> bool:
        """Whether anything is written in a table after the cycles."""
        ids = [table.id for table in self.base.tables]
        later = ids[ids.index(self.tables[-1].id) + 1 :]
        return any(id in self.found.blocks and self.found.blocks[id].size for id in later)

    def _orders(self) -> Iterator[dict[str, Any]]:
        yield {}
        if not self.handed or ("order" in self.stated and self.start.order != "largest"):
            return
        if not is_summed(self.handed[0][0]):
            if "order" not in self.stated:
                yield from ({"order": order} for order in ("simultaneous", "largest"))
                # Which joint is furthest out can turn on the rounding.
                unit = self.best.judge.claims.precision.units[Kind.VALUE]
                if 1e-6 < unit <= 1 and not self.start.exact:
                    yield {"order": "largest", "decimals": round(-math.log10(unit))}
            return
        if self.demands.worksheet:
            return
        if "order" not in self.stated:
            yield {"order": "sequential"}
        scripts: list[Script] = [(), ()]
        for table, block in self.handed:
            script, number = _script(table, block), int(table is not self.tables[0])
            busy = abs(self.base.key[table.grid]) * [[row.step == "balance"] for row in table.rows]
            needed = {
                table.heading.spanners[c]
                for c in np.flatnonzero(busy.max(axis=0) > 0.05 * busy.max()).tolist()
            }
            if not needed <= {joint for row in script for joint in row}:
                return  # a joint that is never balanced is a fault, and not an order
            scripts[number] = max(scripts[number], script, key=len)
        if any(scripts):
            # Further rows give the last balance its carry-over, and hold any cycles still owed.
            more = max([1, *self.demands.cycles.values()])
            free = {
                j
                for t in self.tables
                for r, row in enumerate(t.rows)
                if row.step in ("balance", "release")
                for j, cell in zip(t.heading.spanners, t.grid[r], strict=True)
                if cell
            }
            held, swayed = (
                tuple(
                    filter(
                        None,
                        (
                            "+".join(j for j in row if j in free)
                            for row in (*script, *(_named(script),) * more)
                        ),
                    )
                )
                for script in scripts
            )
            self._scripts = scripts
            cycles = max(self.start.cycles or 0, len(held), len(swayed))
            yield {
                "order": "sequential",
                "releases": held,
                "sway_releases": swayed,
                "sway_order": "sequential",
                "cycles": cycles,
            }

    def _order_joints(self, id: str) -> None:
        """Kani's rows do not show the order of the joints: find each next one by trying it."""
        options, attempt = self._opening
        options = replace(options, cycles=self.start.cycles, tolerance=self.start.tolerance)
        table = next((table for table in attempt.questions.tables if table.id == id), None)
        if table is None or not any(row.step == "rotation" for row in table.rows):
            return
        spanners = table.heading.spanners
        row = next(n for n, row in enumerate(table.rows) if row.step == "rotation")
        waiting = list(dict.fromkeys(spanners[c] for c in np.flatnonzero(table.grid[row]).tolist()))
        if not 1 < len(waiting) <= _MOST_JOINTS:
            return
        order: list[str] = []

        def slips(joint: str) -> tuple[int, int]:
            rest = [other for other in waiting if other != joint]
            judge = self._attempt(replace(options, order=(*order, joint, *rest)))[1].judge
            boxes = [judge.boxes[n] for n in judge.claims.owner[~judge.follows].tolist()]
            own = sum(b.table.id == table.id and spanners[b.column] == joint for b in boxes)
            return own, len(boxes)

        try:
            while len(waiting) > 1:
                order.append(min(waiting, key=slips))
                waiting.remove(order[-1])
        except HandtraceError:
            return
        self._try(replace(options, order=(*order, *waiting)))

    def _trial_moments(self, questions: Questions) -> tuple[float, ...]:
        """The trial sways that give the student's first rows; nothing for the usual ones."""
        tables = {table.id: table for table in questions.trace.tables()}
        if "trial-sways" not in tables:
            return ()
        trials = tables["trial-sways"]
        usual = questions.key[trials.grid[:, list(trials.columns).index("Trial moment")]].tolist()
        moments = list(usual)
        for number, moment in enumerate(usual):
            id = f"sway-{number + 1}"
            block = self.found.blocks.get(id)
            line = block and next((line for line in block.lines if line.step == "fem"), None)
            if block and line:
                table, own = tables[id], block.numbers(line)
                row = table.grid[[row.step for row in table.rows].index("fem")]
                pairs = zip(table.columns, questions.key[row].tolist(), strict=True)
                sizes = sorted(
                    ((k, own[n]) for n, k in pairs if k and own.get(n)), key=lambda p: -abs(p[0])
                )
                moments[number] = _commonest([moment * n / k for k, n in sizes], moment)
        return () if moments == usual else tuple(moments)

    def describe(self) -> dict[str, Any]:
        """The conventions that the submission was marked against."""
        options, attempt = self.options, self.best
        said: dict[str, Any] = {}
        if "end_moments" in attempt.questions.trace.results:
            said["sign"] = options.sign
        counted = [
            (table, attempt.lines[table.id], self.found.blocks[table.id])
            for table in attempt.questions.tables
            if has_cycles(table)
            and table.id in attempt.lines
            and not self.found.blocks[table.id].places
        ]
        if not counted or attempt.bare or not any(box.number for box in attempt.boxes):
            return said
        cycles = max(
            table.rows[row].cycle or 0
            for table, lines, block in counted
            for row in [0, *(row for row, line in lines.items() if block.written(line))]
        )
        table = counted[0][0]
        if table.heading.spanners:
            order = options.order or ("simultaneous" if is_summed(table) else "sequential")
            if options.releases or options.sway_releases:
                order, cycles = _order_of(next(filter(None, self._scripts)), table)
            said["order"] = order if isinstance(order, str) else ",".join(order)
            said["pinned_ends"] = options.pinned_ends
        said["cycles"] = cycles
        if options.half:
            said["half"] = True
        if options.storey_sways:
            said["trial_sways"] = "storey by storey"
        if options.trial_moments:
            said["trial_moments"] = list(options.trial_moments)
        return said


def _faults_before_cycles(attempt: Attempt) -> tuple[int, float]:
    """The factors and fixed-end moments tell the sign and the pinned ends, whatever the order."""
    judge = attempt.judge
    boxes = [judge.boxes[n] for n in judge.claims.owner[judge.grades == SLIP].tolist()]
    early = sum(box.table.rows[box.row].cycle == 0 for box in [*boxes, *judge.strays])
    return early, attempt.faults


def _commonest(moments: Sequence[float], usual: float) -> float:
    """The one that most of the others agree with; of equals, the usual one or else the roundest."""

    def merit(moment: float) -> tuple[int, bool, bool]:
        agreeing = sum(abs(other - moment) <= 0.02 * abs(moment) for other in moments)
        return agreeing, abs(moment / usual - 1) < 1e-4, moment == float(f"{moment:.2g}")

    best = max((m for m in moments if 1e-9 < abs(m) < 1e15), key=merit, default=usual)
    return usual if abs(best / usual - 1) < 1e-4 else float(f"{best:.10g}")


def _script(table: Table, block: Block) -> Script:
    joints = dict(zip(table.columns, table.heading.spanners, strict=True))

    def balanced(line: Line) -> tuple[str, ...]:
        numbers = {name: n for name, n in block.numbers(line).items() if name in joints}
        sums: dict[str, float] = {}
        for name, number in numbers.items():
            if number or not any(numbers.values()):
                sums[joints[name]] = sums.get(joints[name], 0) + abs(number)
        if line.step == BOTH and sums:
            return (max(sums, key=lambda joint: sums[joint]),)
        return tuple(sums)

    return tuple(filter(None, (balanced(line) for line in block.lines if line.step in BALANCES)))


def _named(script: Script) -> tuple[str, ...]:
    return tuple(dict.fromkeys(joint for row in script for joint in row))


def _order_of(script: Script, table: Table) -> tuple[str | tuple[str, ...], int]:
    """A script's order in words or as joints, and its count of cycles."""
    rows = [number for number, row in enumerate(table.rows) if row.step == "balance"]
    balances = [
        tuple(
            dict.fromkeys(
                table.heading.spanners[c] for c in np.flatnonzero(table.grid[row]).tolist()
            )
        )
        for row in rows[: len(script)]
    ]
    cycles = max((sum(joint in row for row in balances) for joint in _named(script)), default=0)
    if any(len(row) > 1 for row in balances[1:]) or all(len(row) > 1 for row in balances):
        return "simultaneous", cycles
    once = {j for j in _named(script) if cycles > 1 and sum(j in row for row in balances) == 1}
    joints = [row[0] for row in balances if len(row) == 1 and row[0] not in once]
    order = tuple(dict.fromkeys(joints))
    repeats = joints == [order[number % len(order)] for number in range(len(joints))]
    return order if repeats else tuple(joints), cycles
