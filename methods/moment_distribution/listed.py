"""A distribution with exactly the releases that the user lists."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from methods.mechanics.ends import Ends
from methods.moment_distribution.distribution import Distribution
from methods.moment_distribution.release import Release
from tracer.errors import HandtraceError
from tracer.iteration import Stop
from tracer.rules import Array, Cells


class Listed(Distribution):
    """Each cycle is one release: of a joint, or of several together, as in B+C."""

    @cached_property
    def _listed(self) -> list[tuple[str, Array]]:
        return [self._read(release) for release in self.options.releases]

    def _read(self, release: str) -> tuple[str, Array]:
        topology, names = self.topology, self.topology.joint_names
        parts = [release] if release in names else release.split("+")
        joints = [self.factors.joint_named(name.strip(), "releases") for name in parts]
        free = topology.node_joint[self.factors.rotates].tolist()
        if held := [names[joint] for joint in joints if joint not in free]:
            listed = ", ".join(dict.fromkeys(names[joint] for joint in free)) or "none"
            raise HandtraceError(
                f"releases: joint {held[0]} is not one that turns in this table. "
                f"Those are: {listed}."
            )
        chosen = self.factors.rotates & np.isin(topology.node_joint, joints)
        return ", ".join(names[joint] for joint in joints), chosen

    @property
    def stop(self) -> Stop:
        return Stop(len(self._listed))

    def waiting_pins(self) -> Array:
        """A pinned end that is listed is released there, and not before."""
        named = np.any([chosen for _, chosen in self._listed], axis=0)
        pins: Array = super().waiting_pins() & ~named
        return pins

    def cycle(self, number: int) -> None:
        name, chosen = self._listed[number - 1]
        self.carry_over()
        self.balance(self.with_pins(Release(self.factors, chosen, name)), number)

    def exhausted(self) -> bool:
        return False


def distribution_for(
    factors: Ends,
    moments: Cells,
    couples: Cells,
    titles: Sequence[tuple[str, str]],
    weigh: Callable[[Array], Array] | None = None,
) -> Distribution:
    engine = Listed if factors.options.releases else Distribution
    return engine(factors, moments, couples, titles, weigh)
