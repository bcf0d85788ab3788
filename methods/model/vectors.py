"""Directions in space. Plane frames, trusses and grids all use the same three axes."""

from typing import TypeAlias

from tracer.measure import norm

Vector: TypeAlias = tuple[float, float, float]
AXES = ("x", "y", "z")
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


def unit(a: Vector) -> Vector:
    length = norm(*a)
    return a[0] / length, a[1] / length, a[2] / length
