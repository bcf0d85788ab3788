"""Figures of the released structure: its redundants, a unit load, and the origins of x."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from methods.drawing.outline import Outline, beside, between, unit
from tracer.figures import Arrow, Drawing, Figure, Label, Point, Shape, Turn

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from methods.mechanics.equilibrium import Action
    from methods.model.structure import Find
    from methods.working.forces.analysis import Analysis

_MOST_FIGURES = 6
_MOST_LABELS = 24


def _outline(analysis: Analysis) -> Outline:
    """The structure without its redundant supports, and hinged where a moment is released."""
    structure, released = analysis.structure, analysis.choice.released
    gone = {(r.on, r.freedom) for r in released if r.kind == "reaction"}
    hinged = {(r.on, r.side) for r in released if r.kind == "moment"}
    supports = [
        replace(
            s,
            holds=tuple(f for f in s.holds if (s.joint, f) not in gone),
            springs={f: k for f, k in s.springs.items() if (s.joint, f) not in gone},
        )
        for s in structure.supports
    ]
    members = [
        replace(m, released=(m.released[0] or (n, 0) in hinged, m.released[1] or (n, 1) in hinged))
        for n, m in enumerate(structure.members)
    ]
    return Outline(replace(structure, supports=supports, members=members))


def _drawing(
    analysis: Analysis, id: str, title: str, actions: Iterable[tuple[Action, str]], *more: Shape
) -> Drawing:
    outline = _outline(analysis)
    cut = {r.on for r in analysis.choice.released if r.kind in ("axial", "torque")}
    shapes: list[Shape] = [
        replace(line, stroke="dashed") if number in cut else line
        for number, line in enumerate(outline.members())
    ]
    shapes += outline.supports()
    shapes += [_action(outline, action, text) for action, text in actions]
    caption = "A dashed member is cut." if cut else ""
    return Drawing(id, title, [*shapes, *more, *outline.hinges(), *outline.names()], caption)


def _action(outline: Outline, action: Action, text: str) -> Shape:
    on = action.on
    if isinstance(on, int):
        at = outline.at[on]
    else:
        share = on.place / outline.structure.members[on.member].length
        # A couple on a member's end is drawn on the member, clear of the hinge.
        share = min(max(share, 0.12), 0.88) if share in (0, 1) and any(action.couple) else share
        at = between(*outline.ends(on.member), share)
    if any(action.couple) and outline.flat:
        return Turn(at, action.couple[2] < 0, text)
    x, y = unit(outline.project(action.couple if any(action.couple) else action.force))
    pulls = isinstance(on, int) and outline.crowding(on, (-x, -y)) > 0.7 > outline.crowding(
        on, (x, y)
    )
    if isinstance(on, int):
        outline.taken[on].append((x, y) if pulls else (-x, -y))
    return Arrow(at, (x, y), text, pulls=pulls, heads=2 if any(action.couple) else 1)


def draw_redundants(analysis: Analysis, names: Sequence[str]) -> Drawing:
    outline, actions, labels = Outline(analysis.structure), [], []
    for unknown, name in list(zip(analysis.released.redundants, names, strict=True))[:_MOST_LABELS]:
        if unknown.restraint.kind in ("axial", "torque"):
            a, b = outline.ends(unknown.restraint.on)
            labels.append(Label(between(a, b, 0.35), name, beside(a, b)))
        else:
            actions.append((unknown.actions[0], name))
    return _drawing(
        analysis, "released", "The released structure and its redundants", actions, *labels
    )


def draw_unit_loads(analysis: Analysis, finds: Sequence[Find], size: str) -> list[Figure]:
    """`size` is what the load is called: "1", or "P"."""
    figures: list[Figure] = []
    for find in finds[:_MOST_FIGURES]:
        number = analysis.asked.index(find)
        actions = analysis.unit_loads[number].actions
        texts = [size] * len(actions)
        if len(actions) > 1 and find.kind != "approach":
            shared = [f"{size}·b/L", f"{size}·a/L"]
            texts = shared if find.kind == "deflection" else [f"{size}/L"] * 2
        title = f"The {'unit load' if size == '1' else f'load {size}'} for {find.name}"
        pairs = zip(actions, texts, strict=True)
        figures.append(_drawing(analysis, f"unit-load-{number + 1}", title, pairs))
    return figures


def draw_origins(analysis: Analysis) -> list[Figure]:
    """An arrow beside the member at each origin, pointing the way that x runs."""
    outline = Outline(analysis.structure)
    starts = dict.fromkeys(portion.path[0] for portion in analysis.portions.all)
    if not 0 < len(starts) <= _MOST_LABELS:
        return []
    arrows: list[Shape] = []
    gap = 0.05 * analysis.geometry.extent
    for member, side in starts:
        a, b = outline.ends(member)[:: -1 if side else 1]
        across, way = beside(a, b), unit((b[0] - a[0], b[1] - a[1]))
        at: Point = a[0] + gap * across[0], a[1] + gap * across[1]
        arrows.append(Arrow(at, way, "x", 0.7, pulls=True))
    return [_drawing(analysis, "origins", "The origins of x", (), *arrows)]
