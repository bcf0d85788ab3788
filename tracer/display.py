"""Cells and tables as the text that a reader sees."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from tracer.arithmetic import Kind, usual_rounding
from tracer.entries import Answer, Polynomial, SignWord, Term, Text
from tracer.noise import is_noise
from tracer.notation import raised
from tracer.numbers import significant
from tracer.rounding import Rounding
from tracer.rules import Array, Cells
from tracer.table import Table
from tracer.trace import Trace


def rounding_shown(trace: Trace, kind: int) -> Rounding | None:
    """The decimals shown for a kind of cell, or None where it is shown by figures."""
    shown = trace.arithmetic.shown
    return trace.roundings[kind] or _usual(
        int(kind), trace.decimals, max(shown, 2) if shown is not None else 3
    )


_usual = cache(usual_rounding)


def as_fraction(trace: Trace, value: float, kind: int) -> Fraction | None:
    """A factor such as 3/7, where the user has asked to see them so."""
    if kind != Kind.FACTOR or not trace.arithmetic.fractions or not math.isfinite(value):
        return None
    near = Fraction(value).limit_denominator(99)
    return near if abs(near - value) < 1e-12 else None


def number_text(trace: Trace, value: Any, kind: int) -> str:
    if isinstance(value, Fraction):
        return str(value)
    if math.isnan(value):
        return ""
    if (fraction := as_fraction(trace, value, kind)) is not None:
        return str(fraction)
    rounding = rounding_shown(trace, kind)
    if rounding is None:
        return significant(value, 7 if kind == Kind.INPUT else 5)
    return rounding.text(value)


def cell_text(trace: Trace, cell: int) -> str:
    return number_text(trace, trace.values[cell], trace.kinds[cell])


def entry_text(trace: Trace, entry: Text, values: Array | None = None) -> str:
    """A text entry as it reads with the trace's values, or with others."""
    if isinstance(entry, str):
        return entry
    if isinstance(entry, Answer):
        return entry.text
    values = trace.values if values is None else values
    if isinstance(entry, SignWord):
        return entry.words(float(values[entry.cell.ids]))
    return _polynomial_text(trace, entry, values)


def symbols_text(term: Term, shift: str = "") -> str:
    """The symbols of a term: x², P·x, (x - 2)²."""
    symbols = []
    for number, (symbol, power) in enumerate(term.powers):
        symbols.append((f"({symbol}{shift})" if shift and not number else symbol) + raised(power))
    return "·".join(symbols)


def _short(trace: Trace, cell: Cells, values: Array) -> str:
    value, kind = values[cell.ids], trace.kinds[cell.ids]
    if isinstance(value, Fraction):
        return str(abs(value))
    rounding = trace.roundings[kind]
    text = rounding.text(abs(value)) if rounding else significant(abs(value))
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def negligible(terms: Sequence[Term], values: Array) -> float:
    """The size under which a coefficient times its reach is only the noise of floating point."""
    return (
        1e-11 * max((abs(float(values[t.coefficient.ids])) * t.reach for t in terms), default=0)
        + 1e-13
    )


def _polynomial_text(trace: Trace, polynomial: Polynomial, values: Array) -> str:
    noise = negligible(polynomial.shown, values)
    text = "".join(term_text(trace, term, noise, values) for term in polynomial.shown)
    return ("-" * text.startswith(" -") + text[3:] or "0") + polynomial.suffix


def term_text(trace: Trace, term: Term, noise: float, values: Array) -> str:
    """A term with its sign, " - 2x", or nothing if it is as good as zero."""
    value, size = values[term.coefficient.ids], _short(trace, term.coefficient, values)
    if abs(value) * term.reach <= noise or size == "0":
        return ""
    shift = ""
    if term.shift is not None and values[term.shift.ids]:
        sign = " - " if values[term.shift.ids] > 0 else " + "
        shift = sign + _short(trace, term.shift, values)
    symbols, over = symbols_text(term, shift), ""
    top = abs(float(value)) * term.over
    if term.over > 1 and abs(top - round(top)) < 1e-9 * top:
        size, over = str(round(top)), f"/{term.over}"
    if symbols:
        size = "" if size == "1" else f"({size})" if "/" in size or "e" in size else size
    return (" - " if value < 0 else " + ") + size + symbols + over


def table_values(trace: Trace, table: Table) -> Array:
    """A table's values for display: what floating point leaves of a cancellation is zero."""
    values: Array = trace.values[table.grid]
    if not values.dtype.hasobject and values.size:
        sizes = np.nan_to_num(abs(values))
        tiny = (sizes > 0) & (sizes < 1e-10 * max(sizes.max(), 1))
        for row, column in np.argwhere(tiny & (trace.kinds[table.grid] == Kind.PLAIN))[:2000]:
            if is_noise(trace, int(table.grid[row, column])):
                values[row, column] = 0.0
    return values


def body_text(trace: Trace, table: Table) -> list[list[str]]:
    """Every entry of a table as text, without the row labels."""
    lines = zip(
        table.grid.tolist(),
        table_values(trace, table).tolist(),
        trace.kinds[table.grid].tolist(),
        strict=True,
    )
    body = [
        [number_text(trace, v, k) if cell else "" for cell, v, k in zip(*line, strict=True)]
        for line in lines
    ]
    for (row, column), entry in table.texts.items():
        body[row][column] = entry_text(trace, entry)
    return body


def text_columns(table: Table) -> list[bool]:
    """For each column, whether it holds no numbers and so reads from the left."""
    worded = {column for (_, column), entry in table.texts.items() if not isinstance(entry, Answer)}
    return [c in worded and not numbers.any() for c, numbers in enumerate(table.grid.T)]
