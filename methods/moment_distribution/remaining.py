"""How far the tables still are from balance, in plain numbers: when to stop, and where next."""

from collections.abc import Callable

import numpy as np

from methods.moment_distribution.columns import Columns
from methods.moment_distribution.release import Release
from tracer.noise import first_largest
from tracer.rules import Array, Cells


class Remaining:
    """A carry-over counts from the moment that it is due. Arrays have a row for each table."""

    def __init__(
        self, columns: Columns, couples: Cells, weigh: Callable[[Array], Array] | None
    ) -> None:
        self.columns, self.factors, self.frame = columns, columns.factors, columns.frame
        self.topology, self.value = self.frame.topology, self.frame.trace.value
        # Rounded entries cannot be made finer by more cycles, so weights would only hold them up.
        self._weigh = None if self.frame.trace.arithmetic.rounds else weigh
        self._unbalance: Array = self.topology.at_nodes.pad(self.value(columns.fem)).sum(axis=0)
        self._unbalance -= self.value(couples)
        self._free: Array = self.factors.balanced.nonzero()[0]
        self._due: Array = np.zeros((len(self._unbalance), 0))  # the last carry-over,
        self._to: Array = self._free[:0]  # and the nodes that it reaches

    def after_balance(self, joints: Release, balance: Cells) -> None:
        sent = self.value(self.topology.far_end(balance, joints.far_ends))
        self._due, self._to = sent * joints.carry.astype(float), self.topology.node[joints.far_ends]
        self._unbalance[:, joints.nodes] = 0
        self._arrive(self._due)

    def as_written(self, carried: Cells) -> None:
        """A person picks the next joint by the entries as written, rounded or not."""
        self._arrive(self.value(carried) - self._due)

    def _arrive(self, moments: Array) -> None:
        tables, nodes = self._unbalance.shape
        places = self._to + nodes * np.arange(tables)[:, None]
        self._unbalance += np.bincount(places.ravel(), moments.ravel(), tables * nodes).reshape(
            -1, nodes
        )

    def worst_node(self) -> int:
        return int(self._free[first_largest(abs(self._unbalance[:, self._free]).max(axis=0))])

    def size(self) -> float:
        # Carry-overs that cancel at a joint leave no unbalance, yet each still changes a moment.
        due = self._due.compress(self.factors.balanced[self._to], axis=1)
        left = np.concatenate((self._unbalance.take(self._free, axis=1), due), axis=1)
        return self._combined(abs(left))

    def size_of_due(self, chosen: Array) -> float:
        return self._combined(abs(self._due[:, chosen]))

    def _combined(self, sizes: Array) -> float:
        """The most that these entries come to, in their own tables or with the tables combined."""
        size = float(sizes.max(initial=0))
        # Weights cost a solve, and can only put off the end, so they wait until it is near.
        enough = max(10.0**-self.frame.trace.decimals, self.factors.options.tolerance or 0)
        if self._weigh is None or not 0 < size <= enough:
            return size
        totals, half = self.columns.totals(), self.factors.half
        weights = abs(self._weigh(totals if half is None else half.factor * totals[:, half.source]))
        return max(size, float((weights @ sizes).max()))
