"""The building in elevation, its storey forces and its storey shears."""

from itertools import accumulate, groupby

from methods.bnbc.model import Building
from methods.model.units import Units
from tracer.display import cell_text
from tracer.figures import Arrow, Arrows, Dimension, Drawing, Figure, Label, Line, Shape, Symbol
from tracer.numbers import significant
from tracer.rules import Cells
from tracer.trace import Trace


def _elevation(building: Building) -> tuple[list[float], float, list[Shape]]:
    """The levels' heights, the depth as drawn, and the outline."""
    heights = list(accumulate(building.storeys, initial=0.0))
    roof = heights[-1]
    # A long low block drawn to scale would leave no room between its floors.
    depth = min(max(building.depth or 0.6 * roof, 0.2 * roof), 1.5 * roof)
    shapes: list[Shape] = [Line([(0, 0), (0, roof), (depth, roof), (depth, 0)], "heavy")]
    shapes += [Line([(0, z), (depth, z)]) for z in heights[:-1]]
    shapes += [Symbol((x, 0), "fixed") for x in (0, depth)]
    return heights, depth, shapes


def sketch(building: Building, units: Units, action: str) -> Drawing:
    heights, depth, shapes = _elevation(building)
    level = 0
    for storey, equal in groupby(building.storeys):
        count = len(list(equal))
        text = f"{count} × " * (count > 1) + f"{significant(storey)} {units.length}"
        ends = (depth, heights[level]), (depth, heights[level + count])
        shapes.append(Dimension(*ends, text, (1, 0)))
        level += count
    if building.depth:
        text = f"L = {significant(building.depth)} {units.length}"
        shapes.append(Dimension((0, 0), (depth, 0), text))
    caption = ""
    if action == "Wind":
        shapes.append(Arrows((0, 0), (0, heights[-1]), (1, 0), action, (0.5, 1.0)))
        caption = f"The face that meets the wind is {significant(building.width or 0)} "
        caption += f"{units.length} wide."
    else:
        shapes.append(Arrow((0, 0), (1, 0), action))
    if building.depth and building.depth != depth:
        caption += " The depth is not to scale."
    return Drawing("problem", "The building", shapes, caption.strip())


def results(
    trace: Trace, building: Building, units: Units, forces: Cells, shears: Cells
) -> list[Figure]:
    heights, _, shapes = _elevation(building)
    sizes = trace.value(forces)
    for z, size, cell in zip(heights, sizes.tolist(), forces, strict=True):
        if size:
            scale = 0.4 + 1.2 * size / float(sizes.max())
            shapes.append(Arrow((0, z), (1, 0), cell_text(trace, cell.ids), scale))

    values = trace.value(shears)
    widths = (values * 0.6 * heights[-1] / (values.max() or 1)).tolist()
    steps: list[Shape] = []
    for low, high, width, cell in zip(heights, heights[1:], widths[1:], shears[1:], strict=False):
        steps.append(Line([(0, low), (width, low), (width, high), (0, high)], fill="light"))
        steps.append(Label((width, (low + high) / 2), cell_text(trace, cell.ids), (1, 0)))
    return [
        Drawing("storey-forces", f"Storey forces ({units.force})", shapes),
        Drawing("storey-shears", f"Storey shears ({units.force})", steps),
    ]
