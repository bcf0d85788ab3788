"""The verdict on each box: right, carried, a slip, blank or unreadable."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tracer.arithmetic import Kind
from tracer.display import entry_text
from tracer.entries import Polynomial, SignWord
from tracer.marking.bounds import Ties
from tracer.marking.boxes import Box, Verdict
from tracer.marking.claims import Claims, cells_of
from tracer.marking.diagnosis import (
    MISCOPIED,
    TENFOLD,
    TENSION,
    UNEXPLAINED,
    WRONG_SUM,
    Diagnoses,
    is_tension,
)
from tracer.marking.questions import Questions
from tracer.marking.scheme import Scheme
from tracer.marking.walk import Walk, Worked
from tracer.rules import Array

RIGHT, CARRIED, SLIP = range(3)
_VERDICTS: tuple[Verdict, ...] = ("right", "carried", "slip")
_SECOND_LOOKS = 4


class Judge:
    """Judges boxes in place. It counts `slips` and `faults` at once; `finish` does the rest.

    `omitted` cells are rows that the student was free to leave out: they count as zero.
    `bare` says that final answers came without their working.
    """

    def __init__(
        self,
        questions: Questions,
        scheme: Scheme,
        boxes: Sequence[Box],
        omitted: Sequence[int] = (),
        *,
        bare: bool = False,
    ) -> None:
        self.questions, self.scheme, self.boxes = questions, scheme, boxes
        self.bare = bare
        self.cells = [box.cell for box in boxes]
        self.claims = claims = Claims(questions, boxes, self.cells)
        self.omitted = list(omitted)
        self.strays = [
            box
            for box, cell in zip(boxes, self.cells, strict=True)
            if not cell and (box.row, box.column) not in box.table.texts
        ]
        self.allowance = claims.allowance + scheme.absolute + questions.noise[claims.cell]
        if bare:
            self.allowance = self.allowance + scheme.answers * questions.scale[claims.cell]
        worded = [
            entry.cell.ids
            for box, cell in zip(boxes, self.cells, strict=True)
            if not cell
            and isinstance(entry := box.table.texts.get((box.row, box.column)), SignWord)
        ]
        self.walk = Walk(questions, max([0, *self.cells, *claims.cell.tolist(), *worded]))
        self.unseen = claims.precision.unseen()
        with np.errstate(all="ignore"):
            self._settle(claims.stands)
        self.slips = int((self.grades == SLIP).sum()) + len(self.strays)
        # Of two readings that are as bad, the one with slips says more to the student.
        self.faults = self.slips + 1.01 * self._count_blanks()

    def _near(self, wanted: Array, spread: Array | float = 0.0) -> Array:
        leeway = self.allowance + spread + self.scheme.relative * abs(wanted)
        near: Array = np.isfinite(wanted) & (abs(self.claims.number - wanted) <= leeway)
        return near

    def _settle(self, stands: Array) -> None:
        """Sets `grades`, `expected` and `spread` by claim, and `own` and `known` by cell."""
        claims, size = self.claims, len(self.questions.key)
        cell, chosen = claims.cell, claims.cell[stands]
        known, numbers, doubts = np.zeros(size, dtype=bool), np.zeros(size), np.zeros(size)
        known[chosen] = known[self.omitted] = True
        numbers[chosen], doubts[chosen] = claims.number[stands], claims.doubt[stands]
        key, ties = self.questions.key, Ties()
        if not self.omitted and (abs(claims.number - key[cell]) <= 1e-12 * abs(key[cell])).all():
            own = Worked(key, doubts, key, doubts)
        else:
            own = self.walk.own(known, numbers, doubts, self.unseen, ties)
        self.own, self.known = own, known
        self.expected = np.where(stands, own.expected[cell], own.values[cell])
        spread = np.where(stands, own.spread[cell], own.errors[cell])
        self.spread = np.where(np.isfinite(spread), spread, 0)
        follows = self._near(self.expected, self.spread)
        for way in (1, -1):
            if ties.met and not follows.all():
                other = self.walk.own(known, numbers, doubts, self.unseen, Ties(way))
                wanted = np.where(stands, other.expected[cell], other.values[cell])
                follows |= self._near(
                    wanted, np.fmax(self.spread, np.nan_to_num(other.spread[cell], posinf=0))
                )
        self.follows = follows
        self.grades: Array = np.full(len(cell), RIGHT)
        if follows.all() and stands is claims.stands:
            return
        leeway = np.full(size, -1.0)
        leeway[chosen] = (self.allowance + self.spread + self.scheme.relative * abs(claims.number))[
            stands
        ]
        leeway[self.omitted] = np.inf
        first = int(cell[~follows].min(initial=size))
        values, expected = self.walk.mended(numbers, leeway, first, own)
        mended = np.where(stands, expected[cell], values[cell])
        right = self._near(mended, self.spread) | self._near(key[cell])
        self.grades = np.where(right, RIGHT, np.where(follows, CARRIED, SLIP))
        if stands is claims.stands and not (self.grades == SLIP).any():
            self.grades[:] = RIGHT  # only rounding set them apart
        if self.strays:
            self._carry_strays(numbers, doubts)

    def _carry_strays(self, numbers: Array, doubts: Array) -> None:
        """A number where none is due is charged there, and not in its column's or group's sum."""
        extra: defaultdict[tuple[str, int], float] = defaultdict(float)
        moved = numbers.copy()
        for box in self.strays:
            extra[box.table.id, box.column] += box.number
            moved[_neighbour(box)] += box.number
        moved[0] = 0
        shifted = self.walk.own(self.known, moved, doubts, self.unseen, Ties()).expected
        for claim in np.flatnonzero(self.grades == SLIP).tolist():
            box, wanted = self.boxes[self.claims.owner[claim]], shifted[self.claims.cell[claim]]
            if box.table.rows[box.row].style == "total":
                wanted = self.expected[claim] + extra[box.table.id, box.column]
            if abs(box.number - wanted) <= 2 * self.allowance[claim] + self.spread[claim]:
                self.grades[claim] = CARRIED

    def _count_blanks(self) -> int:
        cells = np.array(self.cells, dtype=np.intp)
        unclaimed = ~self.questions.nil[cells]
        unclaimed[self.claims.owner] = False
        carried = self.claims.owner[self.grades == CARRIED].tolist()
        return int(unclaimed.sum()) + sum(self.boxes[owner].state == "blank" for owner in carried)

    def _look_again(self) -> None:
        """A slip made in copying out is not carried on, though others in the same table are."""
        stands, tried = self.claims.stands, set[int]()
        for _ in range(_SECOND_LOOKS):
            slips = np.flatnonzero(self.grades == SLIP)
            order = slips[self.claims.cell[slips].argsort()].tolist()
            # Only a slip that a later one reads can be the cause of it.
            claim = next(
                (c for c in order[:-1] if c not in tried and self._is_read(c, order)), None
            )
            if claim is None:
                return
            tried.add(claim)
            before = dict(vars(self))
            fewer = stands.copy()
            fewer[claim] = False
            self._settle(fewer)
            if (self.grades == SLIP).sum() < len(slips):
                stands = fewer
            else:
                vars(self).update(before)

    def _is_read(self, claim: int, slips: Sequence[int]) -> bool:
        trace, cell = self.questions.trace, self.claims.cell
        last = trace.step_of(int(cell[slips[-1]]))
        return bool(self.claims.stands[claim] and cell[claim] < last.start)

    def finish(self) -> None:
        with np.errstate(all="ignore"):
            self._look_again()
            self._give_verdicts()
            self._withhold()
        self._give_marks()

    def _give_verdicts(self) -> None:
        claims, boxes, trace = self.claims, self.boxes, self.questions.trace
        worst = np.full(len(boxes), -1)
        np.maximum.at(worst, claims.owner, self.grades)
        expected = self.own.expected[self.cells].tolist()
        # A blank is as good as a tiny number only in working that goes on past it.
        reached = {b.table.id: b.row for b in boxes if b.state == "written" and not self.bare}
        for box, cell, grade, value in zip(
            boxes, self.cells, worst.tolist(), expected, strict=True
        ):
            if box.state != "written":
                passed = box.row <= reached.get(box.table.id, -1)
                box.verdict = "right" if grade == RIGHT and passed else box.state
            else:
                box.verdict = _VERDICTS[grade]  # a stray has no claim, and so is a slip
            entry = None if cell else box.table.texts.get((box.row, box.column))
            box.expected = value
            if cell and box.state == "blank" and math.isnan(value):
                box.verdict = "right"  # by their own numbers there is none
            if isinstance(entry, SignWord):
                self._judge_words(box, entry)
            elif entry is not None and box.verdict != "right":
                values = self.own.values.copy()
                own = claims.owner == boxes.index(box)
                values[claims.cell[own]] = self.expected[own]
                box.expected = entry_text(trace, entry, np.nan_to_num(values))
        diagnoses = Diagnoses(trace, self.own.values, self.known)
        for claim in np.flatnonzero(self.grades == SLIP).tolist():
            box, cell = boxes[claims.owner[claim]], int(claims.cell[claim])
            if box.state == "written" and box.diagnosis in ("", UNEXPLAINED):
                leeway = self.allowance[claim] + self.spread[claim]
                box.diagnosis = (
                    diagnoses.name(box, cell, claims.number[claim], self.expected[claim], leeway)
                    if cell
                    else UNEXPLAINED
                )
        for box in self.strays:
            box.diagnosis = box.diagnosis or "nothing belongs in this cell"
        self._charge_once(diagnoses)

    def _charge_once(self, diagnoses: Diagnoses) -> None:
        """A wrong number that was not handed in, such as a storey moment, spoils every cycle."""
        claims, seen = self.claims, set[tuple[str, int]]()
        slips = np.flatnonzero(self.grades == SLIP)
        for claim in slips[claims.cell[slips].argsort()].tolist():
            box, cell = self.boxes[claims.owner[claim]], int(claims.cell[claim])
            if box.verdict != "slip" or not box.table.rows[box.row].cycle:
                continue
            leeway = self.allowance[claim] + self.spread[claim]
            found = diagnoses.explaining(cell, claims.number[claim], self.expected[claim], leeway)
            causes = {(words, step.start) for words, step in found if step.stop <= cell}
            if causes & seen:
                self.grades[claim], box.verdict, box.diagnosis = CARRIED, "carried", ""
            seen |= causes

    def _judge_words(self, box: Box, sense: SignWord) -> None:
        cell, questions = sense.cell.ids, self.questions
        own, key = float(self.own.values[cell]), float(questions.key[cell])
        small = max(sense.tolerance, questions.place[cell] / 2)
        box.expected = sense.words(own)

        def agrees(value: float, doubt: float) -> bool:
            return abs(value) <= doubt or value * box.number > 0

        if box.state != "written":
            if box.state == "blank" and own != key and not box.expected:
                box.verdict = "right"
            return
        if not box.number if abs(key) <= sense.tolerance else agrees(key, small):
            box.verdict = "right"
        elif box.expected == sense.words(box.number) and abs(own - key) > small:
            box.verdict = "carried" if self.slips else "right"
        elif agrees(own, self.own.errors[cell]) and own != key:
            box.verdict = "right"
        else:
            box.verdict = "slip"
            box.diagnosis = TENSION if is_tension(sense) else "wrong sense"

    def _withhold(self) -> None:
        """Nothing is earned by carrying on from zeros, or from numbers of another problem."""
        questions, claims = self.questions, self.claims
        carried = [box for box in self.boxes if box.verdict == "carried"]
        if not carried:
            return
        filled = {(b.table.id, b.row) for b in self.boxes if b.number or b.coefficients}
        begun = {id for id, _ in filled}
        for box in carried:
            cycling = box.table.rows[box.row].cycle is not None
            box.unfounded = (
                (box.table.id, box.row) not in filled if cycling else box.table.id not in begun
            )
        wrong = np.array(
            [
                grade == SLIP
                and self.boxes[owner].diagnosis in ("", UNEXPLAINED, WRONG_SUM, MISCOPIED, TENFOLD)
                for owner, grade in zip(claims.owner.tolist(), self.grades.tolist(), strict=True)
            ]
        )
        if len(set(claims.owner[wrong].tolist())) < 2:
            return
        # The first cells are those worked straight from the problem, such as fixed-end moments.
        first = claims.stands & ~self.walk.after(self.known)[claims.cell]
        first &= wrong | ~questions.nil[claims.cell]
        if (loaded := first & (questions.kinds[claims.cell] == Kind.VALUE)).any():
            first = loaded
        tables = np.array([self.boxes[owner].table.id for owner in claims.owner.tolist()])
        baseless = np.zeros(len(questions.key), dtype=bool)
        for table in set(tables[first & wrong].tolist()):
            own = first & (tables == table)
            if (own & wrong).sum() > max(own.sum() / 2, 1):
                baseless[claims.cell[(tables == table) & (self.grades != RIGHT)]] = True
        if baseless.any():
            baseless |= self.walk.after(baseless)
            for owner in claims.owner[baseless[claims.cell]].tolist():
                self.boxes[owner].unfounded = self.boxes[owner].verdict == "carried"
            for box in carried:
                entry = box.table.texts.get((box.row, box.column))
                box.unfounded |= isinstance(entry, SignWord) and bool(baseless[entry.cell.ids])

    def _give_marks(self) -> None:
        scheme, nils = self.scheme, self.questions.nil[self.cells].tolist()
        for box, cell, nil in zip(self.boxes, self.cells, nils, strict=True):
            weight = scheme.weight(box.table.id, box.table.rows[box.row].step)
            if not cell:
                nil = self._is_nil(box)
            if nil:
                if box.state == "blank":
                    box.verdict = ""
                box.earned = -weight if box.verdict == "slip" else 0.0
                continue
            box.weight = weight
            if box.verdict == "right":
                box.earned = weight
            elif box.verdict == "carried" and not box.unfounded:
                box.earned = weight * scheme.carried

    def _is_nil(self, box: Box) -> bool:
        entry, questions = box.table.texts.get((box.row, box.column)), self.questions
        if isinstance(entry, Polynomial):
            return bool(questions.nil[list(cells_of(entry).values())].all())
        return not isinstance(entry, SignWord) or bool(questions.nil[entry.cell.ids])


def _neighbour(box: Box) -> int:
    """A cell in the box's row under the same spanner, such as a joint; 0 if there is none."""
    spanners, cells = box.table.heading.spanners, box.table.grid[box.row].tolist()
    pairs = zip(cells, spanners, strict=False)
    return next((cell for cell, name in pairs if cell and name == spanners[box.column]), 0)
