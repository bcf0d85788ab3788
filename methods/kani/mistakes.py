"""The usual wrong ways to work a contribution, each with its diagnosis."""

from collections.abc import Iterator

from tracer.rules import ZERO, Cells, Rule

STALE = "stale contributions used in place of the newest"


def in_rotation(
    mu: Cells, terms: tuple[Rule, Rule, Rule], stale: Rule
) -> Iterator[tuple[str, Rule]]:
    restraint, far, sway = terms
    bracket = restraint + far + sway
    yield STALE, mu * stale
    yield "-1/2 dropped from the rotation factor", -2 * mu * bracket
    yield "1/2 dropped from the rotation factor", 2 * mu * bracket
    yield "sign of the rotation contribution", -mu * bracket
    yield "restraint moment left out", mu * (far + sway)
    yield "the far ends' contributions left out", mu * (restraint + sway)
    if sway is not ZERO:
        yield "sway ignored", mu * (restraint + far)
