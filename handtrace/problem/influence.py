"""[influence] and [moving]: the effect whose line is wanted, and the loads that cross it."""

from itertools import pairwise
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from handtrace.problem.fields import OneOrMore, Quantity, Section, Text, fold, keyword
from handtrace.problem.names import Names
from handtrace.problem.quantities import FORCE, LENGTH, LINE_LOAD, Dimension, Quantities
from handtrace.problem.schema import Document
from methods.influence.deck import chord, ends_of, floor, members_along
from methods.influence.model import Effect, Influence, Moving
from methods.model.problem import Problem
from methods.model.structure import Structure
from tracer import limits
from tracer.errors import HandtraceError

_KINDS = ("reaction", "moment", "shear", "bar")
_FREEDOMS = {"x": "x", "y": "y", "moment": "rotation", "rotation": "rotation"}
_CHORDS = {"bottom": False, "lower": False, "top": True, "upper": True}
_NEAR = 1e-7  # of a member's length: a section so near a joint is at it


class InfluenceTable(Section):
    synonyms: ClassVar[dict[str, str]] = {"force": "bar", "interval": "step"}

    reaction: Text | None = Field(None, description='A support: "B", "B.x" or "B.moment".')
    moment: Quantity | None = Field(
        None, description="A distance from a beam's left end, a joint, or a member (with at)."
    )
    shear: Quantity | None = Field(None, description="A section, given as for moment.")
    bar: Text | None = Field(None, description="The member whose axial force is wanted.")
    at: Quantity | None = Field(None, description="The distance along the member named.")
    side: Annotated[Literal["left", "right"], keyword(left="", right="")] | None = Field(
        None, description="For a section at a joint of a beam. Default: left."
    )
    step: Quantity | None = None
    deck: OneOrMore[Text] | None = Field(
        None, description='The joints that the load passes; on a truss also "top" or "bottom".'
    )


class MovingTable(Section):
    synonyms: ClassVar[dict[str, str]] = {
        "load": "loads",
        "wheels": "loads",
        "gap": "gaps",
        "spacing": "gaps",
        "dead_load": "dead",
        "envelopes": "envelope",
    }

    loads: OneOrMore[Quantity] = Field([], description="Wheel loads, from left to right.")
    gaps: OneOrMore[Quantity] = []
    reversible: bool = False
    udl: Quantity | None = None
    length: Quantity | None = Field(None, description="The length of a patch of udl.")
    dead: Quantity | None = Field(None, description="A uniform load that is always there.")
    envelope: bool | None = Field(None, description="Default: true on a simple span.")


class Tables(Section):
    influence: InfluenceTable | None = None
    moving: MovingTable | None = None


def read(tables: Tables, document: Document, quantities: Quantities, problem: Problem) -> None:
    structure, table = problem.structure, tables.influence or InfluenceTable.model_validate({})
    if structure is None or structure.kind == "grid" or structure.dimensions == 3:
        raise HandtraceError(
            f"[{'influence' if tables.influence else 'moving'}] needs a beam, a frame or a plane "
            "truss. Add [beam], [frame], [truss], or [joints] with [members]."
        )
    if structure.kind == "frame" and all(member.bar for member in structure.members):
        raise HandtraceError(
            '[influence]: every member is a bar. Write structure = "truss" at the top of the file.'
        )
    names = Names(structure)
    moving = _moving(tables.moving, quantities) if tables.moving else None
    effect = _effect(table, names, quantities)
    frame = structure.kind == "frame" and not structure.is_beam
    if effect is None and (moving is None or frame):
        raise HandtraceError(
            "[influence]: nothing is asked. Give one of reaction, moment, shear or bar."
        )
    if moving and moving.envelope and frame:
        raise HandtraceError(
            "[moving] envelope: envelopes are worked for beams and trusses, and this is a frame. "
            "Remove the key, and ask for each section under [influence]."
        )
    deck = _deck(table.deck, effect, names)
    step = _size(table.step, LENGTH, "[influence] step", quantities)
    extent = structure.joints[deck[-1]].at[0] - structure.joints[deck[0]].at[0]
    if step and extent / step > limits.STATIONS:
        raise HandtraceError(
            f"[influence] step: it gives more than {limits.STATIONS:,} stations, which is the "
            f"limit. Give a step of at least {extent / limits.STATIONS:g} {structure.units.length}."
        )
    problem.parts.append(Influence(effect, deck, step, moving))


