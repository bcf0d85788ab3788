"""Directions in space. Plane frames, trusses and grids all use the same three axes."""

from methods.model.structure import Member, Structure, Vector
from tracer.measure import norm

NONE: Vector = (0.0, 0.0, 0.0)
X: Vector = (1.0, 0.0, 0.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)
CLOCKWISE: Vector = (0.0, 0.0, -1.0)

# The force and the couple of one unit along each freedom.
FREEDOMS: dict[str, tuple[Vector, Vector]] = {
    "x": (X, NONE),
    "y": (Y, NONE),
    "z": (Z, NONE),
    "rotation": (NONE, CLOCKWISE),
    "rx": (NONE, X),
    "ry": (NONE, Y),
}


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def times(factor: float, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


def less(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def freedoms_of(structure: Structure) -> tuple[str, ...]:
    if structure.kind == "truss":
        return ("x", "y", "z")[: structure.dimensions]
    return ("z", "rx", "ry") if structure.kind == "grid" else ("x", "y", "rotation")


def joint_at(member: Member, side: int) -> int:
    """Side 0 is a member's start, and side 1 its end."""
    return member.end if side else member.start


def away(member: Member, side: int) -> Vector:
    """The direction along a member from one of its ends."""
    return times(-1, member.direction) if side else member.direction


def upward(structure: Structure, along: Vector) -> Vector:
    """Which way is up for someone who sees `along` run from left to right."""
    return Z if structure.kind == "grid" else cross(Z, along)


def between(structure: Structure, joint: int, other: int) -> Vector:
    """The direction from one joint towards another."""
    x, y, z = less(structure.joints[other].at, structure.joints[joint].at)
    length = norm(x, y, z)
    return x / length, y / length, z / length
