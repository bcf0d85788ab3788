"""Engineers' habits of writing a quantity, as plain arithmetic."""

import re
from collections.abc import Iterator

from handtrace.problem.expression import Unreadable, tidy
from handtrace.problem.unit_names import run_together

_SIZE = r"(?:[\d.]+(?:/\d+)?|\(\d+\+\d+/\d+\))"
_WHOLE_AND_FRACTION = r"(?<![\w.^*/])(\d{1,9})%s(\d{1,3})/(\d{1,3})(?![\d.^])"
_HABITS = (
    # 6'-6" is six and a half feet.
    (
        rf"""({_SIZE}) ?(?:' ?-? ?|(?:ft|feet|foot)[- ]?)({_SIZE}) ?(?:"|''|in(?:ch|ches)?\b)""",
        r"(\1 ft + \2 in)",
    ),
    (r"(?i)(sin|cos|tan) ?([\d.]+ ?(?:°|deg(?:rees?)?\b|rad(?:ians?)?\b))", r" \1(\2)"),
    (r"(?<=[\d.]) ?[xX] ?(?=\d)", "*"),  # 3x10^7
    (r"(?<=[A-Za-z])[-.](?=[A-Za-z])", " "),  # kip-ft, kN.m
    (" per ", "/"),
)
# Text pasted from a book loses its superscripts: 12 × 10⁻⁶ arrives as 12 × 10-6.
_LOST_MINUS = re.compile(r"[\d.] ?[xX×] ?10 ?[-−–] ?(\d{1,2})(?![\d.])")
_LOST_POWER = re.compile(r"[\d.] ?[xX×] ?10([2-9]|1[0-5])(?![\d.])")


def as_arithmetic(written: str) -> str:
    if lost := _LOST_MINUS.search(written):
        raise Unreadable(f"its power of ten has lost its superscript; write 10^-{lost[1]}")
    text = " ".join(tidy(written).split())
    text = re.sub(_WHOLE_AND_FRACTION % " ", _mixed_number, text)
    # With a unit after it, 6-1/2 cannot be a subtraction.
    text = re.sub(_WHOLE_AND_FRACTION % "-" + r"""(?= ?[A-Za-z'"])""", _mixed_number, text)
    for habit, meaning in _HABITS:
        text = re.sub(habit, meaning, text)
    if re.search(rf"(ft|feet|foot) - {_SIZE} ?in", text):
        raise Unreadable(
            "feet and inches could be added or taken away; leave out the dash to add them"
        )
    return re.sub(r"([A-Za-z]{2,12})((?:\^|\*\*) ?-?[1234]|[234])", _power_of_the_last, text)


def other_readings(written: str) -> Iterator[str]:
    """How text that is sound arithmetic was read, where it may have been meant otherwise."""
    if lost := _LOST_POWER.search(written):
        yield f"multiplies by 10{lost[1]}. For a power of ten, write 10^{lost[1]}."
    mixed = re.fullmatch(_WHOLE_AND_FRACTION % "-", tidy(written))
    if mixed and int(mixed[2]) < int(mixed[3]):
        whole, top, bottom = mixed.groups()
        yield f'is read as a subtraction. For a mixed number, write "{whole} {top}/{bottom}".'


def _mixed_number(match: re.Match[str]) -> str:
    whole, top, bottom = match.groups()
    return f"({whole}+{top}/{bottom})" if int(top) < int(bottom) else match[0]


def _power_of_the_last(match: re.Match[str]) -> str:
    """In kNm² only the metre is squared."""
    parts = run_together(match[1])
    return f"({parts[0]} {parts[1]}{match[2]})" if parts else match[0]