def _size(
    given: float | str | None, dimension: Dimension, place: str, quantities: Quantities
) -> float | None:
    return None if given is None else quantities.read(given, dimension, place, positive=True)


def _effect(table: InfluenceTable, names: Names, quantities: Quantities) -> Effect | None:
    asked = [kind for kind in _KINDS if getattr(table, kind) is not None]
    if len(asked) > 1:
        raise HandtraceError(f"[influence]: {' and '.join(asked)} are given together. Keep one.")
    section = table.shear if table.moment is None else table.moment
    if section is not None:
        return _section(
            "shear" if table.moment is None else "moment", section, table, names, quantities
        )
    for key in ("at", "side"):
        if getattr(table, key) is not None:
            raise HandtraceError(f"[influence] {key}: it belongs with moment or shear. Remove it.")
    if table.reaction is not None:
        return _reaction(table.reaction, names)
    if table.bar is None:
        return None
    number, _ = names.member(table.bar, "[influence] bar")
    member = names.structure.members[number]
    if names.structure.is_beam or (not member.bar and all(member.direction[:2])):
        raise HandtraceError(
            f"[influence] bar: {member.name} is a beam that carries the load, and not a bar or a "
            "column. Ask for its moment or shear, or for a reaction."
        )
    return Effect("bar", member=number)


def _reaction(given: str, names: Names) -> Effect:
    place, name, freedom = "[influence] reaction", given, "y"
    stem, dot, part = given.rpartition(".")
    if dot and names.find_joint(given) is None:
        if fold(part) not in _FREEDOMS:
            raise HandtraceError(f'{place}: "{part}" is not known. Choose from: x, y, moment.')
        name, freedom = stem, _FREEDOMS[fold(part)]
    joint, structure = names.joint(name, place), names.structure
    known = [(restraint.joint, restraint.name) for restraint in structure.restraints]
    if (joint, freedom) not in known:
        listed = [f"{structure.joints[j].name}.{f.replace('rotation', 'moment')}" for j, f in known]
        raise HandtraceError(
            f'{place}: no support gives the reaction "{given}". '
            + (f"Choose from: {', '.join(listed[:24])}." if listed else "Add supports.")
        )
    if freedom == "x" and structure.is_beam:
        raise HandtraceError(
            f'{place}: vertical loads on a beam cause no horizontal reaction. Write "{name}".'
        )
    return Effect("reaction", joint, freedom)


def _section(
    kind: Literal["moment", "shear"],
    given: float | str,
    table: InfluenceTable,
    names: Names,
    quantities: Quantities,
) -> Effect:
    structure, place = names.structure, f"[influence] {kind}"
    if structure.kind == "truss":
        raise HandtraceError(
            f'{place}: a truss has only bar forces. Give bar = "U1L2" or the like.'
        )
    joint = names.find_joint(given) if isinstance(given, str) else None
    named = isinstance(given, str) and joint is None and given[:1].isalpha() and "(" not in given
    if table.at is None and structure.is_beam and not named:
        left = min(each.at[0] for each in structure.joints)
        if joint is not None:
            return _on_beam(kind, structure.joints[joint].at[0] - left, table.side, structure)
        return _on_beam(kind, quantities.read(given, LENGTH, place), table.side, structure)
    if table.at is None or not isinstance(given, str):
        how = f'{kind} = "{structure.members[0].name}" with at = 2'
        how += ", or give a joint or a distance from the left end alone" * structure.is_beam
        raise HandtraceError(f"{place}: this does not name a section. Write {how}.")
    number, from_end = names.member(given, place)
    member = structure.members[number]
    if member.bar:
        raise HandtraceError(f'{place}: a bar has no {kind}. Write bar = "{member.name}".')
    if table.side:
        raise HandtraceError("[influence] side: the member already says which side. Remove it.")
    at = quantities.read(table.at, LENGTH, "[influence] at")
    if not -_NEAR <= at / member.length <= 1 + _NEAR:
        raise HandtraceError(
            f"[influence] at: {at:g} is off member {member.name}. Give a distance from 0 to "
            f"{member.length:g} {structure.units.length}."
        )
    reverse = from_end != (ends_of(member)[0] != member.start)
    at = _snapped(member.length - at if reverse else at, member.length)
    return Effect(kind, member=number, at=at, reverse=reverse)


