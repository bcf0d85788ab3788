"""[building], [wind] and [seismic]: storey forces by BNBC 1993."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from handtrace.problem.fields import OneOrMore, Quantity, Section, Text, fold, keyword
from handtrace.problem.quantities import AREA, FORCE, LENGTH, NUMBER, Dimension, Quantities
from handtrace.problem.schema import Document
from handtrace.problem.shorthands import lengths
from handtrace.problem.unit_names import FORCES, LENGTHS
from methods.bnbc import naming
from methods.bnbc.frames import load_frame, storeys_of
from methods.bnbc.model import Building, Coefficient, Earthquake, Wall, Wind
from methods.model.problem import Problem
from tracer import limits
from tracer.errors import HandtraceError, suggest

_KM_PER_HOUR = {"km/h": 1, "km/hr": 1, "kmph": 1, "kph": 1, "m/s": 3.6, "mph": 1.609344}
_GUSTS = {"bylevel": False, "byheight": True}  # whether the factor is read at the roof alone


class BuildingTable(Section):
    synonyms: ClassVar[dict[str, str]] = {"stories": "storeys", "breadth": "width"}

    storeys: OneOrMore[Quantity] | None = None
    width: Quantity | None = Field(None, description="Of the face that the wind meets.")
    depth: Quantity | None = Field(None, description="Along the wind.")
    frames: int = Field(1, ge=1, le=1000, strict=True, description="How many share the forces.")
    load: Annotated[
        Literal["wind", "seismic", "larger", "none"],
        keyword(wind="", seismic="earthquake", larger="", none=""),
    ] = Field("larger", description="Which storey forces act on the frame.")
    direction: Annotated[Literal["right", "left"], keyword(right="", left="")] = "right"


class WindTable(Section):
    synonyms: ClassVar[dict[str, str]] = {
        "Vb": "speed", "place": "location", "CI": "importance", "occupancy": "category",
        "CG": "gust",
    }  # fmt: skip

    speed: Quantity | None = Field(None, description='In km/h, or as "45 m/s" or "100 mph".')
    location: Text | None = None
    exposure: Annotated[Literal["A", "B", "C"], keyword(A="", B="", C="")] | None = None
    importance: Quantity | None = None
    category: Text | None = None
    cp: Quantity | None = None
    cz: OneOrMore[Quantity] | None = None
    gust: OneOrMore[Quantity] = Field(["by-level"], description='Or "by-height", or numbers.')
    cc: Quantity | None = Field(None, description="The constant in qz. Default: 47.2e-6.")


class WallTable(Section):
    area: Quantity
    length: Quantity


class SeismicTable(Section):
    synonyms: ClassVar[dict[str, str]] = {
        "importance": "I", "occupancy": "category", "T": "period", "weight": "weights",
    }  # fmt: skip

    Z: Quantity | None = None
    zone: Text | None = None
    I: Quantity | None = None  # noqa: E741
    category: Text | None = None
    R: Quantity | None = None
    system: Text | None = None
    S: Quantity | None = None
    soil: Text | None = None
    Ct: Quantity | None = None
    structure: Text | None = None
    walls: OneOrMore[WallTable] = []
    weights: OneOrMore[Quantity] = Field(description="One for each level, the ground first.")
    period: Quantity | None = Field(None, description="In seconds.")
    forces: OneOrMore[Quantity] = []
    deflections: OneOrMore[Quantity] = []


class Tables(Section):
    building: BuildingTable | None = None
    wind: WindTable | None = None
    seismic: SeismicTable | None = None


def read(tables: Tables, document: Document, quantities: Quantities, problem: Problem) -> None:
    if tables.wind is None and tables.seismic is None:
        raise HandtraceError("[building]: nothing acts on it. Add [wind] or [seismic].")
    table = tables.building or BuildingTable.model_validate({})
    building = _building(table, quantities, problem)
    actions = []
    if tables.wind is not None:
        problem.parts.append(_wind(tables.wind, building, quantities))
        actions.append("wind")
    if tables.seismic is not None:
        problem.parts.append(_earthquake(tables.seismic, building, quantities))
        actions.append("seismic")
    if table.load not in (*actions, "larger", "none"):
        raise HandtraceError(
            f"[building] load: the file has no [{table.load}] table. Add it, or remove this key."
        )
    structure = problem.structure
    if structure is None or table.load == "none":
        return
    if structure.kind == "grid" or structure.dimensions == 3:
        raise HandtraceError(
            '[building]: storey forces act only on an upright plane structure. Set load = "none".'
        )
    chosen = actions if table.load == "larger" else [str(table.load)]
    load_frame(problem, building, chosen, table.frames, table.direction)


def _building(table: BuildingTable, quantities: Quantities, problem: Problem) -> Building:
    place = "[building] storeys"
    if table.storeys is not None:
        storeys = lengths(table.storeys, place, quantities)
    elif not problem.structure or not (storeys := storeys_of(problem.structure)):
        raise HandtraceError(f"{place}: it is missing. Give the heights, from the ground up.")
    if len(storeys) > limits.SWAYS:
        raise HandtraceError(
            f"{place}: {len(storeys):,} storeys are past the limit of {limits.SWAYS}. Give fewer."
        )
    width, depth = (
        None if size is None else quantities.read(size, LENGTH, f"[building] {key}", positive=True)
        for key, size in (("width", table.width), ("depth", table.depth))
    )
    units = quantities.units
    return Building(
        storeys, width, depth, float(LENGTHS[units.length]), float(FORCES[units.force] / 1000)
    )


def _number(given: float | str, place: str, quantities: Quantities) -> float:
    return quantities.read(given, NUMBER, place, positive=True)


def _is_name(given: float | str | None) -> bool:
    return isinstance(given, str) and given.strip()[:1].isalpha() and "(" not in given


def _coefficient(
    table: WindTable | SeismicTable,
    keys: tuple[str, str],
    look_up: Callable[[str, str], Coefficient],
    quantities: Quantities,
) -> Coefficient | None:
    """The number under the first key; failing that, the table's row named under either."""
    section = "wind" if isinstance(table, WindTable) else "seismic"
    given, name = (getattr(table, key) for key in keys)
    named = None if name is None else look_up(name, f"[{section}] {keys[1]}")
    if given is None:
        return named
    place = f"[{section}] {keys[0]}"
    return (
        look_up(given, place) if _is_name(given) else Coefficient(_number(given, place, quantities))
    )


