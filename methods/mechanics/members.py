"""What a member's end moments are for each unit of rotation or sway: the 4, 2, 3, 6 and ½."""

import numpy as np

from methods.model.topology import Topology
from tracer.rules import Array, Rule


class EndConstants:
    """By member end. All follow from its section's stiffness factor and carry-over factor.

    Entries are plain numbers, or measures where they are worked out in cells.
    """

    def __init__(self, topology: Topology) -> None:
        sections = [member.section for member in topology.structure.members]
        side = topology.side ^ topology.swapped[topology.member]  # as the member was declared
        pairs = list(zip(topology.member.tolist(), side.tolist(), strict=True))
        # The n of nEI/L that turns it through one radian, and the share that reaches the far end.
        self.stiffness: Array = _numbers([sections[m].stiffness[s] for m, s in pairs])
        self.carry: Array = _numbers([sections[m].carry_over[s] for m, s in pairs])
        self.from_far: Array = self.stiffness * self.carry  # here, when the far end turns
        self.far_pinned: Array = self.stiffness * (1 - self.carry * self.carry[topology.far])
        self.sway: Array = self.stiffness * (1 + self.carry)  # the n of nEIΔ/L²


def _numbers(listed: list[float]) -> Array:
    return np.array(listed, dtype=object if set(map(type, listed)) != {float} else float)


def carried(moments: Rule, carry: Array) -> Rule:
    """What reaches the far ends. A half is written as a person writes it."""
    return moments / 2 if carry.dtype == float and (carry == 0.5).all() else carry * moments
