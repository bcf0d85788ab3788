"""Influence lines, envelopes and trains as figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from methods.influence.deck import ends_of
from methods.influence.line import Line
from methods.influence.loads import Loads
from methods.influence.model import Effect
from methods.influence.released import Moments
from methods.model.structure import Structure
from methods.model.units import Units
from tracer import figures
from tracer.figures import Arrow, Arrows, Dimension, Drawing, Graph, Label, Series, Shape, Symbol
from tracer.numbers import fixed, significant
from tracer.rules import Array, Cells, Rule
from tracer.trace import Trace

_DOWN = (0.0, -1.0)
_PARTS = 12  # of a curved piece, as it is drawn


def _points(line: Line) -> tuple[list[Rule], list[Rule]]:
    pieces = line.pieces
    xs: list[Rule] = [pieces.x[0]]
    ys: list[Rule] = [line.before[0]]
    for n in range(pieces.count):
        if n == line.jump:
            xs.append(pieces.x[n])
            ys.append(line.after[n])
        for part in range(1, _PARTS if pieces.curved else 0):
            xs.append(pieces.x[n] + (pieces.x[n + 1] - pieces.x[n]) * part / _PARTS)
            ys.append(pieces.at_share(n, part / _PARTS))
        xs.append(pieces.x[n + 1])
        ys.append(line.before[n + 1])
    if line.jump == pieces.count:
        xs.append(pieces.x[-1])
        ys.append(line.after[-1])
    return xs, ys


def _numbers(line: Line) -> tuple[Array, Array]:
    xs, ys = ([float(line.trace.value(each)) for each in side] for side in _points(line))
    return np.array(xs), np.array(ys)


def _peaks(line: Line) -> Iterator[tuple[float, float]]:
    """The ordinates worth writing: those at the knots, and the top of each bulge."""
    value = line.trace.value
    found: list[tuple[float, float]] = []
    for side in (line.before, line.after):
        found += zip(line.at.tolist(), value(side).tolist(), strict=True)
    for n, terms in enumerate(line.numbers if line.pieces.curved else ()):
        t = np.linspace(0, 1, 401)
        y = np.polynomial.polynomial.polyval(t, terms)
        rises = np.diff(y)
        for top in np.flatnonzero(rises[:-1] * rises[1:] < -1e-20) + 1:
            found.append((line.at[n] + t[top] * (line.at[n + 1] - line.at[n]), y[top]))
    return ((float(x), float(y)) for x, y in dict.fromkeys(found) if abs(y) >= 5e-4)


def _beside(at: tuple[float, float], sign: float, text: str) -> Label:
    return Label(at, text, (0.0, 1.0 if sign > 0 else -1.0))


def influence_graph(line: Line, what: str, units: Units, unit: str) -> Graph:
    labels = [_beside((x, y), y, fixed(y, 3)) for x, y in _peaks(line)]
    ordinates = line.trace.value(line.before) + line.trace.value(line.after)
    for name, x, y in zip(line.pieces.names, line.at.tolist(), ordinates.tolist(), strict=True):
        labels.append(Label((x, 0.0), name, (0.0, 1.0 if y < -1e-9 else -1.0), True, True))
    return Graph(
        "influence-line",
        f"Influence line for {what}",
        f"Place of the unit load, x ({units.length})",
        f"Ordinate ({unit})" if unit else "Ordinate",
        [Series("Ordinate", *_points(line))],
        labels,
        shaded=True,
    )


def mark_section(trace: Trace, structure: Structure, effect: Effect, name: str) -> None:
    """Add a section inside a member to the sketch, which is the present section's first figure."""
    member = structure.members[effect.member]
    start, end = (np.array(structure.joints[joint].at[:2]) for joint in ends_of(member))
    along = (end - start) / member.length
    at, reach = start + effect.at * along, member.length / 30 * along[::-1] * (-1, 1)
    (x1, y1), (x2, y2) = (at - reach).tolist(), (at + reach).tolist()
    marks: list[Shape] = [
        figures.Line([(x1, y1), (x2, y2)]),
        Label((x2, y2), name, (x2 - x1, y2 - y1), True),
    ]
    drawings = trace.sections[-1].drawings
    sketch = drawings[0]
    drawings[0] = lambda: [
        replace(each, shapes=[*each.shapes, *marks]) if isinstance(each, Drawing) else each
        for each in sketch()
    ]


def released_moments(moments: Moments, units: Units) -> Graph:
    xs = [knot.x for knot in moments.cut.knots for _ in range(2)]
    ys = [form.constant for pair in zip(moments.left, moments.right, strict=True) for form in pair]
    title = "Moments in the released beam"
    series = [Series("Moment", xs, ys)]
    return Graph("released-moments", title, f"x ({units.length})", "M", series, shaded=True)


