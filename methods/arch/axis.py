"""The axis of the rib: its height and slope at any x, as rules over the given dimensions."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from methods.arch.model import NEAR, Curve
from methods.model.units import Units
from tracer.arithmetic import Kind
from tracer.build import atan, atan2, cos, if_less, maximum, sin, sqrt
from tracer.entries import Entry, Polynomial, Term
from tracer.rules import ONE, ZERO, Cells, Rule
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace


@dataclass(frozen=True)
class Point:
    """A point of the axis by a parameter t, with the rates at which x and the arc s grow with t."""

    x: Rule
    y: Rule
    cos: Rule
    sin: Rule
    dx: Rule
    ds: Rule


class Axis(ABC):
    """θ is the slope of the axis, positive where it climbs. `level` is how far B is above A."""

    equation: str
    areas_from: str

    def __init__(self, trace: Trace, curve: Curve, given: Sequence[Cells], tag: str) -> None:
        self.trace, self.curve, self.tag = trace, curve, tag
        self._rows: list[tuple[str, Entry]] = []
        if curve.shape == "quadrants":
            self.rise, self.rise_right = given
            self.span = self._length("Span", "L", self.rise + self.rise_right, "The two radii.")
        else:
            self.span, self.rise, self.rise_right = given[0], given[1], given[-1]
        self.uneven = self.rise is not self.rise_right
        self.level = ZERO
        if self.uneven:
            why = "The difference of the crown's heights above the springings."
            self.level = self._length("Height of B above A", "d", self.rise - self.rise_right, why)
        crown, why = self._crown() if self.uneven else (self.span / 2, "The middle of the span.")
        self.crown = self._length("Crown from A", "xc", crown, why)

    def _length(self, words: str, symbol: str, formula: Rule, why: str) -> Cells:
        cell = self.trace.put(formula, symbol + self.tag, kind=Kind.PLAIN, why=why)
        self._rows.append((f"{words}, {symbol}", cell))
        return cell

    def show(self, units: Units) -> None:
        labels, entries = zip(*self._rows, strict=True)
        heading = Heading("axis", "The axis", "Quantity", notes=[self.equation])
        by_columns(self.trace, heading, labels, [("Value", units.length, entries)])

    @property
    def y_name(self) -> str:
        """The symbol for a height above the line AB."""
        return "y'" if self.uneven else "y"

    def above_chord(self, x: Rule, y: Rule) -> Rule:
        return y - self.level * x / self.span

    @abstractmethod
    def _crown(self) -> tuple[Rule, str]:
        """Where the crown lies between springings at different levels, and the reason."""

    @abstractmethod
    def height(self, x: Rule) -> Rule: ...

    @abstractmethod
    def angle(self, x: Rule) -> Rule:
        """θ in radians."""

    @abstractmethod
    def areas(self, x: Rule) -> tuple[Rule, Rule]:
        """∫y dx and ∫xy dx, from the place that `areas_from` names."""

    @abstractmethod
    def parameter(self, x: Rule) -> Rule:
        """A measure along the axis in which everything is smooth, even at an upright springing."""

    @abstractmethod
    def point(self, t: Rule) -> Point: ...


class Parabola(Axis):
    areas_from = "A"

    def __init__(self, trace: Trace, curve: Curve, given: Sequence[Cells], tag: str) -> None:
        super().__init__(trace, curve, given, tag)
        h, xc, span = self.rise, self.crown, self.span
        linear, square = (
            (2 * h / xc, -h / xc**2) if self.uneven else (4 * h / span, -4 * h / span**2)
        )
        # The coefficients of 1, x and x² in y.
        self.powers = [ZERO, trace.side_step(linear), trace.side_step(square)]
        terms = [Term(self.powers[n], (("x", n),), reach=curve.span**n) for n in (1, 2)]
        self._rows.append(("Height, y", Polynomial(terms)))
        self.equation = (
            "y = h1·x(2xc - x)/xc², and tan θ = 2h1(xc - x)/xc²."
            if self.uneven
            else "y = 4hx(L - x)/L², and tan θ = 4h(L - 2x)/L²."
        )

    def _crown(self) -> tuple[Rule, str]:
        why = "The crown divides the span as the square roots of its heights above the springings."
        return self.span / (1 + sqrt(self.rise_right / self.rise)), why

    def height(self, x: Rule) -> Rule:
        if self.uneven:
            return self.rise * x * (2 * self.crown - x) / self.crown**2
        return 4 * self.rise * x * (self.span - x) / self.span**2

    def slope(self, x: Rule) -> Rule:
        if self.uneven:
            return 2 * self.rise * (self.crown - x) / self.crown**2
        return 4 * self.rise * (self.span - 2 * x) / self.span**2

    def angle(self, x: Rule) -> Rule:
        return atan(self.slope(x))

    def areas(self, x: Rule) -> tuple[Rule, Rule]:
        _, b, c = self.powers
        return b * x**2 / 2 + c * x**3 / 3, b * x**3 / 3 + c * x**4 / 4

    def parameter(self, x: Rule) -> Rule:
        return x

    def point(self, t: Rule) -> Point:
        slope = self.slope(t)
        secant = sqrt(1 + slope**2)
        return Point(t, self.height(t), 1 / secant, slope / secant, ONE, secant)


class Circle(Axis):
    """One arc, or two quadrants that meet at the crown. Its parameter is -θ."""

    areas_from = "the crown"

    def __init__(self, trace: Trace, curve: Curve, given: Sequence[Cells], tag: str) -> None:
        super().__init__(trace, curve, given, tag)
        self.quadrants = curve.shape == "quadrants"
        h, xc = self.rise, self.crown
        if self.quadrants:
            self.radii = h, self.rise_right
            self.equation = (
                "y = R1 - R + √(R² - (x - xc)²), and sin θ = (xc - x)/R, with the R of that side."
            )
            return
        why = "The chords through the crown's foot intersect: h(2R - h) = xc²."
        radius = self._length("Radius", "R", (xc**2 + h**2) / (2 * h), why)
        self.radii = radius, radius
        self.equation = (
            f"y = {'h1' if self.uneven else 'h'} - R + √(R² - (x - xc)²), and sin θ = (xc - x)/R."
        )
        trace.guard(
            lambda: maximum(h - xc, self.rise_right - (self.span - xc)) - NEAR * self.span,
            "The rise is too great for the span: the circle bulges past a springing.",
        )

    def _crown(self) -> tuple[Rule, str]:
        if self.curve.shape == "quadrants":
            return self.rise, "The radius of the left quadrant."
        span, right, level = self.span, self.rise_right, self.level
        root = sqrt((span**2 + level**2) * right / self.rise)
        why = "Both sides have one radius: (xc² + h1²)/h1 = ((L - xc)² + h2²)/h2."
        return (span**2 - right * level) / (span + root), why

    def _radius(self, past_crown: Rule) -> Rule:
        return if_less(past_crown, 0, *self.radii) if self.quadrants else self.radii[0]

    def _above_centre(self, x: Rule) -> Rule:
        # R² - (x - xc)², arranged to keep its digits at the springings of a semicircle.
        left, right = self.radii
        if self.quadrants:
            back = self.span - x
            square = if_less(x, self.crown, x * (2 * left - x), back * (2 * right - back))
        else:
            square = (left - self.rise) ** 2 + x * (2 * self.crown - x)
        return sqrt(maximum(square, 0))

    def height(self, x: Rule) -> Rule:
        return self._above_centre(x) - (self._radius(x - self.crown) - self.rise)

    def angle(self, x: Rule) -> Rule:
        return atan2(self.crown - x, self._above_centre(x))

    def areas(self, x: Rule) -> tuple[Rule, Rule]:
        u, root = x - self.crown, self._above_centre(x)
        radius = self._radius(u)
        centre = self.rise - radius
        area = centre * u + (u * root + radius**2 * atan2(u, root)) / 2
        return area, self.crown * area + centre * u**2 / 2 + (radius**3 - root**3) / 3

    def parameter(self, x: Rule) -> Rule:
        return -self.angle(x)

    def point(self, t: Rule) -> Point:
        radius = self._radius(t)
        y = self.rise - 2 * radius * sin(t / 2) ** 2
        return Point(self.crown + radius * sin(t), y, cos(t), -sin(t), radius * cos(t), radius)


def axis_of(trace: Trace, curve: Curve, given: Sequence[Cells], tag: str = "") -> Axis:
    return (Parabola if curve.shape == "parabolic" else Circle)(trace, curve, given, tag)
