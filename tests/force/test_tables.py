"""The tables as a reader meets them, and the workbook's rules under changed inputs."""

import tomllib
from fractions import Fraction

import numpy as np
import pytest

import handtrace
from tests.force.problems import ask_movements
from tests.support import beam, example, trace_of
from tests.support.pynite import flat
from tests.support.structures import random_beam
from tracer.arithmetic import Kind
from tracer.results import resolve

TWO_LOADS = beam(
    [9],
    "pin roller",
    {"member": "AB", "point": 30, "at": 3},
    {"member": "AB", "udl": 4, "from": 6},
    find=[{"name": "d", "deflection": "AB", "at": 3}],
)


def rows(table, *columns):
    return [tuple(row) for row in table.drop(index="Total")[list(columns)].to_numpy()]


def test_origins_are_at_the_nearer_support():
    table = handtrace.solve(TWO_LOADS).tables["portions"]
    assert rows(table, "Origin", "From", "To", "M(x)") == [
        ("A", 0, 3, "22x"),
        ("A", 3, 6, "22x - 30(x - 3)"),
        ("B", 0, 3, "20x - 2x²"),
    ]
    assert table["Running sum"].iloc[-2] == table["∫M·m/EI"]["Total"]


def test_origins_given_by_the_user():
    table = handtrace.solve(TWO_LOADS, origins="BA").tables["portions"]
    assert rows(table, "Origin", "From", "To", "M(x)")[1] == ("B", 3, 6, "20x - 12(x - 1.5)")


def test_one_origin_may_serve_a_run_of_members():
    table = handtrace.solve(example("unit-load-beam"), origins="AC").tables["portions"]
    assert rows(table, "Origin", "From", "To", "M(x)")[1] == (
        "A", 6, 8, "26x - 72(x - 3) + 76(x - 6)",
    )  # fmt: skip


def test_answer_reads_over_ei_with_its_direction():
    problem = beam([6], "fixed free", {"member": "AB", "udl": 9})
    problem["find"] = [{"name": "d", "deflection": "B"}, {"deflection": "B", "direction": "up"}]
    answers = handtrace.solve(problem).tables["answers"]
    assert list(answers["That is"]) == ["1458/EI", "-1458/EI"]
    assert list(answers["Direction"]) == ["down", "down"]


def test_castigliano_names_the_real_load_or_adds_a_dummy():
    tables = handtrace.solve(example("castigliano-beam")).tables
    assert rows(tables["portions-1"], "M(x)", "∂M/∂P", "M, P put in")[1] == ("-P·x", "-x", "-12x")
    assert rows(tables["portions-2"], "M(x)", "∂M/∂Q", "M, Q = 0")[1] == ("-12x - Q", "-1", "-12x")


def test_least_work_writes_bar_forces_in_the_redundant():
    bars = handtrace.solve(example("least-work-truss")).tables["bars"]
    assert (bars["S"]["B-C"], bars["∂S/∂X1"]["B-C"]) == ("-40 - 0.8X1", -0.8)


def test_exact_fractions():
    tables = handtrace.solve(example("unit-load-truss"), exact=True).tables
    assert tables["bars"]["u"]["A-D"] == Fraction(-5, 6)


def test_hand_rounding_goes_on_with_the_rounded_forces():
    bars = handtrace.solve(example("unit-load-truss"), decimals=2).tables["bars"]
    assert bars["u"]["A-D"] == -0.833
    assert bars["S·u·L/AE"]["A-D"] == pytest.approx(50 * 0.833 * 5 / 6e5)


@pytest.mark.parametrize("method", ["unit-load", "castigliano"])
def test_rounding_keeps_a_small_rotation_in_millimetres(method):
    problem = beam([6000], "pin roller", {"member": "AB", "varying": [0, 12]})
    problem |= {"units": {"force": "N", "length": "mm"}, "defaults": {"EI": 2e13}}
    solution = handtrace.solve(problem | {"find": [{"rotation": "A"}]}, method, decimals=2)
    assert solution.results["found"]["find1"] == pytest.approx(7 * 12 * 6000**3 / 360 / 2e13)
    assert "x³" in solution.tables["portions"]["M(x)"]["A-B"]


def inputs(trace):
    return {
        step.name(cell): cell
        for step in trace.steps
        for cell in range(step.start, step.stop)
        if trace.kinds[cell] == Kind.INPUT
    }


def test_unit_conversion_is_live():
    problem = tomllib.loads(example("unit-load-frame").read_text(encoding="utf-8"))
    trace = trace_of(problem)
    assert handtrace.solve(problem).tables["stiffnesses"]["Factor"]["EI 1"] == pytest.approx(
        1 / 144
    )
    changed = resolve(trace, values=trace.replay({inputs(trace)["E"]: 14500}))
    assert changed["found"]["spread"] == pytest.approx(2 * resolve(trace)["found"]["spread"])


