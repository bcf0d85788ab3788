"""A frame with the points of inflection that a method assumes."""

from collections.abc import Iterable, Mapping

from methods.approximate.storeys import Storeys
from methods.mechanics.frame import Frame
from tracer.display import cell_text
from tracer.figures import Drawing, Figure, Label, Line, Point, Shape, Symbol
from tracer.rules import Cells


def hinged(
    frame: Frame,
    hinges: Iterable[tuple[int, float]],
    values: Mapping[tuple[int, float], Cells],
    caption: str,
) -> list[Figure]:
    """A place is a member and a part of its length from its first joint."""
    topology = frame.plain.topology
    at = [(joint.at[0], joint.at[1]) for joint in frame.structure.joints]
    pairs = topology.joints.tolist()

    def point(member: int, part: float) -> Point:
        (x1, y1), (x2, y2) = (at[joint] for joint in pairs[member])
        return x1 + part * (x2 - x1), y1 + part * (y2 - y1)

    shapes: list[Shape] = [
        Line([at[first], at[second]], "normal" if bar else "heavy")
        for (first, second), bar in zip(pairs, topology.bar.tolist(), strict=True)
    ]
    shapes += [
        Symbol(at[support.joint], "fixed" if "rotation" in support.holds else "pin")
        for support in frame.structure.supports
    ]
    shapes += [Symbol(point(*place), "hinge") for place in hinges]
    shapes += [
        Label(place, name, (-1, 1), strong=True, optional=True)
        for place, name in zip(at, topology.joint_names, strict=True)
    ]
    for (member, part), cell in values.items():
        towards = (0, 1) if topology.along[member, 0] else (1, 0)
        shapes.append(Label(point(member, part), cell_text(frame.trace, cell.ids), towards))
    return [Drawing("inflections", "Assumed points of inflection", shapes, caption)]


def mid_hinges(frame: Frame, storeys: Storeys, shears: Mapping[int, Cells]) -> list[Figure]:
    """Hinges at mid-length, each with the shear of its member."""
    pinned = {column.member for column in storeys.under.values() if column.pinned}
    return hinged(
        frame,
        [(member, 0.5) for member in shears if member not in pinned],
        {(member, 0.5): cell for member, cell in shears.items()},
        f"Each number is the member's shear ({frame.units.force}), positive if it turns the "
        "member clockwise.",
    )
