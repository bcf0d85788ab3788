"""What a problem's [coil] and [impact] tables hold, in the problem's units."""

from dataclasses import dataclass, field

from methods.model.loads import Force, Imposed
from methods.model.span_loads import PointLoad, Spread
from methods.model.structure import Structure
from methods.model.units import Conversion


@dataclass(frozen=True)
class Coil:
    """A close-coiled helical spring under an axial `load`, an axial `moment`, or both."""

    diameter: float  # of the coil, to the middle of the wire
    wire: float
    turns: float
    load: float | None
    moment: float | None
    G: float | None
    E: float | None
    conversions: list[Conversion] = field(default_factory=list)


@dataclass(frozen=True)
class Shown:
    """The unit that a result is wanted in, and what brings it there."""

    unit: str
    factor: float = 1.0


@dataclass(frozen=True)
class Impact:
    """The problem's one load falls through `height`; with none it is applied suddenly."""

    height: float
    moduli: dict[str, dict[int, float]]  # "Z" for bending and "Zp" for torsion, by member
    deflection: Shown
    stress: Shown


def is_single_load(structure: Structure) -> bool:
    """Whether the loads are one couple, or one force, which may be given by its components."""
    loads = structure.loads
    if len(loads) == 1:
        return not isinstance(loads[0], Spread | Imposed) and loads[0].size != 0
    axes = {tuple(map(abs, load.direction)) for load in loads if load.size}
    places = {(type(load), load.on, load.reverse, load.at) for load in loads}
    return len(places) == 1 and isinstance(loads[0], Force | PointLoad) and len(axes) == len(loads)
