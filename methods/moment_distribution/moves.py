"""A student's distribution table as moves: balances, carry-overs, unbalances and sums.

Each line is tried as each kind of row, and the reading with the fewest faults is kept. So the
order of release, shared rows, zeros in unused cells and the rows' labels need no case each.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from methods.mechanics.ends import Ends
from tracer.marking.diagnosis import COPIED
from tracer.marking.moves import ONE, Hand, Move, constant, name_mistake
from tracer.marking.script import Entry

BALANCE, CARRY, SUM, UNBALANCE = "balance", "carry-over", "subtotal", "unbalance"
_ROWS = ((CARRY,), (BALANCE,), (BALANCE, CARRY), (SUM,), (UNBALANCE,), (BALANCE, CARRY, SUM))
# What a reading pays for a slip, for one that is a known mistake, and for a number passed over.
_SLIP, _KNOWN, _PASSED = 1.0, 0.35, 0.7
_READINGS = 6  # that are kept after each line
Moves = tuple[Move, ...]


class Joints:
    """How the ends of a table are joined, in plain lists. Ends are numbered as in the topology."""

    def __init__(self, factors: Ends, couples: Sequence[float]) -> None:
        topology = factors.frame.topology
        self.ends: list[int] = factors.columns.tolist()
        self.names, self.couples = topology.end_names, couples
        self.node: list[int] = topology.node.tolist()
        self.far: list[int] = topology.far.tolist()
        self.carry = [float(share) for share in factors.carry.tolist()]  # from each end
        self.pins = set(factors.pinned.nonzero()[0].tolist())
        self.joint_names = [topology.joint_names[j] for j in topology.node_joint.tolist()]
        self.turning: dict[int, list[int]] = {}  # by node, the ends that share its unbalance
        for end in factors.turning.tolist():
            self.turning.setdefault(self.node[end], []).append(end)


@dataclass(frozen=True)
class Row:
    label: str
    entries: Mapping[int, Entry]  # by end; some are empty


@dataclass
class Tally:
    """A reading of a table so far."""

    arrived: dict[int, Moves]  # by node: what no balance has yet taken up
    column: dict[int, Moves]  # by end: what adds up to its moment
    due: dict[int, Moves] = field(default_factory=dict)  # by end: balances not yet carried to it
    rows: tuple[tuple[Row, Moves], ...] = ()
    cost: float = 0.0
    habits: frozenset[str] = frozenset()  # the known mistakes so far, which may well be made again


class Follower:
    """`df` and `opening` are by end, and `right` has the true final moments, if they are known."""

    def __init__(
        self,
        joints: Joints,
        hand: Hand,
        df: Mapping[int, Move],
        opening: Mapping[int, Move],
        right: Mapping[int, float],
    ) -> None:
        self.joints, self.hand, self.right = joints, hand, right
        self.shares = {end: Move(-f.value, -f.true, f.doubt) for end, f in df.items()}
        self.carry = [constant(share) for share in joints.carry]
        self.couples = {node: (constant(-joints.couples[node]),) for node in joints.turning}
        self.at_node: dict[int, list[int]] = {node: [] for node in joints.turning}
        for end in opening:
            self.at_node.get(joints.node[end], []).append(end)
        self.start = Tally(
            {n: (*(opening[e] for e in at), *self.couples[n]) for n, at in self.at_node.items()},
            {end: (move,) for end, move in opening.items()},
        )

    def follow(self, rows: Sequence[Row]) -> Tally:
        readings = [self.start]
        for row in rows:
            readings = [later for tally in readings for later in self._readings(tally, row)]
            readings.sort(key=lambda tally: tally.cost)
            readings = [t for t in readings[:_READINGS] if t.cost < readings[0].cost + 1.1 * _SLIP]
        return readings[0]

    def _readings(self, tally: Tally, row: Row) -> Iterator[Tally]:
        written = {end: e for end, e in row.entries.items() if e.number or e.fault}
        count = sum(not entry.fault for entry in written.values())
        if not count and written:  # words, and no working
            yield replace(tally, rows=(*tally.rows, (row, ())))
            return
        tried: list[tuple[float, Sequence[str], list[Move]]] = []
        for kinds in _ROWS:
            moves = self._moves(tally, row, dict(written), kinds)
            cost = _cost(moves, tally)
            # A lone number may equal its column's sum by chance.
            if not cost and sum(move.step == SUM and bool(move.value) for move in moves) != 1:
                yield self.after(tally, row, moves)
                return
            if all([m.step for m in moves] != [m.step for m in other] for *_, other in tried):
                tried.append((cost + 0.02 * len(tried), kinds, moves))
        for cost, way, moves in sorted(tried, key=lambda each: each[0])[:2]:
            yield self.after(tally, row, moves, cost)
            # A slip may be only in the writing, with the right number used after it.
            mended = self._moves(tally, row, dict(written), way, mend=True)
            _mend(mended)
            yield self.after(
                tally, row, mended, cost + _cost(mended, tally) - _cost(moves, tally) + 0.01
            )
        # Under a row of sums may stand anything, such as a holding force.
        last = next((moves for _, moves in reversed(tally.rows) if moves), ())
        free = count == 1 and len(last) > 1 and all(move.step == SUM for move in last)
        cost = tally.cost + _PASSED * (0.4 if free else count)
        yield replace(tally, rows=(*tally.rows, (row, ())), cost=cost)

    def _moves(
        self,
        tally: Tally,
        row: Row,
        left: dict[int, Entry],
        kinds: Sequence[str],
        *,
        mend: bool = False,
    ) -> list[Move]:
        if kinds == (SUM,):
            return self.sums(tally, row)
        moves: list[Move] = []
        nodes = dict.fromkeys(self.joints.node[end] for end in left)
        for node in (node for node in nodes if node in self.joints.turning):
            if UNBALANCE in kinds:
                moves += self._unbalance(tally, node, left)
            elif BALANCE in kinds:
                made = self._balance(tally, node, row)
                if len(kinds) == 1 or self._is_balance(tally, made, left, kinds):
                    moves += made
        _mend(moves if mend else ())
        fresh = {self.joints.far[m.end]: m for m in moves if m.step == BALANCE and m.value}
        for move in moves:
            left.pop(move.end, None)
        for end, entry in left.items():
            if CARRY in kinds:
                moves.append(self._other(tally, end, entry, kinds, fresh.get(end)))
            else:
                moves.append(self.hand.work(BALANCE, end, entry, ONE, ()))
        for move in moves:
            move.label = row.label
        return moves

    def _unbalances(self, tally: Tally, node: int) -> Iterator[Moves]:
        """What has reached the joint since its last balance, or else the sum of its columns."""
        yield tally.arrived[node]
        yield (*(m for end in self.at_node[node] for m in tally.column[end]), *self.couples[node])

    def _balance(self, tally: Tally, node: int, row: Row) -> list[Move]:
        ends, ways = self.joints.turning[node], []
        for sources in self._unbalances(tally, node):
            made = [
                self.hand.work(BALANCE, end, row.entries.get(end), self.shares[end], sources)
                for end in ends
            ]
            for move in (move for move in made if move.entry is None):  # it has no column
                move.value, move.wrong = move.expected, False
            if not any(move.wrong for move in made):
                return made
            ways.append(made)
        made = min(ways, key=lambda made: sum(move.wrong for move in made))
        for move in (move for move in made if move.wrong):
            share, arrived = self.shares[move.end].value, tally.arrived[node]
            one = "one FEM or carry-over distributed in place of the joint's sum"
            name_mistake(
                move,
                [
                    ("sign not reversed when balancing", -move.expected),
                    *((one, share * each.value) for each in arrived if len(arrived) > 1),
                ],
            )
            move.cause = id(row), node  # a wrong unbalance spoils each share of it
        return made

    def _is_balance(
        self, tally: Tally, made: Sequence[Move], left: Mapping[int, Entry], kinds: Sequence[str]
    ) -> bool:
        """In a shared row: whether a joint's entries are its balance, or came from elsewhere."""
        own = [move for move in made if move.end in left]
        hits = sum(not move.wrong for move in own)
        others = sum(not self._other(tally, m.end, left[m.end], kinds, None).wrong for m in own)
        far = [(move, left.get(self.joints.far[move.end])) for move in own]
        carried = (
            e
            and m.entry
            and m.entry.is_about((e.number or 0) * self.joints.carry[self.joints.far[m.end]])
            for m, e in far
        )
        if (len(own) < len(made) or len(made) == 1) and all(
            carried
        ):  # from the joint that this row balances
            return False
        if hits or others:
            return hits >= others
        sent = ((e, n * self.carry[m.end].value) for m, e in far for n in (m.value, m.expected))
        return any(entry and entry.is_about(moment) for entry, moment in sent)

    def _other(
        self, tally: Tally, end: int, entry: Entry, kinds: Sequence[str], fresh: Move | None
    ) -> Move:
        """An entry as a carry-over, or in a mixed row perhaps as the sum so far."""
        far = self.joints.far[end]
        due = tally.due.get(end, ()) + ((fresh,) if fresh and self.joints.carry[far] else ())
        ways = [due[-1:], due[:1], due] if len(due) > 1 else [due]
        tried = [self.hand.work(CARRY, end, entry, self.carry[far], sources) for sources in ways]
        if SUM in kinds:
            tried.insert(len(due), self.hand.work(SUM, end, entry, ONE, tally.column[end]))
        move = next((move for move in tried if not move.wrong), tried[0])
        if move.wrong and move.step == CARRY:
            name_mistake(move, self._wrong_carries(tally, move))
        return move

    def _wrong_carries(self, tally: Tally, move: Move) -> Iterator[tuple[str, float]]:
        for source in move.sources:
            yield "carry-over not halved", source.value
            yield "carry-over's sign reversed", -move.expected
        last = tally.column.get(self.joints.far[move.end], ())[-1:]
        if self.joints.node[move.end] in self.joints.pins and last:
            yield "carried over to a pinned end, though 3EI/L was used", last[0].value / 2
        for end, due in tally.due.items():
            for source in due if end != move.end else ():
                yield "carry-over misplaced", source.value * self.joints.carry[source.end]

    def _unbalance(self, tally: Tally, node: int, left: Mapping[int, Entry]) -> list[Move]:
        """The joint's sum, of either sign, under one of its ends or under each."""
        moves = []
        for end in (end for end in self.at_node[node] if end in left):
            tried = [
                self.hand.work(UNBALANCE, end, left[end], constant(sign), sources)
                for sources in self._unbalances(tally, node)
                for sign in (1, -1)
            ]
            moves.append(next((move for move in tried if not move.wrong), tried[0]))
        for move in moves[1:]:  # late balances are small enough to pass for it, but they differ
            move.wrong |= left[move.end].number != left[moves[0].end].number
        return moves

    def sums(self, tally: Tally, row: Row) -> list[Move]:
        moves = []
        for end, entry in row.entries.items():
            if entry.number is None and not entry.fault:
                continue
            move = self.hand.work(SUM, end, entry, ONE, tally.column[end])
            if move.wrong and (due := tally.due.get(end)):
                # Some carry to a fixed end only once, in their heads, as they add its column.
                share = self.joints.carry[self.joints.far[end]]
                carried = [Move(share * m.value, share * m.value, m.doubt) for m in due]
                whole = self.hand.work(SUM, end, entry, ONE, (*tally.column[end], *carried))
                move = move if whole.wrong else whole
            if move.wrong and end in self.right:
                name_mistake(move, [(COPIED, self.right[end])])
            move.label = row.label
            moves.append(move)
        return moves

    def after(self, tally: Tally, row: Row, moves: Sequence[Move], cost: float = 0.0) -> Tally:
        joints = self.joints
        arrived, column, due = dict(tally.arrived), dict(tally.column), dict(tally.due)
        for move in sorted(moves, key=lambda move: move.step != BALANCE):
            end, node, far = move.end, joints.node[move.end], joints.far[move.end]
            if move.step == UNBALANCE:
                assert move.factor is not None
                summed = move.factor.value * move.value
                arrived[node] = (Move(summed, summed, move.doubt, sources=(move,)),)
            elif move.step == SUM:
                if len(move.sources) > len(column[end]):
                    del due[end]
                column[end] = (move,)
            elif move.step == BALANCE and move.sources:
                column[end], arrived[node] = (*column[end], move), ()
                if joints.carry[end] and move.value:
                    due[far] = (*due.get(far, ()), move)
            else:
                column[end] += (move,)
                if node in arrived:
                    arrived[node] += (move,)
                self._discharge(due, move)
        habits = tally.habits | {move.diagnosis for move in moves if move.wrong}
        rows = *tally.rows, (row, tuple(moves))
        return Tally(arrived, column, due, rows, tally.cost + cost, habits)

    def _discharge(self, due: dict[int, Moves], move: Move) -> None:
        """Take a carry-over off what is due: at its own end, or where it should have gone."""
        if move.sources:
            sent = {source.entry or source for source in move.sources}
            due[move.end] = tuple(m for m in due.get(move.end, ()) if (m.entry or m) not in sent)
        elif move.diagnosis and move.entry:
            for end, waiting in due.items():
                shares = ((m, m.value * self.joints.carry[m.end]) for m in waiting)
                due[end] = tuple(m for m, carried in shares if not move.entry.is_about(carried))


def _cost(moves: Sequence[Move], tally: Tally) -> float:
    """A number where nothing is due is less likely than a slip."""
    wrong = (move for move in moves if move.wrong)
    known = (_KNOWN, _KNOWN / 10)
    return sum(
        known[move.diagnosis in tally.habits]
        if move.diagnosis
        else _SLIP + 0.2 * (not move.sources)
        for move in wrong
    )


def _mend(moves: Sequence[Move]) -> None:
    for move in (move for move in moves if move.wrong):
        move.value, move.doubt = move.expected, move.leeway
