"""What acts on a structure. Each kind is a class, which says all that the methods need of it.

The loads along a member are in `span_loads`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from methods.model.vectors import NONE, Vector
from tracer.rules import Rule


@dataclass
class Load:
    """One size in one direction: `force = [fx, fy]` is two loads."""

    on: int  # a joint or a member, as the kind says
    size: float
    words: str = ""  # the direction: "down"
    direction: Vector = NONE  # of a force or movement; in a grid, a couple's axis
    sense: int = 1  # of a couple or rotation in the plane: 1 clockwise, -1 anticlockwise
    end_size: float | None = None  # of a varying load
    reverse: bool = False  # distances run from the member's end, not its start
    at: float | None = None  # of a point or a couple; where a spread load begins, if given
    to: float | None = None  # where a spread load ends, if given
    projected: bool = False

    symbol: ClassVar[str]
    title: ClassVar[str]
    powers: ClassVar[tuple[int, int]]  # of force and length, in the unit of its size
    other_unit: ClassVar[str] = ""  # where it has neither
    on_joint: ClassVar[bool] = False
    turns: ClassVar[bool] = False  # it is a couple or a rotation


class Force(Load):
    symbol, title, powers, on_joint = "P", "Force", (1, 0), True


class Couple(Load):
    symbol, title, powers, on_joint, turns = "C", "Couple", (1, 1), True, True


class Imposed(Load):
    """A movement, which causes forces only as far as the structure's stiffness resists it."""


class Settlement(Imposed):
    symbol, title, powers, on_joint = "δ", "Settlement", (0, 1), True


class SupportRotation(Imposed):
    symbol, title, powers, other_unit = "θ", "Support rotation", (0, 0), "rad"
    on_joint = turns = True


class Strain(Imposed):
    """A change in a member's free length. `needs` names the member's properties that it reads."""

    needs: ClassVar[tuple[str, ...]] = ()

    def growth(self, size: Rule, length: Rule, properties: Mapping[str, Rule]) -> Rule:
        """How much longer the member would be if it were free."""
        raise NotImplementedError


class Temperature(Strain):
    symbol, title, powers, other_unit = "ΔT", "Temperature rise", (0, 0), "degrees"
    needs = ("alpha",)

    def growth(self, size: Rule, length: Rule, properties: Mapping[str, Rule]) -> Rule:
        return properties["alpha"] * size * length


class Misfit(Strain):
    symbol, title, powers = "λ", "Made too long", (0, 1)

    def growth(self, size: Rule, length: Rule, properties: Mapping[str, Rule]) -> Rule:
        return size
