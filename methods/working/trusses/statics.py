"""A truss's equations of equilibrium. Unknowns go by their numbers in its layout."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from methods.mechanics.elimination import Equation
from methods.mechanics.equilibrium import Action, force_sums, moment_sums
from methods.model.vectors import FREEDOMS, Vector
from methods.working.trusses.truss import Truss
from tracer.rules import ZERO, Rule, add


class TrussStatics:
    """`loads` are the truss's own, unless others are given."""

    def __init__(self, truss: Truss, loads: Sequence[Action] | None = None) -> None:
        self.truss, self.layout, self.structure = truss, truss.layout, truss.structure
        self.loads = loads or [
            Action(int(joint), truss.loads[axis, joint], self._along(axis))
            for joint, axis in zip(*truss.loads.ids.T.nonzero(), strict=True)
        ]
        self._reactions = [
            (force, Action(joint, force=self._along(axis)))
            for force, (joint, axis) in enumerate(self.layout.restraints, self.layout.bars)
        ]
        self._reach = 1e-12 * abs(self.layout.places).max()

    def _along(self, axis: int) -> Vector:
        return FREEDOMS[self.layout.axes[axis]][0]

    def _lever(self, joint: int, pivot: int, direction: Vector) -> Rule:
        apart = abs(self.layout.places[joint] - self.layout.places[pivot]) > self._reach
        places = self.truss.places
        return add(
            direction[a] * (places[a, joint] - places[a, pivot]) for a in np.flatnonzero(apart)
        )

    def of_whole(self, pivots: Sequence[int]) -> list[Equation[int]]:
        """The sums of forces, then of moments about each pivot."""
        sums = [*force_sums(self.structure)]
        sums += [balance for pivot in pivots for balance in moment_sums(self.structure, pivot)]
        return [balance.equation(self._reactions, self.loads, self._lever) for balance in sums]

    def at_joints(self, pulls: Any) -> Iterator[list[Equation[int]]]:
        """By joint, a sum along each axis. `pulls` is (axes, bars): cosines or projections."""
        layout, reactions, loads = self.layout, dict(self._reactions), dict[int, list[Action]]()
        for load in self.loads:
            loads.setdefault(load.on, []).append(load)
        for joint, forces in enumerate(layout.at_joint):
            unknowns = []
            for force, sign in forces:
                parts: Any = () if force in reactions else [sign * p for p in pulls[:, force]]
                pull: Any = (*parts, ZERO, ZERO, ZERO)[:3]
                unknowns.append((force, reactions.get(force) or Action(joint, force=pull)))
            sums = (
                balance.equation(unknowns, loads.get(joint, ()), self._lever)
                for balance in force_sums(self.structure)
            )
            yield [
                replace(each, label=f"{layout.joint_names[joint]}: {each.label}") for each in sums
            ]
