"""The loads on a stretch of a member, as rules that follow a load when it is moved."""

from typing import Literal, NamedTuple

import numpy as np

from methods.mechanics.frame import Frame
from tracer.build import clip, if_less
from tracer.rules import ZERO, Rule, add


class Resultant(NamedTuple):
    """Seen with the member's first joint on the left: downwards, and clockwise about a point."""

    force: Rule
    moment: Rule


def resultant(
    frame: Frame, member: int, cut: Rule, side: Literal["left", "right", "all"], about: Rule = ZERO
) -> Resultant:
    """Of the loads to one side of `cut`. A point load at the cut itself is on neither side."""
    loading, length = frame.loading, frame.length[member]
    low, high = (cut if side == "right" else ZERO), (cut if side == "left" else length)
    forces, moments = [], []
    for index in np.flatnonzero((loading.member == member) & (loading.across != 0)).tolist():
        number, flipped = int(loading.numbers[index]), bool(loading.flipped[index])
        load, down = frame.structure.loads[number], loading.across.item(index)
        size, start, stop = (c[number] for c in (frame.given.size, frame.given.at, frame.given.to))
        if load.kind in ("point", "moment"):
            x = length - start if flipped else start
            sides = {"left": if_less(x, cut, size, 0), "right": if_less(cut, x, size, 0)}
            inside = sides.get(side, size)
            forces.append(down * inside if load.kind == "point" else ZERO)
            moments.append(
                forces[-1] * (x - about) if load.kind == "point" else load.sense * inside
            )
            continue
        first, last = (length - stop if stop else ZERO, length - start)
        if not flipped:
            first, last = start, stop or length
        whole = load.at is None and load.to is None
        p, q = (low, high) if whole else (clip(first, low, high), clip(last, low, high))
        p, q = (frame.trace.aside(place, "x") for place in (p, q))
        if load.kind == "udl":
            forces.append(down * size * (q - p))
            moments.append(forces[-1] * ((p + q) / 2 - about))
            continue
        sizes = size, frame.given.end_size[number]
        near, far = sizes[::-1] if flipped else sizes
        at_p, at_q = (
            frame.trace.aside(near + (far - near) * (x - first) / (last - first), "w")
            for x in (p, q)
        )
        forces.append(down * (q - p) * (at_p + at_q) / 2)
        arms = at_p * (2 * p + q - 3 * about) + at_q * (p + 2 * q - 3 * about)
        moments.append(down * (q - p) * arms / 6)
    return Resultant(add(forces), add(moments))
