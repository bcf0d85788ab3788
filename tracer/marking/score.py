"""Marks by stage: for what was worked, less what its slips and errors of concept cost."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from tracer.arithmetic import Kind
from tracer.entries import Polynomial
from tracer.marking.boxes import Box, Slot
from tracer.marking.items import Items
from tracer.marking.moves import Followed
from tracer.marking.scheme import Scheme, key_of
from tracer.rules import Array
from tracer.stages import Stage

TOTAL = 100.0
SLIP = (2.5, 5.0)  # the least and the most that a slip costs, of the TOTAL
CONCEPT = 0.6  # of its stage
LONE_CONCEPT = 0.35  # the same, where it shows in one cell of several
BY_THE_ANSWER = 0.5  # what an implied stage earns where only the final answer bears it out


@dataclass
class StageMark:
    name: str
    score: float
    out_of: float
    remarks: list[str] = field(default_factory=list)  # what to mend


class Score:
    """Gives `stages`, and `blanks` for what is missing. It also sets what each box has earned.

    `boxes` are those that were judged, `values` is the student's own store, `known` the cells in
    it that they wrote, and `empty` has a worksheet's unfilled boxes by their places. `whole` says
    that a worksheet was set.
    """

    def __init__(
        self,
        items: Items,
        scheme: Scheme,
        boxes: Sequence[Box],
        followed: Followed,
        values: Array,
        known: Array,
        empty: Mapping[tuple[str, str, str], Box],
        *,
        whole: bool,
    ) -> None:
        self.items, self.questions, self.scheme = items, items.questions, scheme
        self.followed, self.values, self.empty, self.whole = followed, values, empty, whole
        self.boxes = [box for box in boxes if box.verdict]
        self.known, self.blanks = known, list[Box]()
        self._by_item: dict[Hashable, list[Box]] = defaultdict(list)
        for box in self.boxes:
            item = items.of(box.slot) if box.slot.cells or box.slot.shown else box
            box.stage = box.stage or items.stage.get(item, "")
            self._by_item[item].append(box)
        self._answers = {items.of(slot): slot for slot in self.questions.answers}
        self._borne_out: dict[Hashable, set[str]] | None = None
        self.shares = shares(items, scheme, whole=whole)
        self.stages = self._by_weights() if scheme.weights else self._by_stages()

    def _by_stages(self) -> list[StageMark]:
        marks = [self._mark(stage, share) for stage, share in self.shares.items()]
        for box in self.boxes:
            if box.stage not in {mark.name for mark in marks}:
                box.earned = 0.0
        return marks

    def _by_weights(self) -> list[StageMark]:
        """Each cell has its weight, and the marks are out of their sum."""
        remarks = {mark.name: mark.remarks for mark in self._by_stages()}
        if self.whole:
            listed = {box.slot.place for box in self.blanks}
            self.blanks += [
                self._blank(box.slot, self.items.stage.get(self.items.of(box.slot), ""))
                for place, box in self.empty.items()
                if place not in listed and not self.items.is_nil(box.slot)
            ]
        marks: dict[str, StageMark] = {}
        for box in [*self.boxes, *self.blanks]:
            weight = self.scheme.weight(box.slot.table, box.slot.step)
            mark = marks.setdefault(
                box.stage, StageMark(box.stage, 0, 0, remarks.get(box.stage, []))
            )
            cells = box.slot.cells
            if self.questions.nil[cells].all() if cells else not box.expected:
                box.earned = -weight * (box.verdict == "slip")
            else:
                box.earned = weight * self._credit([box], slip=0.0)
                mark.out_of += weight
            mark.score += box.earned
        order = [stage.name for stage in self.questions.trace.stages]
        kept = (mark for mark in marks.values() if mark.out_of or mark.score)
        return sorted(kept, key=lambda mark: order.index(mark.name) if mark.name in order else -1)

    def _credit(self, boxes: Sequence[Box], slip: float = 1.0) -> float:
        """For having worked an item. A slip is charged apart."""
        credits = {"right": 1.0, "carried": self.scheme.carried, "slip": slip}
        return max((credits.get(box.verdict, 0) * (not box.unfounded) for box in boxes), default=0)

    def _mark(self, stage: Stage, share: float) -> StageMark:
        if stage.kind == "answer":
            return self._answer(stage, share)
        own = [box for box in self.boxes if box.stage == stage.name]
        moves = [[box] for box in own if not (box.slot.cells or box.slot.shown)]
        shortfalls = [each for each in self.followed.shortfalls if each.stage == stage.name]
        credits, counted = [self._credit(move) for move in moves], moves.copy()
        blanks = len(self.blanks)
        for item, slot in self._asked(stage).items():
            if boxes := self._by_item.get(item):
                counted.append(boxes)
                credits.append(
                    self._credit(boxes) * (item not in self._answers or self._has_working)
                )
            elif item == slot.table:  # a table of cycles
                if not any(box.slot.table == item for [box] in moves):
                    due = self.questions.cycles[slot.table]
                    credits += [0.0] * (len(moves) or len(due))
                    self.blanks += (self._blank(move, stage.name) for move in due)
            elif (credit := self._left_out(stage, item, slot)) is not None:
                credits.append(credit)
                self.blanks += [self._blank(slot, stage.name)] * (credit < 1)
        count = max(len(credits), 1)
        for boxes in counted:
            boxes[0].earned = share / count * self._credit(boxes, slip=0.0)
        done = sum(credits) / count if credits else 1.0
        done *= min((each.done for each in shortfalls), default=1.0)
        remarks = [each.words for each in shortfalls]
        if (len(self.blanks) > blanks or not done) and not remarks:
            remarks.append("not finished" if sum(credits) else "not shown")
        remarks += [box.diagnosis for box in own if box.verdict == "blank" and box.diagnosis]
        cost = self._cost(own, share, count, remarks)
        return StageMark(
            stage.name, max(share * done - cost, 0), share, list(dict.fromkeys(remarks))
        )

    def _cost(self, boxes: Sequence[Box], share: float, count: int, remarks: list[str]) -> float:
        each = min(max(share / count, SLIP[0]), SLIP[1])
        slips = [box for box in boxes if box.verdict == "slip" or box.throughout]
        remarks += [box.diagnosis for box in slips]
        habits = defaultdict[str, int](int)
        for box in slips:
            habits[box.diagnosis] += box.throughout
        lone = LONE_CONCEPT if count > 1 else CONCEPT
        cost = sum(share * (CONCEPT if n > 1 else lone) for n in habits.values() if n)
        single = (box for box in slips if not habits[box.diagnosis] and not box.unfounded)
        return float(cost + each * len({box.cause or box for box in single}))

    def _asked(self, stage: Stage) -> Mapping[Hashable, Slot]:
        """A student's own layout need have only what the answers are worked from."""
        needed = dict(self.items.needed[stage.name])
        if not self.whole and stage.kind != "further":
            useful = self.items.useful
            needed = {k: s for k, s in needed.items() if k in useful or k == s.table} or needed
        for slot in self.questions.slots if self.scheme.tables else ():
            item = self.items.of(slot)
            if slot.table in self.scheme.tables and not self.items.is_nil(slot):
                needed |= {item: slot} if self.items.stage[item] == stage.name else {}
        return needed

    @property
    def _has_working(self) -> bool:
        """Final answers earn their part in a stage only where some core stage was begun."""
        core = {stage.name for stage in self.shares if stage.shows_method}
        return any(
            box.stage in core and box.state == "written" and box.number + bool(box.coefficients)
            for item, boxes in self._by_item.items()
            if item not in self._answers
            for box in boxes
            if box.slot.step != "final"
        )

    def _left_out(self, stage: Stage, item: Hashable, slot: Slot) -> float | None:
        """What an item that was not written earns; None if it need not have been."""
        terms = (abs(self.values[slot.cells]) > self.questions.place[slot.cells] / 2).sum()
        is_equation = isinstance(slot.shown, Polynomial) and "=" in slot.shown.suffix
        if terms <= is_equation:  # an equation of one term says only that something is nil
            return None if self._by_item and self.values.any() else 0.0  # by their numbers, nil
        if slot.table in self.scheme.tables:
            return 0.0
        if item in self._answers and self._stand_in(slot):
            return None
        stages = self._bearing_out().get(item, set())
        if stage.name in stages or (stages and self._follows_in_its_row(stage, slot)):
            return None
        if stage.kind not in ("implied", "either") or not stages or not self._has_working:
            return 0.0
        # An unknown that is itself a result need be written only once.
        size = abs(self.values[slot.cell])
        same = any(b.is_good and abs(abs(b.number) - size) < 0.002 * size for b in self.boxes)
        return 1.0 if same or stages - {""} else BY_THE_ANSWER

    def _follows_in_its_row(self, stage: Stage, slot: Slot) -> bool:
        """Whether it only takes a written entry a step further, as M does with P put to 0."""
        row = (b for b in self.boxes if b.slot[:2] == slot[:2] and b.stage == stage.name)
        written = {self.items.of(box.slot) for box in row if box.state == "written"}
        return bool(written and written & self.items.leading_to(slot.cells, self.known))

    def _bearing_out(self) -> dict[Hashable, set[str]]:
        """By item, the stages of the sound lines that are worked from it; "" for an answer."""
        if self._borne_out is None:
            self._borne_out, lines = defaultdict(set), defaultdict(list)
            written = [b for b in self.boxes if b.state == "written" and b.slot.cells]
            sound = {b.line for b in written if b.is_good and not self.items.is_nil(b.slot)}
            for box in written:
                # A slip among good entries is charged once, and not again for what led to it.
                if box.line in sound and not box.unfounded:
                    lines[box.line].append(box)
            for boxes in lines.values():
                first, stage = boxes[0].slot, boxes[0].stage
                final = all(self.items.of(box.slot) in self._answers for box in boxes)
                cells = [cell for box in boxes for cell in box.slot.cells]
                # One entry of a column does not stand for the others that it is worked from.
                axis = 2 if all(box.slot.column == first.column for box in boxes) else 1
                beside = (
                    s for s in self.questions.slots if (s[0], s[axis]) == (first[0], first[axis])
                )
                for item in self.items.leading_to(cells, self.known) - set(
                    map(self.items.of, beside)
                ):
                    same = self.items.stage.get(item) == stage
                    self._borne_out[item].add("" if final and not same else stage)
            for item in self.items.leading_to(self.followed.used, self.known):
                self._borne_out[item].add("cycles")
        return self._borne_out

    def _stand_in(self, slot: Slot) -> list[Box]:
        """The boxes of the number that an answer only repeats: mirrored, or in another unit."""
        cell, questions = slot.cell, self.questions
        while cell and not self._by_item.get(root := int(questions.root[cell])):
            leaves = (leaf.ids for leaf in questions.trace.rule_of(root).leaves())
            sources = [source for source in leaves if questions.kinds[source] != Kind.FIXED]
            same = len(sources) == 1 and _is_conversion(questions.key[[root, sources[0]]])
            cell = sources[0] if same else 0
        return self._by_item[root] if cell else []

    def _answer(self, stage: Stage, share: float) -> StageMark:
        questions, right, missing = self.questions, 0, 0
        asked = {item: s for item, s in self._answers.items() if not self.items.is_nil(s)}
        for item, slot in asked.items():
            boxes = [
                box for box in self._by_item.get(item) or self._stand_in(slot) if box.slot.cells
            ]
            if not any(box.state == "written" for box in boxes):
                missing += 1
                if not boxes and all(box.slot.place != slot.place for box in self.blanks):
                    self.blanks.append(self._blank(slot, stage.name))
                continue
            box = max(boxes, key=lambda box: box.slot.cells[0])
            cell = box.slot.cells[0]
            near = abs(self.values[cell] - questions.key[cell])
            near = near <= self.scheme.answers * questions.scale[cell]
            right += box.verdict == "right" or (box.is_good and bool(near))
        remarks = [f"{missing} of {len(asked)} not given"] * bool(missing)
        wrong = len(asked) - right - missing
        remarks += [f"{wrong} of {len(asked)} wrong"] * bool(wrong)
        return StageMark(stage.name, share * right / max(len(asked), 1), share, remarks)

    def _blank(self, slot: Slot, stage: str) -> Box:
        box = self.empty.get(slot.place) or Box(slot)
        box.verdict, box.stage = "blank", stage
        box.expected = float(self.values[slot.cell]) if slot.cell else box.expected
        return box


