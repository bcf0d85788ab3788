"""The three arithmetics, and the kinds of cell that they treat differently."""

import math
from dataclasses import dataclass
from enum import IntEnum

from tracer.rounding import Mode, Rounding


class Kind(IntEnum):
    """What a cell holds, which settles how it is rounded and shown."""

    PLAIN = 0  # never rounded; shown to five figures: stiffnesses, displacements, side working
    VALUE = 1  # moments and forces: rounded to `decimals`
    FACTOR = 2  # distribution and rotation factors, unit-load forces: to `factor_decimals`
    FINE = 3  # residuals: two places more than `decimals`
    CORRECTION = 4  # correction factors: the same, and a small one keeps its figures
    INPUT = 5  # a number from the problem, which the workbook's reader may change
    FIXED = 6  # a number that the workbook cannot work out again
    MEASURED = 7  # a length, lever arm or cosine: given, but it follows the joints


ROUNDED = (Kind.VALUE, Kind.FACTOR, Kind.FINE, Kind.CORRECTION)
BY_FIGURES = (Kind.PLAIN, Kind.FIXED, Kind.MEASURED)


@dataclass(frozen=True)
class Arithmetic:
    """Full precision by default; or hand rounding, or `exact` fractions."""

    decimals: int | None = None
    factor_decimals: int | None = None
    exact: bool = False
    figures: int | None = None
    mode: Mode = "half-up"
    shown: int | None = None  # the decimals shown of working that is not rounded
    fractions: bool = False  # factors are not rounded, and are shown as fractions

    @property
    def rounds_moments(self) -> bool:
        return self.decimals is not None or self.figures is not None

    @property
    def rounds(self) -> bool:
        return self.rounds_moments or self.factor_decimals is not None

    @property
    def by_value(self) -> bool:
        """Whether the way that any number is shown goes by its value as well as its kind."""
        return self.exact or self.fractions or self.figures is not None

    @property
    def sum_kind(self) -> Kind:
        """Of a sum of entries that is not itself an entry, and so keeps all its figures."""
        return Kind.PLAIN if self.figures else Kind.VALUE

    def rounding(self, kind: int) -> Rounding | None:
        """How a cell of this kind is rounded as it is written, if it is."""
        if kind == Kind.FACTOR and self.fractions:
            return None
        if kind == Kind.FACTOR and self.factor_decimals is not None:
            return Rounding(self.factor_decimals, mode=self.mode)
        if self.figures is not None and kind in ROUNDED:
            return Rounding(None, self.figures, self.mode)
        if self.decimals is None:
            return None
        return usual_rounding(kind, self.decimals, max(3, self.decimals + 1), self.mode)

    @property
    def words(self) -> str:
        """For the head of an answer; nothing for the usual arithmetic."""
        if rounding := self.rounding(Kind.VALUE):
            return f"each entry {rounding.words}"
        return "exact fractions" * self.exact


def usual_rounding(
    kind: int, decimals: int, factor_decimals: int = 3, mode: Mode = "half-up"
) -> Rounding | None:
    """What goes with moments and forces to so many decimals."""
    if kind in (Kind.FINE, Kind.CORRECTION):
        return Rounding(decimals + 2, 3 if kind == Kind.CORRECTION else 0, mode)
    if kind == Kind.FACTOR:
        return Rounding(factor_decimals, mode=mode)
    return Rounding(decimals, mode=mode) if kind == Kind.VALUE else None


def decimals_for(largest: float, figures: int | None = None) -> int:
    """Two decimals, or more where that would show the largest value to under three figures.

    With `figures`, one more than the largest value keeps, since most entries are smaller.
    """
    if figures and largest > 1e-9:
        return max(figures - math.floor(math.log10(largest)), 0)
    if not 1e-9 < largest < 1:
        return 2
    return 2 - math.floor(math.log10(largest))
