"""What each load adds to the beam moment at a section that it reaches or that lies past it."""

from collections.abc import Iterator
from typing import TypeAlias

from methods.arch.axis import Axis
from methods.arch.given import LoadCells
from methods.mechanics.polynomials import integrated, multiplied_out
from methods.model.span_loads import Uniform, Varying
from tracer.rules import ZERO, Cells, Rule, add
from tracer.trace import Trace

# The terms of a beam moment, each with its symbols. S is ∫y dx and U is ∫xy dx.
TERMS: dict[str, tuple[tuple[str, int], ...]] = {
    "x³": (("x", 3),),
    "x²": (("x", 2),),
    "x": (("x", 1),),
    "x²y": (("x", 2), ("y", 1)),
    "xy": (("x", 1), ("y", 1)),
    "y³": (("y", 3),),
    "y²": (("y", 2),),
    "y": (("y", 1),),
    "U": (("U", 1),),
    "S": (("S", 1),),
    "1": (),
}
Terms: TypeAlias = Iterator[tuple[str, Rule]]


class Acting:
    """A load on the axis, with its resultant: `down`, `right`, and its `moment` about A."""

    def __init__(self, trace: Trace, axis: Axis, cells: LoadCells) -> None:
        self.trace, self.axis, self.load = trace, axis, cells.load
        load = cells.load
        self.at: Cells = cells.at or (axis.crown if load.at else ZERO)
        self.to = (cells.to or (axis.crown if load.to else axis.span)) if load.spread else self.at
        self.size = load.sign * cells.size
        self.end_size = load.sign * cells.end_size if cells.end_size else None
        force, moment = self._resultant()
        self.down = self.right = ZERO
        if load.kind != "moment":
            why = "The area of the load's diagram." if load.spread else "The load."
            whole = trace.put(force, "F" if load.horizontal else "W", load.name, why=why)
            self.down, self.right = (ZERO, whole) if load.horizontal else (whole, ZERO)
            if load.kind == "point":
                moment = whole * (axis.height(self.at) if load.horizontal else self.at)
            elif load.kind == "udl" and not load.horizontal:
                moment = whole * (self.at + self.to) / 2
        why = "The load's moment about A, clockwise."
        self.moment = trace.put(moment, "m", load.name, why=why)

    @property
    def _growth(self) -> Rule:
        """How fast the intensity grows with x."""
        return ZERO if self.end_size is None else (self.end_size - self.size) / (self.to - self.at)

    def _height(self, x: Cells) -> Rule:
        return self.axis.height(x) if x else ZERO

    def _resultant(self) -> tuple[Rule, Rule]:
        a, c, w, end = self.at, self.to, self.size, self.end_size
        if not self.load.spread:
            return w, w
        if self.load.projected and end is not None:
            ya, yc = self._height(a), self._height(c)
            force, moment, *_ = Varying.moments(w, end, ya, yc)
            sign = 1 if self.trace.value(yc - ya) > 0 else -1
            return sign * force, sign * moment
        if self.load.projected:
            (g0, k0), (g1, k1) = self._climbed(a), self._climbed(c)
            return w * (g1 - g0), w * (k1 - k0)
        force, moment, *_ = (Uniform if end is None else Varying).moments(w, end or ZERO, a, c)
        if not self.load.horizontal:
            return force, moment
        (s0, u0), (s1, u1) = self.axis.areas(a), self.axis.areas(c)
        return force, (w - self._growth * a) * (s1 - s0) + self._growth * (u1 - u0)

    def _climbed(self, x: Cells) -> tuple[Rule, Rule]:
        """∫|dy| and ∫y|dy| from A."""
        y, h = self._height(x), self.axis.rise
        if self.trace.value(x) <= self.trace.value(self.axis.crown):
            return y, y**2 / 2
        return 2 * h - y, h**2 - y**2 / 2

    def passed(self) -> Terms:
        """Its terms at a section with the whole load on the left."""
        yield from (("1", self.moment), ("x", -self.down), ("y", -self.right))

    def reached(self, climbing: bool) -> Terms:
        """Its terms at a section under the load, on the side of the crown that climbs or falls."""
        a, w, k = self.at, self.size, self._growth
        if self.load.projected and self.end_size is not None:
            ya, sign = self._height(a), 1 if climbing else -1
            k = (self.end_size - w) / (self._height(self.to) - ya)
            yield from _under(sign * w, sign * k, ya, "y")
        elif self.load.projected:
            (climb, moment), h = self._climbed(a), self.axis.rise
            if not climbing:
                climb, moment = climb - 2 * h, moment - h**2
            yield from (("y²", (-w if climbing else w) / 2), ("y", w * climb), ("1", -w * moment))
        elif self.load.horizontal:
            first, (area, moment) = w - k * a, self.axis.areas(a)
            yield from (("x²y", -k / 2), ("xy", -first), ("y", first * a + k * a**2 / 2))
            yield from (("U", k), ("S", first), ("1", -first * area - k * moment))
        else:
            yield from _under(w, k, a, "x")


def _under(w: Rule, k: Rule, a: Rule, symbol: str) -> Terms:
    """The moment of a load that rises from w at a, by powers of x or y."""
    powers = multiplied_out(integrated(-w, -k, a, 2))
    return zip(("1", symbol, f"{symbol}²", f"{symbol}³"), map(add, powers), strict=False)
