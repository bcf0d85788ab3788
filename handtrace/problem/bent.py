"""[bent]: a mill bent or bridge portal as joints, supports and members.

The left column is A (foot), B (knee), C (top), and the right one D (top), E (knee), F (foot).
Joints between them are U1, U2, ... above and L1, L2, ... below.
"""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Field

from handtrace.problem.fields import Quantity, Section, keyword, validate
from handtrace.problem.quantities import FORCE, LENGTH, Quantities
from handtrace.problem.schema import (
    Bases,
    Document,
    LoadTable,
    MemberTable,
)
from handtrace.problem.shorthands import for_each
from methods.approximate.bent_shape import with_stiff_bars
from methods.model.problem import Problem
from tracer.errors import HandtraceError

Joints = dict[str, list[float]]
Pairs = list[tuple[str, str]]


class BentTable(Section):
    top: Annotated[
        Literal["roof", "truss", "crossed", "knee-braces"],
        keyword(roof="mill", truss="", crossed="cross", knee_braces="knee knees knee-braced"),
    ]
    span: Quantity
    height: Quantity = Field(description="Of the columns.")
    knee: Quantity = Field(description="The height of the lowest brace above the feet.")
    base: Bases
    rise: Quantity | None = Field(None, description="Of a roof, above the columns.")
    panels: int | None = Field(None, ge=1, le=40, strict=True)
    reach: Quantity | None = Field(None, description="Of a knee brace, along the girder.")
    lateral: Quantity | None = Field(None, description="A force to the right at C.")


class Tables(Section):
    bent: BentTable


def expand(tables: Tables, document: Document, quantities: Quantities) -> None:
    bent = tables.bent
    for key in ("beam", "frame", "joints", "members"):
        if getattr(document, key):
            raise HandtraceError(f"[bent] and [{key}] both describe the structure. Keep one.")
    if document.structure not in (None, "frame"):
        raise HandtraceError(
            f"structure: [bent] is a frame, not a {document.structure}. Remove it."
        )
    unused = {"roof": ["reach"], "knee-braces": ["rise", "panels"]}.get(bent.top, ["rise", "reach"])
    if key := next((key for key in unused if getattr(bent, key) is not None), ""):
        raise HandtraceError(f'[bent] {key}: top = "{bent.top}" has none. Remove it.')
    span, height, knee = (_length(bent, key, quantities) for key in ("span", "height", "knee"))
    if knee >= height:
        raise HandtraceError("[bent] knee: it must be below the top of the columns. Lower it.")
    members: dict[str, Any] = {name: {} for name in ("A-B", "B-C", "F-E", "E-D")}
    if bent.top == "roof":
        joints, bars = _roof(bent, span, height, quantities)
    elif bent.top == "knee-braces":
        reach = height - knee if bent.reach is None else _length(bent, "reach", quantities)
        joints, bars = _knee_braces(span, height, reach)
        for pair in pairwise(["C", *joints, "D"]):
            members["-".join(pair)] = {"release": [joint for joint in pair if joint in ("C", "D")]}
    else:
        joints, bars = _truss(bent, span, height, knee)
    members |= {"-".join(pair): {"bar": True} for pair in bars}
    levels = (0.0, knee, height)
    columns = {name: [0.0, y] for name, y in zip("ABC", levels, strict=True)}
    columns |= {name: [span, y] for name, y in zip("DEF", levels[::-1], strict=True)}
    document.joints = {name: [*place] for name, place in (columns | joints).items()}
    document.members = {name: validate(MemberTable, table) for name, table in members.items()}
    feet = dict(zip("AF", for_each(bent.base, 2, "[bent] base", "feet"), strict=True))
    document.supports = feet | document.supports
    if bent.lateral is not None:
        force = quantities.read(bent.lateral, FORCE, "[bent] lateral")
        load = validate(LoadTable, {"joint": "C", "force": float(force), "direction": "right"})
        document.loads = [*document.loads, load]


def read(tables: Tables, document: Document, quantities: Quantities, problem: Problem) -> None:
    structure, defaults = problem.structure, document.defaults
    assert structure is not None
    if defaults is None or (defaults.A is None and defaults.EA is None):
        problem.structure = with_stiff_bars(structure)
        structure.notes.append("No area is given, so the bars get an EA too large to stretch.")


def _length(bent: BentTable, key: str, quantities: Quantities) -> float:
    given = getattr(bent, key)
    if given is None:
        raise HandtraceError(
            f'[bent] {key}: it is missing, and top = "{bent.top}" needs it. Add it.'
        )
    return quantities.read(given, LENGTH, f"[bent] {key}", positive=True)


def _roof(
    bent: BentTable, span: float, height: float, quantities: Quantities
) -> tuple[Joints, Pairs]:
    """A Howe truss on the columns' tops, with a knee brace to the first panel point of each end."""
    rise, panels = _length(bent, "rise", quantities), bent.panels or 4
    if panels % 2:
        raise HandtraceError("[bent] panels: a roof has its ridge at a joint. Give an even number.")
    inner, ridge = range(1, panels), panels // 2
    joints = {f"L{n}": [span * n / panels, height] for n in inner}
    joints |= {
        f"U{n}": [span * n / panels, height + rise * min(n, panels - n) / ridge] for n in inner
    }
    bars = [("B", "L1"), (f"L{panels - 1}", "E")]
    for chord in "LU":
        bars += pairwise(["C", *(f"{chord}{n}" for n in inner), "D"])
    bars += [(f"L{n}", f"U{n}") for n in inner]
    bars += [(f"U{n}", f"L{n + 1}") for n in range(1, ridge)]
    bars += [(f"L{n}", f"U{n + 1}") for n in range(ridge, panels - 1)]
    return joints, bars


def _truss(bent: BentTable, span: float, height: float, knee: float) -> tuple[Joints, Pairs]:
    """Level chords at the knees and the tops. Single diagonals rise towards mid-span."""
    panels = bent.panels or (1 if bent.top == "crossed" else 2)
    inner = range(1, panels)
    joints = {f"L{n}": [span * n / panels, knee] for n in inner}
    joints |= {f"U{n}": [span * n / panels, height] for n in inner}
    lower, upper = ["B", *(f"L{n}" for n in inner), "E"], ["C", *(f"U{n}" for n in inner), "D"]
    bars = [*pairwise(lower), *pairwise(upper), *((lower[n], upper[n]) for n in inner)]
    for n in range(panels):
        rising, falling = (lower[n], upper[n + 1]), (upper[n], lower[n + 1])
        bars += (
            [rising, falling] if bent.top == "crossed" else [rising if 2 * n < panels else falling]
        )
    return joints, bars


def _knee_braces(span: float, height: float, reach: float) -> tuple[Joints, Pairs]:
    if 2 * reach > span * (1 + 1e-9):
        raise HandtraceError(
            "[bent] reach: the knee braces would cross. Give at most half the span."
        )
    if 2 * reach > span * (1 - 1e-9):
        return {"U1": [span / 2, height]}, [("B", "U1"), ("U1", "E")]
    return {"U1": [reach, height], "U2": [span - reach, height]}, [("B", "U1"), ("U2", "E")]
