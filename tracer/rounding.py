"""Rounding as it is done by hand: in Python, on the page and in a spreadsheet's formula."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tracer.numbers import NUDGE_DIGITS, fixed, round_half_away

_SMALL = 0.1
_MOST_PLACES = 12  # past these, a number is what floating point left of a zero


@dataclass(frozen=True)
class Rounding:
    """To `decimals`, halves away from zero. A number under 0.1 keeps at least `figures`."""

    decimals: int
    figures: int = 0

    def places(self, value: Any) -> Any:
        """The decimals that a number, or each number of an array, keeps."""
        if not self.figures:
            return self.decimals
        size = np.abs(np.asarray(value, dtype=float))
        small = (size > 10.0**-_MOST_PLACES) & (size < _SMALL)
        needed = self.figures - 1 - np.floor(np.log10(np.where(small, size, 1)))
        return np.maximum(self.decimals, np.minimum(needed, _MOST_PLACES) * small).astype(int)[()]

    def last_place(self, value: Any) -> Any:
        """One unit of a number's last decimal."""
        return 10.0 ** -self.places(value)

    def __call__(self, value: Any) -> Any:
        return round_half_away(value, self.places(value))

    def text(self, value: float) -> str:
        return fixed(value, int(self.places(value)))

    def formula(self, inner: str, *, cancels: bool) -> str:
        """A spreadsheet's formula. With `cancels`, `inner` has a sum that may lose digits."""
        places = str(self.decimals)
        if self.figures:
            size = f"MAX(ABS({inner}),1E-{_MOST_PLACES})"
            needed = f"MIN({self.figures - 1}-INT(LOG10({size})),{_MOST_PLACES})"
            places = f"IF(ABS({inner})<{_SMALL},MAX({places},{needed}),{places})"
        elif cancels:
            # Binary noise would otherwise decide which way a half is rounded.
            inner = f"ROUND({inner},{self.decimals + NUDGE_DIGITS})"
        return f"ROUND({inner},{places})"
