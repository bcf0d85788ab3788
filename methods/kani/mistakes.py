"""The usual wrong ways to work a contribution, each with its diagnosis."""

from collections.abc import Iterator

from methods.kani.brackets import Brackets
from methods.kani.layer import STALE
from methods.kani.state import State
from tracer.rules import ZERO, Cells, Rule


def in_rotation(joints: Brackets, around: Cells, stale: State) -> Iterator[tuple[str, Rule]]:
    mu, bracket = joints.mu, joints.sum(around)
    restraint, far, sway = joints.restraint, joints.far(around), joints.sway(around)
    yield STALE, mu * joints.sum(joints.around(stale))
    yield "-1/2 dropped from the rotation factor", -2 * mu * bracket
    yield "1/2 dropped from the rotation factor", 2 * mu * bracket
    yield "sign of the rotation contribution", -mu * bracket
    yield "restraint moment left out", mu * (far + sway)
    yield "the far ends' contributions left out", mu * (restraint + sway)
    if sway is not ZERO:
        yield "sway ignored", mu * (restraint + far)
