"""Which member ends take part in a distribution, and the order in which joints are taken."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from methods.mechanics.frame import Jointed
from methods.mechanics.members import carried
from methods.mechanics.symmetry import Half
from methods.model.options import Options
from tracer.arithmetic import Kind
from tracer.build import blank, total
from tracer.errors import HandtraceError, suggest
from tracer.rules import Array, Cells, Rule


class Ends:
    """The treatment of pinned ends, on the whole structure or on a half of it.

    By end: `kept` is in the table, and `carry` is the share of a balance that reaches the far end.
    By node: `pinned` ones are released once, and `balanced` ones in every cycle.
    """

    def __init__(self, frame: Jointed, options: Options, half: Half | None = None) -> None:
        self.frame, self.options, self.half = frame, options, half
        topology, node = frame.topology, frame.topology.node
        self.kept: Array = ~topology.of_bar & (True if half is None else half.kept)
        self.stiff: Array = topology.stiff & self.kept
        self.columns: Array = np.flatnonzero(self.kept)
        count = np.bincount(node[self.stiff], minlength=len(topology.rotates))
        self.rotates: Array = (
            topology.rotates & (count > 0) & (True if half is None else ~half.locked)
        )
        self.single: Array = self.rotates & (count == 1)  # pinned ends, however they are treated
        self.single[node[topology.spring_ends]] = False
        self.pinned: Array = self.single & (options.pinned_ends != "plain")
        self.balanced: Array = self.rotates & ~self.pinned
        self.far_pinned: Array = self.pinned[node[topology.far]] & self.stiff
        carries = self.stiff & ~topology.is_spring & ~self.far_pinned
        self.carry: Array = frame.constants.carry * (
            carries & (True if half is None else ~half.crossing)
        )
        self.turning: Array = np.flatnonzero(self.rotates[node] & self.stiff)
        self.nodes: Array = np.flatnonzero(self.rotates)
        free = self.balanced[node]
        # Whether balancing one joint can unbalance another.
        self.linked = bool((free & free[topology.far] & (self.carry != 0)).any())
        self.k, self.df = blank(len(node)), blank(len(node))  # stiffnesses and factors, once worked
        frame.trace.other_ways.append(self.other_ways)

    def other_ways(self) -> Iterator[dict[str, Any]]:
        """Students are taught different ways with pinned ends, and may work only a half."""
        if self.single.any():
            yield from ({"pinned_ends": way} for way in ("modified", "plain", "propped"))
        yield {"half": True}

    @property
    def factor_kind(self) -> Kind:
        """For a row that repeats the factors. A book's are taken with all their figures."""
        closed = self.options.close_joints and self.options.figures
        return Kind.PLAIN if self.frame.given_factors or closed else Kind.FACTOR

    def closing_kind(self, usual: Kind) -> Kind:
        """An entry that closes a joint may need a figure more than the others."""
        return Kind.PLAIN if self.options.figures else usual

    def last_at_joints(self, ends: Array) -> Array:
        """Of these ends, the last at each joint, if --close-joints is to adjust it."""
        if not self.options.close_joints:
            return ends[:0]
        _, last = np.unique(self.frame.topology.node[ends[::-1]], return_index=True)
        found: Array = np.sort(ends[::-1][last])
        return found

    def carried_to(self, sent: Cells, ends: Array) -> Rule:
        """What reaches some ends of the moments `sent` to them."""
        return carried(sent[..., ends], self.frame.constants.carry[self.frame.topology.far[ends]])

    def propped(self, moments: Cells, couples: Cells) -> Rule:
        """Fixed-end moments (by end, along the last axis) with the pinned ends let go."""
        topology = self.frame.topology
        at_pin = self.pinned[topology.node] & self.stiff
        others = topology.at_nodes.of(Cells(moments.ids * (~topology.stiff & self.kept)))[
            ..., topology.node
        ]
        # At a pinned end statics gives the moment: the joint's couple less the overhangs'.
        known = couples[topology.node] - total(others, axis=0)
        far_known = couples[topology.node[topology.far]] - total(others[..., topology.far], axis=0)
        half: Array = self.frame.constants.carry[topology.far] * (self.far_pinned & ~at_pin)
        released: Rule = (
            1.0 * ~at_pin * moments
            + 1.0 * at_pin * known
            - half * (moments[..., topology.far] - far_known)
        )
        return released

    def joint_order(self, order: Sequence[str] | None = None) -> list[int]:
        """The joints that are balanced, in the file's order or the user's."""
        topology = self.frame.topology
        joints: list[int] = sorted(set(topology.node_joint[self.balanced].tolist()))
        if order is None:
            return joints
        listed = []
        for name in order:
            joint = self.joint_named(name, "order", "simultaneous", "sequential", "largest")
            if joint in listed:
                raise HandtraceError(f"order: joint {name} is named twice. Name each joint once.")
            listed.append(joint)
        needed = set(topology.node_joint[self.balanced & ~self.single].tolist())
        if missing := [
            topology.joint_names[joint]
            for joint in joints
            if joint in needed and joint not in listed
        ]:
            raise HandtraceError(
                f"order: every joint that turns must be named. Add {', '.join(missing)}."
            )
        return [joint for joint in joints if joint not in listed] + [
            joint for joint in listed if joint in joints
        ]

    def joint_named(self, name: str, option: str, *other_words: str) -> int:
        names = self.frame.topology.joint_names
        numbers = {its.casefold(): joint for joint, its in enumerate(names)}
        joint = names.index(name) if name in names else numbers.get(name.casefold())
        if joint is None:
            mend = suggest(name, [*names, *other_words])
            raise HandtraceError(f'{option}: there is no joint "{name}". {mend}')
        return joint
