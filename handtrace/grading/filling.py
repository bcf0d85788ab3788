"""An entry read as what its slot asks for: a number, a function, or a word for a sign."""

import re
from functools import lru_cache

from handtrace.grading.numbers import conversion
from handtrace.grading.polynomials import read_polynomial
from handtrace.grading.targets import Target, Targets
from handtrace.problem.expression import Unreadable, tidy
from tracer.entries import Polynomial, SignWord
from tracer.marking.boxes import Box, Coefficients, Slot, filled
from tracer.marking.claims import multiple
from tracer.marking.script import Entry
from tracer.rules import Array

_SAME_WORDS = (
    ("t", "tension", "tensile", "tens", "tie"),
    ("c", "compression", "compressive", "comp", "strut"),
    ("clockwise", "cw"),
    ("anticlockwise", "counterclockwise", "acw", "ccw"),
    ("down", "downward", "downwards"),
    ("up", "upward", "upwards"),
    ("sagging", "sag"),
    ("hogging", "hog"),
)
_NO_SENSE = ("0", "00", "zero", "nil", "zeroforce", "noforce")


def box_for(
    targets: Targets, slot: Slot, entry: Entry, factor: float = 1.0, line: Target | None = None
) -> Box:
    line = line or targets.of.get(slot.place)
    if slot.cell:
        return filled(slot, entry, factor, line)
    box = Box(slot, entry, factor=factor, line=line)
    if entry.value != "":
        try:
            if isinstance(slot.shown, SignWord):
                box.number = _sense(entry, slot.shown)
            else:
                terms = function_of(targets, slot, entry)
                box.coefficients = {p: (n / factor, e / abs(factor)) for p, (n, e) in terms.items()}
            box.state = "written"
        except Unreadable as error:
            box.state, box.diagnosis = "unreadable", str(error)
    return box


def function_of(targets: Targets, slot: Slot, entry: Entry) -> Coefficients:
    assert isinstance(slot.shown, Polynomial)
    relative = any(symbol.startswith("EI") for symbol in targets.symbols[slot.table])
    stiffness = 1.0 if relative else next(iter(targets.rigidities), 1.0)
    found = _function(
        str(entry.value)[:1000], tuple(targets.symbols[slot.table]), slot.shown.suffix, stiffness
    )
    if isinstance(found, str):
        raise Unreadable(found)
    return found


@lru_cache(maxsize=4096)
def _function(text: str, symbols: tuple[str, ...], suffix: str, EI: float) -> Coefficients | str:
    equation = "=" in suffix
    if not equation:
        text = re.sub(rf"\s*{re.escape(suffix.strip())}$", "", text, flags=re.IGNORECASE)
    try:
        return read_polynomial(text.rpartition(": ")[2], symbols, equation=equation, EI=EI)
    except Unreadable as error:
        return str(error)


def agreement(
    targets: Targets, slot: Slot, entry: Entry, factor: float, values: Array, errors: Array
) -> float | None:
    """1 if an entry is the slot's value, else 0 or the share of its terms; None if both are nil."""
    if slot.cell:
        if entry.number is None:
            return None
        value = values.item(slot.cell)
        if not entry.number:
            return 0.0 if abs(value) > targets.questions.place.item(slot.cell) / 2 + 1e-12 else None
        spread = abs(factor) * min(errors.item(slot.cell), 0.02 * abs(value))
        return float(entry.is_about(factor * value, spread))
    if entry.value == "":
        return None
    try:
        written = function_of(targets, slot, entry)
    except Unreadable:
        return None
    assert slot.shown is not None
    ours = {powers: factor * float(values[cell]) for powers, cell in slot.terms.items()}
    scale = multiple(written, ours) if "=" in getattr(slot.shown, "suffix", "") else 1.0
    largest = max(map(abs, ours.values()), default=0)
    pairs = [(scale * written.get(p, (0, 0))[0], ours.get(p, 0)) for p in ours | written]
    pairs = [(a, b) for a, b in pairs if a or abs(b) > 1e-9 * largest]
    return sum(abs(a - b) <= 0.015 * abs(b) for a, b in pairs) / len(pairs) if pairs else None


def stated_factor(entry: Entry, unit: str) -> float:
    """The factor that an entry's own unit settles, if both are plain units of one kind; or 0."""
    return conversion(unit, entry.unit)


def _sense(entry: Entry, sense: SignWord) -> float:
    def plain(text: str) -> str:
        word = re.sub(r"[\W_]+|^to the ", "", tidy(text[:100]).casefold())
        return next((same[0] for same in _SAME_WORDS if word in same), word)

    word = plain(str(entry.value))
    for words, sign in ((sense.positive, 1.0), (sense.negative, -1.0), (sense.zero, 0.0)):
        if words and word == plain(words):
            return sign
    if word in _NO_SENSE:
        return 0.0
    raise Unreadable(f'write "{sense.positive}" or "{sense.negative}"')
