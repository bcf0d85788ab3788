"""The verdict on each box that stands on the trace: right, carried, a slip, blank or unreadable."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tracer.display import entry_text
from tracer.entries import Polynomial, SignWord
from tracer.marking.bounds import Ties
from tracer.marking.boxes import Box, Verdict
from tracer.marking.claims import Claims
from tracer.marking.diagnosis import COPIED, UNEXPLAINED, Diagnoses
from tracer.marking.moves import Settled
from tracer.marking.questions import Questions
from tracer.marking.scheme import Scheme
from tracer.marking.walk import Walk, Worked
from tracer.rules import Array

RIGHT, CARRIED, SLIP = range(3)
_VERDICTS: tuple[Verdict, ...] = ("right", "carried", "slip")
_SECOND_LOOKS = 4


class Outcome(NamedTuple):
    """`own` and `known` are by cell, and the rest by claim."""

    own: Worked
    known: Array
    expected: Array
    spread: Array
    follows: Array
    grades: Array

    @property
    def slips(self) -> int:
        return int((self.grades == SLIP).sum())


class Judge:
    """Works the trace on a student's numbers. `finish` then gives the boxes their verdicts.

    `settled` is what their cycles hand on, and `unit` the last place that those are worked to.
    """

    def __init__(
        self,
        questions: Questions,
        scheme: Scheme,
        boxes: Sequence[Box],
        settled: Mapping[int, Settled],
        unit: float = 0.0,
    ) -> None:
        self.questions, self.scheme, self.boxes, self.settled = questions, scheme, boxes, settled
        self.claims = claims = Claims(questions, boxes, unit)
        self.allowance = claims.allowance + scheme.absolute + questions.noise[claims.cell]
        self._answers = np.isin(claims.cell, [slot.cell for slot in questions.answers])
        if (self._answers.all() or questions.reader) and not settled:  # they have no working
            self.allowance += self._answers * scheme.answers * questions.scale[claims.cell]
        self.walk, self._unseen = Walk(questions), claims.precision.unseen()
        self.stands: Array = claims.stands & ~np.isin(claims.cell, list(settled))
        self._flawed = [cell for cell, (value, true, _) in settled.items() if value != true]
        self.outcome = self._work(self.stands)

    @cached_property
    def diagnoses(self) -> Diagnoses:
        return Diagnoses(self.questions.trace, self.outcome.own.values, self.outcome.known)

    def _near(self, wanted: Array, spread: Array | float = 0.0) -> Array:
        leeway = self.allowance + spread + self.scheme.relative * abs(wanted)
        near: Array = np.isfinite(wanted) & (abs(self.claims.number - wanted) <= leeway)
        return near

    @np.errstate(all="ignore")
    def _work(self, stands: Array) -> Outcome:
        claims, key = self.claims, self.questions.key
        cell, chosen, handed = claims.cell, claims.cell[stands], list(self.settled)
        known, numbers, doubts = np.zeros(len(key), bool), np.zeros(len(key)), np.zeros(len(key))
        known[chosen] = known[handed] = True
        numbers[chosen], doubts[chosen] = claims.number[stands], claims.doubt[stands]
        numbers[handed], trues, doubts[handed] = np.reshape(list(self.settled.values()), (-1, 3)).T
        ties = Ties()
        own = self.walk.own(known, numbers, doubts, self._unseen, ties)
        expected = np.where(stands, own.expected[cell], own.values[cell])
        spread = np.nan_to_num(np.where(stands, own.spread[cell], own.errors[cell]), posinf=0)
        follows = self._near(expected, spread)
        for way in (1, -1):
            if (cell[~follows] >= ties.first).any():
                other = self.walk.own(known, numbers, doubts, self._unseen, Ties(way))
                wanted = np.where(stands, other.expected[cell], other.values[cell])
                wider = np.fmax(spread, np.nan_to_num(other.spread[cell], posinf=0))
                follows |= self._near(wanted, wider)
        flawed = self._flawed
        grades = np.full(len(cell), RIGHT)
        if flawed or not follows.all() or stands is not self.stands:
            leeway = np.full(len(key), -1.0)
            room = self.allowance + spread + self.scheme.relative * abs(claims.number)
            leeway[chosen], leeway[handed], numbers[handed] = room[stands], np.inf, trues
            first = min([len(key), *cell[~follows].tolist(), *flawed])
            values, due = self.walk.mended(numbers, leeway, first, own)
            mended = np.where(stands, due[cell], values[cell])
            # The key is no guide to what follows from a trial sway of the student's own.
            alike = abs(mended - key[cell]) <= 0.05 * self.questions.scale[cell]
            right = self._near(mended, spread) | (alike & self._near(key[cell]))
            grades = np.where(right, RIGHT, np.where(follows, CARRIED, SLIP))
            if stands is self.stands and not flawed and not (grades == SLIP).any():
                grades[:] = RIGHT  # only rounding set them apart
        return Outcome(own, known, expected, spread, follows, grades)

    def _look_again(self) -> None:
        """A slip made in copying out is not carried on, though others in the same table are."""
        stands, tried, cell = self.stands, set[int](), self.claims.cell
        for _ in range(_SECOND_LOOKS):
            slips = np.flatnonzero(self.outcome.grades == SLIP)
            if len(slips) < 2:
                return
            # Only a slip that a later one reads can be the cause of it.
            last = self.questions.trace.step_of(int(cell[slips].max())).start
            order = slips[cell[slips].argsort()].tolist()
            claim = next((c for c in order if c not in tried and stands[c] and cell[c] < last), -1)
            if claim < 0:
                return
            tried.add(claim)
            fewer = stands.copy()
            fewer[claim] = False
            if (outcome := self._work(fewer)).slips < len(slips):
                stands, self.outcome = fewer, outcome

    def finish(self) -> None:
        self._look_again()
        vars(self).pop("diagnoses", None)
        claims, outcome = self.claims, self.outcome
        grades, copied = outcome.grades.copy(), self._answers & ~outcome.follows
        if (grades == CARRIED).any() or outcome.slips > 2:
            copied &= grades == RIGHT
            grades[copied] = SLIP
        else:
            copied[:] = False
        worst = np.full(len(self.boxes), RIGHT)
        np.maximum.at(worst, claims.owner, grades)
        for number, (box, grade) in enumerate(zip(self.boxes, worst.tolist(), strict=True)):
            box.known = box.throughout = box.unfounded = False
            box.cause, box.expected = None, float(outcome.own.expected[box.slot.cell])
            box.verdict = _VERDICTS[grade] if box.state == "written" else box.state
            if box.state == "blank" and grade == RIGHT:
                box.verdict = ""
            if box.state != "unreadable":
                box.diagnosis = ""
            if isinstance(box.slot.shown, SignWord):
                self._judge_words(box, box.slot.shown)
            elif isinstance(box.slot.shown, Polynomial) and not box.slot.cell and not box.is_good:
                values, own = outcome.own.values.copy(), claims.owner == number
                values[claims.cell[own]] = outcome.expected[own]
                values = np.nan_to_num(values, posinf=0, neginf=0) * box.factor
                box.expected = entry_text(self.questions.trace, box.slot.shown, values)
        for claim in np.flatnonzero(grades == SLIP).tolist():
            self._name(claim, copied=bool(copied[claim]))
        self._find_habits()

    def leeway(self, claim: int) -> float:
        return float(self.allowance[claim] + self.outcome.spread[claim])

    def _name(self, claim: int, *, copied: bool) -> None:
        box, cell = self.boxes[self.claims.owner[claim]], int(self.claims.cell[claim])
        if box.state != "written" or box.known:
            return
        if not cell:  # a term that does not belong in the function
            box.diagnosis = UNEXPLAINED
            return
        case = cell, self.claims.number[claim], self.outcome.expected[claim], self.leeway(claim)
        words = COPIED if copied else self.diagnoses.known_mistake(*case)
        box.diagnosis, box.known = words or self.diagnoses.other_slip(*case), bool(words)
        box.cause = int(self.questions.root[cell])  # the same number, written twice

    def _find_habits(self) -> None:
        """A known mistake is an error of concept if it is made in most places that it could be."""
        claims, expected = self.claims, self.outcome.expected
        for line, words in {(box.line, box.diagnosis) for box in self.boxes if box.known}:
            could = set()
            for claim, owner in enumerate(claims.owner.tolist()):
                if self.boxes[owner].line == line and (cell := int(claims.cell[claim])):
                    wrongs = (x for w, x in self.diagnoses.mistaken(cell) if w == words)
                    if any(abs(x - expected[claim]) > self.leeway(claim) for x in wrongs):
                        could.add(owner)
            made = [box for box in self.boxes if (box.line, box.diagnosis) == (line, words)]
            for box in made:
                box.throughout = 2 * len(made) > len(could)

    def _judge_words(self, box: Box, sense: SignWord) -> None:
        cell, questions, worked = sense.cell.ids, self.questions, self.outcome.own
        own, key = float(worked.values[cell]), float(questions.key[cell])
        small = max(sense.tolerance, questions.place[cell] / 2)
        box.expected = sense.words(own)

        def agrees(value: float, doubt: float) -> bool:
            return abs(value) <= doubt or value * box.number > 0

        if box.state != "written":
            return
        if not box.number if abs(key) <= sense.tolerance else agrees(key, small):
            box.verdict = "right"
        elif box.expected == sense.words(box.number) and abs(own - key) > small:
            box.verdict = "carried" if self.outcome.slips or self._flawed else "right"
        elif agrees(own, worked.errors[cell]) and own != key:
            box.verdict = "right"
        else:
            box.verdict = "slip"
            wrongs = self.diagnoses.known_mistake(cell, -own, own, 1e-6 * abs(own))
            box.diagnosis, box.cause = wrongs or "wrong sense", int(questions.root[cell])
