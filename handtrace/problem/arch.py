"""Reading [arch], and the [[loads]] and [[find]] that go with it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Literal

from handtrace.problem import arch_stiffness
from handtrace.problem.arch_schema import (
    ArchFindTable,
    ArchLoadTable,
    ArchTable,
    CurveTable,
)
from handtrace.problem.fields import OneOrMore, Section, fold
from handtrace.problem.finds import unit_factor
from handtrace.problem.loads import LoadReader, refuse_extras
from handtrace.problem.quantities import FORCE, LENGTH, LINE_LOAD, MOMENT, Quantities
from handtrace.problem.schema import Document
from methods.arch.model import NEAR, Arch, ArchLoad, Curve, Position, Question
from methods.model.problem import Problem
from tracer import limits
from tracer.errors import HandtraceError
from tracer.numbers import significant

_SPREAD = {"direction", "start", "to", "projected"}
# The keys that may go with each kind of load.
_KINDS = {
    "point": {"direction", "at"},
    "moment": {"direction", "at", "side"},
    "udl": _SPREAD,
    "varying": _SPREAD,
    "temperature": set(),
}
_FLATTEST, _STEEPEST = 1e-4, 100


class Tables(Section):
    arch: ArchTable
    loads: OneOrMore[ArchLoadTable] = []
    find: OneOrMore[ArchFindTable] = []


def read(tables: Tables, document: Document, quantities: Quantities, problem: Problem) -> None:
    if problem.structure is not None:
        raise HandtraceError(
            "[arch]: the file also has joints, a beam or a frame. Keep one structure in a file; "
            "an arch of straight pieces is a frame."
        )
    table = tables.arch
    arch = Arch(_curve(table, quantities, "[arch] "), table.hinges)
    if table.neighbour is not None:
        arch.neighbour = _neighbour(table.neighbour, arch.curve, quantities)
    for key, count, most in (
        ("loads", len(tables.loads), limits.ARCH_LOADS),
        ("find", len(tables.find), limits.ARCH_QUESTIONS),
    ):
        if count > most:
            raise HandtraceError(
                f"[[{key}]]: {count:,} entries are past an arch's limit of {most}. Give fewer."
            )
    reader = _Reader(arch, quantities)
    for number, load in enumerate(tables.loads, 1):
        arch.loads += reader.load(load, number)
    if len({load.side for load in arch.loads if load.side}) > 1:
        raise HandtraceError(
            "[[loads]]: couples at the crown hinge act on both halves. Move one a little way off."
        )
    reader.questions(tables.find)
    arch_stiffness.read(arch, table, document.defaults, quantities)
    arch.conversions = quantities.conversions
    problem.parts.append(arch)


def _curve(table: CurveTable, quantities: Quantities, place: str) -> Curve:
    def length(key: str) -> float | None:
        given = getattr(table, key)
        return None if given is None else quantities.read(given, LENGTH, place + key, positive=True)

    def needed(key: str, value: float | None) -> float:
        if value is None:
            raise HandtraceError(f"{place}{key}: it is missing. Add it.")
        return value

    shape, span, rise, right = table.shape, length("span"), length("rise"), length("rise_right")
    if shape is None:
        raise HandtraceError(f'{place}shape: it is missing. Give "parabolic" or "circular".')
    secant = (table.inertia or ("secant" if shape == "parabolic" else "constant")) == "secant"
    if table.radii is not None:
        if shape != "quadrants" or len(table.radii) != 2 or span or rise or right:
            raise HandtraceError(
                f'{place}radii: give shape = "quadrants" and two radii, as in [4, 6], with no '
                "span or rise."
            )
        rise, right = (
            quantities.read(r, LENGTH, f"{place}radii", positive=True) for r in table.radii
        )
        return Curve("quadrants", rise + right, rise, right, secant)
    span = needed("radii" if shape == "quadrants" else "span", span)
    rise = needed("rise", rise or (span / 2 if shape == "semicircular" else None))
    halves = abs(rise + (right or rise) - span) <= NEAR * span
    right = None if right is None or abs(right - rise) <= NEAR * rise else right
    if shape in ("semicircular", "quadrants") and not halves:
        mend = "Leave out the rise" if shape == "semicircular" else "Give radii alone"
        raise HandtraceError(f"{place}rise: it does not suit this shape and span. {mend}.")
    if shape != "parabolic" and halves and right:
        return Curve("quadrants", span, rise, right, secant)
    curve = Curve("parabolic" if shape == "parabolic" else "circular", span, rise, right, secant)
    if curve.overhangs:
        raise HandtraceError(
            f"{place}rise: a circle this high bulges past a springing. Give a smaller rise (at "
            'most half the span), or shape = "quadrants" with its radii.'
        )
    for key, height in (("rise", rise), ("rise_right", right or rise)):
        if not _FLATTEST <= height / span <= _STEEPEST:
            raise HandtraceError(
                f"{place}{key}: it must be from {_FLATTEST:g} to {_STEEPEST} times the span. "
                "Check the units."
            )
    return curve


def _neighbour(table: CurveTable, own: Curve, quantities: Quantities) -> Curve:
    """What the table leaves out is as in the loaded arch."""
    shape = table.shape or ("circular" if own.shape == "quadrants" else own.shape)
    alike = shape == own.shape
    usual: dict[str, Any] = {"shape": shape, "span": own.span}
    usual["rise"] = None if shape == "semicircular" else own.rise
    usual["inertia"] = ("secant" if own.secant else "constant") if alike else None
    filled = table.model_copy(update={k: v for k, v in usual.items() if getattr(table, k) is None})
    if table.rise_right or table.radii or (own.rise_right and not (table.span and table.rise)):
        raise HandtraceError(
            "[arch] neighbour: its springings must be level. Give its span and rise alone."
        )
    return _curve(filled, quantities, "[arch] neighbour, ")


class _Reader:
    def __init__(self, arch: Arch, quantities: Quantities) -> None:
        self.arch, self.quantities = arch, quantities
        self.span = arch.curve.span

    def position(self, given: float | str, place: str) -> Position:
        """A horizontal distance from A; a hair past a springing counts as the springing."""
        if isinstance(given, str) and fold(given) == "crown":
            return "crown"
        x = self.quantities.read(given, LENGTH, place)
        if not -NEAR * self.span <= x <= self.span * (1 + NEAR):
            raise HandtraceError(
                f"{place}: {significant(x, 10)} {self.quantities.units.length} is off the arch. "
                f"Give a horizontal distance from 0 to {significant(self.span, 10)}."
            )
        return 0.0 if x <= NEAR * self.span else self.span if x >= self.span * (1 - NEAR) else x

    def _x(self, position: Position) -> float:
        return self.arch.curve.crown if position == "crown" else position

    def load(self, table: ArchLoadTable, number: int) -> Iterator[ArchLoad]:
        place, keys = f"[[loads]] {number}", table.model_fields_set
        if named := sorted(keys & {"member", "joint"}):
            raise HandtraceError(
                f"{place}: a load on an arch names no {named[0]}. Remove it, and place the load "
                "with at, or from and to."
            )
        kinds = sorted(keys & _KINDS.keys())
        if len(kinds) != 1:
            has = f"has {' and '.join(kinds)}" if kinds else "has no size"
            raise HandtraceError(
                f"{place}: the load {has}. Give exactly one of: {', '.join(_KINDS)}."
            )
        kind = kinds[0]
        refuse_extras(keys, {kind, *_KINDS[kind]}, kind, place)
        if table.temperature is not None:
            rise = self.quantities.temperature(table.temperature, f"{place}, temperature")
            self.arch.numbers["temperature"] = self.arch.numbers.get("temperature", 0.0) + rise
        elif kind in ("udl", "varying"):
            yield self._spread(table, number, place)
        elif table.at is None:
            raise HandtraceError(f"{place}: {kind} needs its distance from A. Add at = ...")
        elif table.moment is not None:
            yield self._couple(table, table.moment, self.position(table.at, f"{place}, at"), number)
        else:
            yield from self._point(table, self.position(table.at, f"{place}, at"), number)

    @staticmethod
    def _direction(table: ArchLoadTable, place: str) -> str:
        if table.direction not in (None, "down", "up", "left", "right"):
            raise HandtraceError(
                f'{place}, direction: "{table.direction}" does not suit this. Choose from: down, '
                "up, left, right."
            )
        return table.direction or "down"

    def _point(self, table: ArchLoadTable, at: Position, number: int) -> Iterator[ArchLoad]:
        place = f"[[loads]] {number}"
        sizes = [self.quantities.read(size, FORCE, f"{place}, point") for size in table.point or ()]
        if len(sizes) == 1:
            yield ArchLoad(number, "point", sizes[0], self._direction(table, place), at)
            return
        if len(sizes) < 2 or len(sizes) > 3 or any(sizes[2:]) or table.direction:
            raise HandtraceError(
                f"{place}, point: give one size and a direction, or [fx, fy] with no direction."
            )
        for size, part, words in zip(
            sizes, "xy", (("right", "left"), ("up", "down")), strict=False
        ):
            if size:
                part = part if all(sizes[:2]) else ""
                yield ArchLoad(number, "point", abs(size), words[size < 0], at, part=part)

    def _couple(
        self, table: ArchLoadTable, given: float | str, at: Position, number: int
    ) -> ArchLoad:
        place = f"[[loads]] {number}"
        way = "clockwise" if LoadReader.sense(table.direction, place) > 0 else "anticlockwise"
        load = ArchLoad(
            number, "moment", self.quantities.read(given, MOMENT, f"{place}, moment"), way, at
        )
        if self.arch.hinges == 3 and abs(self._x(at) - self._x("crown")) <= NEAR * self.span:
            return replace(load, side=table.side or "right")
        if table.side:
            raise HandtraceError(f"{place}: side is for a couple at the crown hinge. Remove it.")
        return load

    def _spread(self, table: ArchLoadTable, number: int, place: str) -> ArchLoad:
        kind: Literal["udl", "varying"] = "varying" if table.udl is None else "udl"
        given = table.varying if table.udl is None else [table.udl]
        if given is None or len(given) != 1 + (kind == "varying"):
            raise HandtraceError(
                f"{place}, varying: give the two sizes at its ends, as in [0, 20]."
            )
        sizes = [self.quantities.read(size, LINE_LOAD, f"{place}, {kind}") for size in given]
        start = 0.0 if table.start is None else self.position(table.start, f"{place}, from")
        stop = self.span if table.to is None else self.position(table.to, f"{place}, to")
        if self._x(stop) - self._x(start) <= 2 * NEAR * self.span:
            raise HandtraceError(
                f"{place}: from ({self._x(start):g}) must be less than to ({self._x(stop):g}). "
                "Both run from A."
            )
        load = ArchLoad(number, kind, sizes[0], self._direction(table, place), start or None)
        projected = load.horizontal and bool(table.projected)
        crown, near = self._x("crown"), NEAR * self.span
        if projected and kind == "varying" and self._x(start) + near < crown < self._x(stop) - near:
            raise HandtraceError(
                f"{place}: a load that varies with the height must lie on one side of the crown. "
                'Give to = "crown" or from = "crown".'
            )
        return replace(
            load,
            to=None if stop == self.span else stop,
            end_size=sizes[1] if kind == "varying" else None,
            projected=projected,
        )

    def questions(self, tables: Sequence[ArchFindTable]) -> None:
        for number, table in enumerate(tables, 1):
            place, name = f"[[find]] {number}", table.name or f"find{number}"
            if any(question.name == name for question in self.arch.questions):
                raise HandtraceError(f'{place}: the name "{name}" is already used. Choose another.')
            question = Question(name, self.position(table.section, f"{place}, section"), table.side)
            if table.unit:
                moment = self.quantities.amount(table.unit, f"{place}, unit").length == 1
                factor = unit_factor(
                    table.unit, MOMENT if moment else FORCE, self.quantities, place
                )
                converts = ("moment",) if moment else ("normal", "shear")
                question = replace(question, unit=table.unit, factor=factor, converts=converts)
            self.arch.questions.append(question)
