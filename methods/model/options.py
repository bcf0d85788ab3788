"""The options of every method. A method ignores those that do not concern it."""

from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from tracer.arithmetic import Arithmetic
from tracer.iteration import Stop
from tracer.rounding import Mode

PinnedEnds: TypeAlias = Literal["modified", "together", "propped", "plain"]


@dataclass(frozen=True)
class Options:
    """handtrace/options.py reads these, and holds what each one means."""

    order: str | tuple[str, ...] | None = None
    pinned_ends: PinnedEnds = "modified"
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
    figures: int | None = None
    rounding: Mode = "half-up"
    show_decimals: int | None = None
    factor_fractions: bool = False
    close_joints: bool = False
    releases: tuple[str, ...] = ()
    sway_order: str | tuple[str, ...] | None = None
    sway_pinned_ends: PinnedEnds | None = None
    sway_releases: tuple[str, ...] = ()
    sway_cycles: int | None = None
    storey_sways: bool = False
    start: Literal["rotation", "sway"] = "rotation"
    assumed: tuple[str, ...] = ()
    layout: tuple[str, ...] = ()
    letters: tuple[str, ...] = ("S", "u")
    divide_once: bool = False
    # The options that came from a style, which has some for every method.
    styled: frozenset[str] = field(default=frozenset(), compare=False)

    @property
    def arithmetic(self) -> Arithmetic:
        return Arithmetic(
            self.decimals,
            self.factor_decimals,
            self.exact,
            self.figures,
            self.rounding,
            self.show_decimals,
            self.factor_fractions,
        )

    @property
    def unrounded(self) -> "Options":
        return replace(self, decimals=None, factor_decimals=None, figures=None, exact=False)

    @property
    def for_sways(self) -> "Options":
        """Those of the sway tables, which are the held table's unless they have their own."""
        own_order = self.sway_order or self.sway_cycles
        return replace(
            self,
            order=self.sway_order or self.order,
            pinned_ends=self.sway_pinned_ends or self.pinned_ends,
            releases=self.sway_releases or (() if own_order else self.releases),
            cycles=self.sway_cycles or self.cycles,
        )

    @property
    def stop(self) -> Stop:
        return Stop(self.cycles, self.tolerance)

    @property
    def clockwise(self) -> int:
        """What a clockwise end moment, reaction moment or rotation is multiplied by."""
        return 1 if self.sign == "clockwise" else -1
