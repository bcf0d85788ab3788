"""The stiffness of each member end, for moment distribution, Kani and slope-deflection."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

import numpy as np

from methods.mechanics.ends import Ends
from methods.mechanics.frame import Frame
from methods.mechanics.symmetry import Half
from methods.model.options import Options
from methods.model.quantities import STIFFNESS
from tracer.arithmetic import Kind
from tracer.build import blank, scatter, total
from tracer.meaning import Quantity
from tracer.rules import Array, Cells, Operand, Rule, rule
from tracer.tabulate import Column

Wrong: TypeAlias = Iterable[tuple[str, Rule]]


class Stiffness(Ends):
    """`coefficient` is by end: the n of nEI/L. Kani's are Hardy Cross's times a `scale` of ¼."""

    frame: Frame

    def __init__(
        self, frame: Frame, options: Options, half: Half | None = None, scale: float = 1
    ) -> None:
        super().__init__(frame, options, half)
        constants, self.scale = frame.constants, scale
        n = np.where(self.far_pinned, constants.far_pinned, constants.stiffness)
        if half is not None:
            # The far end turns as much as this one, against it or with it.
            both = constants.stiffness + (-1 if half.symmetric else 1) * constants.from_far
            n = np.where(half.crossing, both, n) * half.share
        self.coefficient: Array = n * scale
        self.joint_k = blank(len(self.rotates))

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
        yield "the joint shared equally, not by stiffness", rule(1 / counts.sum(axis=0))

    def formulas(self) -> list[str]:
        """The stiffness of each end that turns, in symbols."""
        sprung = self.frame.topology.is_spring[self.turning].tolist()
        coefficients = self.coefficient[self.turning].tolist()
        words = {n: f"{n:g}EI/L" for n in set(coefficients)}
        return ["spring" if s else words[n] for n, s in zip(coefficients, sprung, strict=True)]

    def put_factors(
        self, symbol: Quantity, whole: float, why: str, mistakes: Callable[[Array], Wrong]
    ) -> Cells:
        """By end, its share of `whole`: by stiffness, as a book gives it, or to close its joint."""
        topology, trace, ends = self.frame.topology, self.frame.trace, self.turning
        factors, given = blank(len(topology.joint)), self.frame.given_factors
        its = ends[given.ids[ends] != 0]
        names = topology.names_of(its)
        factors.ids[its] = trace.put(whole * given[its], symbol, names, kind=Kind.PLAIN).ids
        worked = ends[given.ids[ends] == 0]
        closing = self.last_at_joints(worked)
        its = np.setdiff1d(worked, closing)
        factors.ids[its] = trace.put(
            whole * self.k[its] / self.joint_k[topology.node[its]],
            symbol,
            topology.names_of(its),
            kind=Kind.FACTOR,
            why=why,
            mistakes=lambda: mistakes(its),
        ).ids
        if len(closing):
            factors.ids[closing] = trace.put(
                whole - topology.at_joint(factors, topology.node[closing]),
                symbol,
                topology.names_of(closing),
                kind=self.closing_kind(Kind.FACTOR),
                why=f"What makes the joint's factors add up to {whole:g}.",
            ).ids
        return factors
