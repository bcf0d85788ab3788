"""A table of cycles as a list of moves, each worked from earlier ones.

A method that iterates gives its trace a `Reader`, which finds the moves in a student's lines.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

from tracer.marking.boxes import Box, Slot, filled
from tracer.marking.diagnosis import UNEXPLAINED, plain_slip
from tracer.marking.questions import Questions
from tracer.marking.scheme import Scheme
from tracer.marking.script import Entry, Line, first_figure
from tracer.rules import Array

UNITS = (1.0, 1e3, 1e-3, 1e6, 1e-6, 12.0, 1 / 12)  # in which moments may be worked, over ours
FINISHED = 0.05  # of the largest moment: how far from their limit cycles may stop
_AIM = 0.02  # the same, for counting the cycles that are missing


@dataclass(slots=True, eq=False)
class Move:
    """A number that should be `factor` times the sum of `sources`, or else is a starting value.

    Later moves read `value`. `true` is what it would be had there been no slip before it.
    """

    value: float
    true: float = 0.0
    doubt: float = 0.0
    step: str = ""
    end: int = -1
    entry: Entry | None = None
    label: str = ""
    factor: "Move | None" = None
    sources: Sequence["Move"] = ()
    sign: float = 1.0  # what was written, over `value`
    expected: float = 0.0
    leeway: float = 0.0
    wrong: bool = False
    diagnosis: str = ""  # a known mistake
    cause: Hashable = None
    carried: bool = False  # it repeats a wrong number that was charged where it first showed


def constant(number: float) -> Move:
    return Move(number, number)


ONE = constant(1.0)


class Hand:
    """The precision of one table, read from the decimals in it."""

    def __init__(self, entries: Iterable[Entry], scheme: Scheme, least: float = 0.0) -> None:
        self.scheme = scheme
        self.entries = written = [entry for entry in entries if entry.number]
        decimals = [min(entry.decimals, 15) for entry in written]
        self.decimals = max(_middle(decimals), _middle(decimals[len(decimals) // 2 :]))
        self.largest = max((abs(entry.number or 0) for entry in written), default=0.0)
        # However few the decimals, the largest entry must keep two figures.
        self.unit = max(least, min(10.0**-self.decimals, first_figure(self.largest) / 10))

    def start(self, entry: Entry | None, true: float, otherwise: float) -> Move:
        """A starting value: as written, or `otherwise` where the table has no place for it."""
        true = float(true)
        if entry is None or entry.fault:
            value, doubt = float(otherwise), self.unit / 2
        else:
            value, doubt = entry.number or 0.0, max(self.unit, entry.last_place) / 2
        near = abs(value - true) <= 2 * doubt + self.scheme.relative * abs(true)
        return Move(value, value if near else true, doubt, entry=entry)

    def factor(self, entry: Entry | None, scale: float, true: float, otherwise: float) -> Move:
        """A factor, which must keep two decimals; one that is not shown may have had only two."""
        true = float(true)
        if entry is None or entry.number is None:
            return Move(float(otherwise), true, 0.005)
        value = entry.number / scale
        near = abs(value - true) < 0.01
        return Move(value, value if near else true, min(abs(value - true), 0.005), entry=entry)

    def work(
        self, step: str, end: int, entry: Entry | None, factor: Move, sources: Sequence[Move]
    ) -> Move:
        """The entry as that move. An empty one counts as zero."""
        total = doubt = 0.0
        for source in sources:
            total += source.value
            doubt += source.doubt
        expected, number = factor.value * total, (entry and entry.number) or 0.0
        place = entry.last_place if entry else 0.0
        # Just under a whole unit: a last digit may be cut off, or nudged to balance a joint.
        leeway = max(0.999 * self.unit, 0.501 * place) + self.scheme.absolute + 1e-12 * self.largest
        leeway += abs(factor.value) * doubt + factor.doubt * abs(total)
        leeway += self.scheme.relative * abs(expected)
        if not number:  # what is too small to matter need not be written
            leeway += self.unit + 0.002 * self.largest
        move = Move(number, number, max(self.unit, place) / 2, step, end, entry)
        move.factor, move.sources, move.expected, move.leeway = factor, sources, expected, leeway
        move.wrong = abs(number - expected) > leeway or bool(entry and entry.fault)
        return move

    def arithmetic(self, moves: Sequence[Move], factors: Iterable[Move]) -> dict[str, Any]:
        """The options of rounding that come nearest to these moves."""
        decimals = [f.entry.decimals for f in factors if f.entry and f.entry.number]
        worked = [move for move in moves if move.value and not move.wrong]
        if self.decimals > 6:
            return {}
        options: dict[str, Any] = {"decimals": self.decimals}
        figures = [_figures(entry) for entry in self.entries]
        most = max((entry.decimals for entry in self.entries), default=0)
        if most > self.decimals and max(figures, default=0) == _middle(figures):
            options = {"figures": max(figures)}
        elif len(worked) > 3:
            gaps = [(abs(move.value) - abs(move.expected)) / self.unit for move in worked]
            if all(-1 < gap < 1e-6 for gap in gaps) and min(gaps) < -0.51:
                options["rounding"] = "truncate"
            elif sum(abs(gap) > 0.501 for gap in gaps) > len(gaps) / 10:
                return {"show_decimals": self.decimals}
        if decimals and max(decimals) > 6:
            options["factor_fractions"] = True
        elif decimals and 1 < max(decimals) != options.get("figures", max(3, self.decimals + 1)):
            options["factor_decimals"] = max(decimals)
        return options


def _middle(numbers: Sequence[int]) -> int:
    return sorted(numbers)[len(numbers) // 2] if numbers else 0


def _figures(entry: Entry) -> int:
    return round(math.log10(first_figure(entry.number or 1))) + 1 + entry.decimals


def name_mistake(move: Move, mistakes: Iterable[tuple[str, float]]) -> None:
    """Give a wrong move the words of the first mistake that gives its number."""
    leeway = move.leeway + 0.004 * abs(move.value)
    if move.value:
        move.diagnosis = next(
            (w for w, number in mistakes if abs(move.value - number) <= leeway), ""
        )


def as_boxes(moves: Sequence[Move], slots: Sequence[Slot], stage: str) -> list[Box]:
    """The verdict on each move, in the order of working."""
    boxes = []
    for move, slot in zip(moves, slots, strict=True):
        assert move.factor is not None
        true = move.factor.true * sum(source.true for source in move.sources)
        moved = move.carried or abs(true - move.expected) > move.doubt
        move.true = true if move.wrong or moved else move.value
        box = filled(slot, move.entry, move.sign) if move.entry else Box(slot)
        box.line, box.label, box.stage = (slot.table, move.step), move.label, stage
        box.expected, box.cause = move.expected, move.cause
        if not move.wrong:
            box.verdict = "carried" if moved else "right"
        elif not box.number and not (move.step == "final" and box.state == "written"):
            box.verdict = "unreadable" if box.state == "unreadable" else "blank"
        else:
            box.verdict, box.known = "slip", bool(move.diagnosis)
            plain = plain_slip(box.number, move.expected, move.leeway)
            summed = "wrong sum" if move.factor is ONE and move.sources else ""
            stray = "" if move.sources else "nothing belongs in this cell"
            box.diagnosis = move.diagnosis or stray or plain or summed or UNEXPLAINED
        if box.state == "written" or move.wrong:
            boxes.append(box)
    for box in boxes:
        if box.known:
            alike = [b for b in boxes if b.line == box.line and b.number]
            same = sum(b.diagnosis == box.diagnosis for b in alike)
            box.throughout = same > 1 and 3 * same >= len(alike)
    return boxes


class Shortfall(NamedTuple):
    """Part of a stage that was not worked: `done` is the share that was."""

    stage: str
    done: float
    words: str


def unfinished(
    stage: str, cycles: int, gaps: Sequence[float], largest: float, owed: int | None
) -> Shortfall | None:
    """`gaps` are how far the moments are from their limit, now and after each further cycle.

    `owed` is the number of cycles that the lecturer set, if any.
    """
    if owed is not None:
        if cycles >= owed or gaps[0] <= 1e-4 * largest:
            return None
        return Shortfall(stage, cycles / owed, f"{cycles} of the {owed} cycles are worked")
    if gaps[0] <= (FINISHED if cycles > 1 else _AIM) * largest:
        return None
    more = next((n for n, gap in enumerate(gaps) if gap <= _AIM * largest), len(gaps))
    words = "one cycle only" if cycles == 1 else "the cycles stop too early"
    words += f": a moment is still {gaps[0]:.3g} from where they lead, so work {more} more"
    return Shortfall(stage, cycles / (cycles + more), words if cycles else "no cycle is worked")


class Settled(NamedTuple):
    """What a table of cycles hands on to later working, and what it would have without slips."""

    value: float
    true: float
    doubt: float


@dataclass
class Followed:
    """What a reader made of a student's lines."""

    boxes: list[Box] = field(default_factory=list)  # on cells of the trace, still to be judged
    moves: list[Box] = field(default_factory=list)  # judged
    settled: dict[int, Settled] = field(default_factory=dict)  # by cell
    used: list[int] = field(default_factory=list)  # cells that the moves bear out, if not shown
    covered: list[int] = field(default_factory=list)  # cells for which nothing else is to be found
    taken: list[Entry] = field(default_factory=list)  # further entries that it accounts for
    shortfalls: list[Shortfall] = field(default_factory=list)
    unit: float = 0.0  # of the last decimal that the student works to
    options: dict[str, Any] = field(default_factory=dict)  # that come nearest to their table
    notes: list[str] = field(default_factory=list)
    review: list[str] = field(default_factory=list)


