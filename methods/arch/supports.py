"""What gives way at B: a tie, a spring, or a neighbouring arch."""

from methods.arch.axis import Axis, Parabola, axis_of
from methods.arch.given import Given
from methods.arch.integrals import GaussPoints
from tracer.arithmetic import Kind
from tracer.build import blank, sqrt, stack
from tracer.rules import ONE, ZERO, Cells, Rule
from tracer.table import Heading, Row
from tracer.tabulate import Column, by_columns


class Yielding:
    """`flexibility` is how far B moves for each unit of H; it is blank on a rigid abutment."""

    def __init__(self, given: Given, axis: Axis) -> None:
        self.given, self.axis, self.trace = given, axis, given.trace
        arch = given.arch
        self.flexibility = self._tie = ZERO
        self._rows: list[tuple[Row | str, str, Cells]] = []
        self.both = arch.tied and arch.sprung
        if arch.hinges == 3 and not self.both:
            return
        if arch.tied:
            span = axis.span
            formula, words = span / given.numbers["tie"], "L/EAt"
            if axis.uneven:
                formula, words = formula * self.secant**3, "L·sec³β/EAt, for a tie sloping at β"
            self._tie = self._add("Tie", words, formula)
        if arch.neighbour:
            self._add("Neighbour", "∫y² ds/EIn", self._neighbour() / given.numbers["neighbour"])
        elif arch.sprung:
            self._add("Spring", "1/k", 1 / given.numbers["spring"])
        if self.both:
            tie, spring = self._tie, self.flexibility
            self._add("Together", "1/(1/f1 + 1/f2)", 1 / (1 / tie + 1 / spring))
        if self._rows:
            labels, formulas, cells = zip(*self._rows, strict=True)
            unit = "relative" if arch.relative else given.units.of(-1, 1)
            columns: list[Column] = [("Formula", "", formulas), ("f", unit, cells)]
            heading = Heading("yielding", "Movement of B for a unit thrust", "Held by")
            by_columns(self.trace, heading, labels, columns)

    @property
    def secant(self) -> Rule:
        """The length of the line AB over the span."""
        return sqrt(1 + (self.axis.level / self.axis.span) ** 2) if self.axis.uneven else ONE

    def _add(self, label: str, words: str, formula: Rule) -> Cells:
        why = "How far B moves outwards under a unit thrust."
        self.flexibility = self.trace.put(formula, "f", label.lower(), kind=Kind.PLAIN, why=why)
        self._rows.append((label, words, self.flexibility))
        return self.flexibility

    def _neighbour(self) -> Rule:
        curve = self.given.arch.neighbour
        assert curve is not None
        axis = axis_of(self.trace, curve, self.given.neighbour, "n")
        if isinstance(axis, Parabola) and curve.secant:
            return 8 * axis.rise**2 * axis.span / 15
        points = GaussPoints(self.trace, axis, blank(1), stack([axis.span]))
        return points.sums(points.y**2 * points.weight)[0]

    def in_tie(self, thrust: Rule) -> Rule:
        """The part of a thrust that the tie takes."""
        if self.both:
            return thrust * self.flexibility / self._tie
        return thrust if self.given.arch.tied else ZERO

    def on_abutment(self, thrust: Rule) -> Rule:
        """The part of a thrust that reaches the ground at B."""
        if self.both:
            return thrust - self.in_tie(thrust)
        return ZERO if self.given.arch.tied else thrust
