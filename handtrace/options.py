"""The options, as the command line, Python and a file's [options] table all take them."""

from collections.abc import Mapping
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from handtrace.problem.fields import Section, Text, fold, keyword, validate
from handtrace.styles import STYLES, style_layers
from methods.model.options import Options
from tracer import limits
from tracer.errors import HandtraceError, suggest

_ORDERS = {
    "simultaneous": "simultaneous",
    "sequential": "sequential",
    "jointbyjoint": "sequential",
    "largest": "largest",
}
# Pairs that cannot be given together, and pairs that can, but where a later layer's one is meant.
_CLASHES = (
    *combinations(("exact", "decimals", "figures", "show_decimals"), 2),
    ("exact", "factor_decimals"),
    ("factor_decimals", "factor_fractions"),
    ("releases", "order"),
    ("sway_releases", "sway_order"),
)
_ALTERNATIVES = (("cycles", "tolerance"), ("releases", "cycles"))


def _commas(value: Any) -> Any:
    if isinstance(value, str):
        return [part.strip() for part in value.replace(";", ",").split(",") if part.strip()]
    return value if isinstance(value, list | tuple) else [value]


def _not_a_truth(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it must be a number, not true or false.")
    return value


Names = Annotated[list[Text], BeforeValidator(_commas, json_schema_input_type=str | list[str])]
Count = Annotated[int, BeforeValidator(_not_a_truth)]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_not_a_truth)]
Numbers = Annotated[
    list[Number], BeforeValidator(_commas, json_schema_input_type=float | str | list[float])
]


PinnedEnds = Annotated[
    Literal["modified", "together", "propped", "plain"],
    keyword(modified="", together="", propped="", plain=""),
]
Layout = Annotated[
    Literal[
        "stiffness", "carry-over-factors", "unbalance", "subtotals", "combined", "down", "joints",
        "boxes", "list",
    ],
    keyword(
        stiffness="k", carry_over_factors="cof", unbalance="unbalances", subtotals="subtotal",
        combined="", down="", joints="", boxes="", list="",
    ),
]  # fmt: skip
Layouts = Annotated[list[Layout], BeforeValidator(_commas, json_schema_input_type=str | list[str])]


def _option(title: str, description: str, **bounds: Any) -> Any:
    """`title` is what --help shows for the value; it is empty for a switch."""
    return Field(None, title=title or None, description=description, **bounds)


class OptionsTable(Section):
    home = "under [options]"

    style: Text | None = _option(
        "NAME", f"A set of these options: {', '.join(STYLES)}, or a .toml file of your own."
    )
    order: Names | None = _option(
        "ORDER",
        "How joints are released: simultaneous, sequential, largest, or a list such as C,B.",
    )
    releases: Names | None = _option(
        "LIST", "Exactly these releases, as in C,B,C,B,C. B+C releases two joints together."
    )
    pinned_ends: PinnedEnds | None = _option(
        "HOW",
        "modified: 3EI/L, released once (default); together: released within the first balance; "
        "propped: 3EI/L from the propped FEM; plain: 4EI/L.",
    )
    cycles: Count | None = _option(
        "N", "Stop after N cycles. Default: when nothing shown changes.", ge=1, le=limits.CYCLES
    )
    tolerance: Number | None = _option("X", "Stop when no more than X is left to distribute.", gt=0)
    last_carry_over: bool | None = _option("", "End with a carry-over to the fixed supports.")
    no_sway: bool | None = _option(
        "", "Take the joints as held, and report the force that this needs."
    )
    trial_moments: Numbers | None = _option(
        "M,M", "The largest fixed-end moment of each trial sway, with its sign."
    )
    sway_order: Names | None = _option("ORDER", "As --order, for the sway tables alone.")
    sway_releases: Names | None = _option("LIST", "As --releases, for the sway tables alone.")
    sway_pinned_ends: PinnedEnds | None = _option(
        "HOW", "As --pinned-ends, for the sway tables alone. propped starts from 3EIΔ/L²."
    )
    sway_cycles: Count | None = _option(
        "N", "As --cycles, for the sway tables alone.", ge=1, le=limits.CYCLES
    )
    storey_sways: bool | None = _option("", "Each trial sway moves the floors above with it.")
    start: (
        Annotated[Literal["rotation", "sway"], keyword(rotation="", sway="displacement")] | None
    ) = _option("FROM", "Kani's first step: rotation (default), or sway.")
    assumed: Names | None = _option(
        "LIST", "Rotation contributions that Kani's method starts from, as in BA=-8,BC=-8."
    )
    half: bool | None = _option(
        "", "Distribute half of a symmetric structure, under symmetric or antisymmetric loads."
    )
    redundants: Names | None = _option(
        "LIST", "For the force methods: reactions, end moments or bars, as in B.y,A.moment,BC."
    )
    solver: (
        Annotated[
            Literal["direct", "gauss-seidel"],
            keyword(direct="inverse elimination", gauss_seidel="iteration"),
        ]
        | None
    ) = _option("HOW", "How equations are solved: direct (default) or gauss-seidel.")
    origins: Names | None = _option(
        "LIST", "Members named from the joint that x runs from, as in BA,CD."
    )
    axial_terms: bool | None = _option(
        "", "Let a frame's members stretch, in the force and energy methods."
    )
    shear_terms: bool | None = _option(
        "", "Let a frame's members shear, in the force and energy methods."
    )
    segments: Count | None = _option(
        "N", "Also sum an arch's integrals over N segments.", ge=2, le=1000
    )
    stations: Count | None = _option(
        "N", "Divide the span into N parts for a table of stations.", ge=1, le=1000
    )
    inflection: Number | None = _option(
        "X", "Points of inflection in girders, as a part of the span. Default: 0.1.", ge=0, lt=0.5
    )
    column_moments: (
        Annotated[Literal["statics", "stiffness"], keyword(statics="", stiffness="")] | None
    ) = _option(
        "HOW",
        "Columns under floor loads: statics (default; girders carry no axial force) or stiffness "
        "(each joint's moment is shared by I/L).",
    )
    decimals: Count | None = _option(
        "N",
        "Hand arithmetic: round each entry to N decimals as it is written.",
        ge=0,
        le=limits.DECIMALS,
    )
    factor_decimals: Count | None = _option(
        "N",
        "Round factors to N decimals. With --decimals: one more, and at least 3.",
        ge=1,
        le=limits.DECIMALS,
    )
    figures: Count | None = _option(
        "N", "Hand arithmetic: round each entry to N significant figures.", ge=1, le=limits.DECIMALS
    )
    rounding: (
        Annotated[
            Literal["half-up", "half-even", "truncate"],
            keyword(half_up="", half_even="even bankers", truncate="down chop"),
        ]
        | None
    ) = _option("HOW", "half-up (default, away from zero), half-even, or truncate (towards zero).")
    show_decimals: Count | None = _option(
        "N", "Work unrounded, and show N decimals.", ge=0, le=limits.DECIMALS
    )
    factor_fractions: bool | None = _option("", "Keep factors unrounded, and show them as 3/7.")
    close_joints: bool | None = _option(
        "", "A joint's last column takes what makes its factors and its balances add up."
    )
    layout: Layouts | None = _option(
        "LIST",
        "How tables of cycles are printed: stiffness, carry-over-factors, unbalance, subtotals, "
        "combined, down, joints; for Kani also boxes and list.",
    )
    letters: Names | None = _option(
        "S,u", "The letters for a bar's real and unit-load forces, as in N,n or F,k."
    )
    divide_once: bool | None = _option(
        "", "In a unit-load table, add up the products first and divide by the stiffness once."
    )
    exact: bool | None = _option("", "Work in exact fractions.")
    sign: (
        Annotated[
            Literal["clockwise", "anticlockwise"],
            keyword(clockwise="cw", anticlockwise="counterclockwise ccw acw"),
        ]
        | None
    ) = _option("SENSE", "The positive sense of end moments: clockwise (default) or anticlockwise.")
    moment_side: (
        Annotated[Literal["tension", "compression"], keyword(tension="", compression="")] | None
    ) = _option(
        "SIDE", "The side on which moment diagrams are drawn: tension (default) or compression."
    )

    @field_validator("trial_moments")
    @classmethod
    def _usable(cls, moments: list[float]) -> list[float]:
        if not all(1e-9 <= abs(moment) <= 1e15 for moment in moments):
            raise ValueError(
                "a trial moment must be neither zero nor huge. Give a round one, such as -100."
            )
        return moments

    @field_validator("letters")
    @classmethod
    def _two_letters(cls, letters: list[str]) -> list[str]:
        if (
            len(set(letters)) != 2
            or len(letters) != 2
            or not all(len(x) <= 3 and x[:1].isalpha() for x in letters)
        ):
            raise ValueError("give two different letters, the real force's first, as in N,n.")
        return letters


