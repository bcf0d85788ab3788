"""Reading [[loads]]."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from handtrace.problem.names import Names
from handtrace.problem.plausible import check_movement
from handtrace.problem.properties import Stated
from handtrace.problem.quantities import (
    ANGLE,
    FORCE,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    Dimension,
    Quantities,
)
from handtrace.problem.schema import LoadTable
from methods.model.loads import (
    Couple,
    Force,
    Load,
    Misfit,
    Settlement,
    SupportRotation,
    Temperature,
)
from methods.model.span_loads import PointLoad, SpanCouple, Uniform, Varying
from methods.model.structure import Structure
from methods.model.vectors import AXES, Vector
from tracer import limits
from tracer.errors import HandtraceError
from tracer.numbers import significant

_DIRECTIONS: dict[str, Vector] = {
    "right": (1.0, 0.0, 0.0),
    "up": (0.0, 1.0, 0.0),
    "forward": (0.0, 0.0, 1.0),
    "left": (-1.0, 0.0, 0.0),
    "down": (0.0, -1.0, 0.0),
    "backward": (0.0, 0.0, -1.0),
}
_SPREAD = {"direction", "start", "to", "projected"}
# The keys that may go with each kind of load.
_ON_JOINTS = {
    "force": {"direction"},
    "moment": {"direction", "about"},
    "settlement": {"direction"},
    "rotation": {"direction", "about"},
}
_ON_MEMBERS = {
    "point": {"direction", "at"},
    "udl": _SPREAD,
    "varying": _SPREAD,
    "moment": {"direction", "at"},
    "temperature": set(),
    "misfit": set(),
}
_KINDS = _ON_JOINTS.keys() | _ON_MEMBERS.keys()


def refuse_extras(given: set[str], allowed: set[str], kind: str, place: str) -> None:
    if extra := sorted(given - allowed):
        key = "from" if extra[0] == "start" else extra[0]
        raise HandtraceError(f"{place}: {key} does not go with {kind} here. Remove it.")


class LoadReader:
    """Also reads the directions and distances that supports and questions share with loads."""

    def __init__(
        self, structure: Structure, names: Names, quantities: Quantities, defaults: Stated
    ) -> None:
        self.structure, self.names, self.quantities, self.defaults = (
            structure,
            names,
            quantities,
            defaults,
        )

    def read(self, tables: Sequence[LoadTable]) -> None:
        if len(tables) > limits.LOADS:
            raise HandtraceError(
                f"[[loads]]: {len(tables):,} loads are past the limit of {limits.LOADS:,}. "
                "Combine some."
            )
        for number, table in enumerate(tables, 1):
            self.structure.loads += self._entry(table, f"[[loads]] {number}")
        if len(tables) > limits.LOADS_ON_ONE:
            self._check_crowding()

    def _check_crowding(self) -> None:
        counts = Counter((load.on_joint, load.on) for load in self.structure.loads)
        for (on_joint, number), count in counts.most_common(1):
            if count > limits.LOADS_ON_ONE:
                name = (
                    self.structure.joints[number] if on_joint else self.structure.members[number]
                ).name
                raise HandtraceError(
                    f"[[loads]]: {name} has {count:,} loads; the limit is {limits.LOADS_ON_ONE}. "
                    "Combine some."
                )

    def _entry(self, table: LoadTable, place: str) -> Iterator[Load]:
        keys = table.model_fields_set
        if (table.joint is None) == (table.member is None):
            raise HandtraceError(
                f'{place}: say where the load acts, with either joint = "B" or member = "AB".'
            )
        target, allowed = ("joint", _ON_JOINTS) if table.member is None else ("member", _ON_MEMBERS)
        kinds = sorted(keys & _KINDS)
        if len(kinds) != 1 or kinds[0] not in allowed:
            has = f"has {' and '.join(kinds)}" if kinds else "has no size"
            raise HandtraceError(
                f"{place}: the load on this {target} {has}. Give exactly one of: "
                f"{', '.join(allowed)}."
            )
        kind = kinds[0]
        refuse_extras(keys, {target, kind, *allowed[kind]}, kind, place)
        if table.joint is not None:
            return self._on_joint(table, kind, self.names.joint(table.joint, place), place)
        return self._on_member(table, kind, *self.names.member(table.member or "", place), place)

    def direction(self, word: str | None, place: str) -> tuple[str, Vector]:
        word = word or "down"
        if self.structure.kind == "grid":
            choices: dict[str, Vector] = {"down": (0.0, 0.0, -1.0), "up": (0.0, 0.0, 1.0)}
        else:
            choices = _DIRECTIONS
        if word not in choices or (
            choices is _DIRECTIONS and choices[word][2] and self.structure.dimensions == 2
        ):
            listed = [
                w for w in choices if self.structure.dimensions == 3 or not w.endswith("ward")
            ]
            raise HandtraceError(
                f'{place}, direction: "{word}" does not suit this. Choose from: '
                f"{', '.join(listed)}."
            )
        return word, choices[word]

    def turning(self, word: str | None, about: str | None, place: str) -> tuple[str, Vector, int]:
        """The words, the axis (in a grid) and the sense (in the plane) of a couple or rotation."""
        if self.structure.kind == "truss":
            raise HandtraceError(
                f"{place}: the joints of a truss are pins, with no couple or rotation. Use a "
                "frame, or chord_rotation."
            )
        if self.structure.kind == "grid":
            if about is None or word is not None:
                raise HandtraceError(
                    f'{place}: in a grid, give the axis as about = "CD" (right-handed), and no '
                    "direction."
                )
            a, b = (
                self.structure.joints[joint] for joint in self.names.pair(about, f"{place}, about")
            )
            length = math.dist(a.at, b.at)
            if not length:
                raise HandtraceError(
                    f"{place}, about: the two joints coincide. Name two that differ."
                )
            return (
                f"about {a.name}-{b.name}",
                ((b.at[0] - a.at[0]) / length, (b.at[1] - a.at[1]) / length, 0.0),
                1,
            )
        if about is not None:
            raise HandtraceError(f"{place}: about is for grids. Remove it.")
        return word or "clockwise", (0.0, 0.0, 0.0), self.sense(word, place)

    @staticmethod
    def sense(word: str | None, place: str) -> int:
        if word not in (None, "clockwise", "anticlockwise"):
            raise HandtraceError(
                f'{place}, direction: "{word}" does not suit a turning. Choose clockwise or '
                "anticlockwise."
            )
        return -1 if word == "anticlockwise" else 1

    def distance(self, given: float | str, member: int, place: str) -> float:
        """A distance along a member; a hair past either end counts as that end."""
        value, length = (
            self.quantities.read(given, LENGTH, place),
            self.structure.members[member].length,
        )
        if not -1e-9 * length <= value <= length * (1 + 1e-9):
            name, unit = self.structure.members[member].name, self.structure.units.length
            raise HandtraceError(
                f"{place}: {significant(value, 10)} {unit} is off member {name}. Give a distance "
                f"from 0 to {significant(length, 10)}."
            )
        return length if value > length * (1 - 1e-12) else max(value, 0.0)

    def with_stiffness(
        self, given: float | str, dimension: Dimension, place: str, power: int
    ) -> float:
        """A spring (`power` 1) or a movement (-1), which may be written in terms of EI or EA."""
        symbols = ("EA", "EI") if self.structure.kind == "truss" else ("EI", "EA")
        value, symbol = self.quantities.multiple(
            given, dimension, place, symbols, power, positive=power > 0
        )
        structure = self.structure
        over = structure.terms[symbol] if symbol else ""
        if symbol and over not in ("EI", "EA"):
            if (rigidity := self.defaults.rigidity(symbol, over)) is None:
                raise HandtraceError(
                    f'{place}: "{given}" needs the {symbol} of [defaults], and there is none. '
                    "Give it there."
                )
            value *= rigidity**power
        if structure.relative and value:
            structure.mixed |= over != structure.over
            structure.symbolic |= bool(over)
        if not symbol and power < 0:
            longest = None if dimension == ANGLE else self.longest
            check_movement(self.quantities, value, given, place, longest)
        return value

    @cached_property
    def longest(self) -> float:
        return max(member.length for member in self.structure.members)

    def _forces(
        self, sizes: list[float | str], table: LoadTable, place: str, key: str
    ) -> Iterator[tuple[float, str, Vector]]:
        if len(sizes) == 1:
            yield (
                self.quantities.read(sizes[0], FORCE, f"{place}, {key}"),
                *self.direction(table.direction, place),
            )
            return
        grid = self.structure.kind == "grid"
        values = [self.quantities.read(size, FORCE, f"{place}, {key}") for size in sizes]
        unused = values[:2] if grid else values[self.structure.dimensions :]
        if (
            not (3 if grid else self.structure.dimensions) <= len(values) <= 3
            or any(unused)
            or table.direction
        ):
            form = (
                "[0, 0, fz]"
                if grid
                else "[fx, fy, fz]"
                if self.structure.dimensions == 3
                else "[fx, fy]"
            )
            raise HandtraceError(
                f"{place}, {key}: give one size and a direction, or {form} with no direction."
            )
        for axis, value in enumerate(values):
            if value:
                word = list(_DIRECTIONS)[axis + 3 * (value < 0)]
                yield (
                    abs(value),
                    *self.direction(("down" if value < 0 else "up") if grid else word, place),
                )

    def _on_joint(self, table: LoadTable, kind: str, joint: int, place: str) -> Iterator[Load]:
        given, its = getattr(table, kind), f"{place}, {kind}"
        if kind == "force":
            yield from (Force(joint, *force) for force in self._forces(given, table, place, kind))
        elif kind == "moment":
            yield Couple(
                joint,
                self.quantities.read(given, MOMENT, its),
                *self.turning(table.direction, table.about, place),
            )
        elif kind == "settlement":
            words, direction = self.direction(table.direction, place)
            self._supported(joint, AXES[next(axis for axis in range(3) if direction[axis])], its)
            yield Settlement(joint, self.with_stiffness(given, LENGTH, its, -1), words, direction)
        else:
            turning = self.turning(table.direction, table.about, place)
            self._supported(joint, "rx" if self.structure.kind == "grid" else "rotation", its)
            yield SupportRotation(joint, self.with_stiffness(given, ANGLE, its, -1), *turning)

    def _supported(self, joint: int, freedom: str, place: str) -> None:
        if not any(
            s.joint == joint and (freedom in s.holds or freedom in s.springs)
            for s in self.structure.supports
        ):
            raise HandtraceError(
                f"{place}: no support holds {freedom} at joint "
                f"{self.structure.joints[joint].name}, so none can move it. "
                "Check the joint and the direction, or add the support."
            )

    def _on_member(
        self, table: LoadTable, kind: str, member: int, reverse: bool, place: str
    ) -> Iterator[Load]:
        given, its, structure = getattr(table, kind), f"{place}, {kind}", self.structure
        if kind in ("temperature", "misfit"):
            if kind == "misfit":
                yield Misfit(member, self.with_stiffness(given, LENGTH, its, -1))
            else:
                structure.mixed |= structure.relative
                yield Temperature(member, self.quantities.temperature(given, its))
            return
        if structure.members[member].bar:
            raise HandtraceError(
                f"{place}: {structure.members[member].name} is a bar, loaded only at its ends. "
                "Put the load on its joints."
            )
        if kind in ("udl", "varying"):
            yield self._spread(table, kind, member, reverse, place)
            return
        if table.at is None:
            raise HandtraceError(
                f"{place}: {kind} needs its distance along the member. Add at = ..."
            )
        at = self.distance(table.at, member, f"{place}, at")
        if kind == "point":
            yield from (
                PointLoad(member, *force, reverse=reverse, at=at)
                for force in self._forces(given, table, place, kind)
            )
        elif structure.kind == "grid":
            raise HandtraceError(f"{place}: in a grid a couple acts on a joint. Add a joint there.")
        else:
            size = self.quantities.read(given, MOMENT, its)
            yield SpanCouple(
                member,
                size,
                *self.turning(table.direction, None, place),
                reverse=reverse,
                at=at,
            )

    def _spread(self, table: LoadTable, kind: str, member: int, reverse: bool, place: str) -> Load:
        given = table.varying if table.udl is None else [table.udl]
        if given is None or len(given) != 1 + (kind == "varying"):
            raise HandtraceError(
                f"{place}, varying: give the two sizes at its ends, as in [0, 20]."
            )
        sizes = [self.quantities.read(size, LINE_LOAD, f"{place}, {kind}") for size in given]
        load = (Uniform if kind == "udl" else Varying)(
            member,
            sizes[0],
            *self.direction(table.direction, place),
            reverse=reverse,
            projected=bool(table.projected),
        )
        load.end_size = sizes[1] if kind == "varying" else None
        if table.start is not None or table.to is not None:
            length = self.structure.members[member].length
            start = (
                0.0 if table.start is None else self.distance(table.start, member, f"{place}, from")
            )
            to = length if table.to is None else self.distance(table.to, member, f"{place}, to")
            if start >= to:
                raise HandtraceError(
                    f"{place}: from ({start:g}) must be less than to ({to:g}). Both run from the "
                    "joint named first."
                )
            load.at, load.to = start or None, None if to == length else to
        return load
