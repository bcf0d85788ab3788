"""Joints, members, supports, loads and questions. Joints and members go by their numbers."""

from dataclasses import dataclass, field
from functools import cached_property
from types import UnionType
from typing import Literal, TypeAlias, TypeVar

from methods.model.loads import Load
from methods.model.units import Conversion, Units
from methods.model.vectors import AXES, FREEDOMS, Vector, Z, cross, less, times, unit
from tracer.meaning import Dimension, Unit

Kind = TypeVar("Kind", bound=Load)


@dataclass(slots=True)
class Joint:
    name: str
    at: Vector


@dataclass(frozen=True, slots=True)
class Section:
    """What a member is made of. A property that the file leaves open is None."""

    EI: float | None = None
    EA: float | None = None
    GJ: float | None = None
    GA: float | None = None  # with the shear's form factor divided in
    E: float | None = None
    G: float | None = None
    I: float | None = None  # noqa: E741
    A: float | None = None
    J: float | None = None
    alpha: float | None = None
    relative_area: float = 1.0  # for methods that need only the ratios of areas
    # At the start and the end: the n of the stiffness nEI/L, and the share carried to the far end.
    stiffness: tuple[float, float] = (4.0, 4.0)
    carry_over: tuple[float, float] = (0.5, 0.5)


@dataclass(slots=True)
class Member:
    name: str  # "A-B", as declared
    start: int
    end: int
    length: float
    direction: Vector
    released: tuple[bool, bool] = (False, False)
    bar: bool = False  # pin-ended, and stretches; so is every member of a truss
    section: Section = field(default_factory=Section)

    def joint(self, side: int) -> int:
        """Side 0 is the start, and side 1 the end."""
        return self.end if side else self.start

    def away(self, side: int) -> Vector:
        """The direction along the member from one of its ends."""
        return times(-1, self.direction) if side else self.direction


@dataclass(frozen=True, slots=True)
class Restraint:
    """One reaction: a force or a couple on a joint, from a rigid support or from a spring."""

    joint: int
    name: str  # the freedom: "x"
    force: Vector
    couple: Vector
    stiffness: float | None = None

    @property
    def turns(self) -> bool:
        return any(self.couple)


@dataclass(slots=True)
class Support:
    """Freedoms are "x", "y", "z" and "rotation"; a grid has "z", "rx" and "ry"."""

    joint: int
    holds: tuple[str, ...]
    springs: dict[str, float] = field(default_factory=dict)


FindKind: TypeAlias = Literal[
    "deflection", "rotation", "chord_rotation", "approach", "moment", "shear", "force"
]


@dataclass(slots=True)
class Find:
    """A question. It is at `joint`; or on `member`, `at` from the end that was named first."""

    name: str
    kind: FindKind
    joint: int | None = None
    member: int | None = None
    reverse: bool = False  # the member was named from its end
    at: float | None = None  # a rotation of a member's end has 0
    other: int | None = None  # the second joint of an approach
    words: str = ""
    direction: Vector = (0.0, 0.0, 0.0)  # of a deflection; in a grid, a rotation's axis
    sense: int = 1  # of a rotation in the plane: 1 clockwise
    unit: str = ""
    factor: float = 1.0  # from the problem's units to `unit`


@dataclass
class Structure:
    kind: Literal["frame", "truss", "grid"]
    units: Units
    joints: list[Joint]
    members: list[Member]
    supports: list[Support]
    loads: list[Load] = field(default_factory=list)
    finds: list[Find] = field(default_factory=list)
    dimensions: int = 2  # 3 for a space truss
    # By rigidity (EI, EA, GJ, GA), what the members' numbers are multiples of: "EI" where they are
    # ratios, "E" where only the sections are real, and nothing where they are real themselves.
    terms: dict[str, str] = field(default_factory=dict)
    mixed: bool = False  # relative, yet with a movement, spring, strain or bar in real units
    symbolic: bool = False  # relative, with a movement or spring written in terms of EI or EA
    conversions: list[Conversion] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was assumed in reading it
    line: Vector | None = None  # of inclined rods, which are guided along it
    levels_fixed: bool = False  # some loads were worked out from the joints' heights

    @cached_property
    def main_rigidity(self) -> str:
        return "EA" if all(member.bar for member in self.members) else "EI"

    @property
    def over(self) -> str:
        """Displacements are multiples of one over this: "EI", "EA" or "E"; nothing if real."""
        return self.terms.get(self.main_rigidity, "")

    @property
    def relative(self) -> bool:
        return bool(self.over)

    @property
    def elastic_apart(self) -> bool:
        """Whether a spring or a bar may be in other terms than the members that bend."""
        tied = self.terms["EA"] != self.over and any(member.bar for member in self.members)
        return self.mixed and (tied or any(support.springs for support in self.supports))

    def stiffness_unit(self, real: str) -> str:
        return f"× {self.over}" if self.over else real

    def movement_unit(self, real: str) -> str:
        return f"× 1/{self.over}" if self.over else real

    def scaled_unit(self, length: int, over: str = "") -> str:
        """The unit of a rotation (`length` 0) or a deflection (1) times EI, or times `over`."""
        scaled = {"EI": 2, "EA": 0, "E": -2, "G": -2}[over or self.over] + length
        return Unit(self.units.of(1, scaled), Dimension(0, length))

    @property
    def is_beam(self) -> bool:
        """Whether it is one level line of spans, with nothing else."""
        if self.kind != "frame" or len(self.members) != len(self.joints) - 1:
            return False
        if any(member.bar or member.direction[1] for member in self.members):
            return False
        order = sorted(range(len(self.joints)), key=lambda joint: self.joints[joint].at[0])
        rank = {joint: number for number, joint in enumerate(order)}
        return all(abs(rank[member.start] - rank[member.end]) == 1 for member in self.members)

    def end_name(self, member: int, reverse: bool) -> str:
        """A member named from one end: "B-A"."""
        near, far = self.members[member].start, self.members[member].end
        if reverse:
            near, far = far, near
        return f"{self.joints[near].name}-{self.joints[far].name}"

    @property
    def freedoms(self) -> tuple[str, ...]:
        if self.kind == "truss":
            return AXES[: self.dimensions]
        return ("z", "rx", "ry") if self.kind == "grid" else ("x", "y", "rotation")

    def upward(self, along: Vector) -> Vector:
        """Which way is up for someone who sees `along` run from left to right."""
        return Z if self.kind == "grid" else cross(Z, along)

    def between(self, joint: int, other: int) -> Vector:
        """The direction from one joint towards another."""
        return unit(less(self.joints[other].at, self.joints[joint].at))

    def has(self, kind: type[Load] | UnionType) -> bool:
        """Whether any of its loads is of a kind."""
        return any(isinstance(load, kind) for load in self.loads)

    def loads_of(self, kind: type[Kind]) -> list[tuple[int, Kind]]:
        """Its loads of one kind, each with its number."""
        return [(n, load) for n, load in enumerate(self.loads) if isinstance(load, kind)]

    @property
    def restraints(self) -> list[Restraint]:
        return [
            Restraint(support.joint, name, *FREEDOMS[name], support.springs.get(name))
            for support in self.supports
            for name in self.freedoms
            if name in support.holds or name in support.springs
        ]
