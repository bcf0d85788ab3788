"""The workbook's cell formats, each made once."""

import math
from fractions import Fraction
from typing import Any

from exporters.pages import COLOURS
from tracer.arithmetic import Kind
from tracer.display import as_fraction, rounding_shown
from tracer.trace import Trace

_GRID = "#BFBFBF"
VERDICT_COLOURS = {verdict: f"#{colour}" for verdict, colour in COLOURS.items()}
# No line on top: it would hide the rule under the row above.
_BOXED = {"left": 1, "right": 1, "bottom": 1, "border_color": _GRID, "valign": "vcenter"}
_PADDING = "_)"  # LibreOffice drops an indent where the format changes along a row
_PARTS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "subtitle": {"italic": True, "font_color": "#595959"},
    "warning": {"bold": True, "font_color": "#C00000", "valign": "top"},
    "caution": {"font_color": "#C00000", "text_wrap": True, "valign": "top"},
    "heading": {"bold": True, "font_size": 12, "valign": "top"},
    "text": {"text_wrap": True, "valign": "top"},
    "note": {"italic": True, "font_size": 9, "text_wrap": True, "valign": "top"},
    "caption": {"bold": True},
    "header": _BOXED
    | {"top": 1, "bold": True, "align": "center", "bg_color": "#F2F2F2", "text_wrap": True},
    "label": _BOXED | {"align": "left", "indent": 1, "text_wrap": True},
    "words": _BOXED | {"align": "left", "indent": 1, "text_wrap": True},
    "number": _BOXED | {"align": "right"},
    "input": {"bg_color": "#FFF2CC", "font_color": "#0000FF"},
    "answer": {"bg_color": "#EAF3FB"},
    "ruled": {"bottom": 1, "bottom_color": "#000000"},
    "total": {
        "bold": True,
        "top": 1,
        "top_color": "#000000",
        "bottom": 6,
        "bottom_color": "#000000",
    },
    "joint": {"left": 1, "left_color": "#000000"},
    "left": {"align": "left", "indent": 1},
    "centre": {"align": "center"},
    "wrapped": {"text_wrap": True},
    "": {},
}
_PARTS |= {verdict: {"bg_color": colour} for verdict, colour in VERDICT_COLOURS.items()}
# For a copy printed in black and white.
_PARTS["slip"] |= {"bold": True, "underline": 1}
_PARTS["carried"] |= {"italic": True}


class Styles:
    def __init__(self, book: Any, trace: Trace) -> None:
        self.book, self.trace = book, trace
        self._made: dict[tuple[Any, ...], Any] = {}
        self._by_kind = [rounding_shown(trace, kind) for kind in Kind]

    def get(self, *parts: str, number: str = "", **more: Any) -> Any:
        key = (parts, number, *more.items())
        if key not in self._made:
            properties = {name: value for part in parts for name, value in _PARTS[part].items()}
            if "number" in parts and number in ("", "@"):
                properties["indent"] = 1
            elif "number" in parts:
                number += _PADDING
            self._made[key] = self.book.add_format(
                properties | more | ({"num_format": number} if number else {})
            )
        return self._made[key]

    def number_format(self, value: Any, kind: int, shared: int | None = None) -> str:
        """`shared` is the decimals of the column's other unrounded numbers, if they agree."""
        if kind == Kind.INPUT:
            return ""
        if type(value) is Fraction and 1 < value.denominator < 10_000:
            return "?/" + "?" * 4
        if (fraction := as_fraction(self.trace, value, kind)) is not None:
            return "?/??" if fraction.denominator > 1 else "0"
        if rounding := self._by_kind[kind]:
            places = rounding.shown_places(value)
            return "0." + "0" * places if places else "0"
        size = abs(float(value))
        if shared is not None and (shared or size < 10_000):
            # Whole numbers must still show their decimals once an input changes.
            return "0." + "0" * shared if shared else ""
        if size and not 1e-5 <= size < 1e10:
            return "0.0000E+00"
        if math.isnan(size) or size >= 10_000:
            return "0"
        return "0.0" + "#" * (3 - (math.floor(math.log10(size)) if size else 0))
