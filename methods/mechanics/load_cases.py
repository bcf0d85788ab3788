"""The standard cases of a loaded span with both ends fixed.

Each is seen from the end that its distances run from (near), with the load acting downwards.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from methods.model.structure import Load
from tracer.rules import Rule


class Span(NamedTuple):
    """The length L, the load's size (w, rising to w2), and its distances a and c."""

    L: Rule
    w: Rule
    w2: Rule
    a: Rule
    c: Rule


class Effects(NamedTuple):
    """Clockwise fixed-end moments, and the shares of the load that simple supports would take."""

    near_moment: Rule
    far_moment: Rule
    near_share: Rule
    far_share: Rule


@dataclass(frozen=True, eq=False)
class Case:
    effects: Callable[[Span], Effects]
    formulas: tuple[str, str]  # of the moments, near and far, each with its sign first


def _uniform(s: Span) -> Effects:
    moment, share = s.w * s.L**2 / 12, s.w * s.L / 2
    return Effects(-moment, moment, share, share)


def _point(s: Span) -> Effects:
    L, P, a, b = s.L, s.w, s.a, s.L - s.a
    return Effects(-P * a * b**2 / L**2, P * a**2 * b / L**2, P * b / L, P * a / L)


def _couple(s: Span) -> Effects:
    L, C, a, b = s.L, s.w, s.a, s.L - s.a
    return Effects(C * b * (3 * a - L) / L**2, C * a * (2 * L - 3 * a) / L**2, -C / L, C / L)


def _part_uniform(s: Span) -> Effects:
    L, w, _, a, c = s
    near = w * (6 * L**2 * (c**2 - a**2) - 8 * L * (c**3 - a**3) + 3 * (c**4 - a**4)) / (12 * L**2)
    far = w * (4 * L * (c**3 - a**3) - 3 * (c**4 - a**4)) / (12 * L**2)
    return Effects(
        -near, far, w * (c - a) * (2 * L - a - c) / (2 * L), w * (c - a) * (a + c) / (2 * L)
    )


def _varying(s: Span) -> Effects:
    L, w, w2, _, _ = s
    near, far = (3 * w + 2 * w2) * L**2 / 60, (2 * w + 3 * w2) * L**2 / 60
    return Effects(-near, far, (2 * w + w2) * L / 6, (w + 2 * w2) * L / 6)


def _part_varying(s: Span) -> Effects:
    L, w, w2, a, c = s
    # The load's first, second and third moments about the near end.
    first = (c - a) * (w * (2 * a + c) + w2 * (a + 2 * c)) / 6
    second = (c - a) * (w * (2 * a**2 + (a + c) ** 2) + w2 * (2 * c**2 + (a + c) ** 2)) / 12
    rising = 4 * a**3 + 3 * a**2 * c + 2 * a * c**2 + c**3
    falling = a**3 + 2 * a**2 * c + 3 * a * c**2 + 4 * c**3
    third = (c - a) * (w * rising + w2 * falling) / 20
    near, far = first - 2 * second / L + third / L**2, second / L - third / L**2
    return Effects(-near, far, (c - a) * (w + w2) / 2 - first / L, first / L)


_INTEGRALS = ("-∫w·x(L-x)²dx/L²", "+∫w·x²(L-x)dx/L²")
UNIFORM = Case(_uniform, ("-wL²/12", "+wL²/12"))
POINT = Case(_point, ("-Pab²/L²", "+Pa²b/L²"))
COUPLE = Case(_couple, ("+Cb(2a-b)/L²", "+Ca(2b-a)/L²"))
PART_UNIFORM = Case(_part_uniform, _INTEGRALS)
VARYING = Case(_varying, ("-(3w+2w')L²/60", "+(2w+3w')L²/60"))
PART_VARYING = Case(_part_varying, _INTEGRALS)


def case_of(load: Load) -> Case | None:
    """The case of a load that acts along a member; None for any other load."""
    whole = load.at is None and load.to is None
    if load.kind == "udl":
        return UNIFORM if whole else PART_UNIFORM
    if load.kind == "varying":
        return VARYING if whole else PART_VARYING
    return {"point": POINT, "moment": COUPLE}.get(load.kind)
