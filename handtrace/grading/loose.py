"""Numbers and functions that stand by themselves, such as `k = 0.587` or `ΔC = 7.91 mm`."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import Protocol

import numpy as np

from handtrace.grading.filling import agreement, stated_factor
from handtrace.grading.fits import Pairs
from handtrace.grading.names import is_pair
from handtrace.grading.targets import Targets
from tracer.marking.boxes import Box, Slot
from tracer.marking.diagnosis import plain_slip
from tracer.marking.judge import Judge
from tracer.marking.script import Entry, Line
from tracer.rules import Array

_MOST_STRAYS, _MOST_CAUSES = 4, 12  # that are tried for one another


class Matched(Protocol):
    """What has been matched so far."""

    targets: Targets
    boxes: list[Box]
    filled: set[object]
    taken: set[object]
    missing: set[object]

    @property
    def judge(self) -> Judge: ...

    def is_marked(self, slot: Slot) -> bool: ...

    def add(self, pairs: Pairs, factor: float) -> None: ...


class Loose:
    def __init__(self, matched: Matched, entries: Sequence[Entry], lines: Sequence[Line]) -> None:
        self.matched, self.entries, self.lines = matched, entries, lines
        self.targets, self.questions = matched.targets, matched.targets.questions

    @cached_property
    def _keys(self) -> dict[Entry, str]:
        """The names of the entries that stand in tables."""
        tabled = (line for line in self.lines if len(line.numbers) > 2)
        return {entry: key for line in tabled for key, entry in line.entries.items()}

    @cached_property
    def alone(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.number and entry not in self._keys]

    @cached_property
    def _open(self) -> list[Slot]:
        """What no entry has been found for: what the stages need, then side working."""
        matched, items = self.matched, self.targets.items
        answers = {slot.place for slot in self.questions.answers}
        done = {items.of(box.slot) for box in matched.boxes}
        slots = [
            slot
            for slot in self.questions.slots
            if slot.id not in matched.filled and slot.cells and not items.is_nil(slot)
            if (slot.place in answers or items.of(slot) not in done) and matched.is_marked(slot)
        ]
        return sorted(
            slots, key=lambda slot: (slot.place not in answers, not items.is_needed(slot))
        )

    def _numbers(
        self, slot: Slot, entries: Sequence[Entry], sizes: Array, room: Array
    ) -> Iterator[tuple[Entry, float]]:
        """The entries that are the slot's number in some unit and sign, each with that factor."""
        own, cell = self.matched.judge.outcome.own, slot.cell
        factors = np.array([*self.targets.factors(slot), 100.0])[:, None]
        for value, error in ((own.values[cell], own.errors[cell]), (self.questions.key[cell], 0)):
            spread = factors * min(error, 0.015 * abs(value))
            for which, place in np.argwhere(abs(sizes - factors * abs(value)) <= room + spread):
                entry, factor = entries[place], float(factors[which, 0])
                stated = entry.unit and stated_factor(entry, self.questions.unit(slot))
                if abs(factor / stated - 1) < 1e-6 if stated else which + 1 < len(factors):
                    yield entry, factor if (entry.number or 0) * value > 0 else -factor

    def _functions(self, slot: Slot) -> Iterator[tuple[Entry, float]]:
        own = self.matched.judge.outcome.own
        for entry in self._worded:
            for sign in (1.0, -1.0):
                if agreement(self.targets, slot, entry, sign, own.values, own.errors) == 1:
                    yield entry, sign

    @cached_property
    def _worded(self) -> list[Entry]:
        """Entries that could be functions."""
        texts = (entry for entry in self.entries if type(entry.value) is str)
        return [e for e in texts if (e.number is None or e.label in e.value) and e.value[:1] != "#"]

    def is_answer(self, entry: Entry) -> bool:
        """Whether it is the one final answer, as that follows from the working."""
        answers, sizes = self.questions.answers, _sizes([entry])
        return len(answers) == 1 and any(self._numbers(answers[0], [entry], *sizes))

    def take_right(self, *, in_tables: bool = False) -> bool:
        matched, items, found = self.matched, self.targets.items, []
        entries = [e for e in self.entries if e.number] if in_tables else self.alone
        sizes = _sizes(entries)
        for order, slot in enumerate(filter(items.is_needed, self._open)):
            equal = self._numbers(slot, entries, *sizes) if slot.cell else self._functions(slot)
            for entry, factor in equal:
                key, name = self._keys.get(entry, ""), self.targets.every_name.find(entry.label)
                called = bool(name and name.key in slot[1:3]) or key in slot[1:3]
                # Among so many, only its name can tell whose it is.
                if not called and (is_pair(key) or self.targets.of[slot.place].of_ends):
                    continue
                if self._is_anothers(slot, entry):
                    continue
                stated = entry.unit or _is_over_stiffness(entry)
                telling = entry.decimals or abs(factor) in self.targets.rigidities
                if abs(factor) == 1 or stated or (entry.label and telling) or called:
                    merit = not called, abs(factor) != 1, factor < 0, order, -entry.row
                    found.append((merit, slot, entry, factor))
        count, done = len(matched.boxes), set[object]()
        for _, slot, entry, factor in sorted(found, key=lambda each: each[0]):
            if entry.place not in matched.taken and items.of(slot) not in done:
                matched.add([(slot, entry)], factor)
                done.add(items.of(slot))
        return len(matched.boxes) > count

    def _is_anothers(self, slot: Slot, entry: Entry) -> bool:
        """Whether it stands against the name of another member or portion than the slot's."""
        target = self.targets.of[slot.place]
        lines = (line for line in self.lines if len(line.numbers) > 1)
        keys = (key for line in lines for key, its in line.entries.items() if its is entry)
        pairs = list(filter(is_pair, keys))
        return bool(pairs) and not any(
            target.slot(key) is slot or key in slot[1:3] for key in pairs
        )

    def take_wrong(self, before: int) -> bool:
        """A wrong entry, for a cell `before` this, is known by its name or by how it is wrong."""
        own, items = self.matched.judge.outcome.own, self.targets.items
        found = []
        slots = (
            s for s in self._open if items.of(s) in self.matched.missing and max(s.cells) < before
        )
        for slot in sorted(slots, key=lambda slot: max(slot.cells)):
            for entry in self.alone if slot.cell else self._worded:
                if slot.cell:
                    likeness = (entry.label or entry.unit) and self._likeness(slot, entry)
                else:
                    share = agreement(self.targets, slot, entry, 1, own.values, own.errors)
                    likeness = share if share and share >= 0.5 else 0
                found += [(likeness, slot, entry)] if likeness else []
            if found:
                likeness, slot, entry = max(reversed(found), key=lambda each: each[0])
                answers = (s for s in self.questions.answers if slot.cell and s in self._open)
                slot = next((s for s in answers if self._likeness(s, entry) > likeness), slot)
                unit = stated_factor(entry, self.questions.unit(slot))
                if _is_over_stiffness(entry):
                    unit = next(iter(self.targets.rigidities), unit)
                self.matched.add([(slot, entry)], unit or 1.0)
                return True
        return False

    def take_cause(self, strays: Sequence[Entry]) -> bool:
        """A wrong number of side working, such as a reaction, from which some slips follow."""
        judge, items = self.matched.judge, self.targets.items
        claims, outcome = judge.claims, judge.outcome
        wrong = claims.cell[~outcome.follows]
        strays = [entry for entry in strays if entry in self.alone][:_MOST_STRAYS]
        if not len(wrong) or not strays:
            return False
        sources = items.leading_to(wrong.tolist(), outcome.known)
        slots = [s for s in self._open if s.cell and items.of(s) in sources]
        slots = [s for s in slots if not self.targets.of[s.place].of_ends][-_MOST_CAUSES:]
        leeway = judge.allowance + outcome.spread + 0.005 * abs(claims.number)
        best: tuple[float, Pairs, float] = len(wrong), [], 1.0
        for slot, entry, sign in product(slots, strays, (1.0, -1.0)):
            number, last = sign * (entry.number or 0), int(claims.cell.max())
            due = judge.walk.with_change(outcome.own, outcome.known, slot.cell, number, last)
            left = (abs(claims.number - due[claims.cell]) > leeway)[judge.stands].sum()
            # Of numbers that would do as well, it is likeliest to be meant for the nearest.
            gap = (
                abs(number / outcome.own.values[slot.cell] - 1)
                if self.questions.key[slot.cell]
                else 9
            )
            if left < len(wrong) and (cost := left - 1 / (2 + gap)) < best[0]:
                best = cost, [(slot, entry)], sign
        if best[1]:
            self.matched.add(*best[1:])
        return bool(best[1])

    def _likeness(self, slot: Slot, entry: Entry) -> float:
        targets, judge, name = (
            self.targets,
            self.matched.judge,
            self.targets.every_name.find(entry.label),
        )
        target = targets.of[slot.place]
        single = len(target.slots) == 1
        keyed = name is not None and any(t.slot(name.key) is slot for t in targets.all)
        if not (single or keyed):
            return 0
        called = targets.is_called(
            slot, target.heading, name.prefix if name and keyed else entry.label
        )
        wrongs = (wrong for _, wrong in judge.diagnoses.mistaken(slot.cell))
        value = float(judge.outcome.own.values[slot.cell])
        usual = any(map(entry.is_about, wrongs)) or bool(plain_slip(entry.number or 0, value, 0))
        # A number with the answer's kind of unit, at the foot of the working, is meant for it.
        is_last = entry is self.alone[-1] and [slot] == self.questions.answers
        meant = is_last and bool(
            stated_factor(entry, self.questions.unit(slot)) or _is_over_stiffness(entry)
        )
        return 2 * bool(called or (keyed and name and not name.prefix)) + usual + meant


def _is_over_stiffness(entry: Entry) -> bool:
    """As `320/EI` is."""
    return "/E" in str(entry.value)


def _sizes(entries: Sequence[Entry]) -> tuple[Array, Array]:
    """The size of each number, and how far off it may be."""
    sizes = np.array([abs(entry.number or 0) for entry in entries])
    return sizes, 0.004 * sizes + 0.51 * np.array([entry.last_place for entry in entries])