class Reader(Protocol):
    """`steps` are the rows of `tables` that only it can judge, worked from the cells `inputs`."""

    @property
    def tables(self) -> Sequence[str]: ...

    @property
    def steps(self) -> Sequence[str]: ...

    @property
    def inputs(self) -> Array: ...

    def read(
        self,
        lines: Sequence[Line],
        stacks: Iterable[Sequence[Entry]],
        questions: Questions,
        values: Array,
        scheme: Scheme,
    ) -> Followed:
        """`stacks` are the unbroken columns of numbers, and `values` the student's own, by cell."""
        ...


def rescaled(entries: Mapping[int, Entry], unit: float, ends: Sequence[int]) -> dict[int, Entry]:
    """Those at some ends, in our unit of moment, of which theirs is `unit` times the number."""
    kept = {end: entries[end] for end in ends if end in entries}
    shift = round(math.log10(unit))
    return (
        kept
        if unit == 1
        else {
            end: replace(e, number=e.number and e.number / unit, decimals=e.decimals + shift)
            for end, e in kept.items()
        }
    )


def fit(numbers: Mapping[int, Entry], values: Sequence[float]) -> tuple[float, float]:
    """The share of some entries, by end, that are these values in one unit and sign; and that."""
    telling = [(e, values[end]) for end, e in numbers.items() if e.number or values[end]]
    best = 0.0, 1.0
    for unit in UNITS:
        for scale in (unit, -unit):
            share = sum(e.is_about(scale * value) for e, value in telling) / max(len(telling), 1)
            if share > best[0] and (unit == 1 or share > 0.5):
                best = share, scale
            if share == 1:
                return best
    return best
