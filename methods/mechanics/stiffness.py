"""How each member end resists rotation, and the order in which joints are taken.

Moment distribution and Kani's method share both.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from methods.mechanics.frame import Frame
from tracer.arithmetic import Kind
from tracer.build import scatter, total
from tracer.errors import HandtraceError, suggest
from tracer.rules import Array, Cells, Operand, Rule

if TYPE_CHECKING:
    from methods.mechanics.symmetry import Half


class Stiffness:
    """The treatment of pinned ends, on the whole structure or on a half of it.

    By end: `kept` is in the table, `coefficient` is the n of nEI/L, and `carry` is the share of a
    balance that reaches the far end. By node: `pinned` ones are released once, and `balanced`
    ones in every cycle.
    """

    def __init__(self, frame: Frame, half: "Half | None" = None) -> None:
        self.frame, self.half = frame, half
        top = frame.topology
        self.kept: Array = ~top.of_bar if half is None else half.kept & ~top.of_bar
        self.stiff: Array = top.stiff & self.kept
        self.columns: Array = np.flatnonzero(self.kept)
        count = np.bincount(top.node[self.stiff], minlength=len(top.turns))
        turns = top.turns & (count > 0) if half is None else top.turns & (count > 0) & ~half.locked
        self.single: Array = turns & (count == 1)  # pinned ends, however they are treated
        self.single[top.node[top.spring_ends]] = False
        self.pinned: Array = self.single & (frame.options.pinned_ends != "plain")
        self.balanced: Array = turns & ~self.pinned
        self.far_pinned: Array = self.pinned[top.node[top.far]] & self.stiff
        self.coefficient: Array = np.where(self.far_pinned, 3.0, 4.0)
        self.carry: Array = 0.5 * (self.stiff & ~top.is_spring & ~self.far_pinned)
        if half is not None:
            self.coefficient[half.crossing] = 2 if half.symmetric else 6
            self.coefficient *= half.share
            self.carry[half.crossing] = 0
        # The ends that have a stiffness.
        self.turning: Array = np.flatnonzero(turns[top.node] & self.stiff)
        self.nodes: Array = np.flatnonzero(turns)

    def write(self) -> None:
        """Sets `k`, by end, and `joint_k`, by node."""
        top, trace = self.frame.topology, self.frame.trace
        ends = self.turning
        names = [top.end_names[end] for end in ends.tolist()]
        why = "The moment that turns this end through one radian."
        k = trace.put(self.rule(), "k", names, kind=Kind.PLAIN, why=why, mistakes=self.mistakes)
        self.k = scatter(k, ends, len(top.joint))
        names = [top.node_names[node] for node in self.nodes.tolist()]
        sums = trace.put(
            total(top.at_nodes.of(self.k)[:, self.nodes], axis=0), "Σk", names, kind=Kind.PLAIN
        )
        self.joint_k = scatter(sums, self.nodes, len(top.turns))

    def rule(
        self, ends: Array | None = None, coefficient: Array | None = None, *, with_I: bool = True
    ) -> Rule:
        """The stiffness of ends (by default those that turn), perhaps worked wrongly."""
        frame, top = self.frame, self.frame.topology
        ends = self.turning if ends is None else ends
        members, sprung = top.member[ends], top.is_spring[ends]
        n = (self.coefficient if coefficient is None else coefficient)[ends] * ~sprung
        stiffness: Rule = (n * frame.EI[members] if with_I else n) / frame.length[members]
        if not len(top.spring_ends):
            return stiffness
        springs = [
            frame.given.springs[joint, "rotation"].ids
            for joint in top.joint[top.spring_ends].tolist()
        ]
        share: Operand = 1 if self.half is None else self.half.share[ends]
        return (
            stiffness
            + scatter(Cells(np.array(springs)), top.spring_ends, len(top.joint))[ends] * share
        )

    def mistakes(self, ends: Array | None = None) -> Iterator[tuple[str, Rule]]:
        yield "I left out of the stiffness", self.rule(ends, with_I=False)
        yield (
            "4EI/L used for 3EI/L",
            self.rule(ends, self.coefficient * np.where(self.far_pinned, 4 / 3, 1)),
        )

    def shares(self, ends: Array) -> Iterator[tuple[str, Rule]]:
        """k/Σk at some ends under each mistake of stiffness."""
        top = self.frame.topology
        items = top.at_nodes.items[:, top.node[ends]]
        counts = np.append(self.stiff, False)[items]
        neighbours = np.minimum(items, len(top.joint) - 1)
        for (words, own), (_, others) in zip(
            self.mistakes(ends), self.mistakes(neighbours), strict=True
        ):
            yield words, own / total(1.0 * counts * others, axis=0)

    def formulas(self) -> list[str]:
        """The stiffness of each end that turns, in symbols."""
        sprung = self.frame.topology.is_spring[self.turning].tolist()
        coefficients = self.coefficient[self.turning].tolist()
        words = {n: f"{n:g}EI/L" for n in set(coefficients)}
        return ["spring" if s else words[n] for n, s in zip(coefficients, sprung, strict=True)]

    def propped(self, moments: Cells, couples: Cells) -> Rule:
        """Fixed-end moments (by end, along the last axis) with the pinned ends let go."""
        top = self.frame.topology
        at_pin = self.pinned[top.node] & self.stiff
        others = top.at_nodes.of(Cells(moments.ids * (~top.stiff & self.kept)))[..., top.node]
        # At a pinned end statics gives the moment: the joint's couple less the overhangs'.
        known = couples[top.node] - total(others, axis=0)
        far_known = couples[top.node[top.far]] - total(others[..., top.far], axis=0)
        half = 0.5 * (self.far_pinned & ~at_pin)
        return (
            1.0 * ~at_pin * moments
            + 1.0 * at_pin * known
            - half * (moments[..., top.far] - far_known)
        )

    def joint_order(self, order: Sequence[str] | None = None) -> list[int]:
        """The joints that are balanced, in the file's order or the user's."""
        top = self.frame.topology
        joints: list[int] = sorted(set(top.node_joint[self.balanced].tolist()))
        if order is None:
            return joints
        numbers = {name.casefold(): joint for joint, name in enumerate(top.joint_names)}
        numbers |= {name: joint for joint, name in enumerate(top.joint_names)}
        listed = []
        for name in order:
            joint = numbers.get(name, numbers.get(name.casefold()))
            if joint is None:
                choices = [*top.joint_names, "simultaneous", "sequential", "largest"]
                raise HandtraceError(f'order: there is no joint "{name}". {suggest(name, choices)}')
            if joint in listed:
                raise HandtraceError(f"order: joint {name} is named twice. Name each joint once.")
            listed.append(joint)
        needed = set(top.node_joint[self.balanced & ~self.single].tolist())
        if missing := [
            top.joint_names[joint] for joint in joints if joint in needed and joint not in listed
        ]:
            raise HandtraceError(
                f"order: every joint that turns must be named. Add {', '.join(missing)}."
            )
        return [joint for joint in joints if joint not in listed] + [
            joint for joint in listed if joint in joints
        ]
