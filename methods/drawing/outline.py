"""What every figure of a structure starts from: its view, members, supports and names."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from methods.model.structure import Structure, Support
from methods.model.vectors import Vector
from tracer.figures import Glyph, Label, Line, Point, Shape, Stroke, Symbol

DOWN, UP, LEFT, RIGHT = (0.0, -1.0), (0.0, 1.0), (-1.0, 0.0), (1.0, 0.0)
# Where one unit of depth lands on the page, in the oblique views that are tried.
_DEPTH_OF = {"pin": 1.0, "roller": 1.0, "spring": 1.6}  # of a symbol, beside that of a pin
_DEPTHS = ((0.55, 0.4), (0.4, 0.55), (0.65, 0.25), (-0.55, 0.4), (0.3, 0.3))


def unit(vector: Point) -> Point:
    size = math.hypot(*vector) or 1.0
    return vector[0] / size, vector[1] / size


def between(a: Point, b: Point, share: float) -> Point:
    return a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share


def beside(a: Point, b: Point) -> Point:
    """The direction square to a line: upwards, or left of an upright one."""
    x, y = unit((b[0] - a[0], b[1] - a[1]))
    return (-y, x) if x > 1e-9 or (abs(x) <= 1e-9 and y > 0) else (y, -x)


class Outline:
    """A structure on the page. Grids and space trusses are seen obliquely."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.flat = structure.kind != "grid" and structure.dimensions == 2
        self._depth = _DEPTHS[0]
        if structure.kind == "truss" and not self.flat and len(structure.joints) <= 30:
            self._depth = max(_DEPTHS, key=self._clearance)
        self.at = [self.project(joint.at) for joint in structure.joints]
        self.arms: list[list[Point]] = [[] for _ in self.at]  # by joint, towards its members
        for member in structure.members:
            x, y = unit(self.project(member.direction))
            self.arms[member.start].append((x, y))
            self.arms[member.end].append((-x, -y))
        self.taken = [list(arms) for arms in self.arms]  # and towards whatever else is drawn
        self.below: dict[int, float] = {}  # by joint, the depth of a support drawn under it

    def project(self, vector: Vector) -> Point:
        (x, y, z), (right, up) = vector, self._depth
        if self.structure.kind == "grid":
            return x + right * y, z + up * y
        return x - right * z, y - up * z

    def _clearance(self, depth: Point) -> float:
        """How far, in a view, the nearest joint stays from a member that it is not on."""
        self._depth = depth
        at = [self.project(joint.at) for joint in self.structure.joints]
        gaps = [math.dist(a, b) for a, b in combinations(at, 2)]
        for member in self.structure.members:
            a, b = at[member.start], at[member.end]
            for joint, point in enumerate(at):
                if joint not in (member.start, member.end):
                    gaps.append(min(math.dist(point, between(a, b, n / 12)) for n in range(13)))
        return min(gaps)

    def ends(self, member: int) -> tuple[Point, Point]:
        its = self.structure.members[member]
        return self.at[its.start], self.at[its.end]

    def members(self, stroke: Stroke | None = None) -> Iterator[Line]:
        for number, member in enumerate(self.structure.members):
            yield Line(self.ends(number), stroke or ("normal" if member.bar else "heavy"))

    def hinges(self) -> Iterator[Symbol]:
        """A circle on a joint where no two ends turn together, else on each released end."""
        hinged: dict[int, list[Point]] = {}
        for number, member in enumerate(self.structure.members):
            a, b = self.ends(number)
            for joint, released, (near, far) in zip(
                (member.start, member.end), member.released, ((a, b), (b, a)), strict=True
            ):
                if released or member.bar:
                    hinged.setdefault(joint, []).append(between(near, far, 0.05))
        for joint, places in hinged.items():
            whole = len(places) >= len(self.arms[joint]) - 1
            yield from (
                Symbol(at, "hinge") for at in dict.fromkeys([self.at[joint]] if whole else places)
            )

    def supports(self) -> Iterator[Symbol]:
        for support in self.structure.supports:
            for glyph, towards in self._glyphs(support):
                self.taken[support.joint].append(towards)
                if towards == DOWN and glyph in _DEPTH_OF:
                    self.below[support.joint] = _DEPTH_OF[glyph]
                if glyph in ("fixed", "guided"):
                    self.taken[support.joint] += [
                        (towards[1], -towards[0]),
                        (-towards[1], towards[0]),
                    ]
                yield Symbol(self.at[support.joint], glyph, towards)

    def _glyphs(self, support: Support) -> Iterator[tuple[Glyph, Point]]:
        joint, holds = support.joint, set(support.holds)
        sides = {"x": (LEFT, RIGHT), "y": (DOWN, UP), "z": (unit(self._depth), DOWN)}
        if self.structure.kind == "grid":
            sides["z"] = (DOWN, UP)
        moves = sorted(holds & {"x", "y", "z"})
        if holds - set(moves):
            arms = self.arms[joint]
            away = unit((-sum(x for x, _ in arms), -sum(y for _, y in arms)))
            if self.structure.kind == "grid":
                yield "fixed", away if any(away) else DOWN
            elif len(moves) == 1:
                yield "guided", self.free_side(joint, sides[moves[0]])
            else:
                upright = (DOWN, UP) if abs(away[1]) > 0.5 or not any(away) else (LEFT, RIGHT)
                yield "fixed" if moves else "guided", self.free_side(joint, upright)
        elif len(moves) > 1 or (moves and self.structure.kind == "grid"):
            side = min((LEFT, RIGHT, UP), key=lambda side: round(self.crowding(joint, side), 2))
            yield "pin", self.free_side(joint, (DOWN, side))
        elif moves:
            yield "roller", self.free_side(joint, sides[moves[0]])
        for axis in support.springs:
            if axis in sides:
                yield "spring", self.free_side(joint, sides[axis])
            else:
                yield "coil", self.free_side(joint, (UP, LEFT, RIGHT, DOWN))

    def crowding(self, joint: int, side: Point) -> float:
        """The cosine of the angle from a direction to the nearest thing drawn at a joint."""
        return max((side[0] * x + side[1] * y for x, y in self.taken[joint]), default=-1.0)

    def free_side(self, joint: int, sides: Sequence[Point]) -> Point:
        """The first of the sides that is clear, else the least crowded."""
        return min(sides, key=lambda side: max(self.crowding(joint, side), 0.45))

    def names(self) -> Iterator[Label]:
        beam = self.structure.is_beam
        middle = sum(x for x, _ in self.at) / len(self.at)
        for joint, at in enumerate(self.at):
            out = -1.0 if at[0] <= middle else 1.0
            sides = [
                UP,
                DOWN,
                unit((out, 1)),
                (out, 0.0),
                unit((out, -1)),
                unit((-out, 1)),
                unit((-out, -1)),
                (-out, 0.0),
            ]
            side = min(sides, key=lambda side: round(self.crowding(joint, side), 2))
            name = self.structure.joints[joint].name
            if joint in self.below and (beam or self.crowding(joint, side) > 0.6):
                yield Label(at, name, DOWN, strong=True, beyond=self.below[joint])
            else:
                yield Label(
                    at,
                    name,
                    DOWN if beam and self.crowding(joint, DOWN) < 0.5 else side,
                    strong=True,
                )

    def axes(self) -> Iterator[Shape]:
        """The directions of x, y and z in an oblique view."""
        if self.flat:
            return
        xs, ys = zip(*self.at, strict=True)
        size = 0.13 * max(max(xs) - min(xs), max(ys) - min(ys))
        origin = min(xs) - 3 * size, min(ys)
        for name, axis in zip("xyz", ((size, 0, 0), (0, size, 0), (0, 0, size)), strict=True):
            x, y = self.project(axis)
            tip = origin[0] + x, origin[1] + y
            yield Line((origin, tip), "thin")
            yield Label(tip, name, unit((x, y)))
