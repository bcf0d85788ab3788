"""[beam] and [frame] as joints, supports, members and loads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import TypeVar

from handtrace.problem.quantities import FORCE, LENGTH, LINE_LOAD, Quantities
from handtrace.problem.schema import BeamTable, FrameTable, SupportTable
from methods.model.loads import Force, Load
from methods.model.span_loads import Uniform
from methods.model.structure import Joint
from tracer import limits
from tracer.errors import HandtraceError

Item = TypeVar("Item")
# A member's own properties: each as the file gives it, with its place there.
Own = tuple[tuple[str, float | str, str], ...]


@dataclass(slots=True)
class Link:
    """A member before its properties are worked out."""

    start: int
    end: int
    own: Own = ()
    length: float | None = None  # as given, free of the noise of subtracting coordinates
    released: tuple[bool, bool] = (False, False)
    bar: bool = False


@dataclass
class Outline:
    joints: list[Joint]
    links: list[Link]
    supports: list[tuple[int, SupportTable, str]]  # each with its place in the file
    loads: list[Load] = field(default_factory=list)
    dimensions: int = 2


def letters(number: int) -> str:
    """A, B, ... Z, AA, AB, ..."""
    high, low = divmod(number, 26)
    return (letters(high - 1) if high else "") + chr(ord("A") + low)


def check_size(joints: int, members: int, place: str) -> None:
    for count, limit, what in (
        (joints, limits.JOINTS, "joints"),
        (members, limits.MEMBERS, "members"),
    ):
        if count > limit:
            raise HandtraceError(
                f"{place}: {count:,} {what} are past the limit of {limit:,}. Use a smaller "
                "structure."
            )


def for_each(values: Sequence[Item], count: int, place: str, what: str) -> Sequence[Item]:
    if len(values) not in (1, count):
        raise HandtraceError(
            f"{place}: {len(values)} values are given. Give one, or one for each of the {count} "
            f"{what}."
        )
    return values if len(values) == count else list(values) * count


def itemised(values: Sequence[Item], place: str) -> list[tuple[Item, str]]:
    """Each value of a list with its own place in the file."""
    many = len(values) > 1
    return [(v, f"{place}, item {n}" if many else place) for n, v in enumerate(values, 1)]


def lengths(values: Sequence[float | str], place: str, quantities: Quantities) -> list[float]:
    if not values:
        raise HandtraceError(f"{place}: the list is empty. Give at least one length.")
    return [quantities.read(v, LENGTH, at, positive=True) for v, at in itemised(values, place)]


def _own(
    table: BeamTable | FrameTable, keys: dict[str, str], count: int, section: str, what: str
) -> list[Own]:
    owns: list[Own] = [()] * count
    for key, name in keys.items():
        if (values := getattr(table, key)) is not None:
            place = f"[{section}] {key}"
            placed = for_each(itemised(values, place), count, place, what)
            owns = [(*own, (name, *value)) for own, value in zip(owns, placed, strict=True)]
    return owns


def beam_outline(beam: BeamTable, quantities: Quantities) -> Outline:
    count = len(beam.spans)
    check_size(count + 1, count, "[beam] spans")
    spans = lengths(beam.spans, "[beam] spans", quantities)
    if len(beam.supports) != count + 1:
        raise HandtraceError(
            f"[beam] supports: {len(beam.supports)} are given, and {count} span(s) need "
            f"{count + 1}. "
            'Give one for each joint, with "free" for a tip.'
        )
    owns = _own(beam, {"I": "I", "EI": "EI"}, count, "beam", "spans")
    return Outline(
        [Joint(letters(n), (x, 0.0, 0.0)) for n, x in enumerate(accumulate(spans, initial=0.0))],
        [Link(n, n + 1, owns[n], span) for n, span in enumerate(spans)],
        [(n, support, "[beam] supports") for n, support in enumerate(beam.supports)],
    )


def frame_outline(frame: FrameTable, quantities: Quantities) -> Outline:
    """Joints are numbered level by level from the ground, each level from the left."""
    lines, floors = len(frame.bays) + 1, len(frame.storeys)
    check_size(lines * (floors + 1), floors * (2 * lines - 1), "[frame]")
    bays, storeys = (
        lengths(frame.bays, "[frame] bays", quantities),
        lengths(frame.storeys, "[frame] storeys", quantities),
    )
    xs, ys = list(accumulate(bays, initial=0.0)), list(accumulate(storeys, initial=0.0))
    names = [letters(line) for line in range(lines)]
    joints = [
        Joint(f"{name}{level}", (x, y, 0.0))
        for level, y in enumerate(ys)
        for name, x in zip(names, xs, strict=True)
    ]
    columns = _own(frame, {"column_I": "I", "column_A": "A"}, lines, "frame", "column lines")
    beams = _own(frame, {"beam_I": "I"}, lines - 1, "frame", "bays")
    bases = for_each(frame.base, lines, "[frame] base", "column lines")
    outline = Outline(joints, [], [(line, base, "[frame] base") for line, base in enumerate(bases)])
    udls = (
        for_each(frame.floor_udl, floors, "[frame] floor_udl", "floors") if frame.floor_udl else ()
    )
    for floor, height in enumerate(storeys):
        left = (floor + 1) * lines
        outline.links += [
            Link(left - lines + n, left + n, own, height) for n, own in enumerate(columns)
        ]
        if udls:
            udl, first = (
                quantities.read(udls[floor], LINE_LOAD, "[frame] floor_udl"),
                len(outline.links),
            )
            outline.loads += [
                Uniform(first + n, udl, "down", (0.0, -1.0, 0.0)) for n in range(lines - 1)
            ]
        outline.links += [Link(left + n, left + n + 1, own, bays[n]) for n, own in enumerate(beams)]
    if frame.lateral is not None and len(frame.lateral) != floors:
        raise HandtraceError(
            f"[frame] lateral: {len(frame.lateral)} forces are given. Give one for each of the "
            f"{floors} floors, with 0 for none."
        )
    for floor, force in enumerate(frame.lateral or (), 1):
        size = quantities.read(force, FORCE, "[frame] lateral")
        outline.loads.append(Force(floor * lines, size, "right", (1.0, 0.0, 0.0)))
    return outline
