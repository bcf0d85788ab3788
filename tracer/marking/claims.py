"""A student's boxes as claims on cells: one for a number, one for each coefficient."""

from collections.abc import Sequence

import numpy as np

from tracer.arithmetic import Kind
from tracer.entries import Polynomial
from tracer.marking.boxes import Box, Coefficients, Powers
from tracer.marking.precision import Precision
from tracer.marking.questions import Questions
from tracer.rules import Array


class Claims:
    """Arrays by claim. `owner` is the box's place in the list. A blank box claims zero.

    A claim that `stands` is the number that later rules read. Others repeat a cell that stands
    elsewhere, as the coefficients of an equation often do. `unit` is the last place of the
    student's cycles, if they have any.
    """

    def __init__(self, questions: Questions, boxes: Sequence[Box], unit: float) -> None:
        owners = [n for n, box in enumerate(boxes) if box.slot.cell and box.state != "unreadable"]
        plain, tables = [boxes[number] for number in owners], dict[str, int]()
        self.owner: Array = np.array(owners, dtype=np.intp)
        self.cell: Array = np.array([box.slot.cell for box in plain], dtype=np.intp)
        self.number: Array = np.array([box.number for box in plain], dtype=float)
        self.precision = Precision(
            questions,
            self.cell,
            self.number,
            np.array([box.decimals for box in plain], dtype=float),
            np.array([tables.setdefault(box.slot.table, len(tables)) for box in plain], np.intp),
            unit,
        )
        self.allowance, self.doubt = self.precision.allowance, self.precision.doubt
        self.stands: Array = np.zeros(len(owners), dtype=bool)
        self.stands[np.unique(self.cell, return_index=True)[1]] = True
        self._add_coefficients(questions, boxes)

    def _add_coefficients(self, questions: Questions, boxes: Sequence[Box]) -> None:
        trace, rows = questions.trace, []
        taken = {0, *self.cell.tolist()}
        for owner, box in enumerate(boxes):
            if box.coefficients is None:
                continue
            assert isinstance(box.slot.shown, Polynomial)
            cells, written = box.slot.terms, box.coefficients
            key = {powers: float(questions.key[cell]) for powers, cell in cells.items()}
            scale = multiple(written, key) if "=" in box.slot.shown.suffix else 1.0
            for powers in cells | written:
                cell = cells.get(powers, 0)
                number, error = (part * scale for part in written.get(powers, (0.0, 0.0)))
                allowance = 2 * abs(error) + (0 if number else questions.place[cell] / 2)
                given = trace.shown[cell] or questions.kinds[cell] >= Kind.INPUT
                stands = (questions.open[cell] or not given) and cell not in taken
                doubt = min(abs(error), abs(number - questions.key[cell]))
                rows.append((owner, cell, number, allowance, doubt, stands))
                taken.add(cell)
        if rows:
            names = ("owner", "cell", "number", "allowance", "doubt", "stands")
            for name, column in zip(names, zip(*rows, strict=True), strict=True):
                old = getattr(self, name)
                setattr(self, name, np.concatenate((old, np.array(column, dtype=old.dtype))))


def multiple(written: Coefficients, key: dict[Powers, float]) -> float:
    """An equation may be multiplied through: the factor that makes most of its terms agree."""
    shared = [p for p, (number, _) in written.items() if number and key.get(p)]
    pairs = sorted(((*written[p], key[p]) for p in shared), key=lambda t: abs(t[1] / t[0]))

    def agreeing(scale: float) -> int:
        return sum(abs(scale * n - k) <= 2 * abs(scale) * e + 0.002 * abs(k) for n, e, k in pairs)

    best = max([1.0, -1.0, *(k / n for n, _, k in pairs)], key=agreeing)
    return best if agreeing(best) >= min(2, len(pairs)) else 1.0
