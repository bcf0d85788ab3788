"""Where a function is zero, written as rules so that a workbook follows the root."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.polynomial import polynomial

from tracer.build import clip, if_less, maximum, sqrt
from tracer.noise import SAME
from tracer.rules import ZERO, Array, Cells, Operand, Rule

_AT_AN_END = 1e-7


def quadratic(value: Rule, slope: Rule, curve: Rule, rising: Operand, reach: Operand = 1) -> Rule:
    """The root of value + slope·t + curve·t²/2 at which it is `rising` (1) or falling (-1).

    A parabola that does not reach zero gives a number all the same. One that is straight over
    `reach` gives the root of the line, and a constant gives 0.
    """
    straight = if_less(0, abs(slope), -value / slope, 0)
    if curve is ZERO:
        return straight
    root = (rising * sqrt(maximum(slope**2 - 2 * curve * value, 0)) - slope) / curve
    return if_less(SAME * abs(slope), abs(curve) * reach, root, straight)


def newton(
    guess: Rule,
    tangent: Callable[[Cells], tuple[Rule, Rule]],
    write: Callable[[Rule], Cells],
    steps: int,
) -> Rule:
    """The last of Newton's steps. `tangent` gives the function's value and slope at a trial."""
    for _ in range(steps):
        trial = write(guess)
        value, slope = tangent(trial)
        guess = trial - value / slope
    return guess


def secant(t0: Rule, f0: Rule, t1: Rule, f1: Rule, low: Rule, high: Rule) -> Rule:
    """Where the line through two values crosses zero, kept between `low` and `high`."""
    return if_less(0, abs(f1 - f0), clip(t1 - f1 * (t1 - t0) / (f1 - f0), low, high), t1)


def halved(past: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """First guesses, as plain numbers: the places between two bounds where `past` turns true."""
    for _ in range(30):
        middle = (low + high) / 2
        low, high = np.where(past(middle), (low, middle), (middle, high))
    return low


def simple_roots(coefficients: Array, size: float) -> Iterator[float]:
    """First guesses: where a polynomial of about `size` crosses zero between 0 and 1."""
    terms = polynomial.polytrim(coefficients, 1e-12 * size)
    for root in np.sort_complex(polynomial.polyroots(terms)).tolist():
        if not root.imag and _AT_AN_END < root.real < 1 - _AT_AN_END:
            slope = polynomial.polyval(root.real, polynomial.polyder(terms))
            if abs(slope) > _AT_AN_END * size:
                yield root.real