def _usual(coefficient: Coefficient) -> Coefficient:
    return coefficient._replace(source=f"{coefficient.source} (assumed)")


def _importance(
    table: WindTable | SeismicTable, key: str, action: str, quantities: Quantities
) -> Coefficient:
    look_up = partial(naming.importance, action=action)
    found = _coefficient(table, (key, "category"), look_up, quantities)
    return found or _usual(look_up("standard", ""))


def _speed(table: WindTable, quantities: Quantities) -> Coefficient:
    text = table.speed if isinstance(table.speed, str) else ""
    for unit, factor in _KM_PER_HOUR.items():
        if text.strip().casefold().endswith(unit):
            number = _number(text.strip()[: -len(unit)], "[wind] speed", quantities)
            return Coefficient(number * factor, "given" if factor == 1 else f"{number:g} {unit}")
    if re.search(r"\d\s*(?![eE][-+]?\d)[^\W\d]", text):
        raise HandtraceError(
            f'[wind] speed: the unit of "{text[:60]}" is not known. Use km/h, m/s or mph.'
        )
    speed = _coefficient(table, ("speed", "location"), naming.wind_speed, quantities)
    if speed is None:
        raise HandtraceError("[wind]: the wind speed is missing. Give speed (km/h) or location.")
    return speed


def _wind(table: WindTable, building: Building, quantities: Quantities) -> Wind:
    def by_level(values: Sequence[float | str], place: str) -> list[float]:
        levels = len(building.storeys) + 1
        if len(values) not in (1, levels):
            raise HandtraceError(
                f"{place}: {len(values)} values are given. Give one, or one for each of the "
                f"{levels} levels, the ground first."
            )
        return [_number(value, place, quantities) for value in values]

    word = str(table.gust[0]) if len(table.gust) == 1 and _is_name(table.gust[0]) else ""
    if word and fold(word) not in _GUSTS:
        raise HandtraceError(
            f'[wind] gust: "{word[:60]}" is not known. {suggest(word, ["by-level", "by-height"])}'
        )
    wind = Wind(
        building,
        _speed(table, quantities),
        _importance(table, "importance", "wind", quantities),
        Coefficient(47.2e-6, "the code")
        if table.cc is None
        else Coefficient(_number(table.cc, "[wind] cc", quantities)),
        table.exposure,
        None if table.cp is None else _number(table.cp, "[wind] cp", quantities),
        None if table.cz is None else by_level(table.cz, "[wind] cz"),
        None if word else by_level(table.gust, "[wind] gust"),
        _GUSTS.get(fold(word), False),
    )
    if building.width is None:
        raise HandtraceError("[building] width: it is missing. Give that of the face in the wind.")
    if building.depth is None and wind.cp is None:
        raise HandtraceError("[building] depth: it is missing. Give it, or give cp under [wind].")
    if wind.exposure is None and (wind.cz is None or wind.gust is None):
        raise HandtraceError(
            '[wind] exposure: it is missing. Give "A" (built-up or wooded), "B" (open country) '
            'or "C" (coast).'
        )
    return wind


