"""Building the structure from a checked document."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping

from handtrace.problem.finds import read_finds
from handtrace.problem.loads import LoadReader
from handtrace.problem.names import Names
from handtrace.problem.properties import PropertyReader, check_comparable, own_of
from handtrace.problem.quantities import LENGTH, LINE_LOAD, MOMENT_PER_ANGLE, Quantities
from handtrace.problem.schema import Document, Hinge, SupportTable
from handtrace.problem.shorthands import (
    Link,
    Outline,
    beam_outline,
    check_size,
    frame_outline,
    itemised,
)
from handtrace.problem.unsaid import guide_rods, hold_rollers
from methods.model.structure import Joint, Member, Structure, Support
from methods.model.vectors import AXES
from tracer.errors import HandtraceError

_HOLDS = {
    "frame": {
        "fixed": ("x", "y", "rotation"),
        "pin": ("x", "y"),
        "roller": ("y",),
        "guided": ("x", "rotation"),
    },
    "truss": {"fixed": ("x", "y"), "pin": ("x", "y"), "roller": ("y",)},
    "space truss": {"fixed": AXES, "pin": AXES, "roller": ("y",)},
    "grid": {"fixed": ("z", "rx", "ry"), "pin": ("z",), "roller": ("z",)},
}


def read_structure(document: Document, quantities: Quantities) -> Structure | None:
    """None where the file describes no joints and members."""
    spelled_out = "joints" if document.joints else "members" if document.members else ""
    ways = [
        way
        for way in ("beam" if document.beam else "", "frame" if document.frame else "", spelled_out)
        if way
    ]
    if len(ways) > 1:
        raise HandtraceError(f"[{ways[0]}] and [{ways[1]}] both describe the structure. Keep one.")
    if not ways:
        return None
    structure = Structure(
        document.structure or "frame",
        quantities.units,
        [],
        [],
        [],
        conversions=quantities.conversions,
    )
    if not spelled_out and structure.kind != "frame":
        raise HandtraceError(
            f"structure: [{ways[0]}] describes a frame, not a {structure.kind}. Use [joints] and "
            "[members]."
        )
    if document.beam:
        outline = beam_outline(document.beam, quantities)
    elif document.frame:
        outline = frame_outline(document.frame, quantities)
    else:
        outline = _joints(document, structure.kind, quantities)
    structure.joints, structure.loads, structure.dimensions = (
        outline.joints,
        outline.loads,
        outline.dimensions,
    )
    names = Names(structure)
    if spelled_out:
        outline.links = _links(document, names)
    hinges = {names.joint(name, "hinges") for name in document.hinges}
    properties = PropertyReader(document.defaults, quantities)
    _members(structure, outline.links, hinges, properties)
    properties.check_sizes(max(member.length for member in structure.members))
    names.members = {(m.start, m.end): number for number, m in enumerate(structure.members)}

    # [supports] beside a shorthand adds to its supports, or replaces them joint by joint.
    entries = {joint: (table, place) for joint, table, place in outline.supports}
    listed = {
        names.joint(name, "[supports]"): (table, f"[supports] {name}")
        for name, table in document.supports.items()
    }
    if len(listed) < len(document.supports):
        raise HandtraceError("[supports]: a joint is given twice, in two spellings. Remove one.")
    entries |= listed
    reader = LoadReader(structure, names, quantities, properties.section(()))
    supports = [_support(reader, joint, *entry) for joint, entry in sorted(entries.items())]
    structure.supports = [support for support in supports if support.holds or support.springs]
    reader.read(document.loads)
    structure.finds = read_finds(document.find, reader)
    hold_rollers(structure)
    guide_rods(structure)
    quantities.warnings += _hinges_as_supports(structure, entries)
    if spelled_out:
        quantities.warnings += _passed_joints(structure)
    return structure


def _joints(document: Document, kind: str, quantities: Quantities) -> Outline:
    check_size(len(document.joints), len(document.members), "[joints] and [members]")
    for key, example in (("joints", "A = [0, 0]"), ("members", "AB = {}")):
        if not getattr(document, key):
            raise HandtraceError(f"[{key}] is missing or empty. List them, as in {example}.")
    dimensions = len(next(iter(document.joints.values())))
    joints = []
    for name, given in document.joints.items():
        place = f"[joints] {name}"
        if not name or "-" in name or "," in name or len(name) > 40:
            raise HandtraceError(
                f"{place}: a joint's name has 1 to 40 characters, and no hyphen or comma. Rename "
                "it."
            )
        if len(given) != dimensions or dimensions not in ((2, 3) if kind == "truss" else (2,)):
            mend = (
                "[x, y] for every joint, or [x, y, z] for every joint"
                if kind == "truss"
                else '[x, y]; only structure = "truss" takes a z'
            )
            raise HandtraceError(f"{place}: {len(given)} coordinate(s) are given. Give {mend}.")
        x, y, *z = (quantities.read(value, LENGTH, at) for value, at in itemised(given, place))
        joints.append(Joint(name, (x, y, z[0] if z else 0.0)))
    return Outline(joints, [], [], dimensions=dimensions)


def _links(document: Document, names: Names) -> list[Link]:
    links, seen = [], set()
    for name, table in document.members.items():
        place = f"[members] {name}"
        start, end = names.pair(name, "[members]")
        if (start, end) in seen:
            raise HandtraceError(f"{place}: these two joints already have a member. Remove one.")
        seen |= {(start, end), (end, start)}
        released = {names.joint(joint, f"{place}, release") for joint in table.release}
        if released - {start, end}:
            raise HandtraceError(
                f"{place}, release: only the member's own joints can be released. Name one or both."
            )
        links.append(
            Link(
                start,
                end,
                own_of(table, f"{place}, "),
                None,
                (start in released, end in released),
                table.bar,
            )
        )
    joined = {joint for pair in seen for joint in pair}
    if lone := next((name for name, joint in names.joints.items() if joint not in joined), None):
        raise HandtraceError(
            f"[joints] {lone}: no member meets this joint. Add one under [members], or remove the "
            "joint."
        )
    return links


def _members(
    structure: Structure, links: list[Link], hinges: set[int], properties: PropertyReader
) -> None:
    joints, truss = structure.joints, structure.kind == "truss"
    sections = [properties.section(link.own) for link in links]
    needs = ["EA" if truss or link.bar else "EI" for link in links]
    main = "EI" if "EI" in needs else "EA"
    structure.terms = terms = properties.terms(sections, main)
    structure.mixed = "EA" in needs and bool(terms[main]) and terms["EA"] != terms[main]
    if terms[main] and any("E" in section.real for section in sections):
        structure.notes.append(
            f"E is given without {main[1]}, so stiffnesses are taken as relative."
        )
    if terms[main] and any(section.real for section in sections):
        names = [f"{joints[link.start].name}-{joints[link.end].name}" for link in links]
        alike = [n for n, need in enumerate(needs) if need == main]
        check_comparable([sections[n] for n in alike], [names[n] for n in alike], main)
    known = {section: section.section(terms) for section in set(sections)}
    extent = max(abs(coordinate) for joint in joints for coordinate in joint.at)
    for link, section in zip(links, sections, strict=True):
        start, end = joints[link.start], joints[link.end]
        name = f"{start.name}-{end.name}"
        offset = [
            b - a if abs(b - a) > 1e-12 * extent else 0.0
            for a, b in zip(start.at, end.at, strict=True)
        ]
        distance = math.hypot(*offset)
        if distance <= 1e-9 * extent:
            raise HandtraceError(
                f"Member {name} has no length to speak of. Move one of its joints."
            )
        structure.members.append(
            Member(
                name,
                link.start,
                link.end,
                link.length or _tidy(distance, extent),
                (offset[0] / distance, offset[1] / distance, offset[2] / distance),
                (link.released[0] or link.start in hinges, link.released[1] or link.end in hinges),
                truss or link.bar,
                known[section],
            )
        )


def _tidy(length: float, extent: float) -> float:
    """A length without the noise of subtracting coordinates: 14.4 - 9.6 is 4.8."""
    short = float(f"{length:.9g}")
    return short if abs(short - length) <= 1e-15 * extent else length


def _support(reader: LoadReader, joint: int, table: SupportTable, place: str) -> Support:
    structure = reader.structure
    kind = "space truss" if structure.dimensions == 3 else structure.kind
    kinds, every = _HOLDS[kind], _HOLDS[kind]["fixed"]
    holds = kinds.get(table.type or "", ())
    if table.holds is None and not table.springs and (holds or table.type == "free"):
        return Support(joint, holds)
    asked: list[str] = [*holds, *(table.holds or ())]
    if kind == "grid" and "rotation" in asked:
        asked = [freedom for freedom in asked if freedom != "rotation"] + ["rx", "ry"]
    wrong = [freedom for freedom in (*asked, *table.springs) if freedom not in every]
    if wrong or (table.type == "guided" and not holds):
        raise HandtraceError(
            f'{place}: a {kind} has no "{wrong[0] if wrong else "guided"}" support. Hold any of '
            f"{', '.join(every)}."
        )
    springs: dict[str, float] = {}
    for freedom, given in table.springs.items():
        if freedom in asked:
            raise HandtraceError(f"{place}: {freedom} is both held and on a spring. Keep one.")
        springs[freedom] = reader.with_stiffness(
            given, LINE_LOAD if freedom in AXES else MOMENT_PER_ANGLE, f"{place}, springs", 1
        )
    return Support(joint, tuple(freedom for freedom in every if freedom in asked), springs)


def _hinges_as_supports(
    structure: Structure, entries: Mapping[int, tuple[SupportTable, str]]
) -> Iterator[str]:
    """At an inner joint, "hinge" is as likely to mean a hinge in the beam as a pinned support."""
    for joint, (table, place) in entries.items():
        if not isinstance(table, Hinge):
            continue
        if sum(joint in (m.start, m.end) and not m.bar for m in structure.members) > 1:
            name = structure.joints[joint].name
            yield (
                f'{place}: "hinge" at {name} is read as a pinned support; write "pin" if it is '
                f'one. For an internal hinge, make {name} "free" and put hinges = ["{name}"] at '
                "the top of the file."
            )


def _passed_joints(structure: Structure) -> list[str]:
    """A member that runs through a joint looks joined to it in the sketch, and is not."""
    joints = sorted(structure.joints, key=lambda joint: joint.at)
    xs = [joint.at[0] for joint in joints]
    for member in structure.members:
        a, b = structure.joints[member.start], structure.joints[member.end]
        low, high = sorted((a.at[0], b.at[0]))
        for joint in joints[bisect_left(xs, low) : bisect_right(xs, high)]:
            parts = math.dist(a.at, joint.at), math.dist(joint.at, b.at)
            if min(parts) > 1e-9 * member.length and sum(parts) < member.length * (1 + 1e-12):
                text = (
                    f"Member {member.name} passes joint {joint.name} and is not joined to it. If "
                    f"it should be, write it as {a.name}-{joint.name} and {joint.name}-{b.name}."
                )
                structure.notes.append(text)
                return [text]
    return []
