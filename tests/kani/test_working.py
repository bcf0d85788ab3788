"""Kani's tables against working done by hand, or joint by joint in plain Python."""

from fractions import Fraction

import numpy as np
import pytest

import handtrace
from tests.kani.structures import building, odd_frame
from tests.support import beam, example, trace_of
from tests.support.structures import random_frame, random_gable
from tracer.tabulate import find_table

THREE_SPANS = beam(
    [4, 6, 4],
    "fixed roller roller fixed",
    {"member": "BC", "udl": 20},
    {"member": "AB", "udl": 6},
)


def row(table, label):
    return table.loc[label].dropna().to_dict()


def by_hand(solution, order, cycles, *, newest=True):
    """The textbook rule for equal columns, from the table's first rows and the storey moments."""
    table = solution.tables["iteration"]
    mu, nu, fem = (row(table, name) for name in ("Rotation factor", "Displacement factor", "FEM"))
    turned, moved = dict.fromkeys(fem, 0.0), dict.fromkeys(fem, 0.0)
    for _ in range(cycles):
        read = turned if newest else dict(turned)
        for joint in order:
            ends = [end for end in fem if end.startswith(f"{joint}-")]
            bracket = sum(fem[e] + read["-".join(e.split("-")[::-1])] + moved[e] for e in ends)
            turned.update({end: mu[end] * bracket for end in ends})
        for level, moment in enumerate(solution.tables["storey-moments"]["Storey moment"], 1):
            ends = [end for end in nu if max(int(name[1]) for name in end.split("-")) == level]
            moved.update({end: nu[end] * (moment + sum(turned[e] for e in ends)) for end in ends})
        yield {end: turned[end] for end in mu}, {end: moved[end] for end in nu}


@pytest.mark.parametrize("order", [None, "simultaneous", "C2,A1,B2,C1,A2,B1"])
def test_each_cycle_is_the_textbook_rule_in_the_order_asked(order):
    solution = handtrace.solve(example("kani-two-storeys"), order=order, cycles=4)
    joints = order.split(",") if order and "," in order else ["A1", "B1", "C1", "A2", "B2", "C2"]
    table = solution.tables["iteration"]
    worked = by_hand(solution, joints, 4, newest=order != "simultaneous")
    for number, (turned, moved) in enumerate(worked, 1):
        assert row(table, f"Rotation {number}") == pytest.approx(turned)
        assert row(table, f"Displacement {number}") == pytest.approx(moved)
    assert (solution.cycles, solution.converged) == (4, False)


def test_storey_moments_are_a_third_of_shear_times_height():
    tables = handtrace.solve(example("kani-two-storeys")).tables
    assert tables["storey-moments"]["Q"].tolist() == [36, 12]
    assert tables["storey-moments"]["Storey moment"].tolist() == [48, 12]
    assert tables["displacement-factors"]["ν"].tolist() == pytest.approx([-0.5] * 6)


@pytest.mark.parametrize("seed", range(4))
def test_rotation_factors_add_up_to_minus_a_half(seed):
    factors = handtrace.solve(random_frame(seed), "kani").tables["factors"]["μ"]
    assert np.allclose(factors.groupby(lambda end: end.split("-")[0]).sum(), -0.5)


def test_a_hinged_column_counts_as_half_as_high_again():
    # K = 1/4 and 3/16, c = 6/6 and 6/(1.5 × 4); Σmc²K = 1/4 + 3/4 × 3/16 = 25/64.
    table = handtrace.solve(example("kani-unequal-legs"), exact=True, cycles=1).tables
    assert table["displacement-factors"]["ν"].tolist() == [Fraction(-24, 25), Fraction(-18, 25)]
    assert table["storey-moments"].loc["Storey 1", "Storey moment"] == 30  # 5 × 6/2 × 6/3


def test_pinned_ends_in_each_treatment():
    problem = beam([4, 6], "fixed roller pin", {"member": "BC", "udl": 12})
    modified, propped, plain = (
        handtrace.solve(problem, "kani", pinned_ends=how, tolerance=1e-9)
        for how in ("modified", "propped", "plain")
    )
    released = modified.tables["pinned-ends"]
    assert released["B-C"].dropna().tolist() == [-36, -18, -54]  # wL²/12, and so wL²/8
    assert propped.tables["pinned-ends"]["B-C"].tolist() == [-36, -54]
    assert row(modified.tables["iteration"], "Rotation 1") == pytest.approx({"B-A": 18, "B-C": 9})
    assert plain.tables["iteration"].loc["Rotation factor", "C-B"] == -0.5
    assert (modified.cycles, propped.cycles) == (1, 1)
    for solution in (modified, propped, plain):
        assert solution.results["end_moments"]["B-A"] == pytest.approx(36)


def test_largest_takes_the_joint_furthest_out_of_balance_first():
    # The restraint moments are -52 at B and 60 at C.
    largest, named = (
        handtrace.solve(THREE_SPANS, "kani", order=order, cycles=1).tables["iteration"]
        for order in ("largest", "C,B")
    )
    assert row(largest, "Rotation 1") == row(named, "Rotation 1")
    assert largest.loc["Rotation 1", "C-D"] == pytest.approx(-18)


def test_a_span_with_fixed_ends_needs_no_cycle():
    solution = handtrace.solve(beam([6], "fixed fixed", {"member": "AB", "udl": 10}), "kani")
    assert (solution.cycles, solution.converged) == (0, True)
    assert solution.results["end_moments"] == {"A-B": -30, "B-A": 30}


