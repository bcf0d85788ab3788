"""Habits of students' own tables that must not cost marks, and slips that are charged once."""

import numpy as np
import pytest

import handtrace
from handtrace.grading.submissions import Submission
from tests.grading.papers import (
    PROBLEM,
    SUBMISSIONS,
    Worksheet,
    blamed,
    marked,
    rows_of,
    said,
    typed,
)
from tests.support import trace_of

PORTAL = {
    "frame": {"bays": [6], "storeys": [4], "base": "fixed", "floor_udl": 20, "lateral": [30]},
}
BY_HAND = {"cycles": 5, "decimals": 2}


def beam(spans, supports, member="BC"):
    return {
        "beam": {"spans": spans, "supports": supports},
        "loads": [{"member": member, "udl": 25}],
    }


def with_zeros(rows):
    return [rows[0], *([cell or "0" for cell in row] for row in rows[1:])]


def is_clean(one):
    return blamed(one) == [] and one.score == one.out_of > 0


@pytest.mark.parametrize("order", ["simultaneous", "D,C,B"])
def test_zeros_for_empty_cells(order, tmp_path):
    problem = beam([3, 6, 7], ["fixed", "roller", "roller", "roller"])
    trace = trace_of(problem, order=order, pinned_ends="plain", last_carry_over=True, **BY_HAND)
    assert is_clean(marked(with_zeros(typed(trace)), tmp_path, problem))


@pytest.mark.parametrize("order", ["simultaneous", "E,D,C,B,A"])
@pytest.mark.parametrize("cycles", [4, 5, 6, 7])
def test_kani_in_another_order_with_plain_pins(order, cycles, tmp_path):
    problem = beam([3, 6, 5, 3], ["pin", *["roller"] * 4], "CD")
    trace = trace_of(problem, "kani", order=order, pinned_ends="plain", cycles=cycles, decimals=2)
    rows = typed(trace, "iteration") + typed(trace, "final-moments")[-1:]
    assert is_clean(marked(rows, tmp_path, problem, "kani"))


def test_kani_cycles_that_only_repeat_are_marked(tmp_path):
    # μ is -1/4 at each end, and the restraint moment is -75.
    problem = beam([6, 6], ["fixed", "roller", "fixed"])
    rows = [["", "AB", "BA", "BC", "CB"], ["RF", "", -0.25, -0.25, ""], ["FEM", 0, 0, -75, 75]]
    rows += [[f"Cycle {n}", "", 18.75, 18.75, ""] for n in (1, 2, 3)]
    rows += [["Final", 18.75, 37.5, -37.5, 93.75]]
    assert is_clean(marked(rows, tmp_path, problem, "kani"))
    rows[4][2] = 12
    assert blamed(marked(rows, tmp_path, problem, "kani")) == ["C5"]


@pytest.mark.parametrize("empty", ["", "0"])
def test_kani_sway_written_once_for_each_column(empty, tmp_path):
    trace = trace_of(PORTAL, "kani", **BY_HAND)
    rows = typed(trace, "iteration", labels={"displacement": "Sway"})
    for row in rows:
        if row[0] == "Sway":
            row[rows[0].index("A1A0")] = row[rows[0].index("B0B1")] = empty
    rows += typed(trace, "final-moments")[-1:]
    assert is_clean(marked(rows, tmp_path, PORTAL, "kani"))


def split(text):
    return [line.strip().split("|") for line in text.strip().splitlines()]


def test_release_with_its_carry_over_beside_it(tmp_path):
    problem = beam([6, 6], ["fixed", "roller", "roller"])
    table = """
        |AB|BA|BC|CB
        DF|-|0.571|0.429|-
        FEM|0|0|-75|75
        Release C|||-37.5|-75
        Net FEM|0|0|-112.5|0
        Bal||64.24|48.26|
        CO|32.12|||
        Final|32.12|64.24|-64.24|0"""
    assert is_clean(marked(split(table), tmp_path, problem))


