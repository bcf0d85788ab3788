"""Every mistake that a method names is found, when a student makes it and carries it on."""

import numpy as np
import pytest

from tests.grading.papers import Worksheet, marked, typed
from tests.support import EXAMPLES, beam, example, trace_of

PINNED = beam(
    [5, 7, 4],
    "fixed roller roller pin",
    {"member": "AB", "udl": 14},
    {"member": "BC", "point": 55, "at": 2},
    {"member": "CD", "udl": 31},
    {"joint": "B", "moment": 12},
)
PINNED["beam"]["I"] = ["I", "2I", "I"]
# Beside the examples, these reach the mistakes of options and loads that none of them has.
OTHERS = {
    "couple": (PINNED, "kani", {}),
    "propped": (PINNED, "moment-distribution", {"pinned_ends": "propped"}),
    "pinned": (PINNED, "slope-deflection", {}),
    "divided once": (example("unit-load-truss"), None, {"divide_once": True}),
    "iterated": (example("slope-deflection-portal"), None, {"solver": "gauss-seidel", "cycles": 3}),
}
CASES = {path.stem: (path, None, {}) for path in EXAMPLES} | OTHERS


def planted(sheet):
    """For each mistake of the working, a cell in which it shows, and the number that it gives."""
    questions, found = sheet.questions, {}
    for step in sheet.trace.steps:
        for words, rule in step.mistakes() if step.mistakes else ():
            with np.errstate(all="ignore"):
                wrongs = np.broadcast_to(rule.on(questions.key), step.shape).ravel()
            for cell, wrong in enumerate(wrongs.tolist(), step.start):
                size = max(0.05 * abs(questions.key[cell]), 20 * questions.place[cell], 1e-12)
                if (
                    questions.open[cell]
                    and size < abs(wrong - questions.key[cell]) < 1e30
                    and wrong
                ):
                    found.setdefault(words, (cell, wrong))
    return found


@pytest.mark.parametrize(("problem", "method", "options"), CASES.values(), ids=CASES)
def test_mistakes_in_the_working_are_named(problem, method, options, tmp_path):
    sheet = Worksheet(problem, tmp_path, method, **options)
    mistakes, places = planted(sheet), dict(sheet.cells())
    for words, (cell, wrong) in mistakes.items():
        one = sheet.mark(sheet.filled(sheet.trace.replay({cell: wrong})))
        step, key = sheet.trace.step_of(cell), sheet.questions.key
        with np.errstate(all="ignore"):
            numbers = {
                w: np.broadcast_to(r.on(key), step.shape).ravel() for w, r in step.mistakes()
            }
        alike = {w for w, x in numbers.items() if np.isclose(x[cell - step.start], wrong, 0.02)}
        said = {(s["sheet"], s["cell"]): s["diagnosis"] for s in one.slips}
        assert said.keys() == {places[cell]}, (words, str(one))
        assert said[places[cell]] in alike | {words}


def _mistaken(trace, id, row, column, wrong):
    table = next(table for table in trace.tables() if table.id == id)

    def value(row, column):
        return trace.values[table.grid[table.labels.index(row), table.columns.index(column)]]

    cell = int(table.grid[table.labels.index(row), table.columns.index(column)])
    return trace.replay({cell: wrong(value(row, column), value)})


@pytest.mark.parametrize(
    ("row", "column", "wrong", "words"),
    [
        ("Balance 1", "C-B", lambda right, _: -right, "sign not reversed when balancing"),
        (
            "Balance 1",
            "B-A",
            lambda _, at: -0.412 * at("FEM", "B-A"),
            "in place of the joint's sum",
        ),
        ("Carry-over 1", "A-B", lambda right, _: 2 * right, "carry-over not halved"),
        ("Carry-over 1", "A-B", lambda right, _: -right, "carry-over's sign reversed"),
        ("Carry-over 1", "A-B", lambda _, at: at("Balance 1", "B-C") / 2, "carry-over misplaced"),
        ("Balance 1", "C-D", lambda right, _: 1000 * right, "a unit conversion missed"),
        ("Balance 1", "C-D", lambda right, _: 10 * right, "decimal point misplaced"),
        ("Final", "A-B", lambda right, _: -right, "wrong sign"),
        ("Final", "A-B", lambda right, _: right + 10, "wrong sum"),
    ],
)
def test_mistakes_in_a_distribution_are_named(row, column, wrong, words, tmp_path):
    trace = trace_of(PINNED, cycles=6, decimals=2)
    values = _mistaken(trace, "distribution", row, column, wrong)
    [slip] = marked(typed(trace, values=values), tmp_path, PINNED).slips
    assert words in slip["diagnosis"]


