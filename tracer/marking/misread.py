"""Slips that are the right working of a wrong problem, and working that stands on nothing."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tracer.arithmetic import Kind
from tracer.marking.boxes import Box
from tracer.marking.diagnosis import MISCOPIED, TENFOLD, UNEXPLAINED, WRONG_SUM
from tracer.marking.judge import Judge
from tracer.numbers import significant
from tracer.rules import Array

_MOST_INPUTS = 60
_NO_REASON = (UNEXPLAINED, WRONG_SUM, MISCOPIED, TENFOLD)


class Misread(NamedTuple):
    """A number of the problem, and the one that the student's working has in its place."""

    name: str
    given: float
    used: float


def is_unexplained(box: Box) -> bool:
    return box.verdict == "slip" and box.diagnosis in _NO_REASON


def find_misread(judge: Judge) -> list[Misread]:
    """Name the slips that one changed load explains, and list the loads that got other sizes."""
    claims, questions, outcome, found = judge.claims, judge.questions, judge.outcome, []
    boxes = [judge.boxes[owner] for owner in claims.owner.tolist()]
    # A load that was left out may leave its cells empty.
    wrong = ~outcome.follows & np.array([not box.known for box in boxes], dtype=bool)
    if not wrong.any():
        return []
    last = int(claims.cell[wrong].max())
    leeway = judge.allowance + outcome.spread + 0.003 * abs(claims.number)
    for cell, words in list(questions.trace.loads.items())[:_MOST_INPUTS]:
        without = judge.walk.with_change(outcome.own, outcome.known, cell, 0.0, last)[claims.cell]
        part = outcome.expected - without  # what the load adds to each claim
        moved = (abs(part) > 2 * leeway) & (claims.cell <= last) & judge.stands
        for share in _shares(claims.number - without, part, moved & wrong):
            fits = abs(claims.number - without - share * part) <= leeway
            own = [boxes[n] for n in np.flatnonzero(moved & wrong & fits).tolist()]
            if (moved & ~fits).sum() > moved.sum() / 5 or len(own) < 1 + bool(share):
                continue
            if len(own) == 1 and not is_unexplained(own[0]):
                continue  # one number is too little to overturn a plainer reason
            size, name = float(questions.key[cell]), questions.trace.step_of(cell).name(cell)
            used = float(f"{share * size:.3g}")
            if share not in (0, -1) and abs(float(f"{used:.2g}") * 2 - used * 2) > 0.002 * abs(
                used
            ):
                continue  # nobody was set such a load: the slips only happen to agree
            if share == 0:
                said = f"{words} {name} ignored"
            elif share == -1:
                said = f"{words} {name} taken the wrong way"
            else:
                said = f"worked with {name} = {significant(used, 4)}, for {significant(size, 4)}"
                found.append(Misread(name, size, used))
            for box in own:
                box.diagnosis, box.cause = said, said
                box.known = box.throughout = share in (0, -1)
            wrong &= ~(moved & fits)
            break
    return found


def _shares(numbers: Array, parts: Array, chosen: Array) -> Iterator[float]:
    """Multiples of a load that might give some numbers: none of it, its reverse, or their own."""
    if chosen.any():
        largest = np.flatnonzero(chosen)[abs(parts[chosen]).argmax()]
        yield from (0.0, -1.0, float(numbers[largest] / parts[largest]))


def withhold(judge: Judge, moves: Sequence[Box], starts: Array) -> bool:
    """Nothing is earned by carrying on from a line that is mostly wrong for no known reason.

    `moves` are worked from the cells `starts`. Returns whether there is such a line.
    """
    questions, lines = judge.questions, defaultdict[Hashable, list[Box]](list)
    for box in judge.boxes:
        if box.slot.cells and (box.verdict == "slip" or not questions.nil[box.slot.cells].all()):
            lines[box.line].append(box)
    baseless = np.zeros(len(questions.key), dtype=bool)
    for boxes in lines.values():
        wrong = [b for b in boxes if b.verdict in ("slip", "blank") and _has_no_reason(b)]
        if len({box.cause or box for box in wrong}) > 1 and 2 * len(wrong) > len(boxes):
            for box in wrong:
                box.unfounded = True
                baseless[box.slot.cells] = questions.kinds[box.slot.cells] < Kind.INPUT
    if not baseless.any():
        return False
    baseless |= judge.walk.after(baseless)
    for box in judge.boxes:
        box.unfounded |= box.verdict == "carried" and bool(baseless[box.slot.cells].any())
    for box in moves if baseless[starts].any() else ():
        box.unfounded = box.verdict == "carried"
    return True


def _has_no_reason(box: Box) -> bool:
    return not box.known and box.diagnosis != "wrong sign"
