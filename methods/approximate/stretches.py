"""The loads on a stretch of a member, as rules that follow a load when it is moved."""

from typing import Literal, NamedTuple

import numpy as np

from methods.mechanics.frame import Frame
from methods.model.span_loads import Spread, Varying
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
        load, down = loading.loads[index], loading.across.item(index)
        size, start, stop = (c[number] for c in (frame.given.size, frame.given.at, frame.given.to))
        if not isinstance(load, Spread):
            x = length - start if flipped else start
            sides = {"left": if_less(x, cut, size, 0), "right": if_less(cut, x, size, 0)}
            inside = sides.get(side, size)
            forces.append(ZERO if load.turns else down * inside)
            moments.append(load.sense * inside if load.turns else forces[-1] * (x - about))
            continue
        first, last = (length - stop if stop else ZERO, length - start)
        if not flipped:
            first, last = start, stop or length
        p, q = (low, high) if load.whole else (clip(first, low, high), clip(last, low, high))
        p, q = (frame.trace.side_step(place, "x") for place in (p, q))
        at_p = at_q = size
        if isinstance(load, Varying):
            sizes = size, frame.given.end_size[number]
            near, far = sizes[::-1] if flipped else sizes
            at_p, at_q = (
                frame.trace.side_step(near + (far - near) * (x - first) / (last - first), "w")
                for x in (p, q)
            )
        for force, x in load.resultants(at_p, at_q, p, q):
            forces.append(down * force)
            moments.append(forces[-1] * (x - about))
    return Resultant(add(forces), add(moments))
