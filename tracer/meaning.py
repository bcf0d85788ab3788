"""What a number is, apart from how it is labelled: its quantity and its dimension."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple


class Dimension(NamedTuple):
    """The powers of force and of length. An angle is a pure number."""

    force: int | Fraction = 0
    length: int | Fraction = 0

    def times(self, other: Dimension, power: int | Fraction = 1) -> Dimension:
        return Dimension(self.force + power * other.force, self.length + power * other.length)


NUMBER, FORCE, LENGTH, MOMENT = Dimension(), Dimension(1, 0), Dimension(0, 1), Dimension(1, 1)


class Unit(str):
    """A unit as it is printed, which knows its dimension."""

    dimension: Dimension

    def __new__(cls, text: str, dimension: Dimension = NUMBER) -> Unit:
        unit = super().__new__(cls, text)
        unit.dimension = dimension
        return unit


class Quantity(str):
    """A symbol as it is printed, which knows what it stands for.

    `others` are the letters that other books use. Without a `dimension`, each cell's follows from
    its unit or its rule.
    """

    name: str
    dimension: Dimension | None
    others: tuple[str, ...]

    def __new__(
        cls, symbol: str, name: str = "", dimension: Dimension | None = None, *others: str
    ) -> Quantity:
        quantity = super().__new__(cls, symbol)
        quantity.name, quantity.dimension, quantity.others = name, dimension, others
        return quantity

    def written(self, symbol: str) -> Quantity:
        """The same quantity under another symbol, such as one with its cycle's number."""
        return Quantity(symbol, self.name, self.dimension, *self.others)

    def is_a(self, other: Quantity) -> bool:
        return self.name == other.name
