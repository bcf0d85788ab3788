"""One table of a student's, followed to its end: what it lacks, and how it was worked."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from methods.moment_distribution.moves import BALANCE, CARRY, SUM, UNBALANCE, Follower, Row
from tracer.marking.moves import ONE, Move, Shortfall, unfinished

_MOST_CYCLES = 60
_VISIBLE = 0.01  # of the largest moment: an unbalance that shows in the final row


class Worked:
    """`moves` are in the order of working, and `finals` are those of the closing row, by end."""

    def __init__(self, follower: Follower, rows: Sequence[Row]) -> None:
        self.follower, self.joints, self.hand = follower, follower.joints, follower.hand
        tally, self.shown = follower.follow(rows), {end for row in rows for end in row.entries}
        sums = [
            n
            for n, (_, moves) in enumerate(tally.rows)
            if len(moves) > 1 and not _is_working(moves)
        ]
        below = [move for _, moves in tally.rows[sums[-1] + 1 :] for move in moves] if sums else []
        if below and len(below) < 3 and tally.rows[sums[-1]][1][0].step == SUM:
            tally = follower.follow(rows[: sums[-1] + 1])  # they only happen to look like moves
        last = max((n for n, (_, moves) in enumerate(tally.rows) if _is_working(moves)), default=-1)
        after = tally.rows[last + 1 :]
        closing = next((moves for _, moves in after if moves), ())
        self.rows = [(row, moves) for row, moves in tally.rows[: last + 1] if moves]
        wide = [row for row, _ in after if 5 * _count(row) >= 3 * len(row.entries)]
        if not closing and wide and self.rows:  # it is mostly wrong, but stands where sums do
            tally = follower.after(tally, wide[0], follower.sums(tally, wide[0]))
            closing = tally.rows[-1][1]
        self.tally, self.finals = tally, {move.end: move for move in closing}
        self.closing = next((row for row, moves in tally.rows if moves is closing and moves), None)
        self.moves = [move for _, moves in self.rows for move in moves]
        self.forgotten = list(self._forgotten())
        self.sums = {end: sum(m.value for m in moves) for end, moves in tally.column.items()}
        self.largest = max(map(abs, self.sums.values()), default=0.0)
        telling = [m for m in self.moves if m.step in (BALANCE, CARRY) and m.entry and m.value]
        self.good = sum(not move.wrong or bool(move.diagnosis) for move in telling)
        self.bad = len(telling) - self.good

    def _forgotten(self) -> Iterator[Move]:
        """Balances that were never carried over, though the table went on past them."""
        place = {move: n for n, (_, moves) in enumerate(self.rows) for move in moves}
        for end, due in self.tally.due.items():
            for sent in (move for move in due if move in place):
                later = self.rows[place[sent] + 1 :]
                row, _ = next(((r, ms) for r, ms in later if _has(ms, CARRY)), (None, ()))
                entry = row.entries.get(end) if row else None
                went_on = any(_has(moves, BALANCE) for _, moves in later)
                if row and entry and went_on and not entry.number:
                    move = self.hand.work(CARRY, end, entry, self.follower.carry[sent.end], [sent])
                    move.label = row.label
                    yield from [move] * move.wrong

    @property
    def is_flawed(self) -> bool:
        return bool(self.forgotten) or any(m.wrong for m in (*self.moves, *self.finals.values()))

    @property
    def releases(self) -> list[tuple[int, ...]]:
        """The nodes that each row balances."""
        nodes = ([self.joints.node[m.end] for m in ms if m.step == BALANCE] for _, ms in self.rows)
        return [tuple(dict.fromkeys(row)) for row in nodes if row]

    @property
    def cycles(self) -> int:
        counts = Counter(node for row in self.releases for node in row)
        return max((n for node, n in counts.items() if node not in self.joints.pins), default=0)

    @property
    def _whole_rows(self) -> int:
        """The rows that balance every joint in need of it. Some joints need it only in turns."""
        joints, count = self.joints, 0
        arrived = self.follower.start.arrived.items()
        left = {n: sum(m.value for m in moves) for n, moves in arrived if n not in joints.pins}
        for _, moves in self.rows:
            if nodes := {joints.node[m.end] for m in moves if m.step == BALANCE} - joints.pins:
                left |= dict.fromkeys(nodes, 0.0)
                count += max(map(abs, left.values())) <= 3 * self.hand.unit + 1e-9 * self.largest
            for move in (m for m in moves if m.step == CARRY and joints.node[m.end] in left):
                left[joints.node[move.end]] += move.value
        return count

    def shortfall(self, stage: str, owed: int | None, *, simultaneous: bool) -> Shortfall | None:
        joints, left = self.joints, self._unbalances()
        largest = max(self.largest, self.hand.largest / 4)
        held = [n for n in joints.pins if not any(n in row for row in self.releases)]
        if self.rows and any(abs(left[node]) > _VISIBLE * largest for node in held):
            return Shortfall(stage, 0.4, "3EI/L used but the pinned end never released")
        cycles = max(self.cycles, self._whole_rows) if simultaneous else self.cycles
        short = unfinished(stage, cycles, self._gaps(left), largest, owed)
        stopped = self.finals and self.rows and not _has(self.rows[-1][1], BALANCE)
        if (
            not short
            and stopped
            and max(map(abs, left.values())) > _VISIBLE * largest + 3 * self.hand.unit
        ):
            words = "stopped on a carry-over, so a joint is out of balance: end on a balance"
            return Shortfall(stage, 0.9, words)
        return short

    def _unbalances(self) -> dict[int, float]:
        return {n: sum(move.value for move in moves) for n, moves in self.tally.arrived.items()}

    def _gaps(self, left: dict[int, float]) -> list[float]:
        """How far the moments are from their limit, now and after each further cycle."""
        joints, shares = self.joints, self.follower.shares
        lost = {source for move in self.forgotten for source in move.sources}
        sent = {
            joints.far[end]: sum(move.value for move in due if move not in lost)
            for end, due in self.tally.due.items()
            if end in self.shown
        }
        added, states = dict.fromkeys(joints.ends, 0.0), [dict.fromkeys(joints.ends, 0.0)]
        while len(states) < _MOST_CYCLES:
            for end, moment in sent.items():
                far = joints.far[end]
                if joints.carry[end] and far in added:
                    added[far] += joints.carry[end] * moment
                    if joints.node[far] in left:
                        left[joints.node[far]] += joints.carry[end] * moment
            sent = {
                e: shares[e].value * left[n] for n, ends in joints.turning.items() for e in ends
            }
            left = dict.fromkeys(left, 0.0)
            for end, moment in sent.items():
                added[end] += moment
            states.append(dict(added))
            if (
                not 1e-4 * self.largest
                < max(map(abs, sent.values()), default=0)
                < 1e3 * self.largest
            ):
                break
        return [max(abs(added[end] - state[end]) for end in added) for state in states]

    def options(self, factors: Mapping[int, Move]) -> dict[str, Any]:
        """Those of `solve` that come nearest to this table."""
        joints, releases = self.joints, self.releases
        options = self.hand.arithmetic(self.moves, factors.values())
        if any(joints.pins & set(row) and set(row) - joints.pins for row in releases):
            options["pinned_ends"] = "together"
        rows = [
            tuple(joints.joint_names[n] for n in row if n not in joints.pins) for row in releases
        ]
        rows = list(filter(None, rows))
        order = tuple(dict.fromkeys(name for row in rows for name in row))
        every = {joints.joint_names[node] for node in joints.turning if node not in joints.pins}
        idle = order[len(rows) % max(len(order), 1) :] if len(rows) % max(len(order), 1) else ()
        if idle and set(idle) <= self._in_balance and len(rows[0]) == 1:
            # A joint that starts in balance leaves no sign of its first release.
            rows = [(name,) for name in idle] + rows
            order = idle + order[: -len(idle)]
        repeats = rows == [(order[n % len(order)],) for n in range(len(rows))]
        if len(every) < 2 or (rows and (len(rows[0]) > 1 or len(rows[-1]) > 1)):
            options |= {"order": "simultaneous", "cycles": len(rows)}
        elif rows and repeats and set(order) == every and not len(rows) % len(order):
            options |= {"order": order, "cycles": len(rows) // len(order)}
        elif rows:
            options["releases"] = tuple("+".join(row) for row in rows)
        kinds = [{move.step for move in moves} for _, moves in self.rows]
        if kinds and CARRY in kinds[-1]:
            options["last_carry_over"] = True
        words = {"unbalance": {UNBALANCE}, "subtotals": {SUM}, "combined": {BALANCE, CARRY}}
        if layout := tuple(word for word, steps in words.items() if steps in kinds):
            options["layout"] = layout
        return options

    @property
    def _in_balance(self) -> set[str]:
        """The joints that have no unbalance at the start."""
        start, names = self.follower.start.arrived, self.joints.joint_names
        return {names[n] for n, moves in start.items() if not sum(move.value for move in moves)}

    def final_moves(self) -> list[Move]:
        """The closing row, with a move for each column that it leaves empty."""
        finals = dict(self.finals)
        for end, entry in self.closing.entries.items() if self.closing else ():
            finals.setdefault(end, self.hand.work(SUM, end, entry, ONE, self.tally.column[end]))
        label = self.closing.label if self.closing else ""
        return [replace(move, step="final", label=label) for move in finals.values()]


def _count(row: Row) -> int:
    return sum(entry.number is not None for entry in row.entries.values())


def _has(moves: Sequence[Move], step: str) -> bool:
    return any(move.step == step for move in moves)


def _is_working(moves: Sequence[Move]) -> bool:
    return _has(moves, BALANCE) or _has(moves, CARRY)