def _snapped(at: float, length: float) -> float:
    return 0.0 if at < _NEAR * length else length if at > (1 - _NEAR) * length else at


def _on_beam(
    kind: Literal["moment", "shear"], x: float, side: str | None, structure: Structure
) -> Effect:
    start, found = 0.0, []
    for number in members_along(structure, floor(structure, 0)):
        length = structure.members[number].length
        if -_NEAR <= (x - start) / length <= 1 + _NEAR:
            found.append(Effect(kind, member=number, at=_snapped(x - start, length)))
        start += length
    if not found:
        raise HandtraceError(
            f"[influence] {kind}: {x:g} is off the beam. Give a distance from 0 to {start:g} "
            f"{structure.units.length}."
        )
    return found[-1 if side == "right" else 0]


def _deck(given: list[str] | None, effect: Effect | None, names: Names) -> list[int]:
    structure, place = names.structure, "[influence] deck"
    joints, truss = structure.joints, structure.kind == "truss"
    word = "bottom" if given is None else fold(given[0]) if len(given) == 1 else ""
    if truss and word in _CHORDS:
        deck = chord(structure, top=_CHORDS[word])
    elif given is None:
        at_joint = effect is None or effect.kind == "reaction"
        start = (effect.joint if effect else 0) if at_joint else None
        deck = floor(structure, start, None if effect is None or at_joint else effect.member)
    else:
        deck = sorted((names.joint(name, place) for name in given), key=lambda j: joints[j].at[0])
    if len(deck) < 2:
        raise HandtraceError(
            f"{place}: the load needs two or more joints to pass between. List them, as in "
            'deck = ["A", "B", "C"].'
        )
    for a, b in pairwise(deck):
        pair = f"{joints[a].name} and {joints[b].name}"
        if joints[b].at[0] - joints[a].at[0] <= 1e-9 * abs(joints[b].at[0]):
            raise HandtraceError(f"{place}: {pair} have the same x. Keep one of them.")
        if not truss and (a, b) not in names.members and (b, a) not in names.members:
            raise HandtraceError(f"{place}: no member joins {pair}. List every joint on the way.")
    if structure.is_beam and len(deck) < len(joints):
        raise HandtraceError(f"{place}: the load crosses the whole of a beam. Remove this key.")
    return deck


def _moving(table: MovingTable, quantities: Quantities) -> Moving:
    count = len(table.loads)
    if not count and not table.udl:
        raise HandtraceError("[moving]: there is no load to move. Give loads, udl or both.")
    if count > limits.WHEELS:
        raise HandtraceError(
            f"[moving] loads: {count} wheels are past the limit of {limits.WHEELS}. Give the tail "
            "of the train as a udl."
        )
    loads = [quantities.read(w, FORCE, "[moving] loads", positive=True) for w in table.loads]
    gaps = [quantities.read(gap, LENGTH, "[moving] gaps", positive=True) for gap in table.gaps]
    if len(gaps) != (needed := max(count - 1, 0)):
        raise HandtraceError(
            f"[moving] gaps: the loads need {needed}, and this has {len(gaps)}. Give one distance "
            "between each load and the next."
        )
    if table.length is not None and not table.udl:
        raise HandtraceError("[moving] length: it is the length of a udl. Give udl, or remove it.")
    return Moving(
        loads,
        gaps,
        table.reversible and count > 1,
        _size(table.udl or None, LINE_LOAD, "[moving] udl", quantities),
        _size(table.length, LENGTH, "[moving] length", quantities),
        _size(table.dead or None, LINE_LOAD, "[moving] dead", quantities),
        table.envelope,
    )
