"""Polynomials whose coefficients are rules, lowest power first. Arrays of them work alike.

A member's moment is known by its derivatives at the start of a piece (M, V, -w and -k), and so
goes by `taylor`. A force along a portion and an influence line go by their coefficients.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from tracer.rules import ZERO, Operand, Rule, add

Number = TypeVar("Number")  # a rule, or plain numbers for a drawing
Bracket = tuple[Rule, int, Rule]  # Macaulay's size × (x - shift)^power, as (size, power, shift)


def taylor(derivatives: Sequence[Number], t: Any, order: int = 0) -> Number:
    """At t from where it has these derivatives: a polynomial, or its derivative of an `order`.

    A negative order integrates.
    """
    terms = enumerate(derivatives[max(order, 0) :], max(-order, 0))
    whole: Any = sum(size * t**n / math.factorial(n) for n, size in terms)
    return whole  # type: ignore[no-any-return]


def integrated(w: Rule, slope: Rule, start: Rule, times: int) -> list[Bracket]:
    """A load that rises from w at `start`, integrated once for shear or twice for moment."""
    sizes = enumerate((w, slope), times)
    return [(size / math.factorial(n), n, start) for n, size in sizes if size is not ZERO]


def multiplied_out(brackets: Iterable[Bracket]) -> list[list[Rule]]:
    """By power of x, the terms of its coefficient."""
    terms: list[list[Rule]] = []
    for size, power, shift in brackets:
        terms += [[] for _ in range(len(terms), power + 1)]
        for n in range(power + 1):
            terms[n].append(math.comb(power, n) * size * (-shift) ** (power - n))
    return terms


def terms_at(coefficients: Iterable[Rule], x: Operand, order: int = 0) -> list[Rule]:
    """The terms that add up to a polynomial, or to a derivative of it, at x."""
    terms = enumerate(coefficients)
    return [math.perm(n, order) * c * x ** (n - order) for n, c in terms if n >= order]


def area_terms(coefficients: Iterable[Rule], start: Rule, end: Rule) -> list[Rule]:
    """The terms that add up to its integral."""
    return [c * (end**n - start**n) / n for n, c in enumerate(coefficients, 1)]


def product(first: Sequence[Rule], second: Sequence[Rule]) -> list[Rule]:
    return [
        add(a * second[n - i] for i, a in enumerate(first) if 0 <= n - i < len(second))
        for n in range(len(first) + len(second) - 1)
    ]


def part_of(coefficients: Sequence[Rule], start: Rule, length: Rule) -> list[Rule]:
    """The same curve over part of its range, in a variable that runs from 0 to 1 there."""
    return [
        add(math.comb(n, k) * c * start ** (n - k) for n, c in enumerate(coefficients) if n >= k)
        * length**k
        for k in range(len(coefficients))
    ]


def dense(terms: Mapping[int, Rule]) -> list[Rule]:
    """The coefficients, from those that are not zero."""
    return [terms.get(n, ZERO) for n in range(max(terms, default=-1) + 1)]
