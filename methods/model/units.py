"""The units that a problem is worked in."""

from dataclasses import dataclass
from typing import Self

from tracer.meaning import FORCE, LENGTH, MOMENT, Dimension, Unit
from tracer.notation import raised


@dataclass(frozen=True)
class Units:
    force: str = "kN"
    length: str = "m"

    def __post_init__(self) -> None:
        object.__setattr__(self, "force", Unit(self.force, FORCE))
        object.__setattr__(self, "length", Unit(self.length, LENGTH))

    def of(self, force: int, length: int) -> str:
        """The unit with these powers of force and length: (1, -2) is kN/m²."""
        named = ((self.force, force), (self.length, length))
        above = "·".join(name + raised(power) for name, power in named if power > 0)
        below = "·".join(name + raised(-power) for name, power in named if power < 0)
        return Unit(f"{above or 1}/{below}" if below else above, Dimension(force, length))

    @property
    def moment(self) -> str:
        return Unit(f"{self.force}·{self.length}", MOMENT)


class Converted(float):
    """A quantity in the problem's units that remembers the unit it was written in."""

    __slots__ = ("factor", "number", "unit")
    number: float
    unit: str
    factor: float

    def __new__(cls, number: float, unit: str, factor: float) -> Self:
        made = super().__new__(cls, number * factor)
        made.number, made.unit, made.factor = number, unit, factor
        return made

    def __reduce__(self) -> tuple[type[Self], tuple[float, str, float]]:
        return type(self), (self.number, self.unit, self.factor)


@dataclass(frozen=True)
class Conversion:
    """A quantity that the file gave in another unit than it is worked in."""

    name: str
    quantity: Converted
    unit: str
