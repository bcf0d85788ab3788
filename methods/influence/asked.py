"""The question in words, and what the working of any structure hands on to the moving loads."""

from dataclasses import dataclass, field

from methods.influence.deck import ends_of
from methods.influence.line import Line
from methods.influence.model import Effect
from methods.model.structure import Structure
from tracer.rules import Cells

SHEET = "Influence line"


@dataclass
class Worked:
    """`spans` lists each member that bends under the load: its name, its line, and its ends."""

    line: Line  # along the deck
    others: list[Line] = field(default_factory=list)  # along a frame's other beams
    spans: list[tuple[str, Line, Cells, Cells]] = field(default_factory=list)


def in_words(effect: Effect, structure: Structure, section: str = "X") -> str:
    """As in "the shear just left of B"; `section` names one that lies inside its member."""
    if effect.kind == "reaction":
        words = {"x": "horizontal reaction", "y": "reaction", "rotation": "reaction moment"}
        return f"the {words[effect.freedom]} at {structure.joints[effect.joint].name}"
    member = structure.members[effect.member]
    if effect.kind == "bar":
        return f"the force in {member.name}"
    what = "the shear" if effect.kind == "shear" else "the bending moment"
    inside = 0 < effect.at < member.length
    joint = ends_of(member)[effect.at > 0]
    place = section if inside else structure.joints[joint].name
    if not structure.is_beam or effect.reverse:
        name = structure.end_name(
            effect.member, effect.reverse != (ends_of(member)[0] != member.start)
        )
        return f"{what} at {place} in {name}"
    clamped = any(r.joint == joint and r.turns for r in structure.restraints)
    inner = sum(joint in (m.start, m.end) for m in structure.members) > 1
    if inside or not (effect.kind == "shear" or (clamped and inner)):
        return f"{what} at {place}"
    return f"{what} just {'left' if effect.at else 'right'} of {place}"


def sign_in_words(effect: Effect, sign: str) -> str:
    if effect.kind == "reaction":
        way = {"x": "to the right", "y": "upwards", "rotation": sign}[effect.freedom]
        return f"It is positive {way}."
    return {
        "bar": "Tension is positive.",
        "shear": "Shear that pushes the left part up is positive.",
        "moment": "Sagging is positive.",
    }[effect.kind]
