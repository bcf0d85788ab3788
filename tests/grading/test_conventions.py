"""Correct tables, rounded by hand, in each convention that a student may have been taught."""

import itertools
import random

import pytest

import handtrace
from tests.grading.papers import blamed, lost, marked, said, typed
from tests.support import beam, example, trace_of

LOADS = {"member": "AB", "udl": 14}, {"member": "BC", "point": 55, "at": 2}
THREE_SPANS = beam([5, 7, 4], "fixed roller roller pin", *LOADS, {"member": "CD", "udl": 31})
FOUR_SPANS = beam([5, 7, 4, 6], "pin roller roller roller fixed", *LOADS)
PORTAL = example("sway-portal")
SIGNS = ("clockwise", "anticlockwise")


def clean(one):
    assert (one.percent, one.slips, one.carried) == (100, [], 0), str(one)


@pytest.mark.parametrize("sign", SIGNS)
@pytest.mark.parametrize("pinned_ends", ["modified", "propped", "plain"])
@pytest.mark.parametrize("order", ["simultaneous", "sequential", "largest", "C,B"])
def test_distribution(order, pinned_ends, sign, tmp_path):
    chance = random.Random(order + pinned_ends + sign)
    for decimals in (chance.choice((0, 1)), chance.choice((2, 3))):
        options = {"order": order, "pinned_ends": pinned_ends, "sign": sign, "decimals": decimals}
        options |= {"cycles": chance.randint(4, 7), "last_carry_over": chance.random() < 0.5}
        one = marked(typed(trace_of(THREE_SPANS, **options)), tmp_path, THREE_SPANS)
        clean(one)
        assert (one.conventions["sign"], one.conventions["pinned_ends"]) == (sign, pinned_ends)


@pytest.mark.parametrize(("order", "said"), [("simultaneous",) * 2, ("D,B,C",) * 2])
def test_conventions_are_reported(order, said, tmp_path):
    rows = typed(trace_of(FOUR_SPANS, order=order, cycles=3, decimals=2, sign="anticlockwise"))
    assert marked(rows, tmp_path, FOUR_SPANS).conventions == {
        "sign": "anticlockwise",
        "order": said,
        "pinned_ends": "modified",
        "cycles": 3,
    }


@pytest.mark.parametrize("order", ["sequential", "simultaneous", "D,B,C", "C,D,B"])
@pytest.mark.parametrize(("pinned_ends", "sign"), [("modified", SIGNS[0]), ("plain", SIGNS[1])])
def test_kani(order, pinned_ends, sign, tmp_path):
    options = {"order": order, "pinned_ends": pinned_ends, "sign": sign}
    trace = trace_of(FOUR_SPANS, "kani", cycles=5, decimals=2, **options)
    rows = typed(trace, "iteration") + typed(trace, "final-moments")[-1:]
    one = marked(rows, tmp_path, FOUR_SPANS, "kani")
    clean(one)
    assert one.conventions["cycles"] == 5


def test_full_precision_shown_to_few_figures(tmp_path):
    """A spreadsheet's table follows from numbers that it does not show."""
    trace = trace_of(THREE_SPANS, cycles=5)
    table = next(table for table in trace.tables() if table.id == "distribution")
    for form in (".1f", ".3g"):
        rows = typed(trace)
        for row, cells in zip(rows[1:], table.grid, strict=True):
            own = ".2f" if row[0] == "DF" else form
            row[1:] = [format(trace.values[cell], own) if cell else "" for cell in cells]
        clean(marked(rows, tmp_path, THREE_SPANS))


def test_pinned_end_released_in_the_first_balance(tmp_path):
    # Worked for this test: 4EI/6 and 3EI/4 at B, 20 kN/m on both spans.
    problem = beam([6, 4], "fixed roller pin", *({"member": m, "udl": 20} for m in ("AB", "BC")))
    rows = [
        ["Member", "AB", "BA", "BC", "CB"],
        ["DF", "0", "0.471", "0.529", "1"],
        ["FEM", "-60", "60", "-26.67", "26.67"],
        ["Dist.", "", "-15.70", "-17.63", "-26.67"],
        ["CO", "-7.85", "", "-13.33", ""],
        ["Dist.", "", "6.28", "7.05", ""],
        ["CO", "3.14", "", "", ""],
        ["ΣM", "-64.71", "50.58", "-50.58", "0"],
    ]
    clean(marked(rows, tmp_path, problem))


