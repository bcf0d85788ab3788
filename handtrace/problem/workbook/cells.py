"""Between a problem's values and the cells that hold them."""

import datetime
import json
import math
import re
from collections.abc import Mapping
from typing import Any

from handtrace.problem.fields import fold
from handtrace.problem.text import parse_toml
from tracer.errors import HandtraceError

# Keys whose values are words whatever they look like, and those that list names in one cell.
WORDS = {"title", "name", "joint", "member", "about", "unit", "location"}
NAME_LISTS = {"hinges", "holds", "release", "approach", "deck", "supports", "base"}

_NUMBER = re.compile(
    r"[-+]?(?:(?:0|[1-9][0-9]{0,29})(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?"
)
_DECIMAL_COMMA = re.compile(r"[-+]?(?:0,[0-9]+|[0-9]+,(?![0-9]{3}$)[0-9]+)")
_ERROR = re.compile(r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!)|Err:\d{3}")
_UNSEEN = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"))


def tidied(cell: Any) -> Any:
    """A cell without the spaces round its text; "" if that is all that it has."""
    return cell.translate(_UNSEEN).strip() if isinstance(cell, str) else cell


def _whole(number: float) -> float:
    return int(number) if abs(number) < 1e15 and number == int(number) else number


def _number(text: str) -> float | None:
    text = text.replace("−", "-")
    return _whole(float(text)) if _NUMBER.fullmatch(text) else None


def value_of(cell: Any, key: str, *, alone: bool = False) -> Any:
    """What a filled cell stands for. `alone` says that it cannot be a list of numbers."""
    key = fold(key)
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise HandtraceError(
            "the spreadsheet has made a date or a time of what was typed. Set the cell's format "
            "to General, then type a fraction as =1/2, or a name as '1-2."
        )
    if not isinstance(cell, str):
        number = cell if isinstance(cell, bool) else _whole(cell)
        return str(number) if key in WORDS else number
    if _ERROR.fullmatch(cell):
        raise HandtraceError(f"its formula gives {cell}. Mend the formula.")
    if key in WORDS:
        return cell
    if cell[0] in '{["“':
        return _inline(cell)
    parts = [part.strip() for part in re.split(r"[,;]", cell)]
    if key in NAME_LISTS:
        if key == "holds" and fold(cell) == "none":
            return []
        return [part for part in parts if part] if len(parts) > 1 else _word(cell)
    if alone and _DECIMAL_COMMA.fullmatch(cell.replace("−", "-")):
        return _word(cell.replace(",", "."))
    numbers = [_number(part.strip()) for part in re.split(r",\s|;", cell)]
    return numbers if len(numbers) > 1 and None not in numbers else _word(cell)


def _word(text: str) -> Any:
    # A cell formatted as text keeps a formula as it was typed.
    text = text.removeprefix("=").strip()
    number = _number(text)
    return {"true": True, "false": False}.get(text.lower(), text) if number is None else number


def _inline(text: str) -> Any:
    try:
        found = parse_toml(f"value = {' '.join(text.splitlines())}")
    except (HandtraceError, RecursionError):
        raise HandtraceError(
            "its brackets or quotes cannot be read. Write a range as { min = 4, max = 6 }, and a "
            "list in neighbouring cells."
        ) from None
    return found["value"]


def _literal(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (
            f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else _literal(key)} = {_literal(inner)}"
            for key, inner in value.items()
        )
        return f"{{ {', '.join(pairs)} }}" if value else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_literal, value))}]"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def cell_of(value: Any, key: str) -> bool | float | str:
    """The cell that `value_of` reads as this value."""
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        # A spreadsheet keeps fifteen figures of a number, and all of a text.
        kept = math.isfinite(value) and float(f"{value:.15g}") == value
        return value if kept else repr(value)
    if isinstance(value, str) and (fold(key) in WORDS or _reads_back(value, key, value)):
        return value
    if isinstance(value, list | tuple) and fold(key) in NAME_LISTS:
        text = ", ".join(map(str, value)) or "none"
        if _reads_back(text, key, value[0] if len(value) == 1 else list(value)):
            return text
    return _literal(value)


def _reads_back(text: str, key: str, value: Any) -> bool:
    try:
        read = value_of(text, key, alone=True) if text and tidied(text) == text else None
    except HandtraceError:
        return False
    # The schema takes a whole number wherever it takes text.
    return bool(read == value or (type(read) is int and str(read) == value))
