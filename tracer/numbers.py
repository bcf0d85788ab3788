"""Rounding as people do it, and the fractions that floats stand for."""

import math
from fractions import Fraction

import numpy as np

from tracer.errors import HandtraceError

# A half that binary arithmetic left just short still rounds up, as it does in decimal.
NUDGE_DIGITS = 7
_HALF = 0.5 + 10.0**-NUDGE_DIGITS


class Irrational(HandtraceError):
    """Exact fractions were asked for, and a number is not a fraction."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"{what} is irrational, or too long a decimal, so the working cannot be written in "
            "exact fractions. "
            "Leave out --exact, or use --decimals for hand arithmetic."
        )
        self.what = what


def to_fraction(value: float) -> Fraction:
    """The short decimal or simple fraction that a float was made from."""
    if isinstance(value, Fraction | int | np.integer):
        return Fraction(value) if isinstance(value, Fraction) else Fraction(int(value))
    short = f"{value:.10g}"
    if abs(float(short) - value) <= 2e-15 * abs(value):
        return Fraction(short)
    # Few enough digits that the match cannot be chance; the power of ten allows for units.
    for shift in (0, 3, 6, -3, -6):
        scaled = Fraction(value) * Fraction(10) ** shift
        near = scaled.limit_denominator(10**6)
        digits = abs(near.numerator) * near.denominator
        if digits < 10**11 and abs(near - scaled) <= 1e-14 * abs(scaled):
            return near / Fraction(10) ** shift
    raise Irrational(f"The number {value:.6g}...")


def is_fraction(value: float) -> bool:
    """Whether exact working can hold a number: 180/π it cannot."""
    try:
        to_fraction(value)
    except Irrational:
        return False
    return True


def exact_root(value: Fraction) -> Fraction:
    """The square root of a fraction that is a perfect square."""
    top, bottom = math.isqrt(max(value.numerator, 0)), math.isqrt(value.denominator)
    if Fraction(top, bottom) ** 2 != value:
        raise Irrational(f"The square root of {value}")
    return Fraction(top, bottom)


def significant(value: float, digits: int = 5) -> str:
    """A number to so many significant figures, without trailing zeros."""
    size = abs(value)
    if size == 0:
        return "0"
    if not 1e-5 <= size < 1e10:
        mantissa, power = f"{value:.{digits - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(power)}"
    places = max(digits - 1 - math.floor(math.log10(size)), 0)
    text = fixed(value, places)
    return text.rstrip("0").rstrip(".") if places else text


def fixed(value: float, decimals: int) -> str:
    """A number to so many decimals, rounded as by hand and never "-0.00"."""
    scale = 10.0**decimals
    size = math.floor(abs(value) * scale + _HALF) / scale
    return f"{-size if value < 0 and size else size:.{decimals}f}"
