"""The equations of statics for any free body: a joint, a part or the whole of any structure."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from methods.mechanics.elimination import Equation, U
from methods.model.structure import Structure
from methods.model.vectors import CLOCKWISE, FREEDOMS, NONE, Vector, cross, dot
from tracer.measure import tidy
from tracer.noise import SAME
from tracer.rules import ONE, ZERO, Rule, rule

# How far a place lies beyond a pivot joint, measured along a direction: a rule or a number.
Lever: TypeAlias = Callable[[Any, int, Vector], Any]


@dataclass(frozen=True, eq=False)
class Action:
    """A force or a couple of `size`, `on` a joint or at any other place that the lever knows."""

    on: Any
    size: Rule = ONE
    force: Vector = NONE
    couple: Vector = NONE


@dataclass(frozen=True)
class Balance:
    """A sum of forces along a direction; or with a `pivot`, of moments about an axis through it."""

    words: str  # "ΣM about A"
    direction: Vector
    pivot: int | None = None

    def share(self, action: Action, lever: Lever) -> Any:
        """What one unit of an action adds to the sum: a number, or a rule."""
        if self.pivot is None:
            share = dot(action.force, self.direction)
        elif action.force == NONE:
            share = dot(action.couple, self.direction)
        else:
            share = lever(action.on, self.pivot, cross(action.force, self.direction))
        return share if isinstance(share, Rule) else tidy(share)

    def shares(self, unknowns: Iterable[tuple[U, Action]], lever: Lever) -> dict[U, Any]:
        """By unknown, the share of its actions. One that cancels within the body drops out."""
        sums: dict[U, Any] = {}
        for unknown, action in unknowns:
            sums[unknown] = sums.get(unknown, 0) + self.share(action, lever)
        return {unknown: share for unknown, share in sums.items() if not _is_nothing(share)}

    def terms(self, loads: Iterable[Action], lever: Lever) -> list[Rule]:
        terms = (load.size * self.share(load, lever) for load in loads)
        return [term for term in terms if term is not ZERO]

    def equation(
        self, unknowns: Iterable[tuple[U, Action]], loads: Iterable[Action], lever: Lever
    ) -> Equation[U]:
        shares = self.shares(unknowns, lever)
        coefficients = {unknown: rule(share) for unknown, share in shares.items()}
        return Equation(self.words, coefficients, self.terms(loads, lever))


def _is_nothing(share: Any) -> bool:
    return share is ZERO if isinstance(share, Rule) else bool(abs(share) <= SAME)


def force_sums(structure: Structure) -> Iterator[Balance]:
    for freedom in structure.freedoms:
        if (direction := FREEDOMS[freedom][0]) != NONE:
            yield Balance(f"ΣF{freedom}", direction)


def moment_sums(structure: Structure, pivot: int) -> Iterator[Balance]:
    """Clockwise in a plane, and otherwise by the right-hand rule."""
    axes, freedoms = {"": CLOCKWISE}, structure.freedoms
    if "z" in freedoms:
        axes = {axis: FREEDOMS[axis][0] for axis in ("xy" if "rx" in freedoms else "xyz")}
    for axis, direction in axes.items():
        yield Balance(f"ΣM{axis} about {structure.joints[pivot].name}", direction, pivot)
