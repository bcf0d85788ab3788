"""A rule's value, with how far the rounding of the cells that it reads could move it."""

import math
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from tracer.functions import FUNCTIONS, REDUCTIONS
from tracer.rules import (
    Array,
    Call,
    Cells,
    Negative,
    Power,
    Product,
    Quotient,
    Reduction,
    Rule,
    Running,
    Sum,
)


@dataclass
class Ties:
    """Choices so close that rounding could tip them. `way` tips them all: 1 to yes, -1 to no."""

    way: int = 0
    met: bool = False
    first: float = math.inf  # the first cell that such a choice bears on


def bounded(rule: Rule, values: Array, errors: Array, ties: Ties) -> tuple[Any, Any]:
    """The value and its error, to first order. The error's shape broadcasts to the value's."""
    if type(rule) is Cells:
        return values[rule.ids], errors[rule.ids]
    if type(rule) is Product:
        a, da = bounded(rule.left, values, errors, ties)
        b, db = bounded(rule.right, values, errors, ties)
        return a * b, abs(a) * db + abs(b) * da
    if type(rule) is Negative:
        a, da = bounded(rule.inner, values, errors, ties)
        return -a, da
    if type(rule) is Sum:
        a, da = bounded(rule.terms[0], values, errors, ties)
        for term in rule.terms[1:]:
            b, db = bounded(term, values, errors, ties)
            a, da = a + b, da + db
        return a, da
    if type(rule) is Quotient:
        a, da = bounded(rule.left, values, errors, ties)
        b, db = bounded(rule.right, values, errors, ties)
        value = np.true_divide(a, b)
        return value, (da + abs(value) * db) / abs(b)
    if type(rule) is Power:
        a, da = bounded(rule.base, values, errors, ties)
        power, size = float(rule.power), abs(a)
        return np.power(a, power), abs(np.power(size + da, power) - np.power(size, power))
    if type(rule) is Reduction:
        a, da = _full(*bounded(rule.inner, values, errors, ties))
        combine = REDUCTIONS["sum" if rule.name == "sum" else "max"]
        return REDUCTIONS[rule.name](a, rule.axis), combine(da, rule.axis)
    if type(rule) is Running:
        a, da = _full(*bounded(rule.inner, values, errors, ties))
        return a.cumsum(axis=-1), da.cumsum(axis=-1)
    if type(rule) is Call:
        return _call(
            rule.name, [bounded(part, values, errors, ties) for part in rule.arguments], ties
        )
    return rule.on(values), 0.0


def _full(value: Any, error: Any) -> tuple[Any, Any]:
    return value, error if np.shape(error) == value.shape else np.broadcast_to(error, value.shape)


def _call(name: str, arguments: list[tuple[Any, Any]], ties: Ties) -> tuple[Any, Any]:
    function = FUNCTIONS[name].floats
    numbers, errors = [a for a, _ in arguments], [da for _, da in arguments]
    value = function(*numbers)
    if name in ("abs", "within"):
        return value, errors[0]
    if name in ("max", "min"):
        return value, reduce(np.fmax, errors)
    if name == "if_less":
        a, b, yes, no = numbers
        close = (abs(a - b) < errors[0] + errors[1]) & np.isfinite(yes - no)
        ties.met |= bool(np.any(close))
        less = np.where(close, ties.way > 0, a < b) if ties.way else a < b
        return np.where(less, yes, no), np.where(less, errors[2], errors[3])
    error = 0.0
    for place, (number, doubt) in enumerate(arguments):
        above, below = (
            abs(function(*numbers[:place], number + move, *numbers[place + 1 :]) - value)
            for move in (doubt, -doubt)
        )
        error = error + np.fmax(above, below)
    return value, error
