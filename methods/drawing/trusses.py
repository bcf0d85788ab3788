"""A truss with the force in each bar."""

import math
from collections.abc import Sequence

from methods.drawing.outline import Outline, beside, between
from methods.drawing.problem import draw_loads
from methods.model.structure import Structure
from tracer.arithmetic import decimals_for
from tracer.figures import Arrow, Drawing, Label, Line, Shape
from tracer.numbers import fixed


def draw_forces(structure: Structure, forces: Sequence[float], decimals: int | None) -> Drawing:
    outline, sizes = Outline(structure), [float(force) for force in forces]
    if decimals is None:
        decimals = decimals_for(max((abs(f) for f in sizes if not math.isnan(f)), default=0))
    middles = [between(*outline.ends(member), 0.5) for member in range(len(sizes))]
    places = [(round(x, 6), round(y, 6)) for x, y in middles]
    lowest = min(y for _, y in outline.at)
    shapes: list[Shape] = []
    for member, force in enumerate(sizes):
        a, b = outline.ends(member)
        if math.isnan(force):
            shapes.append(Line((a, b), "thin"))
            continue
        text = fixed(abs(force), decimals)
        if float(text):
            shapes.append(Line((a, b), "normal" if force > 0 else "heavy"))
            text += " T" if force > 0 else " C"
        else:
            shapes.append(Line((a, b), "dashed"))
            text = "0"
        # Crossed diagonals share their middle, where a label could belong to either.
        crossed = len(places) < 400 and places.count(places[member]) > 1
        side = (0.0, -1.0) if a[1] == b[1] == lowest else beside(a, b)
        at = between(a, b, 0.28 if a[1] < b[1] else 0.72) if crossed else middles[member]
        shapes.append(Label(at, text, side if side[1] in (1.0, -1.0) else (0.0, 0.0)))
    shapes += [
        *outline.supports(),
        *(load for load in draw_loads(outline) if isinstance(load, Arrow)),
    ]
    shapes += [*outline.hinges(), *outline.names()]
    caption = "T is tension and C compression. Struts are drawn heavy, and unloaded bars dashed."
    return Drawing("bar-forces", f"Bar forces ({structure.units.force})", shapes, caption)
