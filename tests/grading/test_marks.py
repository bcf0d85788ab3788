"""Verdicts, diagnoses and marks."""

import json
import tomllib

import pytest

import handtrace
from tests.grading.papers import (
    PROBLEM,
    SUBMISSIONS,
    Worksheet,
    blamed,
    lost,
    marked,
    rows_of,
    said,
    saved,
    typed,
)
from tests.support import beam, example, run, trace_of
from tracer.entries import Polynomial, SignWord

SOURCE = tomllib.loads(PROBLEM.read_text())
PINNED = beam(
    [5, 7, 4],
    "fixed roller roller pin",
    {"member": "AB", "udl": 14},
    {"member": "BC", "point": 55, "at": 2},
    {"member": "CD", "udl": 31},
)
PINNED["beam"]["I"] = ["I", "2I", "I"]


def changed(name="clean", **cells):
    rows = rows_of(name)
    for cell, text in cells.items():
        rows[int(cell[1:]) - 1][ord(cell[0]) - 65] = text
    return rows


def test_command_finds_the_slips_of_the_typed_tables():
    slips = {
        "clean": None,
        "wrong-fem": ("D4", "wL²/8 used for wL²/12"),
        "sign-not-reversed": ("C5", "sign not reversed when balancing"),
        "carry-over-not-halved": ("E6", "carry-over not halved"),
        "wrong-sum": ("B12", "wrong sum"),
    }
    files = [f"{name}.csv" for name in (*slips, "absent")]
    done = run("grade", "problem.toml", *files, "--format", "json", cwd=SUBMISSIONS)
    *entries, absent = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    assert "score" not in absent
    assert "no such file" in absent["error"]
    for entry, (name, slip) in zip(entries, slips.items(), strict=True):
        assert entry["file"] == f"{name}.csv"
        assert [(s["cell"], s["diagnosis"]) for s in entry["slips"]] == ([slip] if slip else [])
        assert 85 < entry["score"] < 100 if slip else entry["score"] == 100
        pairs = zip(sum(rows_of(name), []), sum(rows_of("clean"), []), strict=True)  # noqa: RUF017
        changed = sum(a != b and abs(float(a) - float(b)) > 0.015 for a, b in pairs)
        # A final moment that is still close to its limit is right, not carried.
        assert changed - bool(slip) - entry["carried"] in (0, 1)
    slip = entries[2]["slips"][0]
    assert (slip["row"], slip["column"], slip["given"]) == ("Balance", "B-A", -41.87)
    assert slip["expected"] == pytest.approx(0.571 * 73.33)


def test_every_cell_of_a_rounded_table_is_blamed_alone_carried_or_not(tmp_path):
    trace = trace_of(PINNED, cycles=3, decimals=2)
    table = next(table for table in trace.tables() if table.id == "distribution")
    files, names = [], []
    for row, column in zip(*table.grid.nonzero(), strict=True):
        cell, name = int(table.grid[row, column]), f"{chr(66 + column)}{row + 2}"
        wrong = trace.values[cell] + (1.37 if row else 0.11)
        alone = trace.values.copy()
        alone[cell] = wrong
        for values in (trace.replay({cell: wrong}), alone):
            files.append(saved(typed(trace, values=values), tmp_path / f"{len(files)}.csv"))
            names.append([name])
    assert [blamed(one) for one in handtrace.grade(PINNED, files)] == names


def test_a_miscopied_cell_beside_a_carried_slip(tmp_path):
    assert blamed(marked(changed("wrong-fem", C7="17.91"), tmp_path)) == ["D4", "C7"]


def test_pinned_end_never_released(tmp_path):
    trace = trace_of(PINNED, cycles=3, decimals=2)
    table = next(table for table in trace.tables() if table.id == "distribution")
    rows = typed(trace, values=trace.replay(dict.fromkeys(filter(None, table.grid[2:4].flat), 0)))
    one = marked(rows[:3] + rows[5:], tmp_path, PINNED)
    assert (blamed(one), lost(one)["Distribution"]) == ([], 24)
    assert "never released" in said(one)


