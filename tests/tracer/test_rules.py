"""Rules mean the same on arrays, spelled out cell by cell, and in each arithmetic."""

from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.mechanics.linear import solve_linear
from tracer.arithmetic import Arithmetic, Kind
from tracer.build import Groups, if_less, largest, running, sqrt, total
from tracer.display import body_text, entry_text
from tracer.entries import Polynomial, Term
from tracer.errors import HandtraceError
from tracer.explain import Explainer
from tracer.numbers import Irrational, fixed, significant, to_fraction
from tracer.rounding import Rounding
from tracer.rules import Cells
from tracer.table import Heading
from tracer.tabulate import by_rows
from tracer.trace import Trace


@given(st.integers(-(10**8), 10**8), st.integers(0, 4))
def test_halves_round_away_from_zero_as_in_decimal(digits, places):
    number = Decimal(digits).scaleb(-places) / 2
    wanted = number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    assert Rounding(places)(float(number)) == float(wanted)
    assert Decimal(fixed(float(number), places)) == wanted


def test_numbers_as_text():
    assert [fixed(-0.001, 2), fixed(2.675, 2)] == ["0.00", "2.68"]
    assert [significant(x) for x in (1458.0, 0.00275147, 123456.7, 2e-8, 0.0)] == [
        "1458",
        "0.0027515",
        "123457",
        "2e-8",
        "0",
    ]


@given(st.integers(-99999, 99999), st.integers(1, 20736))
def test_a_float_gives_back_its_fraction(top, bottom):
    assert to_fraction(top / bottom) == Fraction(top, bottom)


@pytest.mark.parametrize("square", [2, 3, 5, 7, 13, 17, 29, 41, 61, 1000])
def test_a_root_is_no_fraction(square):
    with pytest.raises(Irrational):
        to_fraction(square**0.5)


@pytest.mark.parametrize("exact", [False, True])
def test_array_rules_and_their_single_cells_agree_with_numpy(exact):
    trace = Trace(Arithmetic(exact=exact))
    m, v = np.arange(1.0, 13).reshape(3, 4), np.array([2.0, -1, 0.5, 4])
    matrix, vector = trace.input(m, "m"), trace.input(v, "v")
    cases = [
        (total(matrix * vector), m @ v),
        (total(matrix / vector, axis=0) - 3 * vector**2, (m / v).sum(0) - 3 * v**2),
        (matrix - largest(matrix, axis=0), m - m.max(0)),
        (running(abs(vector)), abs(v).cumsum()),
        (if_less(vector, 1, -vector, sqrt(vector**2)), np.where(v < 1, -v, v)),
        (Groups([2, 0, 2, 2], 3).total(vector, np.array([1, -1, 0, 0.5])), [1, 0, 4]),
    ]
    for rule, wanted in cases:
        cells = trace.put(rule)
        assert trace.value(cells) == pytest.approx(np.array(wanted))
        assert [
            trace.rule_of(cell).on(trace.values) for cell in cells.ids.ravel().tolist()
        ] == pytest.approx(np.ravel(wanted))
        assert all(
            isinstance(value, Fraction) == exact for value in trace.values[cells.ids].ravel()
        )


def test_hand_arithmetic_goes_on_with_the_rounded_value():
    trace = Trace(Arithmetic(decimals=2, factor_decimals=3))
    third = trace.put(trace.input(1, "a") / 3, kind=Kind.FACTOR)
    assert trace.value(trace.put(third * 100)) == 33.3


@pytest.mark.parametrize("exact", [False, True])
def test_division_by_zero_is_refused(exact):
    trace = Trace(Arithmetic(exact=exact))
    trace.put(1 / trace.input(0, "L"), "k")
    with pytest.raises(HandtraceError, match="k divides by zero"):
        trace.finish()


def test_replay_carries_a_change_forward():
    trace = Trace()
    doubled = trace.put(2 * trace.input([1, 2], "w"))
    summed = trace.put(total(doubled))
    assert trace.replay({doubled[0].ids: 10})[summed.ids] == 14
    assert trace.value(summed) == 6


def test_a_cell_shown_twice_becomes_a_copy():
    trace = Trace()
    trace.section("Test")
    cell = trace.put(trace.input(3, "w") * 2, "M")
    grid = by_rows(trace, Heading("t", "T"), ["a", "b"], [("r", [cell, cell])]).grid
    assert grid[0, 0] == cell.ids == trace.rule_of(int(grid[0, 1])).ids != grid[0, 1]


def test_brackets_stand_only_where_they_are_needed():
    trace = Trace()
    a, b, c = trace.input([2, -3, 4], "", ["a", "b", "c"])
    explanation = Explainer(trace).cell(trace.put(a - (b + c) / (a * c) + (-b) ** 2 - (a - c)).ids)
    assert explanation.formula == "a - (b + c) / (a × c) + (-b)² - (a - c)"
    assert explanation.substitution == "2 - (-3 + 4) / (2 × 4) + (-(-3))² - (2 - 4)"


def test_a_polynomial_reads_as_a_person_writes_it():
    trace = Trace()
    one, none, ten, two = trace.input([-1, 0, 10.5, 2], "c")
    terms = [
        Term(one, (("x", 2),)),
        Term(none, (("x", 1),)),
        Term(ten, (("x", 1),), two),
        Term(two),
    ]
    assert entry_text(trace, Polynomial(terms)) == "-x² + 10.5(x - 2) + 2"
    assert entry_text(trace, Polynomial([Term(none)], suffix=" = 0")) == "0 = 0"


@pytest.mark.parametrize("size", range(1, 8))
def test_the_traced_solve_agrees_with_numpy(size):
    rng = np.random.default_rng(size)
    matrix, right = rng.integers(-9, 10, (size, size)).astype(float), rng.integers(1, 9, size)
    matrix[0, 0] = 0 if size > 1 else 3
    for exact in (False, True):
        trace = Trace(Arithmetic(exact=exact))
        trace.section("Test")
        solved = solve_linear(
            trace, trace.input(matrix, "a"), trace.input(right, "b"), list("abcdefg"[:size])
        )
        assert isinstance(solved, Cells)
        assert trace.value(solved) == pytest.approx(np.linalg.solve(matrix, right))


def test_only_a_cancellation_is_shown_as_zero():
    trace = Trace()
    trace.section("Test")
    a, b, c = trace.input([0.1, 0.2, 0.3], "x")
    cells = [trace.side_step(rule) for rule in (7 * trace.side_step(a + b - c), a / 1e15, a * 1e15)]
    table = by_rows(trace, Heading("t", "T"), ["a", "b", "c"], [("r", cells)])
    assert body_text(trace, table) == [["0", "1e-16", "1e14"]]
