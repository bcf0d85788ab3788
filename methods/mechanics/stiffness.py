"""How each member end resists rotation, and the order in which joints are taken.

Moment distribution and Kani's method share both.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from methods.mechanics.frame import Frame
from methods.mechanics.members import carried
from methods.mechanics.symmetry import Half
from methods.model.quantities import STIFFNESS
from tracer.arithmetic import Kind
from tracer.build import blank, scatter, total
from tracer.errors import HandtraceError, suggest
from tracer.rules import Array, Cells, Operand, Rule
from tracer.tabulate import Column


class Stiffness:
    """The treatment of pinned ends, on the whole structure or on a half of it.

    By end: `kept` is in the table, `coefficient` is the n of nEI/L, and `carry` is the share of a
    balance that reaches the far end. By node: `pinned` ones are released once, and `balanced`
    ones in every cycle. Kani's stiffnesses are Hardy Cross's times a `scale` of a quarter.
    """

    def __init__(self, frame: Frame, half: Half | None = None, scale: float = 1) -> None:
        self.frame, self.half, self.scale = frame, half, scale
        topology = frame.topology
        self.kept: Array = ~topology.of_bar if half is None else half.kept & ~topology.of_bar
        self.stiff: Array = topology.stiff & self.kept
        self.columns: Array = np.flatnonzero(self.kept)
        count = np.bincount(topology.node[self.stiff], minlength=len(topology.rotates))
        turns = (
            topology.rotates & (count > 0)
            if half is None
            else topology.rotates & (count > 0) & ~half.locked
        )
        self.single: Array = turns & (count == 1)  # pinned ends, however they are treated
        self.single[topology.node[topology.spring_ends]] = False
        self.pinned: Array = self.single & (frame.options.pinned_ends != "plain")
        self.balanced: Array = turns & ~self.pinned
        self.far_pinned: Array = self.pinned[topology.node[topology.far]] & self.stiff
        constants = frame.constants
        self.coefficient: Array = np.where(
            self.far_pinned, constants.far_pinned, constants.stiffness
        )
        self.carry: Array = constants.carry * (self.stiff & ~topology.is_spring & ~self.far_pinned)
        if half is not None:
            # The far end turns as much as this one, against it or with it.
            both = constants.stiffness + (-1 if half.symmetric else 1) * constants.from_far
            self.coefficient = np.where(half.crossing, both, self.coefficient) * half.share
            self.carry[half.crossing] = 0
        self.coefficient = self.coefficient * scale
        self.rotates: Array = turns
        self.turning: Array = np.flatnonzero(
            turns[topology.node] & self.stiff
        )  # ends with a stiffness
        self.nodes: Array = np.flatnonzero(turns)
        free = self.balanced[topology.node]
        # Whether balancing one joint can unbalance another.
        self.linked = bool((free & free[topology.far] & (self.carry != 0)).any())
        self.k, self.joint_k = blank(len(topology.joint)), blank(len(turns))

    def carried_to(self, sent: Cells, ends: Array) -> Rule:
        """What reaches some ends of the moments `sent` to them."""
        return carried(sent[..., ends], self.frame.constants.carry[self.frame.topology.far[ends]])

    def write(self, symbol: str, why: str) -> None:
        """Fills `k`, by end, and `joint_k`, by node."""
        topology, trace, ends = self.frame.topology, self.frame.trace, self.turning
        names = topology.names_of(ends)
        k = trace.put(
            self.rule(),
            STIFFNESS.written(symbol),
            names,
            kind=Kind.PLAIN,
            why=why,
            mistakes=self.mistakes,
        )
        self.k.ids[ends] = k.ids
        names = [topology.node_names[node] for node in self.nodes.tolist()]
        why, sums = (
            "The sum of the stiffnesses at the joint.",
            topology.at_joint(self.k, self.nodes),
        )
        self.joint_k.ids[self.nodes] = trace.put(
            sums, f"Σ{symbol}", names, kind=Kind.PLAIN, why=why
        ).ids

    def columns_for(self, symbol: str, formulas: list[str]) -> list[Column]:
        """The columns that open a table of factors; a joint and its sum stand in its first row."""
        frame, topology, ends = self.frame, self.frame.topology, self.turning
        first = np.zeros(len(ends), dtype=bool)
        first[np.unique(topology.node[ends], return_index=True)[1]] = True
        joints = zip(topology.joint[ends].tolist(), first.tolist(), strict=True)
        unit = frame.structure.stiffness_unit(frame.units.moment)
        return [
            (
                "Joint",
                "",
                [topology.joint_names[joint] if opens else "" for joint, opens in joints],
            ),
            ("Stiffness", "", formulas),
            (symbol, unit, self.k[ends]),
            (f"Σ{symbol}", unit, Cells(self.joint_k.ids[topology.node[ends]] * first)),
        ]

    def rule(
        self, ends: Array | None = None, coefficient: Array | None = None, *, with_I: bool = True
    ) -> Rule:
        """The stiffness of ends (by default those that turn), perhaps worked wrongly."""
        frame, topology = self.frame, self.frame.topology
        ends = self.turning if ends is None else ends
        members, sprung = topology.member[ends], topology.is_spring[ends]
        n = (self.coefficient if coefficient is None else coefficient)[ends] * ~sprung
        stiffness: Rule = (n * frame.EI[members] if with_I else n) / frame.length[members]
        if not len(topology.spring_ends):
            return stiffness
        springs = [
            frame.given.springs[joint, "rotation"].ids
            for joint in topology.joint[topology.spring_ends].tolist()
        ]
        share: Operand = 1 if self.half is None else self.half.share[ends]
        spring = scatter(Cells(np.array(springs)), topology.spring_ends, len(topology.joint))[ends]
        return stiffness + spring * share / round(1 / self.scale)

    def mistakes(self, ends: Array | None = None) -> Iterator[tuple[str, Rule]]:
        unpinned = self.frame.constants.stiffness / self.frame.constants.far_pinned
        yield "I left out of the stiffness", self.rule(ends, with_I=False)
        yield (
            "4EI/L used for 3EI/L",
            self.rule(ends, self.coefficient * np.where(self.far_pinned, unpinned, 1)),
        )

    def shares(self, ends: Array) -> Iterator[tuple[str, Rule]]:
        """k/Σk at some ends under each mistake of stiffness."""
        topology = self.frame.topology
        items = topology.at_nodes.items[:, topology.node[ends]]
        counts = np.append(self.stiff, False)[items]
        neighbours = np.minimum(items, len(topology.joint) - 1)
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
        numbers = {name.casefold(): joint for joint, name in enumerate(topology.joint_names)}
        numbers |= {name: joint for joint, name in enumerate(topology.joint_names)}
        listed = []
        for name in order:
            joint = numbers.get(name, numbers.get(name.casefold()))
            if joint is None:
                choices = [*topology.joint_names, "simultaneous", "sequential", "largest"]
                raise HandtraceError(f'order: there is no joint "{name}". {suggest(name, choices)}')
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
