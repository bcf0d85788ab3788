"""What the page-like formats share: the opening lines, lettering, and splitting wide tables."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tracer.arithmetic import BY_FIGURES
from tracer.numbers import significant
from tracer.rules import Array
from tracer.table import Table
from tracer.trace import Trace

# Each verdict's sign, which tells them apart without colour, and its meaning.
VERDICTS = {
    "right": ("✓", "right"),
    "carried": ("→", "follows from an earlier slip"),
    "slip": ("✗", "slip"),
    "blank": ("○", "left blank"),
    "unreadable": ("?", "could not be read"),
}
COLOURS = dict(zip(VERDICTS, ("C6EFCE", "FFEB9C", "FFC7CE", "D9D9D9", "E4DFEC"), strict=True))
_WIDTHS = {
    character: width
    for characters, width in (
        ("ijl'|", 0.24), (" .,:;/![]ftI·", 0.3), ("()-r²³", 0.35), ("+=<>×−", 0.6),
        ("0123456789", 0.57), ("mMw", 0.84), ("W%@—…", 1.0),
    )
    for character in characters
}  # fmt: skip
_MINUS = re.compile(r"(?<![^\s(=|,×/])-(?=[\w(.√|])|(?<= )-(?= )")
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

BACKING = "They are not printed."  # by which the marker knows a sheet that only serves others


def title_of(trace: Trace) -> str:
    return trace.title or trace.method


def subtitle_of(trace: Trace) -> str:
    """The method, the arithmetic, and how the iteration ended."""
    parts = [part for part in (trace.method * bool(trace.title), trace.arithmetic.words) if part]
    if trace.cycles:
        ending = (
            ""
            if trace.converged
            else ", did not converge"
            if trace.gave_up
            else ", stopped before convergence"
        )
        parts.append(f"{trace.cycles} cycle{'s' if trace.cycles > 1 else ''}{ending}")
    text = "; ".join(parts)
    return text[:1].upper() + text[1:]


def warnings_of(trace: Trace) -> list[str]:
    return [f"Warning: {text}" for text in trace.warnings]


def split_columns(table: Table, widths: Sequence[float], room: float) -> list[range]:
    """Runs of columns that each fit in `room`, broken between joints where that is possible."""
    blocks = [range(first, first + count) for _, first, count in table.spans()] or [
        range(len(widths))
    ]
    runs: list[range] = []
    used = 0.0
    for block in blocks:
        whole = sum(widths[column] for column in block) <= room
        for piece in [block] if whole else [range(column, column + 1) for column in block]:
            width = sum(widths[column] for column in piece)
            if runs and used + width <= room:
                runs[-1], used = range(runs[-1].start, piece.stop), used + width
            else:
                runs, used = [*runs, piece], width
    return runs


def unrounded(trace: Trace, cells: Array) -> Array:
    """Which of the cells hold worked numbers that are shown by figures and not by decimals."""
    kinds = trace.kinds[cells]
    by_figures: Array = (cells != 0) & np.isin(kinds, BY_FIGURES)
    by_figures &= ~np.isnan(trace.values[cells].astype(float))
    return by_figures


def shared_places(trace: Trace, table: Table, values: Array) -> dict[int, int]:
    """By column, decimals that suit all its unrounded numbers, so that their points line up."""
    if trace.arithmetic.exact or table.grid.size > 20_000:
        return {}
    plain, shared = unrounded(trace, table.grid), {}
    for column in np.flatnonzero(plain.any(axis=0)).tolist():
        texts = [
            significant(abs(value)) for value in set(values[plain[:, column], column].tolist())
        ]
        whole, places = (max(len(text.partition(".")[part]) for text in texts) for part in (0, 2))
        if whole + places <= 7 and not any("e" in text for text in texts):
            shared[column] = places
    return shared


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """About how wide a line is in a sans-serif face, in ems."""
    return sum(_WIDTHS.get(character) or _width(character) for character in text)


def _width(character: str) -> float:
    if unicodedata.combining(character):
        return 0.0
    return 1.0 if ord(character) > 0x2E7F else 0.72 if character.isupper() else 0.57


def true_minus(text: str) -> str:
    """The text with minus signs for the hyphens that stand for them."""
    return _MINUS.sub("−", text) if "-" in text else text


def printable(text: str) -> str:
    """The text without the control characters that XML and TeX refuse."""
    return text if text.isprintable() else _CONTROL.sub(" ", text)