@pytest.mark.parametrize("total", ["", "Total FEM|-10|-10|-65|85"])
def test_a_row_of_fixed_end_moments_for_each_cause(total, tmp_path):
    problem = beam([6, 6], ["fixed", "roller", "fixed"]) | {"defaults": {"EI": 6000}}
    problem["loads"].append({"joint": "B", "settlement": "10 mm"})
    table = f"""
        |AB|BA|BC|CB
        DF|0|0.5|0.5|0
        FEM (loads)|0|0|-75|75
        Settlement|-10|-10|10|10
        {total}
        Bal||37.5|37.5|
        CO|18.75|||18.75
        Final|8.75|27.5|-27.5|103.75"""
    assert is_clean(marked(split(table), tmp_path, problem))


def test_kani_without_sway_or_without_its_method(tmp_path):
    trace = trace_of(PORTAL, "kani", no_sway=True, **BY_HAND)
    rows = typed(trace, "iteration", labels={"rotation": "Cycle", "factor": "Rotation factor"})
    rows += typed(trace, "final-moments")[-1:]
    one = marked(rows, tmp_path, PORTAL, "kani")
    assert (blamed(one), "sway ignored" in said(one)) == ([], True)
    assert marked(rows, tmp_path, PORTAL).conventions["method"] == "kani"  # none was set
    other = marked(rows_of("clean"), tmp_path, method="kani")
    assert (blamed(other), other.percent) == ([], 25.5)  # its FEMs and its answers
    assert "moment-distribution" in other.review[0]


def test_misplaced_carry_over_is_one_slip(tmp_path):
    rows = rows_of("clean")[:7]
    rows[5][1:3] = "", "20.94"
    rows[6][2:4] = "-0.05", "-0.03"
    rows.append(["Final", "-60", "122.76", "-122.76", "101.29", "-101.29", "-8.31"])
    one = marked(rows, tmp_path)
    assert blamed(one) == ["C6"]
    assert (one.slips[0]["diagnosis"], one.to_dict()["blank"]) == ("carry-over misplaced", 0)


def test_wrong_correction_factor_is_one_slip(tmp_path):
    trace = trace_of(PORTAL, **BY_HAND)
    cell = int(trace.results["correction_factors"].ids[0])
    values = trace.replay({cell: -trace.values[cell]})
    rows = [*typed(trace), *typed(trace, "sway-1"), [f"k = {values[cell]:.4f}"]]
    last = typed(trace, "final-moments", values)
    one = marked([*rows, last[0], last[-1]], tmp_path, PORTAL)
    assert (blamed(one), one.carried) == ([f"A{len(rows)}"], 6)


def test_ten_times_the_load_is_another_problem(tmp_path):
    rows = rows_of("clean")
    rows[3:] = [[row[0], *(cell and 10 * float(cell) for cell in row[1:])] for row in rows[3:]]
    assert marked(rows, tmp_path).score == 15  # the factors


def test_loads_on_other_spans_are_another_problem(tmp_path):
    problem, other = (beam([6, 8, 5], ["fixed", "roller", "roller", "fixed"]) for _ in "ab")
    problem["loads"].append({"member": "AB", "udl": 12})
    other["loads"] += [{"member": "AB", "udl": 7}, {"member": "CD", "udl": 30}]
    one = marked(typed(trace_of(other, **BY_HAND)), tmp_path, problem)
    assert (len(one.slips), one.carried) == (4, 0)


def test_final_answers_earn_only_their_own_share(tmp_path):
    rows = rows_of("clean")
    one = marked([rows[1], rows[-1]], tmp_path, method="moment-distribution")
    assert (blamed(one), one.score) == ([], 10)
    rows[2:-1] = [row[:1] for row in rows[2:-1]]
    assert marked(rows, tmp_path).percent < 25
    assert marked(rows, tmp_path, answers_only=True).percent == 100


