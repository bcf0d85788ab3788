"""A distribution that releases the joints as a student's table does, for marking it."""

from collections.abc import Callable, Sequence

import numpy as np

from methods.moment_distribution.distribution import Distribution
from methods.moment_distribution.factors import Factors
from methods.moment_distribution.release import Release
from tracer.rules import Array, Cells


class Followed(Distribution):
    """Each cycle is one of the balance rows in `options.releases`."""

    @property
    def _script(self) -> Sequence[Sequence[str]]:
        return self.options.releases[self.of_sways]

    def released_first(self) -> Array:
        named = self._nodes_of([joint for row in self._script for joint in row])
        first: Array = self.factors.pinned & ~named
        return first

    def _nodes_of(self, joints: Sequence[str]) -> Array:
        nodes: Array = np.isin(self.topology.joint_names, joints)[self.topology.node_joint]
        return nodes

    def cycle(self, number: int) -> None:
        """Balance the row's joints, and with them any pinned end that is not yet released."""
        if number > len(self._script):
            return
        once = self.factors.pinned & ~self.released & (self.options.pinned_ends == "modified")
        chosen = (self.factors.balanced | once) & self._nodes_of(self._script[number - 1])
        if chosen.any():
            self.carry_over()
            self.balance(Release(self.factors, chosen), number)

    def residual(self) -> float:
        return 0.0 if self.due is None else super().residual()

    def exhausted(self) -> bool:
        return False


def distribution_for(
    factors: Factors,
    moments: Cells,
    couples: Cells,
    titles: Sequence[tuple[str, str]],
    weigh: Callable[[Array], Array] | None = None,
) -> Distribution:
    scripts = factors.frame.options.releases
    engine = Followed if scripts and scripts[weigh is not None] else Distribution
    return engine(factors, moments, couples, titles, weigh)
