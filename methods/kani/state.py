"""The contributions at one moment of the iteration."""

from typing import NamedTuple

import numpy as np

from methods.mechanics.frame import Frame
from tracer.build import blank
from tracer.rules import Array, Cells


class State(NamedTuple):
    """Blank where there is none, or none yet. The tuples go by layer of storeys."""

    rotation: Cells  # M', by end
    displacement: tuple[Cells, ...]  # M'', by end
    tension: tuple[Cells, ...]  # from the sway, by spring or bar

    @classmethod
    def at_rest(cls, frame: Frame, layers: int) -> "State":
        by_end = blank(len(frame.topology.joint))
        return cls(by_end, (by_end,) * layers, (blank(len(frame.sways.elastic)),) * layers)

    def with_rotation(self, ends: Array, contributions: Cells) -> "State":
        rotation = self.rotation.ids.copy()
        rotation[ends] = contributions.ids
        return State(Cells(rotation), self.displacement, self.tension)

    def with_layer(self, layer: int, displacement: Cells, tension: Cells) -> "State":
        moved, pulled = list(self.displacement), list(self.tension)
        moved[layer], pulled[layer] = displacement, tension
        return State(self.rotation, tuple(moved), tuple(pulled))

    def written(self) -> Cells:
        """Every contribution, in one row."""
        ids = np.concatenate([c.ids for c in (self.rotation, *self.displacement, *self.tension)])
        return Cells(ids[ids != 0])
