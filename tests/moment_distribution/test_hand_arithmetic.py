"""Each hand arithmetic beside the same table worked in `decimal`, and in two spreadsheets."""

import random
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal

import numpy as np
import pytest

import handtrace
from tests.support import EXAMPLES, example, trace_of
from tests.support.edits import entries
from tests.support.spreadsheets import Recalculated, assert_shows, recalculate
from tracer.arithmetic import Kind
from tracer.rounding import Rounding

MODES = {"half-up": ROUND_HALF_UP, "half-even": ROUND_HALF_EVEN, "truncate": ROUND_DOWN}
each_mode = pytest.mark.parametrize("mode", MODES)


def in_decimal(mode, decimals=None, figures=None):
    def rounded(number):
        place = -decimals if figures is None else number.adjusted() - figures + 1
        return number.quantize(Decimal(1).scaleb(place), MODES[mode])

    return rounded


@each_mode
def test_products_and_halves_round_as_in_decimal(mode):
    rng = random.Random(mode)
    for _ in range(3000):
        a, b = (
            Decimal(rng.randint(-99999, 99999)) / 100,
            Decimal(rng.choice([500, 250, 533, 1000])) / 1000,
        )
        for digits in ({"decimals": rng.randint(0, 3)}, {"figures": rng.randint(1, 5)}):
            ours = Rounding(digits.get("decimals"), digits.get("figures", 0), mode)
            assert ours(float(a) * float(b)) == float(in_decimal(mode, **digits)(a * b))


def by_hand(spans, loads, rounded, factor_rounded, close):
    """Three cycles of a beam with fixed ends. Ends 2n and 2n + 1 are those of span n."""
    k = [Decimal(1) / span for span in spans for _ in "ab"]
    joints = [(end, end + 1) for end in range(1, len(k) - 1, 2)]
    df = [Decimal(0)] * len(k)
    for a, b in joints:
        df[a] = factor_rounded(round(k[a] / (k[a] + k[b]), 20))
        df[b] = 1 - df[a] if close else factor_rounded(round(k[b] / (k[a] + k[b]), 20))
    pairs = zip(spans, loads, strict=True)
    rows = [[rounded(sign * Decimal(w) * L * L / 12) for L, w in pairs for sign in (-1, 1)]]
    for cycle in range(3):
        if cycle:
            rows.append([rounded(rows[-1][end ^ 1] / 2) for end in range(len(k))])
        balance = [Decimal(0)] * len(k)
        for a, b in joints:
            unbalance = rows[-1][a] + rows[-1][b]
            balance[a] = rounded(-unbalance * df[a])
            balance[b] = -unbalance - balance[a] if close else rounded(-unbalance * df[b])
        rows.append(balance)
    return [df, *rows, [rounded(sum(column)) for column in zip(*rows, strict=True)]]


@each_mode
@pytest.mark.parametrize("close", [False, True])
@pytest.mark.parametrize(
    "digits", [{"decimals": 0}, {"decimals": 2}, {"figures": 2}, {"figures": 3}]
)
def test_a_table_is_that_worked_in_decimal(mode, close, digits):
    rng = random.Random(f"{mode}{close}{digits}")
    for _ in range(6):
        spans, loads = ([rng.randint(2, most) for _ in range(4)] for most in (9, 60))
        problem = {
            "beam": {"spans": spans, "supports": ["fixed", *["roller"] * 3, "fixed"]},
            "loads": [{"member": "ABCDE"[n : n + 2], "udl": w} for n, w in enumerate(loads)],
        }
        factors = in_decimal(mode, **(digits if "figures" in digits else {"decimals": 3}))
        wanted = by_hand(spans, loads, in_decimal(mode, **digits), factors, close)
        solution = handtrace.solve(problem, cycles=3, rounding=mode, close_joints=close, **digits)
        table = solution.tables["distribution"].fillna(0).to_numpy()
        assert table == pytest.approx(np.array(wanted, dtype=float), abs=1e-9)


ARITHMETICS = [
    {"figures": 3},
    {"figures": 4, "rounding": "half-even", "close_joints": True},
    {"figures": 3, "rounding": "truncate"},
    {"decimals": 2, "rounding": "half-even"},
    {"decimals": 1, "rounding": "truncate", "close_joints": True},
]


def edited(trace):
    inputs = np.flatnonzero(trace.shown & (trace.kinds == Kind.INPUT)).tolist()
    return {cell: float(trace.values[cell]) * (1.013 + cell % 5 / 997) for cell in inputs}


@pytest.mark.parametrize("number", range(len(EXAMPLES)), ids=[path.stem for path in EXAMPLES])
def test_every_method_keeps_its_arithmetic_in_the_workbook(number):
    trace = trace_of(EXAMPLES[number], **ARITHMETICS[number % len(ARITHMETICS)])
    book, cells = Recalculated(trace), list(entries(trace).values())
    for changes in ({}, edited(trace)):
        book.edit(changes)
        wanted = trace.replay(changes)[cells]
        assert list(map(book.value, cells)) == pytest.approx(wanted, 1e-7, 1e-9, nan_ok=True)


def test_libreoffice_rounds_in_each_way_as_we_do(tmp_path):
    names = ("continuous-beam", "sway-portal", "kani-two-storeys")
    traces = [trace_of(example(name), **options) for name in names for options in ARITHMETICS]
    jobs = [(trace, changes) for trace in traces for changes in ({}, edited(trace))]
    for (trace, changes), book in zip(jobs, recalculate(jobs, tmp_path), strict=True):
        assert_shows(book, trace, trace.replay(changes))


def test_decimals_can_be_shown_without_being_rounded():
    shown = handtrace.solve(example("continuous-beam"), show_decimals=4, cycles=3)
    assert shown.results == handtrace.solve(example("continuous-beam"), cycles=3).results
    assert f"{shown.results['end_moments']['B-A']:.4f}" in shown.render(table="distribution")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"figures": 3, "decimals": 2}, "two different arithmetics"),
        ({"show_decimals": 3, "exact": True}, "two different arithmetics"),
        ({"rounding": "up"}, "half-up"),
    ],
)
def test_arithmetics_that_clash_are_refused(options, words):
    with pytest.raises(handtrace.HandtraceError, match=words):
        handtrace.solve(example("continuous-beam"), **options)