def _is_conversion(pair: Array) -> bool:
    """Whether two numbers differ only by a sign or a unit."""
    ratio = abs(pair[0] / pair[1]) if pair[1] else 0.0
    return bool(np.isclose(ratio, [1, 1e2, 1e3, 12, 25.4, 180 / np.pi]).any())


def shares(items: Items, scheme: Scheme, *, whole: bool) -> dict[Stage, float]:
    """The stages that this problem has, each with its part of the TOTAL."""
    questions = items.questions

    def is_set(stage: Stage) -> bool:
        if stage.kind == "answer":
            return not all(map(items.is_nil, questions.answers))
        needed = items.needed[stage.name].values()
        asked = key_of(stage.name) in scheme.stages or any(s.table in scheme.tables for s in needed)
        return (
            bool(needed) and not scheme.answers_only and (stage.kind != "further" or whole or asked)
        )

    stages = list(filter(is_set, questions.trace.stages))
    named = {s: scheme.stages[key] for s in stages if (key := key_of(s.name)) in scheme.stages}
    others = sum(stage.share for stage in stages if stage not in named)
    left = max(TOTAL - sum(named.values()), 0)
    parts = {stage: named.get(stage, left * stage.share / (others or 1)) for stage in stages}
    whole_sum = sum(parts.values()) or 1
    return {stage: TOTAL * part / whole_sum for stage, part in parts.items() if part}
