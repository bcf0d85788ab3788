"""An arch as its problem file describes it. A is the origin, and distances are horizontal."""

import math
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from methods.model.units import Conversion

Position: TypeAlias = float | Literal["crown"]
Side: TypeAlias = Literal["left", "right"]
LoadKind: TypeAlias = Literal["point", "moment", "udl", "varying"]

# Places closer than this part of the span are one place.
NEAR = 1e-9


@dataclass(frozen=True)
class Curve:
    """The axis of a rib, and how its second moment of area varies along it."""

    shape: Literal["parabolic", "circular", "quadrants"]
    span: float
    rise: float
    rise_right: float | None  # None where the springings are level
    secant: bool

    @property
    def crown(self) -> float:
        span, left, right = self.span, self.rise, self.rise_right
        if self.shape == "quadrants":
            return left
        if right is None:
            return span / 2
        if self.shape == "parabolic":
            return span / (1 + math.sqrt(right / left))
        chord = math.hypot(span, left - right)
        return (span**2 - right * (left - right)) / (span + chord * math.sqrt(right / left))

    @property
    def overhangs(self) -> bool:
        """Whether a circle bulges past a springing, so that one x has two points."""
        spare = min(self.crown - self.rise, self.span - self.crown - (self.rise_right or self.rise))
        return self.shape == "circular" and spare < -NEAR * self.span


@dataclass(frozen=True)
class ArchLoad:
    """`at` and `to` are None where a spread load begins at A or ends at B."""

    number: int  # of its entry in the file; the two parts of an inclined load share one
    kind: LoadKind
    size: float
    direction: str
    at: Position | None = None
    to: Position | None = None
    end_size: float | None = None
    part: str = ""  # "x" or "y", of an inclined load
    projected: bool = False  # a horizontal load for each unit of height
    side: Side | None = None  # the half that takes a couple at the crown hinge

    @property
    def entry(self) -> str:
        letter = "w" if self.spread else "P" if self.kind == "point" else "C"
        return f"{letter}{self.number}"

    @property
    def name(self) -> str:
        return self.entry + self.part

    @property
    def spread(self) -> bool:
        return self.kind in ("udl", "varying")

    @property
    def horizontal(self) -> bool:
        return self.direction in ("left", "right")

    @property
    def sign(self) -> int:
        """The working takes loads as positive downwards, to the right and clockwise."""
        return 1 if self.direction in ("down", "right", "clockwise") else -1


@dataclass(frozen=True)
class Question:
    """A section to report. `unit` applies to its moment, or else to its two forces."""

    name: str
    at: Position
    side: Side
    unit: str = ""
    factor: float = 1.0
    converts: tuple[str, ...] = ()


@dataclass
class Arch:
    curve: Curve
    hinges: int
    # By symbol, only those that the working reads: EI, EA, I, depth, alpha, temperature,
    # spread, tie (its EA), spring and neighbour (its EI).
    numbers: dict[str, float] = field(default_factory=dict)
    relative: bool = False  # E was not given, so stiffnesses are ratios
    tied: bool = False
    neighbour: Curve | None = None
    shortening: Literal["", "full", "simple"] = ""
    loads: list[ArchLoad] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    conversions: list[Conversion] = field(default_factory=list)

    @property
    def sprung(self) -> bool:
        return "spring" in self.numbers or self.neighbour is not None
