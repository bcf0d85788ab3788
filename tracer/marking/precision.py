"""The precision that a student works to, read from the decimals that they wrote."""

import math

import numpy as np

from tracer.arithmetic import ROUNDED, Kind
from tracer.marking.questions import Questions
from tracer.rules import Array

_ENOUGH = 8  # entries from which one table's own habit can be told
_UNSEEN_SHARE = 0.01  # of a table's largest: how far working that was not handed in may drift
_UNSEEN_FIGURES = 0.001


class Precision:
    """`allowance` is by number written. The other arrays are by cell of the trace.

    A spreadsheet stores 60.00 as 60, so a number's own decimals say little: its table's habit
    sets the unit, and its own decimals count only where they leave two or three figures.
    """

    def __init__(
        self,
        questions: Questions,
        cells: Array,
        numbers: Array,
        decimals: Array,
        tables: Array,
        of_cycles: float,
    ) -> None:
        self.questions = questions
        key, kinds, place = questions.key[cells], questions.kinds[cells], questions.place[cells]
        own = 10.0 ** -np.clip(decimals, -20, 20)
        first = _first_figure(abs(numbers))
        by_figures = np.minimum(own, first / np.where(decimals > 0, 10, 100))
        written = numbers != 0
        # A round number that is exactly right was not rounded.
        telling = written & ((numbers != key) | (decimals > 3))

        self.units = np.zeros(len(Kind))
        habit = np.zeros(len(cells))
        for kind in ROUNDED:
            chosen = kinds == kind
            self.units[kind] = self._unit(kind, decimals, written & chosen, telling & chosen)
            if kind == Kind.VALUE and of_cycles and not (telling & chosen).any():
                self.units[kind] = of_cycles
            habit[chosen] = self.units[kind]
        moments = kinds == Kind.VALUE
        counts = np.bincount(tables[moments & written])
        for table in np.flatnonzero(counts >= _ENOUGH).tolist() if len(counts) > 1 else ():
            chosen = moments & (tables == table)
            habit[chosen] = self._unit(Kind.VALUE, decimals, written & chosen, telling & chosen)
        if not place.all():
            column = np.minimum(own, _first_figure(questions.typical[cells]) / 10) * (decimals > 0)
            habit = np.where(place > 0, habit, column / 2)
        habit = np.maximum(habit, np.minimum(own, place))
        # Just under a whole unit: a last digit may be cut off, or nudged to balance a joint.
        self.allowance: Array = np.maximum(0.999 * habit, 0.501 * by_figures)
        self.doubt: Array = np.fmin(abs(numbers - key), np.maximum(habit, by_figures) / 2)

    def _unit(self, kind: Kind, decimals: Array, written: Array, telling: Array) -> float:
        questions = self.questions
        stated = questions.trace.roundings[kind]
        largest = questions.scale[questions.kinds == kind].max(initial=0)
        least = float(stated.last_place(largest)) if stated else 0.0
        if not written.any():
            return max(least, 0.01 if kind == Kind.FACTOR else 10.0**-questions.trace.decimals)
        usual = max(_middle(decimals[written]), _middle(decimals[telling]))
        # However few the decimals, the largest entry must keep two figures.
        coarsest = 0.01 if kind == Kind.FACTOR else float(_first_figure(largest)) / 10
        return max(least, min(10.0 ** -min(usual, 20), coarsest))

    def unseen(self) -> tuple[Array, Array]:
        """For cells not handed in: the rounding that each adds, and its greatest error."""
        questions = self.questions
        key, shown = np.nan_to_num(questions.key), questions.trace.shown[: len(questions.key)]
        given = shown & ~questions.open
        unit = np.where(given, questions.place, self.units[questions.kinds])
        unit = np.where(unit > 0, unit, 1e-30)
        rounding = np.where(abs(key / unit - (key / unit).round()) > 1e-6, unit / 2, 0)
        rounding += (questions.open & (questions.place == 0)) * _UNSEEN_FIGURES * abs(key)
        most = np.where(
            questions.open, _UNSEEN_SHARE * questions.scale, np.where(given, 0, math.inf)
        )
        return rounding, np.maximum(most, rounding)


def _middle(decimals: Array) -> float:
    return float(np.sort(decimals)[len(decimals) // 2]) if len(decimals) else 0


def _first_figure(sizes: Array) -> Array:
    """The place value of the first figure of each size; 0 for zero."""
    with np.errstate(divide="ignore"):
        figure: Array = 10.0 ** np.floor(np.log10(sizes) + 1e-12)
    return figure