def test_carrying_to_a_pinned_end_with_the_modified_stiffness(tmp_path):
    rows = typed(trace_of(PINNED, cycles=6, decimals=2))
    rows[6][6] = f"{float(rows[5][5]) / 2:.2f}"
    rows[-1][6] = rows[6][6]
    [slip] = marked(rows, tmp_path, PINNED, pinned_ends="modified").slips
    assert slip["diagnosis"] == "carried over to a pinned end, though 3EI/L was used"


def _feet(at):
    return at("Rotation 1", "B-A") + at("Rotation 1", "C-D")


KANI = {
    "joints": {"A": [0, 0], "B": [0, 4], "C": [6, 4], "D": [6, -2]},
    "supports": {"A": "fixed", "D": "fixed"},
    "members": {"AB": {}, "BC": {"I": "2I"}, "CD": {}},
    "loads": [
        {"member": "BC", "point": 90, "at": 2},
        {"joint": "B", "force": 25, "direction": "right"},
    ],
}
MU, NU, MOMENT = ("Rotation factor", "B-A"), ("Displacement factor", "A-B"), 50  # 25 × 6 / 3


@pytest.mark.parametrize(
    ("row", "wrong", "words"),
    [
        ("Rotation 2", lambda right, _: -right, "sign of the rotation contribution"),
        ("Rotation 2", lambda right, _: -2 * right, "-1/2 dropped"),
        ("Rotation 2", lambda right, _: 2 * right, "1/2 dropped"),
        (
            "Rotation 2",
            lambda x, at: x - at(*MU) * at("Restraint moment", "B-A"),
            "restraint moment left out",
        ),
        (
            "Rotation 2",
            lambda x, at: x - at(*MU) * at("Rotation 1", "C-B"),
            "far ends' contributions",
        ),
        (
            "Rotation 2",
            lambda x, at: x - at(*MU) * at("Displacement 1", "B-A"),
            "displacement contributions left out",
        ),
        ("Displacement 1", lambda right, _: -right, "sign of the displacement contribution"),
        ("Displacement 1", lambda right, at: right + 2 * at(*NU) * MOMENT, "Qh used for Qh/3"),
        ("Displacement 1", lambda right, at: right - at(*NU) * MOMENT, "storey moment left out"),
        ("Displacement 1", lambda x, at: x - 2 * at(*NU) * MOMENT, "sign of the storey moment"),
        ("Displacement 1", lambda _, at: at(*NU) * (MOMENT + _feet(at)), "c left out"),
    ],
)
def test_mistakes_in_kanis_cycles_are_named(row, wrong, words, tmp_path):
    trace = trace_of(KANI, "kani", cycles=7, decimals=2)
    values = _mistaken(trace, "iteration", row, "B-A", wrong)
    [slip] = marked(typed(trace, "iteration", values), tmp_path, KANI, "kani").slips
    assert words in slip["diagnosis"]


def test_only_one_end_of_each_column_summed(tmp_path):
    problem = {"frame": {"bays": [6], "storeys": [4, 4], "floor_udl": 20, "lateral": [30, 15]}}
    trace = trace_of(problem, "kani", cycles=8, decimals=2)

    def wrong(right, at):
        feet = at("Rotation 2", "A1-A2") + at("Rotation 2", "B1-B2")
        return right - at("Displacement factor", "A1-A2") * feet

    values = _mistaken(trace, "iteration", "Displacement 2", "A1-A2", wrong)
    [slip] = marked(typed(trace, "iteration", values), tmp_path, problem, "kani").slips
    assert slip["diagnosis"] == "only one end of each column summed"


def test_the_same_trial_moment_in_unequal_legs(tmp_path):
    trace = trace_of(KANI, cycles=6, decimals=2)
    table = next(table for table in trace.tables() if table.id == "sway-1")
    values = trace.replay(dict.fromkeys(table.grid[1, 4:].tolist(), -100.0))
    one = marked([*typed(trace), *typed(trace, "sway-1", values)], tmp_path, KANI)
    assert {slip["diagnosis"][:21] for slip in one.slips} == {"the same trial moment"}


@pytest.mark.parametrize(("size", "words"), [(0, "P2 ignored"), (-55, "P2 taken the wrong way")])
def test_a_load_that_was_misread(size, words, tmp_path):
    problem = PINNED | {"loads": [*PINNED["loads"], {"member": "BC", "udl": 9}]}
    trace = trace_of(problem, cycles=6, decimals=2)
    values = trace.replay({list(trace.loads)[1]: size})
    one = marked(typed(trace, values=values), tmp_path, problem)
    assert [words in slip["diagnosis"] for slip in one.slips] == [True, True]
