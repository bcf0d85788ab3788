"""The focal length: the part of a simple span in which the live load can reverse the shear."""

from methods.influence.extremes import SHEET
from methods.influence.roots import MOVED
from methods.influence.simple_span import SimpleSpan, Wheel
from methods.mechanics.forms import Form, sum_of
from methods.model.quantities import POSITION
from tracer.arithmetic import Kind
from tracer.build import sqrt
from tracer.entries import Polynomial, Term
from tracer.numbers import Irrational
from tracer.rules import ZERO, Cells, Rule, rule
from tracer.table import Heading
from tracer.tabulate import by_columns


def _search(span: SimpleSpan, side: int) -> tuple[float, list[Wheel]]:
    """Where the worst shear is zero, and how the train then stands. The shear rises with z."""
    value, low, high = span.trace.value, 0.0, float(span.trace.value(span.L)) / 2
    length = 2 * high
    trains = [
        (wheels, [(value(w.load), value(w.distance), w.ahead) for w in wheels])
        for wheels in list(span.beyond(side)) or [[]]
    ]

    def shear(z: float, numbers: list[tuple[float, float, bool]]) -> float:
        parts = (P * (max(z - e, 0) if on else -max(length - z - e, 0)) for P, e, on in numbers)
        return sum(parts) / length

    for _ in range(60):
        z = (low + high) / 2
        wheels, numbers = max(trains, key=lambda train: shear(z, train[1]))
        if shear(z, numbers) + value(span.spread_shear(rule(z))) > 0:
            high = z
        else:
            low = z
    return z, wheels


def _equation(span: SimpleSpan, side: int) -> list[Rule]:
    """The coefficients of 1, z and z² in the worst shear, near the place where it is zero."""
    (near, wheels), L, loads, value = _search(span, side), span.L, span.loads, span.trace.value
    z = Form.unknown("z")
    reach = {True: Form(), False: Form.of(L)}
    shear = (z - Form.of(L / 2)) * loads.dead + sum_of(
        (z - reach[ahead] + Form.of(-e if ahead else e)) * load / L
        for load, e, ahead in wheels
        if value(e) < (near if ahead else value(L) - near)
    )
    square: Rule = ZERO
    if loads.length and value(loads.length) < near:
        shear += (z - Form.of(loads.length / 2)) * (loads.udl * loads.length) / L
    else:
        square = loads.udl / (2 * L)
    return [shear.constant, shear.terms["z"], square]


def _root(span: SimpleSpan, terms: list[Cells], of: str) -> Cells:
    c, b, a = terms
    root = -2 * c / (b + sqrt(b**2 - 4 * a * c)) if a else -c / b
    why = "The positive root of the equation."
    try:
        return span.trace.put(root, "z", of, kind=Kind.PLAIN, why=why)
    except Irrational:
        return span.trace.put(root, "z", of, kind=Kind.PLAIN, why=why, inexact=True)


def _point(span: SimpleSpan, side: int, of: str) -> tuple[Polynomial, Cells, Cells]:
    trace = span.trace
    terms = [
        ZERO if term is ZERO else trace.put(term, f"c{n}", of, kind=Kind.PLAIN)
        for n, term in enumerate(_equation(span, side))
    ]
    z = _root(span, terms, of)
    left = span.shear(z, side)
    trace.guard(lambda: abs(left) - 1e-8 * span.loads.dead * span.L, MOVED)
    written = [Term(c, (("z", n),) if n else ()) for n, c in enumerate(terms) if c]
    x = trace.put(span.L - z if side > 0 else z, POSITION, of, kind=Kind.FACTOR)
    return Polynomial(written[::-1], suffix=" = 0"), z, x


def show_focal_length(span: SimpleSpan) -> None:
    trace, length = span.trace, span.units.length
    text = (
        "At a focal point the live load, standing between it and the nearer support, just cancels "
        "the dead load's shear. Between the two points the shear can have either sign."
    )
    trace.section("Focal length", text, SHEET)
    left, right = _point(span, -1, "left"), _point(span, 1, "right")
    focal = trace.put(right[2] - left[2], "focal length", kind=Kind.FACTOR)
    by_columns(
        trace,
        Heading("focal-length", "Focal points", notes=["z runs from the nearer support."]),
        ["Left point", "Right point", "Focal length"],
        [
            ("Live less dead shear", "", [left[0], right[0]]),
            ("z", length, [left[1], right[1]]),
            ("x", length, [left[2], right[2], focal]),
        ],
    )
    trace.results["focal_length"] = {"value": focal, "from": left[2], "to": right[2]}
