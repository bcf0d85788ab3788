"""Table entries that are not plain numbers, yet follow from cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from tracer.rules import Cells


@dataclass(frozen=True, slots=True)
class Term:
    """A coefficient times symbols: `Term(c, (("x", 2),))` is c x².

    With a `shift` a, the first symbol is bracketed: c (x - a)².
    """

    coefficient: Cells
    powers: tuple[tuple[str, int], ...] = ()
    shift: Cells | None = None
    reach: float = 1.0  # the usual size of its symbols, to tell a small coefficient from noise
    over: int = 1  # a denominator, written while it makes the coefficient whole: 2x/3


@dataclass(frozen=True, slots=True)
class Polynomial:
    """A sum of terms: M(x), a slope-deflection equation, a bar force in the redundants.

    `terms` has each product of symbols once and no shifts; later rules read its coefficients,
    and the marker compares them. `written` is the same function as a person would write it.
    """

    terms: Sequence[Term]
    written: Sequence[Term] | None = None
    suffix: str = ""  # " = 0"

    @property
    def shown(self) -> Sequence[Term]:
        return self.terms if self.written is None else self.written


@dataclass(frozen=True, slots=True)
class SignWord:
    """Words chosen by a cell's sign: T or C, down or up."""

    cell: Cells
    positive: str
    negative: str
    zero: str = ""
    tolerance: float = 1e-9

    def words(self, value: float) -> str:
        if abs(value) <= self.tolerance:
            return self.zero
        return self.positive if value > 0 else self.negative


@dataclass(frozen=True, slots=True)
class Answer:
    """A box for a student's answer: empty on a worksheet, judged in a marked copy."""

    text: str = ""
    verdict: Literal["", "right", "carried", "slip", "blank", "unreadable"] = ""
    comment: str = ""


Text: TypeAlias = str | Polynomial | SignWord | Answer
Entry: TypeAlias = Cells | Text | None