def test_number_where_none_belongs_is_charged_once(tmp_path):
    one = marked(changed(B5="60.00", B12="27.77"), tmp_path)
    assert (blamed(one), one.carried, lost(one)["Distribution"]) == (["B5"], 1, 2.5)


def test_forgotten_carry_over_is_charged_once(tmp_path):
    one = marked(changed(B6="", B12="-53.17"), tmp_path)
    assert (blamed(one), one.carried, lost(one)["Distribution"]) == ([], 1, 1.4)
    assert "Left blank under Distribution: B6." in str(one)


def test_unreadable_cell_is_listed_and_not_carried(tmp_path):
    one = marked(changed(C7="eleven"), tmp_path)
    assert (blamed(one), lost(one)) == ([], {"Distribution": 1.4})
    assert [cell["cell"] for cell in one.to_dict()["unreadable"]] == ["C7"]


def test_zeros_earn_nothing(tmp_path):
    rows = rows_of("clean")
    zeros = [[row[0], *(cell and "0" for cell in row[1:])] for row in rows[2:]]
    one = marked(rows[:2] + zeros, tmp_path)
    assert (one.score, one.carried) == (0, 0)
    begun = marked([*rows[:4], *zeros[2:-1], ["Final", *rows[3][1:]]], tmp_path)
    assert begun.percent < 40


def test_table_of_another_problem_earns_no_carried_credit(tmp_path):
    other = SOURCE | {"loads": [load | {"udl": load["udl"] + 7} for load in SOURCE["loads"]]}
    one = marked(typed(trace_of(other, cycles=4, decimals=2)), tmp_path)
    assert one.carried == 0
    assert one.score == 15  # the distribution factors
    assert "another problem" in one.review[0]


def test_one_wrong_formula_used_throughout_is_still_carried(tmp_path):
    other = SOURCE | {"loads": [load | {"udl": load["udl"] * 1.5} for load in SOURCE["loads"]]}
    one = marked(typed(trace_of(other, cycles=4, decimals=2)), tmp_path)
    assert (len(one.slips), lost(one)) == (6, {"Fixed-end moments": 12, "Right answers": 10})


def _retyped(sheet, kind, id, row, column, text):
    table = next(table for table in sheet.trace.tables() if table.id == id)
    place = table.labels.index(row), table.columns.index(column)
    assert isinstance(table.texts[place], kind)
    sheets = sheet.filled(sheet.trace.values)
    number, r, c = sheet.places[id, *place]
    sheets[number].rows[r][c] = text
    return sheet.mark(sheets)


def test_functions_are_compared_as_functions(tmp_path):
    sheet = Worksheet(example("unit-load-frame"), tmp_path)
    where = Polynomial, "portions", "B-C (1)", "M(x)"
    for text in (
        "9x+60",
        "M = 5*12 + 9 X",
        "3(3x + 20)",
        "9(x−2) + 78",
        "60,0 + 18x²/2 - 9x^2 + 9x",
    ):
        assert _retyped(sheet, *where, text).percent == 100, text
    [slip] = _retyped(sheet, *where, "60 - 9x").slips
    assert (slip["given"], slip["expected"]) == ("60 - 9x", "60 + 9x")
    assert len(_retyped(sheet, *where, "60 + 9x + x^3").slips) == 1
    assert _retyped(sheet, *where, "__import__('os')").to_dict()["unreadable"]


def test_tension_for_compression(tmp_path):
    sheet = Worksheet(example("sway-portal"), tmp_path)
    where = SignWord, "axial-forces", "A-B", "Nature"
    assert _retyped(sheet, *where, "(C)").percent == 100
    [slip] = _retyped(sheet, *where, "Tensile").slips
    assert (slip["diagnosis"], slip["expected"]) == ("wrong sense", "compression")


def test_frames_are_marked():
    frame = handtrace.solve(PROBLEM, cycles=4, decimals=2).tables["distribution"].copy()
    frame.loc["Balance 2", "B-C"] += 1
    for one in handtrace.grade(PROBLEM, [frame, frame.T]):
        assert [(slip["row"], slip["column"]) for slip in one.slips] == [("Balance 2", "B-C")]
        assert one.cells.verdict.value_counts()["slip"] == 1


