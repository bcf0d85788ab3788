"""The three arithmetics, and the kinds of cell that they treat differently."""

import math
from dataclasses import dataclass
from enum import IntEnum

from tracer.rounding import Rounding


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
    """Full precision by default; hand rounding with `decimals`; fractions with `exact`."""

    decimals: int | None = None
    factor_decimals: int | None = None
    exact: bool = False

    @property
    def rounds(self) -> bool:
        return self.decimals is not None or self.factor_decimals is not None

    def rounding(self, kind: int) -> Rounding | None:
        """How a cell of this kind is rounded as it is written, if it is."""
        if kind == Kind.FACTOR and self.factor_decimals is not None:
            return Rounding(self.factor_decimals)
        if self.decimals is None:
            return None
        return usual_rounding(kind, self.decimals, max(3, self.decimals + 1))


def usual_rounding(kind: int, decimals: int, factor_decimals: int = 3) -> Rounding | None:
    """What goes with moments and forces to so many decimals."""
    if kind in (Kind.FINE, Kind.CORRECTION):
        return Rounding(decimals + 2, 3 if kind == Kind.CORRECTION else 0)
    if kind == Kind.FACTOR:
        return Rounding(factor_decimals)
    return Rounding(decimals) if kind == Kind.VALUE else None


def decimals_for(largest: float) -> int:
    """Two decimals, or more where that would show the largest value to under three figures."""
    if not 1e-9 < largest < 1:
        return 2
    return 2 - math.floor(math.log10(largest))
