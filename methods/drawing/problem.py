"""The sketch of a problem, as a question paper would have it."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from methods.drawing.outline import DOWN, RIGHT, Outline, beside, between, unit
from methods.model.loads import Couple, Force, Load, Settlement, Temperature
from methods.model.span_loads import PointLoad, SpanCouple, Spread
from methods.model.structure import Structure
from methods.model.units import Converted
from tracer.figures import Arrow, Arrows, Dimension, Drawing, Label, Point, Shape, Symbol, Turn
from tracer.numbers import significant

_MOST_DIMENSIONS = 60


def draw_problem(structure: Structure) -> Drawing:
    outline = Outline(structure)
    shapes: list[Shape] = [
        *outline.members(),
        *outline.supports(),
        *draw_loads(outline),
        *outline.hinges(),
    ]
    shapes += [*outline.names(), *_stiffnesses(outline), *_dimensions(outline), *outline.axes()]
    supported = {support.joint for support in structure.supports if support.holds}
    for joint, arms in enumerate(outline.arms):
        # Nothing else would show where a joint is on a straight run.
        if joint not in supported and len(arms) == 2 and math.dist(*arms) > 2 - 1e-6:
            shapes.insert(0, Symbol(outline.at[joint], "dot"))
    return Drawing("problem", "The problem", shapes)


def _amount(size: float, unit: str) -> str:
    """A size without its sign, in the unit that the file gave it in."""
    if isinstance(size, Converted):
        return _amount(size.number, size.unit)
    return f"{significant(abs(size), 4)} {unit}".strip()


def draw_loads(outline: Outline) -> Iterator[Shape]:
    structure = outline.structure
    spread: list[Load] = [load for load in structure.loads if isinstance(load, Spread)]
    heaviest = max((max(abs(load.size), abs(load.end_size or 0)) for load in spread), default=0)
    bands: dict[int, list[tuple[float, float, Point, int]]] = {}
    for load in spread:
        if load.size or load.end_size:
            yield from _band(outline, load, heaviest, bands.setdefault(load.on, []))
    for load in structure.loads:
        if load.size and not isinstance(load, Spread):
            levels = [] if load.on_joint else [band[3] for band in bands.get(load.on, ())]
            yield _single(outline, load, max(levels, default=-1) + 1)


def _share(structure: Structure, load: Load, distance: float) -> float:
    """How far along its member, from the start, a distance in a load's entry lies."""
    share = distance / structure.members[load.on].length
    return 1 - share if load.reverse else share


def _band(
    outline: Outline, load: Load, heaviest: float, others: list[tuple[float, float, Point, int]]
) -> Iterator[Arrows]:
    structure, per_length = outline.structure, outline.structure.units.of(1, -1)
    to = structure.members[load.on].length if load.to is None else load.to
    first, last = _share(structure, load, load.at or 0), _share(structure, load, to)
    near, far = load.size, load.size if load.end_size is None else load.end_size
    text, after = _amount(near, per_length), " (projected)" if load.projected else ""
    if abs(last - first) < 1 - 1e-9:
        ends = (_amount(distance, structure.units.length) for distance in (load.at or 0, to))
        after += _where(outline, load, " to ".join(ends))
    if near * far < 0:
        zero = first + (last - first) * near / (near - far)
        parts = [(first, zero, near, 0.0, text), (zero, last, 0.0, far, _amount(far, per_length))]
    else:
        if near and far and near != far:
            left, right = (
                (near, far)
                if outline.ends(load.on)[load.reverse] < outline.ends(load.on)[not load.reverse]
                else (far, near)
            )
            text = f"{_amount(left, per_length).split()[0]} to {_amount(right, per_length)}"
        parts = [(first, last, near, far, text if near else _amount(far, per_length))]
    for start, end, a, b, words in parts:
        x, y = unit(outline.project(load.direction))
        direction = (x, y) if a + b > 0 else (-x, -y)
        low, high = sorted((start, end))
        under = [
            level
            for lo, hi, way, level in others
            if lo < high - 1e-9 and low < hi - 1e-9 and way == direction
        ]
        others.append((low, high, direction, max(under, default=-1) + 1))
        peak = max(abs(a), abs(b))
        height = (0.65 + 0.35 * peak / heaviest) / peak
        member = structure.members[load.on]
        for joint, share in ((member.start, 0), (member.end, 1)):
            if share in (low, high):
                outline.taken[joint].append((-direction[0], -direction[1]))
        yield Arrows(
            between(*outline.ends(load.on), start),
            between(*outline.ends(load.on), end),
            direction,
            words + after,
            (abs(a) * height, abs(b) * height),
            others[-1][3],
        )


def _where(outline: Outline, load: Load, distance: str) -> str:
    """A load's place in words, on a sloping member: the dimensions are only level and upright."""
    a, b = outline.ends(load.on)
    if outline.flat and (a[0] == b[0] or a[1] == b[1]):
        return ""
    origin = outline.structure.end_name(load.on, load.reverse).split("-")[0]
    return f"\n{distance} from {origin}"


