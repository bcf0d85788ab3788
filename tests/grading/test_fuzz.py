"""Whatever is typed or saved, the readers answer or refuse: they never fail in another way."""

import contextlib
import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from handtrace import HandtraceError
from handtrace.assignment import load_assignment
from handtrace.grading.marker import Marker
from handtrace.grading.numbers import read_number
from handtrace.grading.polynomials import read_polynomial
from handtrace.grading.submissions import Submission
from handtrace.job import prepare
from handtrace.problem.expression import Unreadable
from handtrace.sheets import Sheet, Unstored, read_sheets
from tests.grading.papers import Worksheet, typed
from tests.support import example

PIECES = [*"x()+-*/^.,= 0129e²½−%", "θB", "sqrt", "1e308", "pi", "kN", "(x-2)", "tan", "٣"]
ROUNDS = 20
JUNK = ["", "", "AB", "M_BA", "FEM", "DF", "Bal", "CO", "Total", "Rotation 2", "x", "-", "1/0"]
JUNK += [0.0, 1e29, -1e-300, 3.5, float("nan"), float("inf"), True, Unstored(), "9^9^9", "1e-999"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=20))
def test_expressions(text):
    with contextlib.suppress(Unreadable):
        assert abs(read_number(text)[0]) < 1e30
    with contextlib.suppress(Unreadable):
        terms = read_polynomial(text, ["x", "θB"], equation=True)
        assert all(abs(number) < 1e30 for number, _ in terms.values())


@given(st.lists(st.tuples(*[st.integers(-9, 9)] * 2, st.integers(0, 4)), min_size=1, max_size=4))
def test_multiplying_out_keeps_the_function(terms):
    found = read_polynomial(" + ".join(f"{c}(x - {a})^{n}" for c, a, n in terms), ["x"])
    for x in (-2, 0.5, 7):
        value = sum(c * x ** dict(powers).get("x", 0) for powers, (c, _) in found.items())
        assert value == pytest.approx(sum(c * (x - a) ** n for c, a, n in terms), abs=1e-9)


@pytest.mark.parametrize("text", ["9^9^9^9", "(" * 5000, "(" * 99 + "x", "(x+1)^12^12", "x^-1"])
def test_expression_limits(text):
    with pytest.raises(Unreadable):
        read_polynomial(text, ["x"])


def spoil(rows, chance):
    width = max(map(len, rows), default=0)
    rows = [[*row, *[""] * (width - len(row))] for row in rows]
    for _ in range(chance.randint(1, 8)):
        if not rows:
            break
        a, b, kind = chance.randrange(len(rows)), chance.randrange(len(rows)), chance.random()
        if kind < 0.6:
            rows[a][chance.randrange(min(width, 8))] = chance.choice(JUNK)
        elif kind < 0.7:
            rows[a], rows[b] = rows[b], rows[a]
        elif kind < 0.85:
            rows.insert(a, list(rows[b]))
        else:
            del rows[a : a + chance.choice((1, 1, 3, 20))]
    return rows


def answered(one):
    json.dumps(one.to_dict(), allow_nan=False)
    assert one.error or 0 <= one.score <= one.out_of


@pytest.mark.parametrize("name", ["sway-portal", "settlement-and-overhang", "kani-unequal-legs"])
def test_spoiled_tables(name):
    chance = random.Random(name)
    trace = prepare(example(name), None, {"cycles": 2}).trace()
    rows = [row for t in trace.tables() if t.heading.spanners for row in typed(trace, t.id)]
    marker = Marker(load_assignment(example(name), None, {}), {})
    for _ in range(ROUNDS):
        answered(marker(Submission("a.csv", sheets=(Sheet("", spoil(rows, chance)),))))


@pytest.mark.parametrize("name", ["continuous-beam", "unit-load-frame", "slope-deflection-portal"])
def test_spoiled_worksheets(name, tmp_path):
    sheet, chance = Worksheet(example(name), tmp_path), random.Random(name)
    for _ in range(ROUNDS):
        sheets = sheet.filled(sheet.trace.values)
        for number in chance.sample(range(len(sheets)), 2):
            sheets[number] = Sheet(sheets[number].name, spoil(sheets[number].rows, chance))
        answered(sheet.mark(sheets))


def test_spoiled_bytes(tmp_path):
    data, chance = (
        Worksheet(example("continuous-beam"), tmp_path).key.read_bytes(),
        random.Random(1),
    )
    for _ in range(150):
        spoiled = bytearray(data)
        for _ in range(3):
            spoiled[-chance.randrange(1, chance.choice((1500, len(data))))] = chance.randrange(256)
        with contextlib.suppress(HandtraceError):
            assert read_sheets(bytes(spoiled))