def _earthquake(table: SeismicTable, building: Building, quantities: Quantities) -> Earthquake:
    def response(name: str, place: str) -> Coefficient:
        found = naming.system(name, place)
        return Coefficient(found.R, f"Table 6.2.24, item {found.item}")

    Z = _coefficient(table, ("Z", "zone"), naming.zone, quantities)
    R = _coefficient(table, ("R", "system"), response, quantities)
    if Z is None or R is None:
        key, name = ("Z", "zone") if Z is None else ("R", "system")
        raise HandtraceError(f"[seismic] {key}: it is missing. Give it, or name the {name}.")
    named = str(table.R) if _is_name(table.R) else table.system
    system = naming.system(named, "[seismic] system") if named else None
    Ct = _coefficient(table, ("Ct", "structure"), naming.period_coefficient, quantities)
    if Ct and table.walls:
        raise HandtraceError("[seismic] walls: they set Ct, which is also given. Keep one.")
    if Ct is None and system and not table.walls:
        Ct = naming.period_coefficient(system.period_class, "")
    if Ct is None and not table.walls and table.period is None:
        raise HandtraceError("[seismic] Ct: it is missing. Give it, or name the system.")
    place = "[seismic] walls"
    walls = [
        Wall(
            quantities.read(wall.area, AREA, f"{place}, area", positive=True),
            quantities.read(wall.length, LENGTH, f"{place}, length", positive=True),
        )
        for wall in table.walls
    ]
    seconds = table.period
    if isinstance(seconds, str):
        seconds = re.sub(r"(?<=[\d\s])(s|sec|seconds?)\s*$", "", seconds)
    return Earthquake(
        building,
        _weights(table.weights, len(building.storeys), quantities),
        Z,
        _importance(table, "I", "seismic", quantities),
        R,
        _coefficient(table, ("S", "soil"), naming.soil, quantities)
        or _usual(naming.soil("S3", "")),
        Ct,
        walls,
        None if seconds is None else _number(seconds, "[seismic] period", quantities),
        *_method_b(table, len(building.storeys), quantities),
        warnings=naming.barred(system, Z.value) if system else [],
    )


def _weights(given: Sequence[float | str], floors: int, quantities: Quantities) -> list[float]:
    place = "[seismic] weights"
    if len(given) != floors + 1:
        raise HandtraceError(
            f"{place}: {len(given)} are given, and {floors} storey(s) have {floors + 1} levels. "
            "Give the ground level's first, or 0 for it."
        )
    weights = [quantities.read(weight, FORCE, place) for weight in given]
    if min(weights) < 0 or not any(weights[1:]):
        raise HandtraceError(
            f"{place}: none may be negative, and some floor above the ground must have weight."
        )
    return weights


def _method_b(
    table: SeismicTable, floors: int, quantities: Quantities
) -> tuple[list[float], list[float]]:
    """The trial forces and their deflections, by floor."""

    def by_floor(key: str, dimension: Dimension) -> list[float]:
        place = f"[seismic] {key}"
        values = [quantities.read(value, dimension, place) for value in getattr(table, key)]
        if len(values) != floors and (len(values) != floors + 1 or values[0]):
            raise HandtraceError(
                f"{place}: {len(values)} are given. Method B needs forces and deflections, each "
                f"with one value for each of the {floors} floor(s) above the ground."
            )
        return values[-floors:]

    if not table.forces and not table.deflections:
        return [], []
    if table.period is not None:
        raise HandtraceError("[seismic] period: the deflections also set it. Keep one.")
    forces, deflections = by_floor("forces", FORCE), by_floor("deflections", LENGTH)
    if sum(f * d for f, d in zip(forces, deflections, strict=True)) <= 0:
        raise HandtraceError(
            "[seismic] deflections: the forces do no work through them. Give both as positive."
        )
    return forces, deflections