def _single(outline: Outline, load: Load, bands: int) -> Shape:
    structure, units, sign = outline.structure, outline.structure.units, 1 if load.size > 0 else -1
    x, y = unit(outline.project(load.direction))
    direction, where = (sign * x, sign * y), ""
    if load.on_joint:
        at = outline.at[load.on]
    else:
        a, b = outline.ends(load.on)
        at = between(a, b, 0.5 if load.at is None else _share(structure, load, load.at))
        if load.at:
            where = _where(outline, load, _amount(load.at, units.length))
    if isinstance(load, Couple | SpanCouple):
        text = _amount(load.size, units.moment) + where
        if structure.kind == "grid":
            return Arrow(at, direction, text, pulls=True, heads=2)
        return Turn(at, sign * load.sense > 0, text)
    if isinstance(load, PointLoad):
        return Arrow(
            at, direction, _amount(load.size, units.force) + where, 1 + 0.6 * max(bands - 1, 0)
        )
    if isinstance(load, Force):
        behind = -direction[0], -direction[1]
        pulls = outline.crowding(load.on, behind) > 0.7 > outline.crowding(load.on, direction)
        pulls &= not structure.is_beam or not direction[1]
        outline.taken[load.on].append(direction if pulls else behind)
        return Arrow(at, direction, _amount(load.size, units.force), pulls=pulls)
    if load.on_joint:
        return Label(
            at, _movement(structure, load), DOWN, beyond=outline.below.get(load.on, 0.3) + 0.7
        )
    if isinstance(load, Temperature):
        text = f"{'+' if sign > 0 else '-'}{_amount(load.size, '').split()[0]}°"
    else:
        text = f"{_amount(load.size, units.length)} too {'long' if sign > 0 else 'short'}"
    # Off the middle, where another diagonal may cross.
    a, b = outline.ends(load.on)
    return Label(between(a, b, 0.5 if a[0] == b[0] or a[1] == b[1] else 0.3), text, beside(a, b))


def _movement(structure: Structure, load: Load) -> str:
    size = _amount(load.size, structure.units.length if isinstance(load, Settlement) else "rad")
    if structure.relative and not structure.mixed:
        size = f"{_amount(load.size, '')}/{structure.over}"
    verb = "moves" if isinstance(load, Settlement) else "turns"
    return f"{verb} {'-' if load.size < 0 else ''}{size}\n{load.words}".strip()


def _stiffnesses(outline: Outline) -> Iterator[Label]:
    """Each member's stiffness and area as multiples, where they differ and are only relative."""
    structure, members = outline.structure, outline.structure.members
    symbol = "EA" if structure.kind == "truss" else "EI"
    ratios = structure.over in ("EI", "EA")
    shown = {symbol: [getattr(member.section, symbol) for member in members]} if ratios else {}
    if ratios and structure.kind == "frame":
        shown["A"] = [None if member.bar else member.section.relative_area for member in members]
    shown = {name: sizes for name, sizes in shown.items() if len(set(filter(None, sizes))) > 1}
    for member in range(len(members)):
        texts = [
            ("" if sizes[member] == 1 else significant(sizes[member], 4)) + name
            for name, sizes in shown.items()
            if sizes[member]
        ]
        if texts:
            a, b = outline.ends(member)
            x, y = beside(a, b)
            yield Label(between(a, b, 0.5), ", ".join(texts), (-x, -y), optional=True)


def _dimensions(outline: Outline) -> Iterator[Shape]:
    structure, length = outline.structure, outline.structure.units.length
    if not outline.flat:
        for number, member in enumerate(structure.members if structure.kind == "grid" else ()):
            a, b = outline.ends(number)
            x, y = beside(a, b)
            yield Label(between(a, b, 0.4), _amount(member.length, length), (-x, -y))
        return
    for axis, side in ((0, DOWN), (1, RIGHT)):
        joints = _distinct(at[axis] for at in outline.at)
        loads = _distinct(_load_places(outline, axis))
        fine = _distinct((*joints, *loads))
        chains = [list(pairwise(joints))]
        if len(fine) <= 16:
            chains.insert(0, [pair for pair in pairwise(fine) if pair not in chains[0]])
        for chain in chains if len(joints) <= _MOST_DIMENSIONS else ():
            for low, high in chain:
                x, y = outline.at[0]
                a, b = ((low, y), (high, y)) if axis == 0 else ((x, low), (x, high))
                yield Dimension(a, b, _amount(high - low, length), side)


def _load_places(outline: Outline, axis: int) -> Iterator[float]:
    """Where loads act on the members that lie along an axis."""
    for load in outline.structure.loads:
        if not load.on_joint:
            a, b = outline.ends(load.on)
            for distance in (load.at, load.to):
                if distance is not None and a[1 - axis] == b[1 - axis]:
                    yield between(a, b, _share(outline.structure, load, distance))[axis]


def _distinct(numbers: Iterable[float]) -> list[float]:
    return sorted({round(number, 9) for number in numbers})