def envelope_graphs(trace: Trace, x: Cells, columns: Sequence[Cells], units: Units) -> list[Graph]:
    graphs = []
    for what, unit, pair in (
        ("moment", units.moment, columns[:2]),
        ("shear", units.force, columns[2:]),
    ):
        labels = []
        for cells, sign in zip(pair, (1, -1), strict=True):
            values = trace.value(cells)
            top = int((sign * values).argmax())
            if sign * values[top] > 1e-9:
                at = float(trace.value(x[top])), float(values[top])
                labels.append(_beside(at, sign, fixed(at[1], trace.decimals)))
        graphs.append(
            Graph(
                f"{what}-envelope",
                f"Envelope of {what}",
                f"x ({units.length})",
                f"{what.capitalize()} ({unit})",
                [Series("Largest", x, pair[0]), Series("Smallest", x, pair[1])],
                labels,
                caption="Straight lines join the values at the stations.",
            )
        )
    return graphs


def _wheels(loads: Loads, left: float, way: int, level: float) -> list[Shape]:
    places = left + loads.trace.value(loads.offsets[way])
    sizes = [f"{significant(size)} {loads.units.force}" for size in loads.moving.loads]
    return [Arrow((x, level), _DOWN, size) for x, size in zip(places.tolist(), sizes, strict=True)]


def train(loads: Loads) -> list[Drawing]:
    if len(loads.names) < 2:
        return []
    x = loads.trace.value(loads.offsets[0]).tolist()
    shapes = _wheels(loads, 0.0, 0, 0.0)
    shapes.append(figures.Line([(-x[-1] / 8, 0.0), (x[-1] * 9 / 8, 0.0)], "thin"))
    shapes += [Symbol((place, 0.0), "dot") for place in x]
    for a, b, gap in zip(x, x[1:], loads.moving.gaps, strict=False):
        shapes.append(Dimension((a, 0.0), (b, 0.0), f"{significant(gap)} {loads.units.length}"))
    return [Drawing("train", "The train", shapes)]


def worst_positions(line: Line, loads: Loads, results: dict[str, Any], unit: str) -> list[Drawing]:
    """The wheels and the patch above the line, for each extreme that they help to make."""
    trace, drawings, (xs, ys) = line.trace, [], _numbers(line)
    scale = line.extent / 8 / max(float(abs(ys).max()), 1e-9)
    outline = [(xs[0], 0.0), *zip(xs.tolist(), (ys * scale).tolist(), strict=True), (xs[-1], 0.0)]
    level = max(float(ys.max()) * scale, 0.0) + line.extent / 14
    for key, word, sign in (("max", "largest", 1), ("min", "smallest", -1)):
        result = results[key]
        if "position" not in result or (sign * ys).max() <= 1e-9:
            continue
        shapes: list[Shape] = [
            figures.Line(outline, fill="light"),
            figures.Line([(xs[0], level), (xs[-1], level)], "heavy"),
        ]
        for name, x in zip(line.pieces.names, line.at.tolist(), strict=True):
            shapes += [Symbol((x, level), "dot"), Label((x, level), name, _DOWN, True, True)]
        if loads.names:
            left, way = float(trace.value(result["position"])), int(result.get("reversed", 0))
            shapes += _wheels(loads, left, way, level)
            for x in (left + trace.value(loads.offsets[way])).tolist():
                if xs[0] <= x <= xs[-1]:
                    shapes.append(figures.Line([(x, level), (x, 0.0)], "dotted"))
        if loads.length:
            start = float(trace.value(result.get("patch_position", result["position"])))
            a, b = np.clip([start, start + (loads.moving.length or 0)], xs[0], xs[-1]).tolist()
            text = f"{significant(loads.moving.udl or 0)} {loads.units.of(1, -1)}"
            shapes.append(Arrows((a, level), (b, level), _DOWN, text, (0.6, 0.6)))
        value = fixed(float(trace.value(result["value"])), trace.decimals)
        caption = f"The effect is {value} {unit}."
        drawings.append(Drawing(f"{key}-position", f"Loads for the {word} effect", shapes, caption))
    return drawings


def line_on_frame(structure: Structure, lines: Sequence[tuple[list[int], Line]]) -> Drawing:
    at = np.array([joint.at[:2] for joint in structure.joints])
    shapes: list[Shape] = [
        figures.Line([structure.joints[j].at[:2] for j in (m.start, m.end)], "heavy")
        for m in structure.members
    ]
    shapes += [Label(j.at[:2], j.name, (-1.0, -1.0), True, True) for j in structure.joints]
    curves = [_numbers(line) for _, line in lines]
    tallest = max(*(float(abs(ys).max()) for _, ys in curves), 1e-9)
    scale = 0.3 * float(np.median([m.length for m in structure.members])) / tallest
    for (path, line), (xs, ys) in zip(lines, curves, strict=True):
        left = float(at[:, 0].min())
        base = np.interp(xs + left, *at[path].T)
        curve = zip((xs + left).tolist(), (base + ys * scale).tolist(), strict=True)
        back = [structure.joints[joint].at[:2] for joint in reversed(path)]
        shapes.insert(0, figures.Line([*curve, *back], fill="light"))
        for x, y in _peaks(line):
            place = x + left, float(np.interp(x + left, *at[path].T)) + y * scale
            side = (0.0, 1.0 if y > 0 else -1.0)
            shapes.append(Label(place, fixed(y, 3), side, optional=abs(y) < 0.9 * tallest))
    caption = "Positive ordinates are drawn above the beams."
    return Drawing("influence-on-frame", "The influence line along the beams", shapes, caption)
