"""The sketch of an arch problem, as a question paper would have it."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from methods.arch.axis import axis_of
from methods.arch.model import Arch, ArchLoad, Curve, Position
from methods.drawing.outline import DOWN, LEFT, RIGHT, UP, unit
from methods.model.units import Converted, Units
from tracer.figures import (
    Arrow,
    Arrows,
    Dimension,
    Drawing,
    Label,
    Line,
    Point,
    Shape,
    Symbol,
    Turn,
)
from tracer.numbers import significant
from tracer.rules import Constant
from tracer.trace import Trace

_WAYS = {"down": DOWN, "up": UP, "left": LEFT, "right": RIGHT}
_MOST_DIMENSIONS = 12


class Outline:
    """A rib on the page, worked out apart from the answer's trace."""

    def __init__(self, curve: Curve) -> None:
        self.curve, self._trace = curve, Trace()
        sizes = [curve.rise] if curve.rise_right is None else [curve.rise, curve.rise_right]
        sizes = sizes if curve.shape == "quadrants" else [curve.span, *sizes]
        self._axis = axis = axis_of(self._trace, curve, [self._trace.fixed(s, "") for s in sizes])
        ends = self._trace.value(axis.parameter(Constant(np.array([0, curve.span]))))
        point = axis.point(Constant(np.linspace(ends[0], ends[1], 65)))
        x, y = self._trace.value(point.x), self._trace.value(point.y)
        self.points: list[Point] = list(zip(x.tolist(), y.tolist(), strict=True))
        self.a, self.crown, self.b = self.at(0), self.at("crown"), self.at(curve.span)

    def at(self, place: Position) -> Point:
        x = self.curve.crown if place == "crown" else float(place)
        return x, float(self._trace.value(self._axis.height(Constant(x))))

    def shapes(self, arch: Arch) -> Iterator[Shape]:
        """The rib with its supports, hinges and names."""
        yield Line(self.points, "heavy")
        slides = arch.tied or arch.sprung
        if arch.hinges:
            yield from (Symbol(self.a, "pin"), Symbol(self.b, "roller" if slides else "pin"))
        else:
            (x0, y0), (x1, y1), *_, (x2, y2), (x3, y3) = self.points
            yield Symbol(self.a, "fixed", unit((x0 - x1, y0 - y1)))
            yield (
                Symbol(self.b, "guided", DOWN)
                if slides
                else Symbol(self.b, "fixed", unit((x3 - x2, y3 - y2)))
            )
        if arch.tied:
            yield Line([self.a, self.b])
        if "spring" in arch.numbers:
            yield Symbol(self.b, "spring", RIGHT)
        if arch.hinges == 3:
            yield Symbol(self.crown, "hinge")
        yield from (
            Label(self.a, "A", LEFT, strong=True),
            Label(self.crown, "C", DOWN, strong=True),
        )
        yield Label(self.b, "B", (1.0, 1.0) if arch.sprung else RIGHT, strong=True)


def _amount(size: float, unit: str) -> str:
    if isinstance(size, Converted):
        return _amount(size.number, size.unit)
    return f"{significant(abs(size), 4)} {unit}".strip()


def sketch(arch: Arch, units: Units) -> Drawing:
    outline = Outline(arch.curve)
    shapes = [*outline.shapes(arch), *_loads(arch, outline, units)]
    shapes += [*_dimensions(arch, outline, units), *_remarks(arch, outline, units)]
    if arch.neighbour:
        (x, y), beside = outline.b, Outline(arch.neighbour)
        shapes.append(Line([(x + u, y + v) for u, v in beside.points]))
        end, rise = (x + arch.neighbour.span, y), arch.neighbour.rise
        shapes.append(Dimension(end, (end[0], y + rise), _amount(rise, units.length), RIGHT))
        shapes += [
            Symbol(end, "pin"),
            Dimension(outline.b, end, _amount(arch.neighbour.span, units.length)),
        ]
    return Drawing("problem", "The problem", shapes)


def _way(load: ArchLoad, size: float) -> Point:
    x, y = _WAYS[load.direction]
    return (x, y) if size >= 0 else (-x, -y)


