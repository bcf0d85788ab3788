"""One reading of a submission against one way of working the problem."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations, product

import numpy as np

from handtrace.grading.lines import Lines
from handtrace.grading.matching import Matching
from handtrace.grading.names import is_pair
from handtrace.grading.pages import Page
from handtrace.grading.printed import Printed
from handtrace.grading.targets import UNITS, Targets
from handtrace.grading.unheaded import unheaded
from tracer.marking.boxes import Box
from tracer.marking.judge import Judge
from tracer.marking.misread import Misread, find_misread, withhold
from tracer.marking.moves import Followed
from tracer.marking.questions import Questions
from tracer.marking.scheme import Scheme
from tracer.marking.score import Score, shares
from tracer.marking.script import Entry, Line
from tracer.rules import Array

_LABEL = 20  # a whole number up to this, at the left of a row, only counts the rows


class Reading:
    """`captions` are a worksheet's, `elsewhere` the places that other questions have taken.

    With `signed`, the lecturer has fixed the sign of moments.
    """

    def __init__(
        self,
        pages: Sequence[Page],
        view: Questions,
        targets: Targets,
        scheme: Scheme,
        captions: Mapping[str, str],
        elsewhere: frozenset[object],
        recorded: bool,
        signed: bool,
    ) -> None:
        self.pages, self.targets, self.scheme = pages, targets, scheme
        self.questions, self.items, self.signed = targets.questions, targets.items, signed
        self.printed = printed = Printed(pages, view, captions)
        self.whole = recorded or printed.is_ours
        self._placed = printed.fixed | {entry for _, entry in printed.places}
        self._placed |= {e for page in pages for e in page.entries if e.place in elsewhere}
        self.entries = [e for page in pages for e in page.entries if e not in self._placed]
        self._unheaded: list[Line] = []
        self.lines = list(self._lines())
        self._missing: set[object] = set()
        self._foreign = False  # it is worked by another method
        self._read(self.questions.key)
        self._finish()

    def deepen(self) -> None:
        """Look for the working that is too wrong to be known by its values alone."""
        given = {box.slot.id for box in self.boxes if box.state == "written"}
        slots = [*(box.slot for box in self.score.blanks), *self.questions.answers[:1]]
        self._missing = {self.items.of(s) for s in slots if s.cells and s.id not in given}
        wrong = [c for box in self.matching.boxes if box.verdict == "slip" for c in box.slot.cells]
        if wrong:  # a slip may have begun in working that has not yet been found
            unwritten = self.items.leading_to(wrong, self.judge.outcome.known)
            unwritten -= {self.items.of(box.slot) for box in self.boxes if box.slot.cells}
            self._missing |= unwritten & {
                item for each in self.items.needed.values() for item in each
            }
        if self._missing and any(e.place not in self.taken for e in self._telling):
            self.matching.missing = self._missing
            self.matching.match(self.lines, self._telling)
            self._finish()
        if self.judge.outcome.slips and self.matching.find_causes(self.lines, self.unexplained):
            self.matching.match(self.lines, self._telling)
            self._finish()

    def _finish(self) -> None:
        if (reader := self.questions.reader) and not self._foreign:
            # The cycles start from the student's own side tables, where those differ from ours.
            own, shown = self.judge.outcome.own.values, {b.slot.cell for b in self.followed.boxes}
            inputs = [cell for cell in reader.inputs.tolist() if cell not in shown]
            if not np.allclose(own[inputs], self._start[inputs], rtol=0.003):
                self._read(own)
        self.judge.finish()
        self._forgive()
        boxes = [*self.matching.boxes, *self.followed.moves]
        self.boxes = [box for box in boxes if box.entry not in self.printed.given]
        for name in ("score", "unexplained", "faults"):
            vars(self).pop(name, None)

    @property
    def judge(self) -> Judge:
        return self.matching.judge

    def _lines(self) -> Iterator[Line]:
        for page in self.pages:
            if not any(e.number and e not in self._placed for e in page.entries) and self.whole:
                continue
            names = self.targets.names if self.whole else self.targets.every_name
            lines = Lines(page, names, self._placed, self.printed.headings).all()
            headed = {e for x in lines if any(map(is_pair, x.entries)) for e in x.entries.values()}
            headed |= self._placed
            if sum(e.number is not None and e not in headed for e in page.entries) > 3:
                self._unheaded += (
                    found := list(unheaded(page, self.targets.families, names, headed))
                )
                yield from found
            yield from lines

    def _read(self, values: Array) -> None:
        questions, scheme, self._start = self.questions, self.scheme, values
        followed = self.followed = Followed()
        if questions.reader and not self._foreign:
            stacks = _Stacks(self.pages, self._placed)
            followed = self.followed = questions.reader.read(
                self.lines, stacks, questions, values, scheme
            )
        own = [box.entry for box in (*followed.boxes, *followed.moves) if box.entry]
        self.taken: set[object] = {entry.place for entry in (*own, *followed.taken)}

        def judging(boxes: Sequence[Box]) -> Judge:
            return Judge(questions, scheme, boxes, followed.settled, followed.unit)

        self.matching = Matching(
            self.targets,
            {stage.name for stage in shares(self.items, scheme, whole=self.whole)},
            [box for box in followed.boxes if questions.open[box.slot.cell]],
            self.taken,
            [
                *followed.covered,
                *(box.slot.cell for box in followed.moves if box.state == "written"),
            ],
            judging,
            signed=self.signed,
        )
        self.matching.missing, self.matching.exacting = self._missing, self._foreign
        self.matching.place(self.printed.places)
        self.matching.match(self.lines, self._telling)

    @cached_property
    def _telling(self) -> list[Entry]:
        """The entries that could be working. On a worksheet, words outside the boxes are not."""
        entries = (entry for entry in self.entries if entry not in self.printed.given)
        return [
            e for e in entries if e.number is not None or (not self.whole and _may_be_function(e))
        ]

    def _forgive(self) -> None:
        """Extra work that differs from ours is not a slip in what was asked: it is set aside."""
        matching, items = self.matching, self.items
        good = {
            items.of(b.slot)
            for b in (*matching.boxes, *self.followed.moves)
            if b.is_good and b.slot.cell
        }
        wrong = [box for box in matching.found if box.verdict in ("slip", "unreadable")]
        extra = {box for box in wrong if items.of(box.slot) in good}
        if aside := [box for box in wrong if not items.is_needed(box.slot)]:
            side = {box for box in matching.found if any(box.line is b.line for b in aside)}
            without = matching.judging([box for box in matching.boxes if box not in side])
            if without.outcome.slips <= self.judge.outcome.slips - sum(
                b.verdict == "slip" for b in aside
            ):  # nothing used them
                extra |= side
        if extra:
            matching.drop(extra)
            self.taken.update(box.entry.place for box in extra if box.entry)
            self.judge.finish()

    @cached_property
    def unexplained(self) -> list[Entry]:
        """The numbers that are no part of the working, nor of anything that leads to it."""
        left = [e for e in self.entries if e.number and e.place not in self.taken]
        left = [e for e in left if e not in self.printed.given and not self._is_label(e)]
        if not left:
            return []
        kept = self.targets.sizes
        own = [box.entry.number or 0.0 for box in self.boxes if box.entry]
        own += [move.expected for move in self.followed.moves if isinstance(move.expected, float)]
        pool = np.concatenate((self.questions.key[kept], self.judge.outcome.own.values[kept]))
        pool = abs(pool[np.isfinite(pool)])
        sizes = np.unique(
            [*np.outer(pool, UNITS[:3]).ravel(), *pool * 1e6, *pool / 4, *np.abs(own), 0]
        )
        numbers = abs(np.array([entry.number for entry in left], dtype=float))
        places = sizes.searchsorted(numbers).clip(1, len(sizes) - 1)
        gaps = np.minimum(abs(sizes[places] - numbers), abs(sizes[places - 1] - numbers))
        room = 0.002 * numbers + 0.51 * np.array([entry.last_place for entry in left])
        strange = {entry for entry, far in zip(left, (gaps > room).tolist(), strict=True) if far}
        for line in self.lines:
            loose = [e for e in line.entries.values() if e.number and e.place not in self.taken]
            odd = strange.intersection(loose)
            if odd and self._follows_from_others(line):
                strange -= odd
            elif len(loose) > 2 and 2 * len(odd) >= len(loose):  # the rest agree only by chance
                strange.update(entry for entry in loose if entry in left)
        return [entry for entry in left if entry in strange]

    def _is_label(self, entry: Entry) -> bool:
        page = next(page for page in self.pages if page.name == entry.sheet)
        first = not any(
            (entry.row, c) in page.cells for c in range(max(entry.column - 2, 0), entry.column)
        )
        return entry in page.counting or (
            first and not entry.decimals and 0 < (entry.number or 0) <= _LABEL
        )

    def _follows_from_others(self, line: Line) -> bool:
        """Whether a line is a sum of its table's other lines, or goes as a product of them."""
        keys = list(line.numbers)
        others = [x.numbers for x in self.lines if x.table == line.table and x is not line]
        columns = [np.array([x.get(key, 0.0) for key in keys]) for x in others if x][:8]
        own = np.array(list(line.numbers.values()))
        for target in self.targets.all:
            slots = [target.slot(key) for key in keys]
            if all(slot and slot.cell for slot in slots) and len(columns) < 16:
                ours = self.questions.key[[slot.cell for slot in slots if slot]]
                if _is_proportional(own, ours):
                    return True
        for count in (1, 2, 3):
            for chosen in combinations(columns, count):
                if np.allclose(own, sum(chosen), rtol=0.01) or np.allclose(
                    own, chosen[0] - sum(chosen[1:]), rtol=0.01
                ):
                    return True
                for powers in (
                    product((1, -1, 2), repeat=count)
                    if len(keys) > 2 and all(c.all() for c in chosen)
                    else ()
                ):
                    if _is_proportional(
                        own, np.prod([c**p for c, p in zip(chosen, powers, strict=True)], axis=0)
                    ):
                        return True
        return False

    @cached_property
    def faults(self) -> float:
        """How far the reading is from explaining the paper."""
        slips = [box for box in self.boxes if box.verdict in ("slip", "blank", "unreadable")]
        turned = {box.line for box in self.matching.boxes if box.factor < 0}
        found = sum(box.is_good for box in self.boxes)
        return (
            sum(0.6 if box.throughout else 0.9 if box.known else 1.0 for box in slips)
            + 0.5 * len(self.unexplained)
            + 0.01 * len(turned)
            - 0.02 * found
        )

    @property
    def is_settled(self) -> bool:
        """Whether no other valid way of working could explain the paper better."""
        turned = (
            box for box in self.matching.boxes if box.factor < 0 and box.slot.step != "factor"
        )
        if sum(self.questions.is_end_moment(box.slot) for box in turned) > 1:
            return False
        if self.is_full:
            return True
        wrong = sum(box.verdict in ("slip", "blank") for box in self.boxes)
        missing = not self.whole and bool(self.score.blanks)
        return wrong < 2 and len(self.unexplained) < 2 and not missing

    @property
    def accounted_for(self) -> set[object]:
        return {box.entry.place for box in self.boxes if box.entry and box.state == "written"}

    @property
    def is_guessed(self) -> bool:
        """Whether it has slips in a table whose members were told apart only by their numbers."""
        guessed = {entry for line in self._unheaded for entry in line.entries.values()}
        return any(box.verdict == "slip" and box.entry in guessed for box in self.matching.boxes)

    @property
    def is_full(self) -> bool:
        return all(stage.score > stage.out_of - 1e-9 for stage in self.score.stages)

    @property
    def _core(self) -> int:
        """How much of the method's own working is there, and good."""
        core = {stage.name for stage in self.score.shares if stage.shows_method}
        answers = {slot.id for slot in self.questions.answers}
        good = (box for box in self.score.boxes if box.is_good and (box.number or box.coefficients))
        return sum(box.stage in core and box.slot.id not in answers for box in good)

    def has_other_working(self, least: int) -> bool:
        """Whether it leaves more numbers over than the method's own working has."""
        left = sum(bool(e.number) and e.place not in self.taken for e in self.entries)
        left += sum(box.verdict == "slip" for box in self.boxes)
        return left >= max(least, self._core) and not self.is_full

    def explains_more_than(self, other: "Reading") -> bool:
        own, theirs = (sum(b.is_good and bool(b.number) for b in r.boxes) for r in (self, other))
        return own > 1.3 * theirs + 2 and self._core > max(other._core, 1)

    def keep_only_good(self) -> None:
        """What differs from our working is no slip, in a paper that is worked by another method."""
        self._foreign = True
        self._read(self.questions.key)
        self.judge.finish()
        while wrong := {box for box in self.matching.boxes if box.verdict != "right"}:
            self.matching.drop(wrong)
            self.judge.finish()
        self._finish()

    def diagnose(self) -> tuple[list[Misread], bool]:
        """Look for loads that were misread; and say whether any working stands on nothing."""
        misread = find_misread(self.judge)
        reader = self.questions.reader
        baseless = withhold(
            self.judge, self.followed.moves, reader.inputs if reader else np.array([0])
        )
        vars(self).pop("score", None)
        return misread, baseless

    @cached_property
    def score(self) -> Score:
        places = (*self.printed.places, *self.printed.in_cycles)
        empty = {slot.place: Box(slot, entry) for slot, entry in places if entry.value == ""}
        values, known = self.judge.outcome.own.values, self.judge.outcome.known
        return Score(
            self.items,
            self.scheme,
            self.boxes,
            self.followed,
            values,
            known,
            empty,
            whole=self.whole,
        )


class _Stacks:
    """The unbroken columns of numbers, found only if a reader looks at them."""

    def __init__(self, pages: Sequence[Page], placed: set[Entry]) -> None:
        self.pages, self.placed = pages, placed

    def __iter__(self) -> Iterator[list[Entry]]:
        return (s for page in self.pages for s in page.stacks() if s[0] not in self.placed)


def _is_proportional(own: Array, other: Array) -> bool:
    return bool(
        other.all() and len(own) > 1 and np.ptp(ratios := own / other) <= 0.02 * abs(ratios).max()
    )


def _may_be_function(entry: Entry) -> bool:
    text = str(entry.value)
    return len(text) < 12 or any(sign in text for sign in "+-=^*/²") or text[0].isdigit()