def test_balance_and_carry_over_on_one_line(tmp_path):
    rows = typed(trace_of(FOUR_SPANS, order="C,B,D", cycles=3, decimals=2, last_carry_over=True))
    joined = []
    for row in rows:
        if row[0] == "C.O.":
            joined[-1][1:] = [a or b for a, b in zip(joined[-1][1:], row[1:], strict=True)]
        else:
            joined.append(row)
    clean(marked(joined, tmp_path, FOUR_SPANS))


@pytest.mark.parametrize(("trial", "sign"), list(itertools.product([-100, 10, -37.5], SIGNS)))
def test_any_trial_sway_and_tables_of_unequal_length(trial, sign, tmp_path):
    options = {"trial_moments": trial, "sign": sign, "decimals": 2}
    trace = trace_of(PORTAL, cycles=5, **options)
    rows = [*typed(trace_of(PORTAL, cycles=7, **options)), [], ["Sway"], *typed(trace, "sway-1")]
    k = round(trace.values[trace.results["correction_factors"].ids[0]], 4)
    held, swayed = (map(float, row[1:]) for row in rows if row[:1] == ["Total"])
    final = [f"{a + k * b:.2f}" for a, b in zip(held, swayed, strict=True)]
    one = marked([*rows, ["Final moments", *final], [f"k = {k}"]], tmp_path, PORTAL)
    clean(one)
    assert one.conventions["sign"] == sign
    usual = -100 if sign == "clockwise" else 100
    assert one.conventions.get("trial_moments", [usual]) == [trial]


def test_sway_ignored(tmp_path):
    held = typed(trace_of(PORTAL, cycles=5, decimals=2))
    one = marked(held, tmp_path, PORTAL)
    assert blamed(one) == []
    assert one.percent < 100
    assert "sway ignored" in said(one)
    finals = marked([held[0], held[-1]], tmp_path, PORTAL)
    assert finals.percent < 10  # a result of cycles that are not shown


def test_what_the_lecturer_fixes_is_not_worked_out(tmp_path):
    rows = typed(trace_of(THREE_SPANS, cycles=3, decimals=2, sign="anticlockwise"))
    wrong = marked(rows, tmp_path, THREE_SPANS, sign="clockwise")
    assert {slip["row"] for slip in wrong.slips} == {"FEM"}
    short = marked(rows, tmp_path, THREE_SPANS, cycles=4)
    assert (short.slips, lost(short)["Distribution"]) == ([], 10)
    assert "3 of the 4 cycles" in said(short)


def test_a_cycle_counts_though_some_joints_are_in_balance(tmp_path):
    problem = beam([6, 6, 6], "fixed roller roller fixed", {"joint": "B", "moment": 80})
    clean(marked(typed(trace_of(problem, cycles=3, decimals=2)), tmp_path, problem, cycles=3))
    two = marked(typed(trace_of(problem, cycles=2, decimals=2)), tmp_path, problem, cycles=3)
    assert "2 of the 3 cycles" in said(two)


def test_exact_fractions(tmp_path):
    clean(marked(typed(trace_of(THREE_SPANS, exact=True, cycles=4)), tmp_path, THREE_SPANS))
    files = handtrace.worksheet(
        THREE_SPANS, tmp_path / "b.xlsx", key=tmp_path / "k.xlsx", exact=True, cycles=2
    )
    assert [one.percent for one in handtrace.grade(THREE_SPANS, files)] == [0, 100]


def test_half_of_a_symmetric_beam(tmp_path):
    loads = ({"member": m, "udl": w} for m, w in (("AB", 10), ("BC", 25), ("CD", 10)))
    problem = beam([4, 6, 4], "fixed roller roller fixed", *loads)
    one = marked(typed(trace_of(problem, half=True, decimals=2)), tmp_path, problem)
    clean(one)
    assert one.conventions["half"]
