"""Loads along a member, and all the formulas for them.

Each is seen from the end that its distances run from (near), with the load acting downwards.
"""

from collections.abc import Iterator
from typing import NamedTuple

from methods.model.loads import Load
from methods.model.vectors import Vector, cross
from tracer.measure import norm
from tracer.rules import ONE, ZERO, Rule


class Span(NamedTuple):
    """The length L, the load's size (w, rising to w2), and its distances a and c."""

    L: Rule
    w: Rule
    w2: Rule
    a: Rule
    c: Rule


class Effects(NamedTuple):
    """Clockwise fixed-end moments, and the shares of the load that simple supports would take."""

    near_moment: Rule
    far_moment: Rule
    near_share: Rule
    far_share: Rule


class Area(NamedTuple):
    """A part of the free moment diagram, whose centroid does not depend on the load's size."""

    name: str
    formula: str
    area: Rule
    centroid: Rule


class SpanLoad(Load):
    @property
    def whole(self) -> bool:
        """Whether it is spread over all of its member."""
        return self.at is None and self.to is None

    @property
    def formulas(self) -> tuple[str, str]:
        """Of the fixed-end moments, near and far, each with its sign first."""
        raise NotImplementedError

    def fixed_end(self, s: Span) -> Effects:
        raise NotImplementedError

    def free_moment(self, s: Span) -> Iterator[Area]:
        raise NotImplementedError

    def intensity(self, along: Vector) -> float:
        """What its size is multiplied by, to be per unit length of a member in this direction."""
        return norm(*cross(self.direction, along)) if self.projected else 1.0


class PointLoad(SpanLoad):
    symbol, title, powers = "P", "Point load", (1, 0)
    formulas = "-Pab²/L²", "+Pa²b/L²"

    def fixed_end(self, s: Span) -> Effects:
        L, P, a, b = s.L, s.w, s.a, s.L - s.a
        return Effects(-P * a * b**2 / L**2, P * a**2 * b / L**2, P * b / L, P * a / L)

    def free_moment(self, s: Span) -> Iterator[Area]:
        yield Area("", "Pab/2", s.w * s.a * (s.L - s.a) / 2, (s.L + s.a) / 3)


class SpanCouple(SpanLoad):
    symbol, title, powers, turns = "C", "Couple", (1, 1), True
    formulas = "+Cb(2a-b)/L²", "+Ca(2b-a)/L²"

    def fixed_end(self, s: Span) -> Effects:
        L, C, a, b = s.L, s.w, s.a, s.L - s.a
        return Effects(C * b * (3 * a - L) / L**2, C * a * (2 * L - 3 * a) / L**2, -C / L, C / L)

    def free_moment(self, s: Span) -> Iterator[Area]:
        L, C, a, b = s.L, s.w, s.a, s.L - s.a
        yield Area("near part", "-Ca²/2L", -C * a**2 / (2 * L), 2 * a / 3)
        yield Area("far part", "Cb²/2L", C * b**2 / (2 * L), a + b / 3)


class Spread(SpanLoad):
    """A load per unit of length. Over part of a span, its formulas follow from its `moments`."""

    symbol, powers = "w", (1, -1)
    over_whole: tuple[str, str]

    @property
    def formulas(self) -> tuple[str, str]:
        return self.over_whole if self.whole else ("-∫w·x(L-x)²dx/L²", "+∫w·x²(L-x)dx/L²")

    @staticmethod
    def moments(w: Rule, w2: Rule, a: Rule, c: Rule) -> list[Rule]:
        """∫w·xⁿ dx for n from 0 to 3: the resultant, its moment about the near end, and so on."""
        raise NotImplementedError

    @staticmethod
    def resultants(w: Rule, w2: Rule, a: Rule, c: Rule) -> list[tuple[Rule, Rule]]:
        """Forces that stand for it, each with a place that does not depend on its size."""
        raise NotImplementedError

    def fixed_end(self, s: Span) -> Effects:
        L, (force, first, second, third) = s.L, self.moments(*s[1:])
        near, far = first - 2 * second / L + third / L**2, second / L - third / L**2
        return Effects(-near, far, force - first / L, first / L)

    def _area(self, name: str, size: Rule, shape: Span) -> Area:
        """Of a load that is `size` times `shape`."""
        L, (_, first, second, third) = shape.L, self.moments(*shape[1:])
        twice = L * first - second
        return Area(name, "∫w·x(L-x)dx/2", size * twice / 2, (L**2 * first - third) / (3 * twice))


