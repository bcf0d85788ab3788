"""The keys of a problem file that describe a structure, its loads and its questions."""

import re
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from handtrace.options import OptionsTable
from handtrace.problem.fields import TOP, OneOrMore, Quantity, Section, Text, fold, keyword

Direction = Annotated[
    Literal["down", "up", "left", "right", "forward", "backward", "clockwise", "anticlockwise"],
    keyword(
        down="downward downwards",
        up="upward upwards",
        left="leftward leftwards",
        right="rightward rightwards",
        forward="forwards",
        backward="backwards",
        clockwise="cw",
        anticlockwise="counterclockwise ccw acw",
    ),
]
Freedom = Annotated[
    Literal["x", "y", "z", "rotation", "rx", "ry"],
    keyword(x="horizontal", y="vertical", z="", rotation="moment rz", rx="", ry=""),
]
SupportKind = Annotated[
    Literal["fixed", "pin", "roller", "guided", "free"],
    keyword(
        fixed="fix built-in clamped encastre encastré",
        pin="pinned hinge hinged",
        roller="rollers simple",
        guided="guide slider sliding",
        free="none",
    ),
]


class UnitsTable(Section):
    force: Text = "kN"
    length: Text = "m"


class Properties(Section):
    home = "under [defaults]"
    synonyms: ClassVar[dict[str, str]] = {"AE": "EA", "area": "A", "α": "alpha"}

    E: Quantity | None = None
    I: Quantity | None = None  # noqa: E741
    EI: Quantity | None = None
    A: Quantity | None = None
    EA: Quantity | None = None
    G: Quantity | None = None
    J: Quantity | None = None
    GJ: Quantity | None = None
    GA: Quantity | None = None
    shear_factor: Quantity | None = Field(
        None, description="The form factor k in kVv/GA. Default: 1.2."
    )
    alpha: Quantity | None = None


class MemberTable(Properties):
    synonyms: ClassVar[dict[str, str]] = Properties.synonyms | {
        "releases": "release",
        "cable": "bar",
    }

    release: OneOrMore[Text] = []
    bar: bool = False


class SupportTable(Section):
    synonyms: ClassVar[dict[str, str]] = {"spring": "springs", "hold": "holds", "kind": "type"}

    type: SupportKind | None = None
    holds: OneOrMore[Freedom] | None = None
    springs: dict[Freedom, Quantity] = {}


class Hinge(SupportTable):
    """A pin that the file calls a hinge."""


# Shared, since a long beam has hundreds alike.
_PLAIN = {
    kind: SupportTable.model_construct(type=kind, holds=None, springs={})
    for kind in ("fixed", "pin", "roller", "free")
}


_NOT_SUPPORTS = {
    "spring|elastic": "Give a spring with its stiffness, as in { springs = { y = 500 } }.",
    "internal|release": 'Make the joint "free", and put hinges = ["B"] at the top of the file.',
    "cantilever|overhang|tip": 'A tip is "free", and a built-in end is "fixed".',
    "cable|tie|link|rod": "Give it as a member with bar = true, pinned at its far end.",
    "settle|sink": 'Give its kind here, and settlement = "10 mm" in a [[loads]] entry.',
}


def _support(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if value in _PLAIN:
        return _PLAIN[value]
    word = fold(value)
    if word in ("hinge", "hinged"):
        return Hinge.model_construct(type="pin", holds=None, springs={})
    for words, mend in _NOT_SUPPORTS.items():
        if re.search(words, word):
            raise ValueError(f'"{value[:40]}" is not a kind of support. {mend}')
    return {"type": value}


SupportEntry = Annotated[
    SupportTable, BeforeValidator(_support, json_schema_input_type=SupportKind | SupportTable)
]


Bases = Annotated[OneOrMore[SupportEntry], Field(default_factory=lambda: [_PLAIN["fixed"]])]


class BeamTable(Section):
    synonyms: ClassVar[dict[str, str]] = {"span": "spans"}

    spans: OneOrMore[Quantity]
    supports: OneOrMore[SupportEntry]
    I: OneOrMore[Quantity] | None = None  # noqa: E741
    EI: OneOrMore[Quantity] | None = None


class FrameTable(Section):
    synonyms: ClassVar[dict[str, str]] = {"stories": "storeys", "girder_I": "beam_I"}

    bays: OneOrMore[Quantity]
    storeys: OneOrMore[Quantity]
    base: Bases
    column_I: OneOrMore[Quantity] | None = None
    column_A: OneOrMore[Quantity] | None = None
    beam_I: OneOrMore[Quantity] | None = None
    floor_udl: OneOrMore[Quantity] | None = None
    lateral: OneOrMore[Quantity] | None = None


class LoadTable(Section):
    home = "in a [[loads]] entry"
    synonyms: ClassVar[dict[str, str]] = {"couple": "moment", "node": "joint", "uvl": "varying"}

    joint: Text | None = None
    member: Text | None = None
    force: OneOrMore[Quantity] | None = None
    moment: Quantity | None = None
    settlement: Quantity | None = None
    rotation: Quantity | None = None
    point: OneOrMore[Quantity] | None = None
    udl: Quantity | None = None
    varying: OneOrMore[Quantity] | None = None
    temperature: Quantity | None = None
    misfit: Quantity | None = None
    at: Quantity | None = None
    start: Quantity | None = Field(None, alias="from")
    to: Quantity | None = None
    direction: Direction | None = None
    about: Text | None = None
    projected: bool | None = None


class FindTable(Section):
    home = "in a [[find]] entry"
    synonyms: ClassVar[dict[str, str]] = {
        "slope": "rotation",
        "displacement": "deflection",
        "units": "unit",
    }

    name: Text | None = None
    unit: Text | None = None
    deflection: Text | None = None
    rotation: Text | None = None
    chord_rotation: Text | None = None
    approach: OneOrMore[Text] | None = None
    moment: Text | None = None
    shear: Text | None = None
    force: Text | None = None
    at: Quantity | None = None
    direction: Direction | None = None
    about: Text | None = None


def _members(value: Any) -> Any:
    listed = isinstance(value, list) and all(isinstance(name, str) for name in value)
    return {name: {} for name in value} if listed else value


class Document(Section):
    home = TOP
    synonyms: ClassVar[dict[str, str]] = {
        "load": "loads",
        "finds": "find",
        "nodes": "joints",
        "default": "defaults",
    }

    format: Literal[1] = Field(1, description="The version of this file format.")
    title: Text = ""
    structure: (
        Annotated[Literal["frame", "truss", "grid"], keyword(frame="beam", truss="", grid="")]
        | None
    ) = None
    method: Text | None = None
    hinges: OneOrMore[Text] = []
    units: UnitsTable | None = None
    defaults: Properties | None = None
    joints: dict[Text, OneOrMore[Quantity]] = {}
    supports: dict[Text, SupportEntry] = {}
    members: Annotated[
        dict[Text, MemberTable],
        BeforeValidator(_members, json_schema_input_type=dict[str, MemberTable] | list[str]),
    ] = {}
    beam: BeamTable | None = None
    frame: FrameTable | None = None
    loads: OneOrMore[LoadTable] = []
    find: OneOrMore[FindTable] = []
    options: OptionsTable | None = None