@pytest.mark.parametrize(("step", "score"), [("fem", 15), ("final", 7.5), ("none", 0)])
def test_cycles_left_blank_on_a_worksheet_earn_nothing(step, score, tmp_path):
    sheet = Worksheet(PROBLEM, tmp_path)
    table = next(table for table in sheet.trace.tables() if table.id == "distribution")
    cells = table.grid[[row.step == step for row in table.rows]]
    values = np.full(len(sheet.trace.values), np.nan)
    values[cells] = sheet.trace.values[cells].round()
    sheet.places = {place: at for place, at in sheet.places.items() if place[0] == table.id}
    one = sheet.mark(sheet.filled(values))
    assert (blamed(one), one.score) == ([], score)


def two_storeys(shapes):
    """A sway correction of the test's own. A shape is each storey's fixed-end moment."""
    storeys = {"A0A1": 0, "B0B1": 0, "A1A2": 1, "B1B2": 1}
    lengths = {name: (4, 3)[n] for name, n in storeys.items()} | {"A1B1": 6, "A2B2": 6}
    members = [name for name in lengths for _ in "ab"]
    ends = [end for name in lengths for end in (name, name[2:] + name[:2])]
    same = np.array([[a[:2] == b[:2] for a in ends] for b in ends])
    k = np.array([1 / lengths[name] for name in members])
    factors = k / (same @ k) * [end[1] != "0" for end in ends]
    far = np.arange(len(ends)) ^ 1
    rows, totals = [], []
    held = [0] * 8 + [-60, 60] * 2
    for fem in [held, *([(*shape, 0)[storeys.get(m, 2)] for m in members] for shape in shapes)]:
        lines = [np.array(fem, dtype=float)]
        for _ in range(4):
            lines.append((-factors * (same @ lines[-1])).round(2))
            lines.append((lines[-1][far] / 2).round(2))
        totals.append(sum(lines := lines[:-1]).round(2))
        rows += [["", *ends], ["DF", *factors.round(4)]]
        rows += [[x, *line] for x, line in zip(["FEM", *["Bal", "CO"] * 4], lines, strict=False)]
        rows += [["Total", *totals[-1]], []]
    shears = np.array([[-t[:4].sum() / 4, -t[4:8].sum() / 3] for t in totals])
    factors = np.linalg.solve(shears[1:].T, [30, 10] - shears[0])
    final = totals[0] + factors @ totals[1:]
    rows += [[f"x{number} = {factor:.4f}"] for number, factor in enumerate(factors, 1)]
    return [*rows, ["Final moments"], ["", *ends], ["Final", *final.round(2)]]


@pytest.mark.parametrize(
    "shapes",
    [
        ([(-90, 160), (0, -100)]),
        ([(-100, 0), (0, -100)]),
        ([(0, 50), (60, 0)]),
        ([(-100, -50), (-30, 80)]),
    ],
)
def test_shapes_of_trial_sways(shapes, tmp_path):
    problem = {"frame": PORTAL["frame"] | {"storeys": [4, 3], "lateral": [20, 10]}}
    one = marked(two_storeys(shapes), tmp_path, problem, "moment-distribution")
    assert is_clean(one), str(one)


def test_a_fault_of_ours_on_one_file_spares_the_rest(monkeypatch):
    read = Submission.read
    monkeypatch.setattr(
        Submission, "read", lambda file: 1 / 0 if "fem" in file.name else read(file)
    )
    bad, good = handtrace.grade(PROBLEM, [SUBMISSIONS / f"{x}.csv" for x in ("wrong-fem", "clean")])
    assert "ZeroDivisionError" in bad.error
    assert is_clean(good)


def test_a_wrong_storey_moment_that_is_not_handed_in_is_charged_once():
    def portal(push):
        return {"frame": {"bays": [6], "storeys": [4], "floor_udl": 20, "lateral": [push]}}

    # Three times the push gives the table of a student who takes Qh for Qh/3.
    table = handtrace.solve(portal(90), "kani", cycles=4, decimals=2).tables["iteration"]
    [marked] = handtrace.grade(portal(30), table, "kani")
    assert [(slip["row"], slip["diagnosis"]) for slip in marked.slips] == [
        ("Displacement 1", "Qh used for Qh/3")
    ]
    assert marked.carried > 20
