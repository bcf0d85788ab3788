"""Kani's cycle: rotation contributions joint by joint, then displacement contributions."""

from collections.abc import Iterator

import numpy as np

from methods.kani.assumed import assumed_values
from methods.kani.brackets import Brackets
from methods.kani.convergence import Convergence, least_ratio
from methods.kani.displacement import DisplacementFactors
from methods.kani.layer import Layer
from methods.kani.order import in_steps
from methods.kani.rotation import RotationFactors
from methods.kani.state import State
from methods.kani.table import IterationTable
from methods.model.quantities import ROTATION_CONTRIBUTION
from tracer.build import largest
from tracer.meaning import Quantity
from tracer.noise import first_largest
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
        self.steps = [Brackets(self.table, ends) for ends in in_steps(rotation)]
        self.newest = State.at_rest(self.frame, len(self.layers))
        self.history: list[State] = []  # after each cycle
        swaying = any(
            rotation.balanced[self.topology.node[layer.ends]].any() for layer in self.layers
        )
        self.linked = rotation.linked or swaying or len(self.layers) > 1
        rounded = self.trace.arithmetic.rounds_moments
        self.convergence = Convergence(least_ratio(displacement), rounded)
        self._residual, self._by_size = 0.0, self.frame.options.order == "largest"
        self._why = (
            "The rotation factor times the restraint moment plus the newest contributions from "
            f"the far ends{' and from the sway' if self.layers else ''}."
        )

    def start(self) -> None:
        """Contributions start at zero, unless some are assumed or the sway is taken first."""
        options = self.frame.options
        if options.assumed:
            ends, cells = assumed_values(self.rotation)
            self.newest.rotation.ids[ends] = cells.ids
        if options.start == "sway":
            for layer in self.layers:
                layer.displace(self.newest, 0)
            self.trace.ignored["start"] = "" if self.layers else "the frame does not sway"
        self.table.opening = self.newest

    def cycle(self, number: int) -> None:
        self.trace.check_size(number * self.newest.moments.ids.size)
        self.newest = self.newest.copy()
        symbol = ROTATION_CONTRIBUTION.written(f"M'{number}")
        for joints in self._largest_first() if self._by_size else self.steps:
            self.rotate(joints, symbol)
        for layer in self.layers:
            layer.displace(self.newest, number)
        self.history.append(self.newest)
        remaining = self.convergence.after(self.trace.value(self.newest.written()))
        self._residual = remaining if self.linked else 0.0

    def rotate(self, joints: Brackets, symbol: Quantity) -> None:
        """M' = μ × (restraint moment + M' of the far ends + M'' of the joint's columns)."""
        self.newest.rotation.ids[joints.ends] = self.trace.put(
            joints.mu * joints.sum(joints.around(self.newest)),
            symbol,
            joints.names,
            why=self._why,
        ).ids

    def _largest_first(self) -> Iterator[Brackets]:
        """Each joint once, always the one that is furthest out of balance."""
        every = Brackets(self.table, np.array([joint.ends[0] for joint in self.steps], np.intp))
        waiting = np.ones(len(self.steps), dtype=bool)
        for _ in self.steps:
            sizes = np.where(waiting, abs(self.trace.value(every.unbalance(self.newest))), -1)
            waiting[chosen := first_largest(sizes)] = False
            yield self.steps[chosen]

    def residual(self) -> float:
        return self._residual

    def exhausted(self) -> bool:
        repeats = bool(self.history) and not self.linked
        idle = not self.steps and not any(
            len(layer.ends) + len(layer.ties) for layer in self.layers
        )
        return idle or repeats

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
        if trace.arithmetic.rounds_moments:
            allowed = max(allowed, 5 * place)
        trace.guard(
            lambda: largest(abs(last - earlier)) - float(f"{allowed:.2g}"),
            "Too few cycles: the contributions are still changing. Solve again with more --cycles "
            "for the last digits.",
        )
