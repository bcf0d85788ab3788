"""Numbers as students type them."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from handtrace.grading.polynomials import read_polynomial
from handtrace.problem.expression import Unreadable, tidy
from tracer import limits

EXACT = 15  # the decimals of a fraction
_NOTHING = re.compile(r"[-._=<>→←↔↑↓| ]*|n/?a|none")
_METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_NEWTONS = {"n": 1.0, "kn": 1e3, "lb": 4.4482216, "kip": 4448.2216, "kips": 4448.2216}
_UNIT = r"(?:kips?|kn|lb|rad|mm|cm|ft|in|[knm])"
_TAIL = re.compile(
    rf"(?<=[\d).]) ?(?P<unit>{_UNIT}(?:[ .*/-]?{_UNIT})?(?:\^\d)?)?"
    r" ?(?:/? ?\(?(?:ei|ea|ae)\)?)? ?\(?(?P<sense>tension|compression|t|c)?\)?$"
)
_PLAIN = re.compile(r"([-+]?) ?(\d*)(?:\.(\d*))?(?:(?:e| ?[x*] ?10\^)\(?([-+]?\d{1,3})\)?)?")
_POINT = re.compile(r"(?<![\d.,])(?:0\.\d+|\d+\.(?:\d{1,2}|\d{4,})|\d{4,}\.\d+)(?![\d.,])")
_COMMA = re.compile(_POINT.pattern.replace(r"\.", ","))


def is_empty(value: Any) -> bool:
    return isinstance(value, str) and (not value or bool(_NOTHING.fullmatch(_tidy(value[:40]))))


@lru_cache(maxsize=4096)
def _tidy(text: str) -> str:
    return " ".join(tidy(text).casefold().lstrip("'").split())


def decimal_mark(texts: Iterable[str]) -> str:
    """The mark that a sheet's numbers show beyond doubt; nothing if they show both or neither."""
    text = "\n".join(texts)
    comma, point = len(_COMMA.findall(text)), len(_POINT.findall(text))
    return "," if comma > 4 * point else "." if point > 4 * comma else ""


def unit_of(text: str) -> str:
    """The unit after a number, in small letters."""
    tail = _TAIL.search(_tidy(text[: limits.EXPRESSION_LENGTH]))
    return (tail and tail["unit"]) or ""


def conversion(ours: str, theirs: str) -> float:
    """What a number in our unit is multiplied by in theirs; 0 unless both are lengths or forces."""
    for units in (_METRES, _NEWTONS):
        if theirs in units and ours.casefold() in units:
            return units[ours.casefold()] / units[theirs]
    return 0.0


def read_number(value: Any, mark: str = "") -> tuple[float, int]:
    """The number and the decimals that it was written to."""
    if type(value) is str:
        if len(value) > limits.EXPRESSION_LENGTH:
            raise Unreadable("it is too long to be a number")
        number, decimals = _from_text(value, mark)
    elif type(value) in (float, int):
        number, decimals = value, 0
        if abs(value) < limits.LARGEST_NUMBER and value != int(value):
            digits, _, power = repr(value).partition("e")
            decimals = len(digits.partition(".")[2]) - int(power or 0)
    elif hasattr(value, "year"):
        raise Unreadable("the spreadsheet has made a date of it; type a fraction as =1/2")
    else:
        raise Unreadable("it is not a number")
    if not abs(number) < limits.LARGEST_NUMBER:
        raise Unreadable("the number is too large")
    return float(number), decimals


def _from_text(written: str, mark: str) -> tuple[float, int]:
    text, factor = _tidy(written).removeprefix("="), 1.0
    if text.endswith("%"):
        text, factor = text[:-1].strip(), 0.01
    if (tail := _TAIL.search(text)) and re.search("[a-z]", tail[0]):
        text = text[: tail.start()]
        if (tail["sense"] or "").startswith("c") and not text.startswith("-"):
            factor = -factor
    # Accountants' negatives, which a spreadsheet's number format can put into a CSV file.
    text = re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", text)
    text = _with_point(re.sub(r"(?<=\d)[ '](?=\d{3}(?![\d/]))", "", text), mark)
    plain = _PLAIN.fullmatch(text)
    if plain and (plain[2] or plain[3]) and text.isascii():
        sign, whole, part, power = plain.groups("")
        shift = int(power or 0) + round(math.log10(abs(factor)))
        return float(f"{sign}0{whole}.{part}e{power or 0}") * factor, len(part) - shift
    text = re.sub(r"(\d+) (\d+/\d+)$", r"(\1+\2)", text)
    text = re.sub(r"(?<=\d) ?x ?(?=[\d(])", "*", text)
    try:
        return read_polynomial(text, ()).get((), (0.0, 0.0))[0] * factor, EXACT
    except Unreadable:
        raise Unreadable("it is not a number") from None


def _with_point(text: str, mark: str) -> str:
    if "," in text and "." in text:
        mark = "," if text.rindex(",") > text.rindex(".") else "."
        return text.replace("." if mark == "," else ",", "").replace(",", ".")
    grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}(([.,])\d{3})(\2\d{3})*", text)
    if grouped and (grouped[3] or mark not in ("", grouped[2])):
        return text.replace(grouped[2], "")
    return text.replace(",", ".")


def as_numbers(rows: Iterable[Iterable[str]]) -> list[list[str | float]]:
    """The rows of a text file, with plain numbers as a spreadsheet would hold them."""
    plain = re.compile(r"-?(0|[1-9][0-9]{0,11})(\.[0-9]+)?")
    return [[float(cell) if plain.fullmatch(cell) else cell for cell in row] for row in rows]