@pytest.mark.parametrize("method", ["unit-load", "castigliano", "flexibility", "least-work"])
@pytest.mark.parametrize("seed", range(4))
def test_rules_follow_changed_spans_and_loads(method, seed):
    problem = ask_movements(random_beam(seed, awkward=True), seed)
    trace, changes = trace_of(problem, method), {}
    cells = inputs(trace)
    for joint, place in enumerate(problem["joints"].values()):
        place[0] += 0.1 * joint**2
    for name in problem["members"]:
        a, b = (problem["joints"][end][0] for end in name.split("-"))
        changes[cells[f"L({name})"]] = abs(a - b)
    for number, load in enumerate(problem["loads"], 1):
        for key, symbol in (("udl", "w"), ("point", "P"), ("force", "P"), ("moment", "C")):
            if key in load:
                load[key] = changes[cells[f"{symbol}{number}"]] = load[key] + number
    replayed = trace.replay(changes)
    parts = "found", "reactions", "end_moments"
    expected = flat(handtrace.solve(problem, method).results, *parts)
    if method in ("flexibility", "least-work") or not any(
        guard.broken().on(replayed) > 0 for guard in trace.guards
    ):
        assert flat(resolve(trace, values=replayed), *parts) == pytest.approx(expected, abs=1e-9)


def test_forces_that_cancel_only_for_these_loads_stay_live():
    loads = {"joint": "B", "force": 10}, {"joint": "C", "force": 10, "direction": "up"}
    trace = trace_of(beam([2, 2], "fixed free free", *loads, find=[{"deflection": "C"}]))
    assert (
        resolve(trace, values=trace.replay({inputs(trace)["P1"]: 25}))["reactions"]["A"]["y"] == 15
    )


def test_workbook_warns_when_a_load_leaves_the_point_asked_for():
    trace = trace_of(TWO_LOADS)
    for values, warned in ((trace.values, False), (trace.replay({inputs(trace)["a1"]: 4}), True)):
        assert any(np.any(guard.broken().on(values) > 0) for guard in trace.guards) == warned


def test_known_mistakes_are_offered():
    trace = trace_of(example("unit-load-frame"))
    steps = [*trace.steps, *trace_of(example("unit-load-truss")).steps]
    offered = {words for step in steps if step.mistakes for words, _ in step.mistakes()}
    assert {"tension for compression", "a unit conversion missed", "sagging for hogging"} <= offered
    answer = trace.step_of(trace.results["found"]["spread"].ids)
    ((_, unconverted),) = answer.mistakes()
    assert trace.value(unconverted) == pytest.approx(resolve(trace)["found"]["spread"] / 12)


def test_a_recurring_factor_is_written_as_a_fraction():
    table = handtrace.solve(example("unit-load-beam")).tables["portions"]
    assert rows(table, "m1(x)", "m2(x)")[0] == ("-x/3", "1 - x/6")
    rounded = handtrace.solve(example("unit-load-beam"), decimals=2).tables["portions"]
    assert rounded["m1(x)"]["A-B"] == "-0.333x"


def test_a_beam_lists_no_horizontal_reaction_that_nothing_loads():
    solution = handtrace.solve(example("unit-load-beam"))
    assert list(solution.tables["reactions"].index) == ["A.y", "B.y"]
    assert solution.results["reactions"]["A"]["x"] == 0


def test_a_rounded_column_adds_up_even_where_the_true_sum_is_zero():
    loads = {"member": "AB", "udl": 7}, {"member": "BC", "point": 11, "at": 1}
    problem = beam([3, 4], "pin roller roller", *loads, find=[{"deflection": "B"}])
    solution = handtrace.solve(problem, "unit-load", redundants="B.y", decimals=2)
    *products, total = solution.tables["portions"]["∫M·m/EI"]
    assert total == pytest.approx(sum(products))
    assert total != 0


def test_end_forces_of_a_grid():
    # Two like cantilevers at right angles: each takes P/2, and a torque PL/8 when EI = GJ.
    problem = {
        "structure": "grid",
        "joints": {"A": [0, 0], "B": [4, 0], "C": [4, 4]},
        "supports": {"A": "fixed", "C": "fixed"},
        "members": {"AB": {}, "BC": {}},
        "defaults": {"EI": 100, "GJ": 100},
        "loads": [{"joint": "B", "force": 16}],
    }
    tables = handtrace.solve(problem, "flexibility", exact=True).tables
    assert list(tables["end-moments"]["M"]) == [-24, 8, 8, -24]
    assert list(abs(tables["end-torques"]["T"])) == [8] * 4
