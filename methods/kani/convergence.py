"""How far the moments could still move, judged from the rate at which the cycles close in."""

import numpy as np

from methods.kani.displacement import DisplacementFactors
from tracer import limits
from tracer.errors import NotApplicable
from tracer.rules import Array

# An end moment takes two near contributions and a far one; its displacement one moves less.
_GAIN = 3
_NOISE = 4e-15  # of the largest contribution
_SLOWEST = 1 - 1e-7
_HOPELESS = 1e-12  # of the error, still left at the limit on cycles


class Convergence:
    """Changes that shrink by a ratio r in each cycle have r/(1 - r) of the last one still to come.

    `least_ratio` is known beforehand. Without it a slow sway could hide, in the first cycles,
    behind joints that settle quickly.
    """

    def __init__(self, least_ratio: float, rounded: bool) -> None:
        self.least_ratio, self.rounded = min(least_ratio, _SLOWEST), rounded
        self.changes: list[float] = []
        self.factor = 1.0  # what the last change was multiplied by
        self._last: Array | float = 0.0
        self._seen: set[bytes] = set()

    def after(self, contributions: Array) -> float:
        """What remains, once a cycle has given these contributions."""
        change = float(abs(contributions - self._last).max())
        self._last = contributions
        self.changes.append(change)
        ratio = self.least_ratio if self.rounded else max(self.least_ratio, self._observed())
        self.factor = max(1.0, _GAIN * ratio / (1 - ratio))
        if self.rounded:
            # Rounded entries can go round in a circle; then more cycles bring nothing new.
            state = np.asarray(contributions).tobytes()
            if state in self._seen:
                return 0.0
            self._seen.add(state)
        return 0.0 if change <= _NOISE * abs(contributions).max() else change * self.factor

    def _observed(self) -> float:
        *earlier, last = self.changes[-3:]
        ratios = [
            (last / change) ** (1 / age) for age, change in enumerate(earlier[::-1], 1) if change
        ]
        # Changes may grow at first; a few cycles cannot show a ratio nearer to 1 than this.
        return float(min(max(ratios, default=0.0), 1 - 1 / (4 * len(self.changes))))


def least_ratio(factors: DisplacementFactors) -> float:
    """A floor under the ratio, from the stiffnesses alone."""
    if not factors.storeys.count:
        return 0.0
    return max(_through_joints(factors), _between_storeys(factors))


def _between_storeys(factors: DisplacementFactors) -> float:
    """The ratio with the joints locked, where storeys share members. Refuses a hopeless one."""
    frame, storeys = factors.frame, factors.storeys
    if len(storeys.layers) == 1:
        return 0.0
    topology, value = frame.topology, frame.trace.value
    pins = factors.rotation.at_pin[topology.ends].sum(axis=1)
    sideways = np.array([12, 3, 0])[pins] * value(frame.EI) / topology.length**3
    stiffness = (storeys.drift * sideways) @ storeys.drift.T
    ties, stretch = np.zeros(0), storeys.stretch.astype(float)
    if len(factors.tie):
        ties = value(frame.elastic_stiffness)
        stiffness += (stretch * ties) @ stretch.T
    own = np.sqrt(stiffness.diagonal())
    ratio = float(1 - min(np.linalg.eigvalsh(stiffness / np.outer(own, own))[0], 1)) ** 2
    shared = np.count_nonzero(storeys.stretch, axis=0) > 1
    if shared.any() and ratio**limits.CYCLES > _HOPELESS:
        stiffest = frame.sways.elastic[int((ties * shared).argmax())]
        raise NotApplicable(
            f"The {stiffest.name} ties together parts that sway separately, so stiffly that the "
            "cycles would not converge."
        )
    return ratio


def _through_joints(factors: DisplacementFactors) -> float:
    """The part of a drift's strain energy that turning joints release.

    It is tried for each storey alone, and for all leaning together.
    """
    frame, rotation, storeys = factors.frame, factors.rotation, factors.storeys
    topology, value, ends = frame.topology, frame.trace.value, rotation.turning
    if not len(ends):
        return 0.0
    sizes = (
        np.vstack((np.eye(storeys.count), storeys.sideways)) * topology.length[factors.reference]
    )
    bending = rotation.stiff & ~topology.is_spring & ~rotation.at_pin
    chord = (sizes @ storeys.drift / topology.length)[:, topology.member] * bending
    k = rotation.coefficient * (value(frame.EI) / topology.length)[topology.member] * bending
    k[ends] = value(rotation.k[ends])
    # Each joint turns as it would if its neighbours did the same.
    weight = k * (1 + rotation.carry)
    resists = np.where(
        rotation.balanced, np.bincount(topology.node, weight, len(topology.rotates)), np.inf
    )
    bent = (topology.at_nodes.pad(weight * chord).sum(axis=0) / resists)[:, topology.node] - chord
    ties = 0.0
    if len(factors.tie):
        ties = (sizes @ storeys.stretch.astype(float)) ** 2 @ value(frame.elastic_stiffness) / 4
    locked = chord**2 @ weight + ties
    free = (bent * (bent + rotation.carry * bent[:, topology.far])) @ k + ties
    return float(max(1 - (free[locked > 0] / locked[locked > 0]).min(), 0))
