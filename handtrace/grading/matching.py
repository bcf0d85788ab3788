"""Matching a student's lines to our working, by their values.

A column is known by its numbers, up to sign, unit and a common factor, and by how it follows from
the columns already matched. Headings only break ties, and name what the numbers cannot.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from handtrace.grading.filling import box_for, stated_factor
from handtrace.grading.fits import Fit, Pairs, best_fit, with_mistakes
from handtrace.grading.loose import Loose
from handtrace.grading.targets import Target, Targets
from tracer.entries import SignWord
from tracer.marking.boxes import Box, Slot
from tracer.marking.judge import Judge
from tracer.marking.script import Entry, Line

_MOST_ROUNDS = 40
_MOST_TRIALS = 12


class Match(NamedTuple):
    fit: Fit
    line: Line
    target: Target
    size: int


class Matching:
    """Adds to `boxes`, for the `stages` that are marked. `taken` has the places of the entries that
    are accounted for, and `judging` works the trace on some boxes. `settled` cells need no box.
    With `signed`, the lecturer has fixed the sign of moments.
    """

    def __init__(
        self,
        targets: Targets,
        stages: set[str],
        boxes: list[Box],
        taken: set[object],
        settled: Iterable[int],
        judging: Callable[[Sequence[Box]], Judge],
        *,
        signed: bool,
    ) -> None:
        self.targets, self.questions, self.items = targets, targets.questions, targets.items
        self.stages, self.boxes, self.taken = stages, boxes, taken
        self.judging, self.signed = judging, signed
        self.filled: set[object] = {*settled, *(b.slot.id for b in boxes if b.state != "blank")}
        self.found: list[Box] = []  # those that were matched here, and not read by their places
        self.missing: set[object] = set()  # the items for which wrong entries are looked for
        self.exacting = False  # only lines that wholly agree are taken
        self._turned: set[int] = set()  # the student's tables that have the other sign
        self._judge: Judge | None = None
        self._fits: dict[tuple[Line, Target], tuple[object, Fit]] = {}

    @property
    def judge(self) -> Judge:
        if self._judge is None:
            self._judge = self.judging(self.boxes)
        return self._judge

    def is_marked(self, slot: Slot) -> bool:
        return self.items.stage.get(self.items.of(slot)) in self.stages or self.items.is_needed(
            slot
        )

    @cached_property
    def _marked(self) -> list[Target]:
        return [target for target in self.targets.all if self.is_marked(target.first)]

    def add(
        self, pairs: Pairs, factor: float, line: Line | None = None, *, found: bool = True
    ) -> None:
        for slot, entry in pairs:
            box = box_for(self.targets, slot, entry, factor)
            if box.state == "written" or (box.state == "unreadable" and (not found or line)):
                box.label = line.label if line and self.targets.of[slot.place].of_ends else ""
                self.boxes.append(box)
                self.found += [box] * found
                self.filled.add(slot.id)
                self.taken.add(entry.place)
        self._judge = None

    def drop(self, boxes: set[Box]) -> None:
        self.boxes[:] = [box for box in self.boxes if box not in boxes]
        self.found = [box for box in self.found if box not in boxes]
        self.taken -= {box.entry.place for box in boxes if box.entry}
        self.filled -= {box.slot.id for box in boxes}
        self._judge = None

    def _signs(self, slot: Slot) -> tuple[int, ...]:
        return (1,) if self.signed and self.questions.is_end_moment(slot) else (1, -1)

    def place(self, pairs: Pairs) -> None:
        """Boxes that are known by their places. Each column may still have its own factor."""
        columns: dict[Target, Pairs] = defaultdict(list)
        for slot, entry in (pair for pair in pairs if pair[1].value != ""):
            columns[self.targets.of[slot.place]].append((slot, entry))
        key = self.questions.key
        for own in columns.values():
            slot, factor = own[0][0], 1.0
            if not isinstance(slot.shown, SignWord) and len(own) > 1:
                fit = best_fit(self.targets, own, key, self.targets.no_errors, self._signs(slot))
                if fit.agreeing >= max(2 * fit.differing, 2 + (fit.factor < 0)):
                    factor = fit.factor
            for slot, entry in own:
                unit = entry.unit and stated_factor(entry, self.questions.unit(slot))
                self.add([(slot, entry)], unit or factor, found=False)

    def match(self, lines: Sequence[Line], entries: Sequence[Entry]) -> None:
        """What is mostly wrong takes far longer to find, so is sought only if it is `missing`."""
        every = lines
        for _ in range(_MOST_ROUNDS):
            lines = [line for line in lines if len(self._free(line.entries.values())) > 1]
            entries = self._free(entries)
            loose = Loose(self, entries, lines)
            if entries and (
                self._take_best(self._matches(lines, self._marked)) or loose.take_right()
            ):
                continue
            if not (entries and self.missing) or not (
                self._complete_a_line(every)
                or loose.take_wrong(self._first_wanting(lines))
                or self._take_best(self._matches(lines, self.wanting(), mistaken=True))
                or self._by_headings(lines)
                or loose.take_wrong(len(self.questions.key))
                or self._by_trial(lines, loose)
                or loose.take_right(in_tables=True)
            ):
                break
        self._turn_rows()
        self._doubt_factors()

    def find_causes(self, lines: Sequence[Line], strays: Sequence[Entry]) -> bool:
        count = len(self.boxes)
        while Loose(self, strays := self._free(strays), lines).take_cause(strays):
            pass
        return len(self.boxes) > count

    def _free(self, entries: Iterable[Entry]) -> list[Entry]:
        return [e for e in entries if e.value != "" and e.place not in self.taken]

    def _pairs(self, line: Line, target: Target) -> Pairs:
        """Nothing, unless the target has a place for most of the line's numbers."""
        free = [(key, e) for key, e in line.entries.items() if e.place not in self.taken]
        slots = ((target.slot(key), entry) for key, entry in free)
        pairs = [
            (slot, entry)
            for slot, entry in slots
            if slot and self.filled.isdisjoint((slot.id, slot.place))
        ]
        counts = [sum(bool(entry.number) for _, entry in each) for each in (pairs, free)]
        return pairs if 2 * counts[0] >= counts[1] else []

    def _matches(
        self, lines: Sequence[Line], targets: Sequence[Target], *, mistaken: bool = False
    ) -> list[Match]:
        found = []
        for target in targets if lines else ():
            if sum(slot.id not in self.filled for slot in target.slots.values()) < 2:
                continue
            state = self.judge.outcome.own.values[target.cells].tobytes()
            for line in (x for x in lines if not target.keys.isdisjoint(x.entries)):
                if len(pairs := self._pairs(line, target)) < 2:
                    continue
                known = self._fits.get((line, target))
                if known is None or known[0] != (state, len(pairs)):
                    known = self._fits[line, target] = (state, len(pairs)), self._fit(pairs)
                fit = known[1]
                if mistaken:
                    own = self.judge.outcome.own.values
                    fit = with_mistakes(fit, pairs, own, self.judge.diagnoses)
                if (
                    fit.agreeing
                    and fit.agreeing >= fit.differing
                    and not (self.exacting and fit.factor != 1)
                ):
                    least = 3 if not fit.is_unit else 2 if pairs[0][0].cell else 1
                    named = not fit.differing and self._is_called(line, target) > 0
                    if fit.agreeing >= least - named - 0.2:
                        found.append(Match(fit, line, target, len(pairs)))
        return found

    def _fit(self, pairs: Pairs) -> Fit:
        """Against the student's own earlier numbers, or else against the key."""
        own, key, signs = self.judge.outcome.own, self.questions.key, self._signs(pairs[0][0])
        fit = best_fit(self.targets, pairs, own.values, own.errors, signs)
        cells = [cell for slot, _ in pairs for cell in slot.cells]
        if fit.differing and (abs(own.values[cells] - key[cells]) > 0.002 * abs(key[cells])).any():
            other = best_fit(self.targets, pairs, key, self.targets.no_errors, signs)
            return other if other.agreeing > fit.agreeing else fit
        return fit

    def _is_called(self, line: Line, target: Target) -> int:
        return self.targets.is_called(target.first, target.heading, line.label)

    def _take_best(self, matches: Sequence[Match]) -> bool:
        """Take every line that wholly agrees; or else the first in the working that mostly does."""

        def merit(match: Match) -> tuple[float, ...]:
            fit, needed = match.fit, self.items.is_needed(match.target.first)
            called = self._is_called(match.line, match.target)
            return (
                fit.agreeing - fit.differing,
                abs(fit.factor) == 1,
                called,
                needed,
                fit.factor == 1,
            )

        chosen = sorted((m for m in matches if not m.fit.differing), key=merit, reverse=True)
        if not chosen and matches and not self.exacting:
            # Its own best line and target, so that a line is not taken for what it only resembles.
            best = (
                m
                for m in matches
                if merit(m)[0] >= max(merit(o)[0] for o in matches if o.line is m.line)
            )
            first = next(best).target
            chosen = [max((match for match in matches if match.target is first), key=merit)]
        for match in chosen:
            if len(self._pairs(match.line, match.target)) == match.size:
                self._take(match.line, match.target, match.fit.factor)
        return bool(chosen)

    def _take(self, line: Line, target: Target, factor: float) -> None:
        pairs = self._pairs(line, target)
        # Numbers that we show twice are taken where they first stand, as a slip is made there.
        items = [self.items.of(slot) for slot, _ in pairs]
        for twin in self._marked[: self._marked.index(target)]:
            if [self.items.of(slot) for slot, _ in self._pairs(line, twin)] == items:
                target, pairs = twin, self._pairs(line, twin)
                break
        self.add(pairs, factor, line)
        if factor < 0:
            self._turned.add(line.table)
        total, below = target.total, self._free(line.foot)
        if total and total.cell and below and total.id not in self.filled:
            entry, last = below[0], max(entry.row for entry in line.entries.values())
            summed = entry.is_about(sum(each.number or 0 for _, each in pairs))
            if summed or (entry.row == last + 1 and not Loose(self, [entry], []).is_answer(entry)):
                self.add([(total, entry)], factor)

    def wanting(self) -> list[Target]:
        """The lines that a stage needs, and of which little has been found."""
        done = {self.items.of(box.slot) for box in self.boxes if box.state == "written"}
        found = []
        for target in self._marked:
            needed = [s for s in target.slots.values() if self.items.of(s) in self.missing]
            begun = sum(self.items.of(slot) in done or slot.id in self.filled for slot in needed)
            if 2 * (len(needed) - begun) > sum(
                not self.items.is_nil(s) for s in target.slots.values()
            ) and not (target.first.cell and target.first.shown):
                found.append(target)
        return found

    def _complete_a_line(self, lines: Sequence[Line]) -> bool:
        """The rest of a line whose other numbers were matched one by one."""
        found = {box.entry: box for box in self.found if isinstance(box.line, Target)}
        for line in lines:
            own = [(key, found[entry]) for key, entry in line.entries.items() if entry in found]
            target = own[0][1].line if own else None
            if isinstance(target, Target) and all(target.slot(k) is box.slot for k, box in own):
                pairs = [
                    (slot, entry)
                    for slot, entry in self._pairs(line, target)
                    if entry.number and self.items.of(slot) in self.missing
                ]
                count = len(self.boxes)
                if 0 < len(pairs) <= len(own):
                    self.add(pairs, own[0][1].factor)
                if len(self.boxes) > count:
                    return True
        return False

    def _first_wanting(self, lines: Sequence[Line]) -> int:
        """The first cell of the lines that are missing and might yet be found."""
        found = (t for t in self.wanting() if any(self._covers(line, t) for line in lines))
        return min((min(target.cells) for target in found), default=len(self.questions.key))

    def _sign(self, line: Line) -> float:
        return -1.0 if line.table in self._turned else 1.0

    def _covers(self, line: Line, target: Target) -> bool:
        pairs = self._pairs(line, target)
        written = (box_for(self.targets, slot, entry).state == "written" for slot, entry in pairs)
        return sum(written) >= max(2, len(target.slots) / 2)

    def _by_headings(self, lines: Sequence[Line]) -> bool:
        """A line that is mostly wrong can be known only by what it is called."""
        wanting = self.wanting() if lines else []
        for target in wanting:
            called = [(self._is_called(line, target), line) for line in lines]
            called = [pair for pair in called if pair[0] and self._covers(pair[1], target)]
            closeness, line = max(called, key=lambda pair: pair[0], default=(0, None))
            if line and closeness >= max(self._is_called(line, other) for other in wanting):
                self._take(line, target, self._sign(line))
                return True
        return False

    def _trials(self, lines: Sequence[Line], loose: Loose) -> Iterator[tuple[Pairs, float]]:
        for target in self.wanting():
            if len(target.slots) == 1 and target.first.cell:
                yield from (([(target.first, e)], 1.0) for e in loose.alone if e.label)
            for line in (line for line in lines if self._covers(line, target)):
                yield self._pairs(line, target), self._sign(line)

    def _by_trial(self, lines: Sequence[Line], loose: Loose) -> bool:
        """Take a line or a number for what is missing, if others then follow from it."""
        for pairs, sign in islice(self._trials(lines, loose), _MOST_TRIALS):
            count, judge = len(self.boxes), self._judge
            self.add(pairs, sign)
            matches = self._matches(lines, self._marked)
            if any(m.fit.agreeing > 1 and not m.fit.differing for m in matches):
                return True
            if any(e.place not in self.taken and loose.is_answer(e) for e in loose.alone):
                return True
            self.drop(set(self.boxes[count:]))
            self._judge = judge
        return False

    def _try(self, boxes: Sequence[Box], factor: Callable[[Box], float], more: int = -1) -> None:
        """Keep another reading of some boxes if it leaves at most `more` more slips."""
        changes = {
            box: replace(box_for(self.targets, box.slot, box.entry, factor(box)), label=box.label)
            for box in boxes
            if box.entry
        }
        judge = self.judging([changes.get(box, box) for box in self.boxes])
        if judge.outcome.slips <= self.judge.outcome.slips + more:
            self.boxes[:] = judge.boxes
            self.found = [changes.get(box, box) for box in self.found]
            self._judge = None

    def _turn_rows(self) -> None:
        """A portion's M and m may both be taken the other way round."""
        rows: dict[tuple[str, str], list[Box]] = defaultdict(list)
        for box in self.boxes:
            if box.coefficients:
                rows[box.slot[:2]].append(box)
        for boxes in rows.values():
            if len(boxes) > 1 and self.judge.outcome.slips:
                self._try(boxes, lambda box: -box.factor)

    def _doubt_factors(self) -> None:
        """A sign or unit that later working does not allow for was no convention, but a slip."""
        # A printed heading states its unit, so there the plain reading wins a tie.
        printed = [b for b in self._converted() if abs(b.factor) != 1 and b not in self.found]
        if printed and self.judge.outcome.slips:
            self._try(printed, lambda box: 1.0, more=0)
        for line in dict.fromkeys((box.line, box.factor) for box in self._converted()[::-1]):
            later = self._converted()
            own = [box for box in later if (box.line, box.factor) == line]
            if own and 2 * self.judge.outcome.slips > len(own):
                # What was worked from it has the same sign.
                same = [box for box in later[later.index(own[0]) :] if box.factor == line[1]]
                for boxes in [own] if same == own else [same, own]:
                    if set(boxes) <= set(self.boxes):
                        self._try(boxes, lambda box: 1.0)

    def _converted(self) -> list[Box]:
        """In the order of working."""
        boxes = (box for box in self.boxes if box.factor != 1 and isinstance(box.line, Target))
        return sorted(boxes, key=lambda box: max(box.slot.cells, default=0))
