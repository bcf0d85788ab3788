"""The options of every method. A method ignores those that do not concern it."""

from dataclasses import dataclass
from typing import Literal

from tracer.arithmetic import Arithmetic
from tracer.iteration import Stop


@dataclass(frozen=True)
class Options:
    """handtrace/options.py reads these, and holds what each one means."""

    order: str | tuple[str, ...] | None = None
    pinned_ends: Literal["modified", "propped", "plain"] = "modified"
    cycles: int | None = None
    tolerance: float | None = None
    last_carry_over: bool = False
    no_sway: bool = False
    trial_moments: tuple[float, ...] = ()
    half: bool = False
    redundants: tuple[str, ...] = ()
    solver: Literal["direct", "gauss-seidel"] = "direct"
    origins: tuple[str, ...] = ()
    axial_terms: bool = False
    shear_terms: bool = False
    segments: int | None = None
    stations: int | None = None
    inflection: float = 0.1
    column_moments: Literal["statics", "stiffness"] = "statics"
    decimals: int | None = None
    factor_decimals: int | None = None
    exact: bool = False
    sign: Literal["clockwise", "anticlockwise"] = "clockwise"
    moment_side: Literal["tension", "compression"] = "tension"
    # Set only by the marker, to follow a student's table: the joints of each balance row,
    # first in the held table and then in the sway tables.
    releases: tuple[tuple[tuple[str, ...], ...], ...] = ()
    storey_sways: bool = False  # likewise: each trial sway moves the floors above with it
    every_cycle: bool = False  # likewise: Kani's cycles go on although each repeats the first

    @property
    def arithmetic(self) -> Arithmetic:
        return Arithmetic(self.decimals, self.factor_decimals, self.exact)

    @property
    def stop(self) -> Stop:
        return Stop(self.cycles, self.tolerance)

    @property
    def clockwise(self) -> int:
        """What a clockwise end moment, reaction moment or rotation is multiplied by."""
        return 1 if self.sign == "clockwise" else -1