def _loads(arch: Arch, outline: Outline, units: Units) -> Iterator[Shape]:
    spread = [load for load in arch.loads if load.spread and (load.size or load.end_size)]
    heaviest = max((max(abs(load.size), abs(load.end_size or 0)) for load in spread), default=0)
    drawn: list[tuple[float, float, Point, int]] = []
    for load in spread:
        start, stop = outline.at(load.at or 0)[0], outline.at(load.to or arch.curve.span)[0]
        near, far = load.size, load.size if load.end_size is None else load.end_size
        parts = [(start, stop, near, far)]
        if near * far < 0:
            zero = start + (stop - start) * near / (near - far)
            parts = [(start, zero, near, 0.0), (zero, stop, 0.0, far)]
        for low, high, first, last in parts:
            way, peak = _way(load, first + last), max(abs(first), abs(last))
            under = [n for a, b, other, n in drawn if a < high and low < b and other == way]
            drawn.append((low, high, way, max(under, default=-1) + 1))
            text = _amount(first or last, units.of(1, -1))
            if first and last and first != last:
                text = f"{text.split()[0]} to {_amount(last, units.of(1, -1))}"
            height = (0.65 + 0.35 * peak / heaviest) / peak
            sizes = abs(first) * height, abs(last) * height
            yield from _band(outline, load, drawn[-1], sizes, text)
    for load in arch.loads:
        at = outline.at(load.at or 0)
        if load.kind == "moment" and load.size:
            yield Turn(at, load.sign * load.size > 0, _amount(load.size, units.moment))
        elif load.kind == "point" and load.size:
            way, size = _way(load, load.size), 1.0
            levels = [n for a, b, other, n in drawn if a <= at[0] <= b and other == way == DOWN]
            if levels:
                # It stands on the bands, which lie level with the crown.
                yield Line([at, (at[0], _top(outline))], "dotted")
                at, size = (at[0], _top(outline)), 1.25 + 0.9 * max(levels)
            yield Arrow(at, way, _amount(load.size, units.force), size)


def _top(outline: Outline) -> float:
    return outline.curve.rise + outline.curve.span / 60


def _band(
    outline: Outline,
    load: ArchLoad,
    place: tuple[float, float, Point, int],
    sizes: tuple[float, float],
    text: str,
) -> Iterator[Arrows]:
    low, high, way, level = place
    if not load.horizontal:
        y = _top(outline) if way == DOWN else min(outline.b[1], 0.0)
        yield Arrows((low, y), (high, y), way, text, sizes, level)
        return
    # Short straight bands follow the curve.
    xs, heights = np.linspace(low, high, 5).tolist(), np.linspace(*sizes, 5).tolist()
    words = text + (" of height" if load.projected else " of span")
    for n in range(4):
        ends = outline.at(xs[n]), outline.at(xs[n + 1])
        yield Arrows(*ends, way, words if n == 1 else "", (heights[n], heights[n + 1]), level)


def _dimensions(arch: Arch, outline: Outline, units: Units) -> Iterator[Shape]:
    curve, length = arch.curve, units.length
    places = [place for load in arch.loads for place in (load.at, load.to)]
    places += [question.at for question in arch.questions]
    marks = sorted({round(x, 9) for x in (0.0, curve.span, *places) if isinstance(x, float)})
    if 2 < len(marks) <= _MOST_DIMENSIONS:
        for low, high in pairwise(marks):
            yield Dimension((low, 0.0), (high, 0.0), _amount(high - low, length))
    yield Dimension(outline.a, (curve.span, 0.0), _amount(curve.span, length))
    top = (0.0, curve.rise)
    if curve.rise_right is None:
        yield Dimension(
            outline.a, top, _amount(curve.rise, length), LEFT if arch.neighbour else RIGHT
        )
    else:
        yield Dimension(outline.a, top, _amount(curve.rise, length), LEFT)
        yield Dimension((0.0, outline.b[1]), top, _amount(curve.rise_right, length), RIGHT)


def _remarks(arch: Arch, outline: Outline, units: Units) -> Iterator[Shape]:
    named: dict[Point, list[str]] = {}
    for question in arch.questions:
        named.setdefault(outline.at(question.at), []).append(question.name)
    for at, names in named.items():
        if at not in (outline.a, outline.b, outline.crown) or not set(names) <= set("ABC"):
            yield from (Symbol(at, "dot"), Label(at, ", ".join(names), DOWN, optional=True))
    numbers, words = arch.numbers, []
    if "temperature" in numbers:
        rise = numbers["temperature"]
        words.append(f"{'warmed' if rise >= 0 else 'cooled'} by {significant(abs(rise), 4)}°")
    if "spread" in numbers:
        size = _amount(numbers["spread"], "" if arch.relative else units.length)
        verb = "spread" if numbers["spread"] >= 0 else "close"
        words.append(f"springings {verb} {size}{'/EI' if arch.relative else ''}")
    if words:
        yield Label(
            (outline.crown[0], max(outline.b[1], 0.0)),
            "; ".join(words),
            UP if arch.tied else (0.0, 0.0),
        )
