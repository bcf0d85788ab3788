"""A frame's sways regrouped as storeys: each moves one floor with all that stands on it.

A joint that can move up and down is a storey on its side, with beams for its columns.
"""

import numpy as np

from methods.mechanics.frame import Frame
from methods.mechanics.symmetry import Half
from tracer.noise import SAME
from tracer.rules import Array, rule

_GROUND = -1


class Storeys:
    """`moves` (storeys, props) marks the props that a storey's drift carries along.

    `drift` and `stretch` are as in `Sways`, by storey. Storeys that bend or stretch the same
    thing, such as a column two storeys high, are put in different `layers`, and each layer gets
    its own row of contributions.
    """

    def __init__(self, frame: Frame, half: Half | None) -> None:
        self.frame = frame
        sways = frame.sways
        self.count = count = 0 if frame.propped or (half and half.symmetric) else sways.count
        self.moves: Array = np.eye(count)
        parents = self._parents() if count > 1 else {}
        for floor, below in parents.items():
            while below != _GROUND:
                self.moves[below, floor] = 1
                below = parents[below]
        self.drift: Array = (self.moves @ frame.plain.drift[:count]).round(12)
        self.whole_drift = self.drift
        if half:
            self.drift = self.drift * half.kept[frame.topology.ends[:, 0]]
        self.stretch: Array = self.moves @ sways.stretch[:count]
        self.stretch[abs(self.stretch) < SAME] = 0
        if sways is not frame.plain and count:
            moved = rule(self.moves @ sways.drift[:count]) - self.whole_drift
            frame.given.geometry.survey.keep_zero(moved, 1)
        self.sideways = [prop % 2 == 0 for prop in sways.props[:count]]
        self.names = [
            f"Storey {number + 1}" if sideways else sways.name(number)
            for number, sideways in enumerate(self.sideways)
        ]
        self.layers = self._layers()

    def carried(self) -> list[str]:
        """By storey, the props that it moves; nothing where each moves every floor above it."""
        if np.array_equal(self.moves, np.tri(self.count).T):
            return []
        names = [[self.frame.sways.name(int(p)) for p in np.flatnonzero(row)] for row in self.moves]
        return [", ".join(its if len(its) < 5 else [*its[:2], "...", its[-1]]) for its in names]

    def _parents(self) -> dict[int, int]:
        """For each floor, the one that it stands on, or else hangs from."""
        sways, joints = self.frame.plain, self.frame.structure.joints
        drift = sways.drift[: self.count]
        level = [joints[prop // 2].at[1 - prop % 2] for prop in sways.props]
        heads, feet = (
            np.where(end.any(axis=0), end.argmax(axis=0), _GROUND) for end in (drift > 0, drift < 0)
        )
        below: dict[int, list[int]] = {floor: [] for floor in range(self.count)}
        above: dict[int, list[int]] = {floor: [] for floor in range(self.count)}
        for head, foot in sorted(set(zip(heads.tolist(), feet.tolist(), strict=True))):
            # A beam's drift is positive when its left end rises.
            if sways.props[max(head, foot)] % 2:
                head, foot = foot, head
            if head != _GROUND:
                below[head].append(foot)
            if foot != _GROUND:
                above[foot].append(head)
        springs = [n for n, elastic in enumerate(sways.elastic) if elastic.joint is not None]
        sprung = np.count_nonzero(sways.stretch[: self.count, springs], axis=1)
        upwards = sorted(range(self.count), key=level.__getitem__)
        parents: dict[int, int] = {}
        for floor in upwards:
            standing = [other for other in below[floor] if other in parents]
            if standing and not sprung[floor]:
                parents[floor] = max(standing, key=level.__getitem__)
            elif sprung[floor] or _GROUND in below[floor]:
                parents[floor] = _GROUND
        for floor in reversed(upwards):
            if floor not in parents:
                parents[floor] = next((o for o in above[floor] if o in parents), _GROUND)
        return parents

    def _layers(self) -> list[Array]:
        touched = np.hstack((self.drift, self.stretch)) != 0
        if touched.sum(axis=0).max(initial=0) <= 1:
            return [np.arange(self.count)] if self.count else []
        layers: list[list[int]] = []
        for storey in range(self.count):
            layer = next((one for one in layers if not (touched[one] & touched[storey]).any()), [])
            if not layer:
                layers.append(layer)
            layer.append(storey)
        return [np.array(layer) for layer in layers]