def given_options(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The options that a caller set, checked and under their proper names."""
    if not keywords:
        return {}
    if "no_half" in keywords:
        keywords = {k: v for k, v in keywords.items() if k != "no_half"} | (
            {"half": False} if keywords["no_half"] else {}
        )
    for key in keywords:
        if OptionsTable.spelling(key) is None:
            raise HandtraceError(
                f'Unknown option "{key}". {suggest(key, OptionsTable.model_fields)}'
            )
    try:
        return validate(OptionsTable, keywords).model_dump(exclude_none=True)
    except HandtraceError as error:
        raise HandtraceError(f"Option {error}") from None


def in_layers(options: Mapping[str, Any], folder: Path) -> list[Mapping[str, Any]]:
    """Options after those of their style, if they name one. A style's file is in `folder`."""
    own = {key: value for key, value in options.items() if key != "style"}
    style = options.get("style")
    return [*(style_layers(style, folder, given_options) if style else ()), own]


def merged(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Each layer over those before it. A later choice replaces an earlier one and its rivals."""
    whole: dict[str, Any] = {}
    for layer in layers:
        chosen = {key for key, value in layer.items() if value is not False and value != []}
        beaten = {
            rival
            for pair in (*_CLASHES, *_ALTERNATIVES)
            for key, rival in (pair, pair[::-1])
            if key in chosen
        }
        whole = {key: value for key, value in whole.items() if key not in beaten} | dict(layer)
    return whole


def settle_options(*layers: Mapping[str, Any]) -> Options:
    """The options of a file, of its caller or of a worksheet, the later over the earlier."""
    keys: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value
        for key, value in merged(*layers).items()
    }
    for key in ("order", "sway_order"):
        if len(order := keys.get(key, ())) == 1 and fold(order[0]) in _ORDERS:
            keys[key] = _ORDERS[fold(order[0])]
    for pair in _CLASHES:
        if all(keys.get(key, False) is not False and keys[key] != () for key in pair):
            first, second = (key.replace("_", "-") for key in pair)
            what = "orders" if "releases" in pair[0] else "arithmetics"
            raise HandtraceError(
                f"Options {first} and {second} ask for two different {what}. Keep one."
            )
    if len(keys.get("releases", ())) + len(keys.get("sway_releases", ())) > limits.CYCLES:
        raise HandtraceError(f"Option releases: the limit is {limits.CYCLES:,}. List fewer.")
    return Options(**keys)