def test_an_unloaded_frame_stops_at_once():
    solution = handtrace.solve({"frame": {"bays": [6], "storeys": [4, 4]}}, "kani")
    assert (solution.cycles, solution.converged) == (1, True)


@pytest.mark.parametrize("oddity", ["tall-column", "floor-spring", "beam-joint"])
def test_fractions_follow_the_floats(oddity):
    exact, floats = (
        handtrace.solve(odd_frame(oddity, 1), "kani", cycles=2, **options).tables["final-moments"]
        for options in ({"exact": True}, {})
    )
    assert all(isinstance(moment, Fraction) for moment in exact.loc["Final"])
    assert exact.loc["Final"].astype(float).tolist() == pytest.approx(floats.loc["Final"].tolist())


def test_the_log_and_the_stepper_know_the_cycles():
    log = handtrace.solve(example("kani-unequal-legs"), cycles=2).log
    second = log[(log["table"] == "iteration") & (log["cycle"] == 2)]
    assert second["step"].value_counts().to_dict() == {"rotation": 4, "displacement": 3}
    first = next(handtrace.cycles(example("kani-unequal-legs")))
    assert list(first.tables["iteration"].index[-2:]) == ["Rotation 1", "Displacement 1"]


@pytest.mark.parametrize("base", ["fixed", "pin"])
@pytest.mark.parametrize("bays", [1, 2, 3])
def test_a_symmetric_half_gives_the_whole(bays, base):
    problem = building(2, bays, lateral=[0, 0], base=base)
    half, whole = (handtrace.solve(problem, "kani", half=h, tolerance=1e-9) for h in (True, False))
    assert half.results["end_moments"] == pytest.approx(whole.results["end_moments"], abs=1e-7)
    assert half.tables["iteration"].shape[1] <= whole.tables["iteration"].shape[1] / 2
    assert "storey-moments" not in half.tables


def test_a_half_is_refused_under_side_loads():
    with pytest.raises(handtrace.HandtraceError, match="Leave out --half"):
        handtrace.solve(building(1, 1), "kani", half=True)


def test_a_gable_is_refused_unless_it_is_held():
    with pytest.raises(handtrace.HandtraceError, match=r"inclined.*--method moment-distribution"):
        handtrace.solve(random_gable(1), "kani")
    held = handtrace.solve(random_gable(1), "kani", no_sway=True)
    assert held.results["distance_from_exact"] < 0.002


def test_an_inclined_member_that_cannot_sway_is_worked():
    problem = {
        "joints": {"A": [0, 0], "B": [3, 4], "C": [8, 4]},
        "supports": {"A": "fixed", "C": "fixed"},
        "members": {"AB": {}, "BC": {}},
        "loads": [{"joint": "B", "moment": 40}],
    }
    moments = handtrace.solve(problem, "kani").results["end_moments"]
    assert moments == pytest.approx({"A-B": 10, "B-A": 20, "B-C": 20, "C-B": 10})


def wrong_values(trace, table, label, column):
    table = find_table(trace, table)
    cell = int(table.grid[table.labels.index(label), table.columns.index(column)])
    step = trace.step_of(cell)
    return {words: rule.pick(step.index(cell)).on(trace.values) for words, rule in step.mistakes()}


def test_known_mistakes_give_the_numbers_that_students_get():
    trace = trace_of(example("kani-two-storeys"))
    assert (
        wrong_values(trace, "storey-moments", "Storey 1", "Storey moment")["Qh used for Qh/3"]
        == 144
    )
    final = handtrace.solve(example("kani-two-storeys")).tables["final-moments"]["A1-A0"]
    wrong = wrong_values(trace, "final-moments", "Final", "A1-A0")
    assert wrong["sway ignored"] == pytest.approx(final["2 × near"])
    assert wrong["factor 2 dropped from the near contribution"] == pytest.approx(
        final["2 × near"] / 2 + final["Displacement"]
    )


@pytest.mark.parametrize("pinned_ends", ["modified", "propped", "plain"])
@pytest.mark.parametrize("oddity", ["stepped-ground", "brace", "coil-foot", "soft-foot"])
def test_every_mistake_fits_its_step(oddity, pinned_ends):
    trace = trace_of(odd_frame(oddity, 0), "kani", cycles=2, pinned_ends=pinned_ends)
    for step in trace.steps:
        for _, rule in step.mistakes() if step.mistakes else ():
            assert np.broadcast_shapes(np.shape(rule.on(trace.values)), step.shape) == step.shape
            assert all(np.max(leaf.ids, initial=0) < step.start for leaf in rule.leaves())


def test_bars_that_leave_nothing_to_iterate_are_refused():
    problem = odd_frame("brace", 0)
    problem["members"]["A1-B3"]["EA"] = 1e12
    with pytest.raises(handtrace.HandtraceError, match=r"bar A1-B3.*--method moment-distribution"):
        handtrace.solve(problem, "kani")
    strut = {"members": {"AB": {"bar": True}}}
    strut |= {"joints": {"A": [0, 0], "B": [4, 0]}, "supports": {"A": "pin", "B": "roller"}}
    with pytest.raises(handtrace.HandtraceError, match="no end moments"):
        handtrace.solve(strut, "kani")
