"""The contributions at one moment of the iteration."""

import numpy as np

from methods.mechanics.frame import Frame
from tracer.build import blank
from tracer.rules import Cells


class State:
    """Cells are blank where there is no contribution, or none yet."""

    def __init__(self, moments: Cells, tension: Cells) -> None:
        self.moments = moments  # all of them, with a blank after each row
        self.rotation = moments[0, :-1]  # M', by end
        self.displacement = moments[1:, :-1]  # M'', by layer of storeys and end
        self.tension = tension  # from the sway, by layer and spring or bar

    @classmethod
    def at_rest(cls, frame: Frame, layers: int) -> "State":
        ends, ties = len(frame.topology.joint), len(frame.sways.elastic)
        return cls(blank(1 + layers, ends + 1), blank(layers, ties))

    def copy(self) -> "State":
        return State(Cells(self.moments.ids.copy()), Cells(self.tension.ids.copy()))

    def written(self) -> Cells:
        """Every contribution, in one row."""
        ids = np.append(self.moments.ids, self.tension.ids)
        return Cells(ids[ids != 0])
