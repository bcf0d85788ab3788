"""The options, as the command line, Python and a file's [options] table all take them."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from handtrace.problem.fields import Section, Text, fold, keyword, validate
from methods.model.options import Options
from tracer import limits
from tracer.errors import HandtraceError, suggest

_ORDERS = {
    "simultaneous": "simultaneous",
    "sequential": "sequential",
    "jointbyjoint": "sequential",
    "largest": "largest",
}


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


def _option(title: str, description: str, **bounds: Any) -> Any:
    """`title` is what --help shows for the value; it is empty for a switch."""
    return Field(None, title=title or None, description=description, **bounds)


class OptionsTable(Section):
    home = "under [options]"

    order: Names | None = _option(
        "ORDER",
        "How joints are released: simultaneous, sequential, largest, or a list such as C,B.",
    )
    pinned_ends: (
        Annotated[
            Literal["modified", "propped", "plain"], keyword(modified="", propped="", plain="")
        ]
        | None
    ) = _option(
        "HOW",
        "modified: 3EI/L, released once (default); propped: 3EI/L from the propped FEM; plain: "
        "4EI/L.",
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


def given_options(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The options that a caller set, checked and under their proper names."""
    if not keywords:
        return {}
    for key in keywords:
        if OptionsTable.spelling(key) is None:
            raise HandtraceError(
                f'Unknown option "{key}". {suggest(key, OptionsTable.model_fields)}'
            )
    try:
        return validate(OptionsTable, keywords).model_dump(exclude_none=True)
    except HandtraceError as error:
        raise HandtraceError(f"Option {error}") from None


def settle_options(from_file: Mapping[str, Any], given: Mapping[str, Any]) -> Options:
    """The file's options under the caller's. The caller's choice replaces a rival in the file."""
    rivals = [(("exact",), ("decimals", "factor_decimals")), (("cycles",), ("tolerance",))]
    merged = dict(from_file)
    for pair in rivals:
        for mine, theirs in (pair, pair[::-1]):
            if any(given.get(key, False) is not False for key in mine):
                merged = {key: value for key, value in merged.items() if key not in theirs}
    merged |= given
    merged = {
        key: tuple(value) if isinstance(value, list) else value for key, value in merged.items()
    }
    if len(order := merged.get("order", ())) == 1 and fold(order[0]) in _ORDERS:
        merged["order"] = _ORDERS[fold(order[0])]
    options = Options(**merged)
    if options.exact and options.arithmetic.rounds:
        raise HandtraceError(
            "Options exact and decimals ask for two different arithmetics. Keep one."
        )
    return options