def test_stopping_on_a_carry_over_costs_a_little(tmp_path):
    rows = rows_of("clean")[:8]
    sums = [sum(float(row[c] or 0) for row in rows[3:]) for c in range(1, 7)]
    one = marked([*rows, ["Final", *(f"{s:.2f}" for s in sums)]], tmp_path)
    assert (blamed(one), lost(one)["Distribution"]) == ([], 4)
    assert "stopped on a carry-over" in said(one)


def test_right_answers_that_do_not_follow_are_not_earned(tmp_path):
    one = marked([*rows_of("wrong-fem")[:-1], rows_of("clean")[-1]], tmp_path)
    assert "does not follow from the working" in said(one)
    assert lost(one)["Right answers"] == 10


def scored(folder, **marking):
    return marked(rows_of("sign-not-reversed"), folder, SOURCE | {"marking": marking})


def test_shares_of_the_stages(tmp_path):
    def shares(**marking):
        return [stage["out_of"] for stage in scored(tmp_path, **marking).stages]

    assert shares() == [20, 15, 40, 15, 10]
    assert shares(out_of=20) == [4, 3, 8, 3, 2]
    assert shares(stages={"Distribution": 70}) == [10, 7.5, 70, 7.5, 5]
    assert shares(stages={"right_answers": 0, "shears and diagrams": 10}) == [20, 15, 40, 15, 10]
    assert shares(answers_only=True) == [100]
    assert scored(tmp_path, stages={"shears and diagrams": 50}).percent < 50
    rows = [*rows_of("clean")[:-1], [cell.replace(".23", ".93") for cell in rows_of("clean")[-1]]]
    assert blamed(marked(rows, tmp_path)) == ["B12"]
    assert marked(rows, tmp_path, SOURCE | {"marking": {"absolute": 1}}).percent == 100
    assert scored(tmp_path, carried=0).score < scored(tmp_path).score
    assert lost(scored(tmp_path, tables=["reactions"]))["Shears and diagrams"] == 25
    for key, name, right in (
        ("stages", "distribushun", "distribution"),
        ("weights", "balanse", "balance"),
    ):
        problem = SOURCE | {"method": "moment-distribution", "marking": {key: {name: 2}}}
        with pytest.raises(handtrace.HandtraceError, match=f'Did you mean "{right}"'):
            marked(rows_of("clean"), tmp_path, problem)


def test_weights_mark_cell_by_cell(tmp_path):
    """It has 4 factors, 6 FEMs, 16 balances, 12 carry-overs and 6 sums."""
    one = scored(tmp_path, weights={"balance": 3, "Carry over": 0})
    assert (one.score, one.out_of) == (10 + 48 + 6 - 3, 10 + 48 + 6)
    assert sum(stage["score"] for stage in one.stages) == one.cells.earned.sum() == one.score
    one = scored(tmp_path, weights={"balance": 1}, carried=0.5)
    assert (one.score, one.out_of) == (44 - 1 - 3 / 2, 44)


def test_final_answers_alone(tmp_path):
    _, header, *_, final = rows_of("clean")
    pairs = list(zip(header[1:], final[1:], strict=True))
    forms = [header, final], [["End", "Moment"], *pairs], [[f"M_{e} = {m} kNm"] for e, m in pairs]
    for rows in forms:
        assert marked(rows, tmp_path).score == 10
        assert marked(rows, tmp_path, answers_only=True).score == 100
    assert blamed(marked([header, rows_of("wrong-sum")[-1]], tmp_path)) == ["B2"]
    truss = example("unit-load-truss")
    for answer in (["sag", "2.97"], ["The deflection is 0.297 cm (down)."], ["Δ = 0.00297 m"]):
        assert marked([answer], tmp_path, truss, answers_only=True).percent == 100
    assert marked([["sag", "2.97"]], tmp_path, truss).score == 15
    [slip] = marked([["sag", "0.00297 mm"]], tmp_path, truss).slips
    assert slip["diagnosis"] == "a unit conversion missed"
