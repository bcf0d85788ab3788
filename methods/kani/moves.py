"""A student's cycles as moves. A contribution may use the newest values or the last cycle's."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from methods.kani.lines import DISPLACEMENT, ROTATION, Lines, Row
from tracer.marking.moves import Hand, Move, name_mistake

_MOST_CYCLES = 200
_MOST_NEIGHBOURS = 4  # whose newest and last values are tried in every mix
Mistakes = Iterator[tuple[str, float]]


@dataclass
class Group:
    """A joint or a storey. Each of its contributions is its factor times the group's bracket."""

    step: str
    factors: dict[int, Move]  # by end
    moment: Move  # the restraint moment, or the storey moment
    reads: list[tuple[str, int, float]]  # the other terms: a step, an end and its weight
    wrong: list[Move] = field(default_factory=list)  # other moments that the student may be using


class Follower:
    """`written` has, by step and end, each contribution so far."""

    def __init__(self, lines: Lines, hand: Hand, groups: Sequence[Group]) -> None:
        self.lines, self.hand, self.groups = lines, hand, groups
        self.written: dict[tuple[str, int], list[Move]] = {}
        self.moves: list[Move] = []
        self.before: set[tuple[int, int]] = set()  # pairs of nodes, in the order of working
        self._factors: dict[tuple[str, int], Move] = {}  # others that the student may be using

    def follow(self, rows: Sequence[Row], *, assumed: bool = False) -> None:
        for number, row in enumerate(rows):
            groups = [g for g in self.groups if g.step == row.step and self._is_in(g, row)]
            fresh = {
                end: self.hand.start(row.entries.get(end), 0, 0)
                for g in groups
                for end in g.factors
            }
            for move in fresh.values():
                move.true = move.value
            if not (assumed and not number):
                for group in groups:
                    for move in self._worked(group, row, fresh):
                        move.label = row.label
                        # In place, since the row's other joints may already have read it.
                        for name in Move.__slots__:
                            setattr(fresh[move.end], name, getattr(move, name))
                        self.moves.append(fresh[move.end])
            for end, move in fresh.items():
                self.written.setdefault((row.step, end), []).append(move)

    def _is_in(self, group: Group, row: Row) -> bool:
        """A row of several joints may hold a true zero. A single joint's is padded with them."""
        entries = [row.entries[end] for end in group.factors if end in row.entries]
        zeros = any(entry.number == 0 for entry in entries) and not self.written
        return zeros or any(entry.number or entry.fault for entry in entries)

    def _brackets(self, group: Group, fresh: Mapping[int, Move]) -> Iterator[dict[int, Move]]:
        """Each set of values that the group's terms could have been read at, the usual first."""
        own = self.lines.node[next(iter(group.factors))]
        nodes = [self.lines.node[end] for step, end, _ in group.reads if step == group.step]
        nodes = list(dict.fromkeys(nodes))[:_MOST_NEIGHBOURS]
        usual = [(node, own) in self.before or node < own for node in nodes]
        mixes = sorted(product((True, False), repeat=len(nodes)), key=lambda m: list(m) != usual)
        for mended, back, mix in product((False, True), (1, 2), mixes):
            newest, chosen = dict(zip(nodes, mix, strict=True)), {}
            for place, (step, end, _) in enumerate(group.reads):
                earlier = self.written.get((step, end), [])
                if step == group.step and end in fresh and newest.get(self.lines.node[end], True):
                    chosen[place] = fresh[end]
                elif len(earlier) >= (count := 1 if step == group.step and end in fresh else back):
                    chosen[place] = earlier[-count]
            if mended:  # a slip may be only in the writing, with the right number used after it
                chosen = {
                    n: replace(m, value=m.expected, doubt=m.leeway) if m.wrong else m
                    for n, m in chosen.items()
                }
            yield chosen

    def _terms(self, group: Group, chosen: Mapping[int, Move]) -> list[Move]:
        weighted = ((group.reads[place][2], move) for place, move in chosen.items())
        return [
            m if w == 1 else Move(w * m.value, w * m.true, abs(w) * m.doubt) for w, m in weighted
        ]

    def _made(self, group: Group, row: Row, sources: Sequence[Move]) -> list[Move]:
        made = [
            self.hand.work(group.step, end, row.entries.get(end), factor, sources)
            for end, factor in group.factors.items()
        ]
        numbers = row.numbers
        for move in made:
            # A column's contribution need stand under only one of its ends.
            twin = group.step == DISPLACEMENT and self.lines.far[move.end] in numbers
            if move.entry is None or (twin and not move.entry.number and not move.entry.fault):
                move.entry, move.wrong = None, False
                move.value = numbers[self.lines.far[move.end]] if twin else move.expected
        return made

    def _worked(self, group: Group, row: Row, fresh: Mapping[int, Move]) -> list[Move]:
        best: tuple[int, list[Move], dict[int, Move]] | None = None
        for moment in (group.moment, *group.wrong):
            for chosen in self._brackets(group, fresh):
                made = self._made(group, row, [moment, *self._terms(group, chosen)])
                count = sum(move.wrong for move in made)
                if best is None or count < best[0]:
                    best = count, made, chosen
                if not count:
                    self._note_order(group, chosen, fresh)
                    for move in made:
                        move.carried = moment is not group.moment
                    return made
        assert best is not None
        self._explain(group, row, best[1], fresh)
        return best[1]

    def _note_order(
        self, group: Group, chosen: Mapping[int, Move], fresh: Mapping[int, Move]
    ) -> None:
        node = self.lines.node
        for place, move in chosen.items() if group.step == ROTATION else ():
            step, end, _ = group.reads[place]
            last = self.written.get((step, end), [Move(0)])[-1]
            if move is fresh.get(end) and abs(move.value - last.value) > 20 * self.hand.unit:
                self.before.add((node[end], node[next(iter(group.factors))]))

    def _explain(self, group: Group, row: Row, made: list[Move], fresh: Mapping[int, Move]) -> None:
        """Name what went wrong, and let later cycles carry on with a wrong moment or factor."""
        wrong = [move for move in made if move.wrong and move.value]
        for chosen in self._brackets(group, fresh):
            terms = self._terms(group, chosen)
            for move in (move for move in wrong if not move.diagnosis):
                name_mistake(move, self._mistakes(group, move, chosen, terms))
                own = self._factors.get((group.step, move.end))
                again = own and self.hand.work("", 0, move.entry, own, [group.moment, *terms])
                if again and not again.wrong and not move.diagnosis:
                    move.wrong, move.carried = False, True
        wrong = [move for move in wrong if move.wrong]
        for move in wrong:
            move.cause = id(row), id(group)
            if bracket := sum(source.value for source in move.sources):
                self._factors[group.step, move.end] = Move(move.value / bracket, 0, 0.002)
        if not wrong or len(wrong) < sum(bool(move.entry and move.entry.number) for move in made):
            return
        first = max(wrong, key=lambda move: abs(move.value))
        share = group.factors[first.end].value
        if not share or not all(self._goes_with(move, first, group) for move in wrong):
            return
        moment = group.moment.value + (first.value - first.expected) / share
        doubt = (first.doubt + first.leeway) / abs(share)
        group.wrong[:] = [Move(moment, group.moment.true, doubt)]
        for move in wrong[1:] if group.step == DISPLACEMENT else ():
            move.wrong, move.carried = False, True  # a storey's one bracket is charged once

    def _goes_with(self, move: Move, first: Move, group: Group) -> bool:
        bracket = first.value / group.factors[first.end].value
        return abs(move.value - group.factors[move.end].value * bracket) <= 3 * move.leeway

    def _mistakes(
        self, group: Group, move: Move, chosen: Mapping[int, Move], terms: Sequence[Move]
    ) -> Mistakes:
        factor, moment = group.factors[move.end].value, group.moment.value
        places = list(chosen)
        steps = [group.reads[place][0] for place in places]
        turned = sum(t.value for t, step in zip(terms, steps, strict=True) if step == ROTATION)
        swayed = sum(term.value for term in terms) - turned
        whole = factor * (moment + turned + swayed)
        yield f"sign of the {group.step} contribution", -whole
        if group.step == ROTATION:
            yield "-1/2 dropped from the rotation factor", -2 * whole
            yield "1/2 dropped from the rotation factor", 2 * whole
            yield "restraint moment left out", factor * (turned + swayed)
            yield "the far ends' contributions left out", factor * (moment + swayed)
            yield (
                "displacement contributions left out of the joint's sum",
                factor * (moment + turned),
            )
            return
        yield "Qh used for Qh/3", factor * (3 * moment + turned)
        yield "storey moment left out", factor * turned
        yield "sign of the storey moment", factor * (turned - moment)
        yield (
            "c left out of the storey's sum",
            factor * (moment + sum(m.value for m in chosen.values())),
        )
        for side in (0, 1):
            one = sum(t.value for t, place in zip(terms, places, strict=True) if place % 2 == side)
            yield "only one end of each column summed", factor * (moment + one)

    def last(self, step: str, end: int) -> Move:
        return self.written.get((step, end), [Move(0)])[-1]

    def gaps(self, steps: Sequence[str]) -> list[float]:
        """How far the end moments are from their limit, now and after each further cycle."""
        groups = [group for group in self.groups if group.step in steps]
        state = {(g.step, end): self.last(g.step, end).value for g in groups for end in g.factors}
        states = [dict(state)]
        while len(states) < _MOST_CYCLES:
            for group in groups:
                used = [m for m in self.moves if m.step == group.step and m.end in group.factors]
                bracket = used[-1].sources[0].value if used else group.moment.value
                bracket += sum(weight * state.get((s, end), 0) for s, end, weight in group.reads)
                state |= {(group.step, end): f.value * bracket for end, f in group.factors.items()}
            change = max((abs(state[key] - states[-1][key]) for key in state), default=0)
            states.append(dict(state))
            if not 1e-4 * self.hand.largest < change < 1e6 * self.hand.largest:
                break

        def gap(earlier: Mapping[tuple[str, int], float], end: int) -> float:
            far = self.lines.far[end]
            parts = ((2, (ROTATION, end)), (1, (ROTATION, far)), (1, (DISPLACEMENT, end)))
            return abs(sum(w * (state.get(key, 0) - earlier.get(key, 0)) for w, key in parts))

        return [max(gap(earlier, end) for end in self.lines.number.values()) for earlier in states]
