"""The moving loads as input cells."""

from methods.influence.model import Moving
from methods.influence.roots import guard_unchanged
from methods.model.units import Units
from tracer.build import blank, stack
from tracer.rules import ZERO, Cells
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace


class Loads:
    """Shows them in the present section. A load that is not given is blank.

    `offsets` has each wheel's distance from the train's left end: as given, then turned round.
    """

    def __init__(self, trace: Trace, moving: Moving, units: Units) -> None:
        self.trace, self.moving, self.units = trace, moving, units
        self.names = [f"W{n + 1}" for n in range(len(moving.loads))]
        self.wheels, self.gaps, self.offsets = blank(0), blank(0), [blank(0)] * 2
        if moving.loads:
            self._train()
        spread = {
            "Uniform live load w": (moving.udl, "w", units.of(1, -1)),
            "Its length c": (moving.length, "c", units.length),
            "Dead load g": (moving.dead, "g", units.of(1, -1)),
        }
        cells = {
            label: trace.input(size, symbol)
            for label, (size, symbol, _) in spread.items()
            if size is not None
        }
        self.udl, self.length, self.dead = (cells.get(label, ZERO) for label in spread)
        if cells:
            notes = ["The live load covers whatever is worst."] * bool(self.udl and not self.length)
            by_columns(
                trace,
                Heading("uniform-loads", "Uniform loads", "Quantity", notes=notes, role="data"),
                list(cells),
                [("Size", "", list(cells.values())), ("Unit", "", [spread[n][2] for n in cells])],
            )

    def _train(self) -> None:
        trace, moving, names = self.trace, self.moving, self.names
        self.wheels = trace.input(moving.loads, "", names)
        columns = [("Load", self.units.force, self.wheels)]
        if moving.gaps:
            self.gaps = trace.input(moving.gaps, "", [f"d{n}" for n in range(1, len(names))])
            columns.append(("Gap to the next", self.units.length, self.gaps))
        notes = ["The train may run either way round."] * moving.reversible
        heading = Heading("wheels", "Wheels, from the left", "Wheel", notes=notes, role="data")
        by_columns(trace, heading, names, columns)
        forwards, backwards = [ZERO], [ZERO]
        for n in range(1, len(names)):
            forwards.append(trace.side_step(forwards[-1] + self.gaps[n - 1], "offset", names[n]))
            backwards.append(
                trace.side_step(backwards[-1] + self.gaps[-n], "offset", names[-1 - n])
            )
        self.offsets = [stack(forwards), stack(reversed(backwards))]

    @property
    def ways(self) -> range:
        """The rows of `offsets` that are to be tried."""
        return range(1 + self.moving.reversible if self.names else 0)

    def guard_unchanged(self, others: list[Cells], message: str) -> None:
        """Warn once the train, the length of the patch, or any of the `others` is changed."""
        guard_unchanged(self.trace, [*self.wheels, *self.gaps, self.length, *others], message)
