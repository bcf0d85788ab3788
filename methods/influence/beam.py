"""A beam as a row of knots, and where it is cut for one effect."""

from dataclasses import dataclass, replace
from itertools import pairwise

from methods.influence.deck import ends_of, members_along
from methods.influence.model import Effect
from methods.model.given import Given
from methods.model.structure import Structure
from tracer.build import stack
from tracer.rules import ZERO, Cells, Rule


@dataclass(frozen=True)
class Knot:
    """A joint or the section. A support's spring is blank where it is rigid, and None if absent."""

    name: str
    x: Cells
    prop: Cells | None = None
    clamp: Cells | None = None
    hinged: tuple[bool, bool] = (False, False)  # the member end on its left, and on its right


@dataclass(frozen=True)
class Cut:
    """A beam with the restraint of one effect released at a knot, on its left or `right`.

    `sign` is -1 where the effect is counted the other way: hogging, or anticlockwise.
    """

    knots: list[Knot]
    lengths: list[Rule]  # this and the next are by piece
    EI: list[Cells]
    kind: str  # "prop", "clamp", "moment" or "shear"
    knot: int
    right: bool = False
    sign: int = 1

    @property
    def names(self) -> list[str]:
        return [knot.name for knot in self.knots]

    @property
    def piece_names(self) -> list[str]:
        return [f"{a}-{b}" for a, b in pairwise(self.names)]

    @property
    def x(self) -> Cells:
        return stack(knot.x for knot in self.knots)

    @property
    def jump(self) -> int | None:
        return self.knot if self.kind == "shear" else None


def section_name(taken: list[str]) -> str:
    name = "X"
    while name in taken:
        name += "'"
    return name


def is_determinate(beam: Structure) -> bool:
    """Whether a stable beam has only as many end moments and reactions as it has equations."""
    held = [restraint for restraint in beam.restraints if not restraint.force[0]]
    ends = [
        joint
        for member in beam.members
        for joint, released in zip((member.start, member.end), member.released, strict=True)
        if not released
    ]
    turning = {*ends, *(restraint.joint for restraint in held if restraint.turns)}
    return len(held) + len(ends) == len(beam.joints) + len(turning)


class Beam:
    def __init__(self, given: Given, deck: list[int], clockwise: int) -> None:
        self.trace, self.structure, self.deck, self.clockwise = (
            given.trace,
            given.structure,
            deck,
            clockwise,
        )
        structure = self.structure
        self.members = members_along(structure, deck)
        self.lengths = given.length[self.members]
        self.EI = given.properties["EI"][self.members]
        supports = {support.joint: support.holds for support in structure.supports}
        released = [(False, False)]
        for member in (structure.members[number] for number in self.members):
            left, right = member.released
            released.append((left, right) if ends_of(member)[0] == member.start else (right, left))
        released.append((False, False))
        self.knots: list[Knot] = []
        for n, joint in enumerate(deck):
            name = structure.joints[joint].name
            x = (
                self.trace.side_step(self.knots[-1].x + self.lengths[n - 1], "x", name)
                if n
                else ZERO
            )
            prop, clamp = (
                ZERO if freedom in supports.get(joint, ()) else given.springs.get((joint, freedom))
                for freedom in ("y", "rotation")
            )
            self.knots.append(Knot(name, x, prop, clamp, (released[n][1], released[n + 1][0])))
        self.springs = list(given.springs.values())
        self.names = [knot.name for knot in self.knots]
        self.x = stack(knot.x for knot in self.knots)

    @property
    def is_simple(self) -> bool:
        """Whether it is one simply supported span, with no overhang."""
        props = [n for n, knot in enumerate(self.knots) if knot.prop is not None]
        return props == [0, len(self.members)] and all(knot.clamp is None for knot in self.knots)

    def cut(self, effect: Effect, x: Cells | None = None) -> Cut:
        """`x` is the place of a section that lies inside its member."""
        whole = Cut(self.knots, list(self.lengths), list(self.EI), "prop", 0)
        if effect.kind == "reaction":
            knot = self.deck.index(effect.joint)
            if effect.freedom == "y":
                return replace(whole, knot=knot)
            return replace(whole, kind="clamp", knot=knot, sign=self.clockwise)
        n = self.members.index(effect.member)
        sign = -1 if effect.reverse and effect.kind == "moment" else 1
        if x is None:
            start = effect.at == 0
            return replace(whole, kind=effect.kind, knot=n + (not start), right=start, sign=sign)
        knots = [*self.knots[: n + 1], Knot(section_name(self.names), x), *self.knots[n + 1 :]]
        halves = [
            self.trace.side_step(b.x - a.x, "l", f"{a.name}-{b.name}")
            for a, b in pairwise(knots[n : n + 3])
        ]
        lengths = [*whole.lengths[:n], *halves, *whole.lengths[n + 1 :]]
        EI = [*whole.EI[: n + 1], *whole.EI[n:]]
        return Cut(knots, lengths, EI, effect.kind, n + 1, sign=sign)