class Uniform(Spread):
    title, over_whole = "Uniform load", ("-wL²/12", "+wL²/12")

    @staticmethod
    def moments(w: Rule, w2: Rule, a: Rule, c: Rule) -> list[Rule]:
        return [w * (c**n - a**n) / n for n in (1, 2, 3, 4)]

    @staticmethod
    def resultants(w: Rule, w2: Rule, a: Rule, c: Rule) -> list[tuple[Rule, Rule]]:
        return [(w * (c - a), (a + c) / 2)]

    def fixed_end(self, s: Span) -> Effects:
        L, w, _, a, c = s
        if self.whole:
            return Effects(-w * L**2 / 12, w * L**2 / 12, w * L / 2, w * L / 2)
        near = 6 * L**2 * (c**2 - a**2) - 8 * L * (c**3 - a**3) + 3 * (c**4 - a**4)
        far = 4 * L * (c**3 - a**3) - 3 * (c**4 - a**4)
        shares = (w * (c - a) * arms / (2 * L) for arms in (2 * L - a - c, a + c))
        return Effects(-w * near / (12 * L**2), w * far / (12 * L**2), *shares)

    def free_moment(self, s: Span) -> Iterator[Area]:
        if self.whole:
            yield Area("", "wL³/12", s.w * s.L**3 / 12, s.L / 2)
        else:
            yield self._area("", s.w, s._replace(w=ONE))


class Varying(Spread):
    title, over_whole = "Varying load", ("-(3w+2w')L²/60", "+(2w+3w')L²/60")

    @staticmethod
    def moments(w: Rule, w2: Rule, a: Rule, c: Rule) -> list[Rule]:
        near = 4 * a**3 + 3 * a**2 * c + 2 * a * c**2 + c**3
        far = a**3 + 2 * a**2 * c + 3 * a * c**2 + 4 * c**3
        return [
            (w + w2) * (c - a) / 2,
            (c - a) * (w * (2 * a + c) + w2 * (a + 2 * c)) / 6,
            (c - a) * (w * (2 * a**2 + (a + c) ** 2) + w2 * (2 * c**2 + (a + c) ** 2)) / 12,
            (c - a) * (w * near + w2 * far) / 20,
        ]

    @staticmethod
    def resultants(w: Rule, w2: Rule, a: Rule, c: Rule) -> list[tuple[Rule, Rule]]:
        """Two triangles."""
        return [(w * (c - a) / 2, (2 * a + c) / 3), (w2 * (c - a) / 2, (a + 2 * c) / 3)]

    def fixed_end(self, s: Span) -> Effects:
        L, w, w2, _, _ = s
        if not self.whole:
            return super().fixed_end(s)
        near, far = (3 * w + 2 * w2) * L**2 / 60, (2 * w + 3 * w2) * L**2 / 60
        return Effects(-near, far, (2 * w + w2) * L / 6, (w + 2 * w2) * L / 6)

    def free_moment(self, s: Span) -> Iterator[Area]:
        if self.whole:
            yield Area("falling part", "wL³/24", s.w * s.L**3 / 24, 7 * s.L / 15)
            yield Area("rising part", "w'L³/24", s.w2 * s.L**3 / 24, 8 * s.L / 15)
        else:
            yield self._area("falling part", s.w, s._replace(w=ONE, w2=ZERO))
            yield self._area("rising part", s.w2, s._replace(w=ZERO, w2=ONE))
