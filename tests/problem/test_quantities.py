"""Quantities as people write them, against pint and by fuzzing."""

import math

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from handtrace import HandtraceError
from handtrace.problem.quantities import (
    ANGLE,
    AREA,
    FORCE,
    INERTIA,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    NUMBER,
    RIGIDITY,
    STRESS,
    Quantities,
)
from methods.model.units import Units

UNITS = pint.UnitRegistry()


def read(text, dimension, units=("kN", "m")):
    return Quantities(Units(*units)).read(text, dimension, "place")


@pytest.mark.parametrize("units", [("kN", "m"), ("N", "mm"), ("kip", "ft"), ("lb", "in")])
@pytest.mark.parametrize(
    ("text", "dimension", "meant"),
    [
        ("10 mm", LENGTH, "10 mm"),
        ("−10mm", LENGTH, "-10 mm"),
        ("6'-6\"", LENGTH, "6.5 ft"),
        ("6ft-6in", LENGTH, "6.5 ft"),
        ("6 ft 6 in", LENGTH, "6.5 ft"),
        ("3x10^7 mm4", INERTIA, "3e7 mm**4"),
        ("10 kNm⁻¹", LINE_LOAD, "10 kN/m"),
        ("12'", LENGTH, "12 ft"),
        ("6″", LENGTH, "6 in"),
        ("1 m + 20 mm", LENGTH, "1020 mm"),
        ("2½ in", LENGTH, "2.5 in"),
        ("3 yard", LENGTH, "9 ft"),
        ("0.002 km", LENGTH, "2 m"),
        ("200 GPa", STRESS, "200 GPa"),
        ("200 gpa", STRESS, "200 GPa"),
        ("30000 ksi", STRESS, "30000 ksi"),
        ("200 kN/mm^2", STRESS, "200 GPa"),
        ("2×10⁵ N/mm²", STRESS, "200 GPa"),
        ("2e5 N/mm2", STRESS, "200 GPa"),
        ("200 kN mm⁻²", STRESS, "200 GPa"),
        ("3.5e7 mm^4", INERTIA, "3.5e7 mm**4"),
        ("1000 in⁴", INERTIA, "1000 in**4"),
        ("30 cm**2", AREA, "30 cm**2"),
        ("6000 kN m^2", RIGIDITY, "6000 kN*m**2"),
        ("6000 kNm²", RIGIDITY, "6000 kN*m**2"),
        ("6000 kNm2", RIGIDITY, "6000 kN*m**2"),
        ("6000 kN-m^2", RIGIDITY, "6000 kN*m**2"),
        ("50 k-ft²", RIGIDITY, "50 kip*ft**2"),
        ("5 k", FORCE, "5 kip"),
        ("5 KN", FORCE, "5 kN"),
        ("500 lb", FORCE, "500 lbf"),
        ("5\u00a0kips", FORCE, "5 kip"),
        ("12 kNm", MOMENT, "12 kN*m"),
        ("12 kN·m", MOMENT, "12 kN*m"),
        ("12 kN.m", MOMENT, "12 kN*m"),
        ("12 ft-kip", MOMENT, "12 kip*ft"),
        ("20/3 kN/m", LINE_LOAD, "20/3 kN/m"),
        ("2 klf", LINE_LOAD, "2 kip/ft"),
        ("2 kN per m", LINE_LOAD, "2 kN/m"),
        ("5*sqrt(5) kN", FORCE, "5*5**0.5 kN"),
    ],
)
def test_units_agree_with_pint(text, dimension, meant, units):
    force, length = units[0].replace("lb", "lbf"), units[1]
    wanted = UNITS(meant).to(f"{force}**{dimension[0]} * {length}**{dimension[1]}").magnitude
    assert read(text, dimension, units) == pytest.approx(wanted, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("20/3", 20 / 3),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("5√5", 5 * 5**0.5),
        ("2(3+4)", 14),
        (" 1E3 ", 1000),
        ("10 cos(60°)", 5),
        ("2*pi", math.tau),
        ("8-2-1", 5),
        ("8/4/2", 1),
        (".5", 0.5),
    ],
)
def test_arithmetic(text, value):
    assert read(text, NUMBER) == pytest.approx(value)


def test_an_angle_is_read_in_radians():
    assert read("2 deg", ANGLE) == pytest.approx(math.radians(2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9^9^9^9", "too large"),
        ("(" * 5000 + "1" + ")" * 5000, "longer than the limit"),
        ("(" * 100 + "1" + ")" * 100, "nested"),
        ("-" * 100 + "1", "nested"),
        ("1/0", "divides by zero"),
        ("1,5", "comma"),
        ("6 ft - 6 in", "added or taken away"),
        ("10 mN", "milli or mega"),
        ("1 000", "out of place"),
        ("sqrt(-1)", "negative"),
        ("1e999", "not a usable number"),
        ("10 mm", "wrong kind of unit"),
        ("10 furlongz", "furlongz"),
        ("3 s", '"s" is not a unit'),
        ("", "ends"),
        ("2I", "cannot be used here"),
        ("1 kN + 1 m", "different kinds"),
        ("__import__('os')", "cannot read"),
    ],
)
def test_what_cannot_be_read_says_why(text, message):
    with pytest.raises(HandtraceError, match=f"place: .*{message}"):
        read(text, FORCE)


PIECES = [
    *"0123456789.+-*/^(),e ",
    "sqrt",
    "cos",
    "kN",
    "mm",
    "EI",
    "I",
    "²",
    "⁻",
    "½",
    "°",
    "−",
    "1e308",
    "m4",
    "'",
    "ft",
]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=12))
def test_any_text_gives_a_finite_number_or_a_message(text):
    try:
        value = read(text, FORCE)
    except HandtraceError as error:
        value = len(str(error))
    assert math.isfinite(value)
