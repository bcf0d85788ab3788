"""Rounding as it is done by hand: in Python, on the page and in a spreadsheet's formula."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from tracer.numbers import NUDGE_DIGITS, fixed

Mode: TypeAlias = Literal["half-up", "half-even", "truncate"]

_NUDGE = 10.0**-NUDGE_DIGITS
_SMALL = 0.1
_MOST_PLACES = 12  # past these, a number is what floating point left of a zero
_MOST_FOR_FIGURES = 9  # likewise, where any moment may be kept to its figures


@dataclass(frozen=True)
class Rounding:
    """To `decimals`, or with none to significant `figures`.

    With both, a number under 0.1 keeps at least its figures. Every mode treats a negative number
    as it does the positive one.
    """

    decimals: int | None
    figures: int = 0
    mode: Mode = "half-up"

    def places(self, value: Any) -> Any:
        """The decimals that a number, or each number of an array, keeps; -1 for tens."""
        if not self.figures:
            return self.decimals
        size = np.abs(np.asarray(value, dtype=float))
        real = (size > 10.0**-_MOST_PLACES) & (size < np.inf)
        needed = self.figures - 1 - np.floor(np.log10(np.where(real, size, 1)))
        if self.decimals is None:
            return np.minimum(needed, _MOST_FOR_FIGURES).astype(int)[()]
        small = np.minimum(needed, _MOST_PLACES) * (real & (size < _SMALL))
        return np.maximum(self.decimals, small).astype(int)[()]

    def last_place(self, value: Any) -> Any:
        """One unit of a number's last decimal."""
        return 10.0 ** -self.places(value)

    def __call__(self, value: Any) -> Any:
        places = self.places(value)
        up, down = 10.0 ** np.maximum(places, 0), 10.0 ** np.maximum(-places, 0)
        size = np.abs(value) * up / down
        # What binary arithmetic left just short of a half, or of a whole, counts as in decimal.
        kept = np.floor(size + (_NUDGE if self.mode == "truncate" else 0.5 + _NUDGE))
        if self.mode == "half-even":
            kept = kept - (abs(size % 2 - 0.5) <= _NUDGE)
        return np.copysign(kept, value) * down / up + 0.0

    def shown_places(self, value: float) -> int:
        return max(int(self.places(value)), 0) if value or self.decimals is not None else 0

    def text(self, value: float) -> str:
        return fixed(value, self.shown_places(value))

    @property
    def repeats(self) -> bool:
        """Whether its formula has the number in it several times."""
        return bool(self.figures) or self.mode == "half-even"

    def formula(self, inner: str, *, cancels: bool) -> str:
        """A spreadsheet's formula. With `cancels`, `inner` has a sum that may lose digits."""
        places, finer = str(self.decimals), str((self.decimals or 0) + NUDGE_DIGITS)
        if self.figures:
            size = f"MAX(ABS({inner}),1E-{_MOST_PLACES})"
            most = _MOST_FOR_FIGURES if self.decimals is None else _MOST_PLACES
            needed = f"MIN({self.figures - 1}-INT(LOG10({size})),{most})"
            small = f"IF(ABS({inner})<{_SMALL},MAX({places},{needed}),{places})"
            places = needed if self.decimals is None else small
            finer = f"{places}+{NUDGE_DIGITS}"
        # Binary noise would otherwise decide which way a half, or a whole, goes.
        clean = f"ROUND({inner},{finer})"
        if self.mode == "truncate":
            return f"ROUNDDOWN({clean},{places})"
        rounded = f"ROUND({clean if cancels else inner},{places})"
        if self.mode == "half-up":
            return rounded
        tie = f"MOD(ROUND(ABS({inner})*10^{places},{NUDGE_DIGITS}),2)=0.5"
        return f"IF({tie},ROUNDDOWN({inner},{places}),{rounded})"

    @property
    def words(self) -> str:
        """As in "each entry rounded to 2 decimals"."""
        count, what = self.decimals, "decimal"
        if count is None:
            count, what = self.figures, "significant figure"
        verb = "cut off at" if self.mode == "truncate" else "rounded to"
        return f"{verb} {count} {what}{'s' * (count != 1)}" + ", halves to even" * (
            self.mode == "half-even"
        )
