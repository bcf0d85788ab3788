"""Kani's cycle: rotation contributions joint by joint, then displacement contributions."""

from collections.abc import Iterator

import numpy as np

from methods.kani import mistakes
from methods.kani.convergence import Convergence, least_ratio
from methods.kani.displacement import DisplacementFactors
from methods.kani.layer import Layer
from methods.kani.order import in_steps
from methods.kani.rotation import RotationFactors
from methods.kani.state import State
from methods.kani.table import IterationTable
from methods.mechanics.joints import Joints
from methods.model.quantities import ROTATION_CONTRIBUTION
from tracer.build import largest
from tracer.noise import first_largest
from tracer.rules import Rule, add
from tracer.table import Table
from tracer.tabulate import show


class Contributions:
    """`newest` holds the contributions that the next bracket would read."""

    name = "iteration"

    def __init__(self, rotation: RotationFactors, displacement: DisplacementFactors) -> None:
        self.rotation, self.displacement, self.frame = rotation, displacement, rotation.frame
        self.trace, self.topology = self.frame.trace, self.frame.topology
        self.table = IterationTable(rotation, displacement)
        self.mu, self.restraint = self.table.mu, self.table.restraint
        self.layers: list[Layer] = self.table.layers
        self.steps = in_steps(rotation)
        self.newest = State.at_rest(self.frame, len(self.layers))
        self.history: list[State] = []  # after each cycle
        swaying = any(
            rotation.balanced[self.topology.node[layer.ends]].any() for layer in self.layers
        )
        self.linked = rotation.linked or swaying or len(self.layers) > 1
        rounded = self.trace.arithmetic.decimals is not None
        self.convergence = Convergence(least_ratio(displacement), rounded)
        self._residual = 0.0
        self._why = (
            "The rotation factor times the restraint moment plus the newest contributions from "
            f"the far ends{' and from the sway' if self.layers else ''}."
        )

    def start(self) -> None:
        """Every contribution starts at zero, which needs no row."""

    def cycle(self, number: int) -> None:
        self.trace.check_size(number * (len(self.layers) + 2) * len(self.topology.joint))
        stale = self.newest
        for joints in (
            self._largest_first() if self.frame.options.order == "largest" else self.steps
        ):
            self.rotate(joints, number, stale)
        for layer in self.layers:
            self.newest = layer.displace(self.newest, number, stale)
        self.history.append(self.newest)
        remaining = self.convergence.after(self.trace.value(self.newest.written()))
        self._residual = remaining if self.linked else 0.0

    def rotate(self, joints: Joints, cycle: int, stale: State) -> None:
        """M' = μ × (restraint moment + M' of the far ends + M'' of the joint's columns)."""
        mu, read = self.mu[joints.ends], self.newest
        contributions = self.trace.put(
            mu * self.bracket(joints, read),
            ROTATION_CONTRIBUTION.written(f"M'{cycle}"),
            joints.end_names,
            why=self._why,
            mistakes=lambda: mistakes.in_rotation(
                mu, self.terms(joints, read), self.bracket(joints, stale)
            ),
        )
        self.newest = read.with_rotation(joints.ends, contributions)

    def terms(self, joints: Joints, state: State) -> tuple[Rule, Rule, Rule]:
        """By end: its joint's restraint moment, the far ends' M', and the M'' of its columns."""
        far = joints.sum_of_far(state.rotation, self.rotation.far_share)
        return (
            self.restraint[self.topology.node[joints.ends]],
            far,
            add(map(joints.sum, state.displacement)),
        )

    def bracket(self, joints: Joints, state: State) -> Rule:
        return add(self.terms(joints, state))

    def _largest_first(self) -> Iterator[Joints]:
        """Each joint once, always the one that is furthest out of balance."""
        every = self.rotation.joints(self.rotation.balanced).by_end()
        step = self.rotation.nodes.searchsorted(self.topology.node[every.ends])
        waiting = np.ones(len(self.steps), dtype=bool)
        for _ in self.steps:
            unbalance = self.bracket(every, self.newest) + 2 * every.sum(self.newest.rotation)
            sizes = np.full(len(waiting), -1.0)
            sizes[step] = np.where(waiting[step], abs(self.trace.value(unbalance)), -1)
            waiting[chosen := first_largest(sizes)] = False
            yield self.steps[chosen]

    def residual(self) -> float:
        return self._residual

    def exhausted(self) -> bool:
        repeats = bool(self.history) and not self.linked
        idle = not self.steps and not any(
            len(layer.ends) + len(layer.ties) for layer in self.layers
        )
        return idle or (repeats and not self.frame.options.every_cycle)

    def tables(self) -> list[Table]:
        return self.table.after(self.history)

    def show(self) -> None:
        trace = self.trace
        for table in self.tables():
            show(trace, table, fresh=True)
        if not self.history:
            trace.note("Nothing turns or sways, so the fixed-end moments are final.")
        elif self.linked:
            self._guard()

    def _guard(self) -> None:
        trace, last = self.trace, self.newest.written()
        earlier = self.history[-2].written() if len(self.history) > 1 else 0
        place = 10.0**-trace.decimals
        allowed = max(place / 2, 2 * (self.frame.options.tolerance or 0)) / self.convergence.factor
        if trace.arithmetic.decimals is not None:
            allowed = max(allowed, 5 * place)
        trace.guard(
            lambda: largest(abs(last - earlier)) - float(f"{allowed:.2g}"),
            "Too few cycles: the contributions are still changing. Solve again with more --cycles "
            "for the last digits.",
        )
