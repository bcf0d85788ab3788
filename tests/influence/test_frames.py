"""Frames' lines against Pynite with the unit load on the beams."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest

import handtrace
from handtrace.problem.source import load
from tests.influence.direct import sweep
from tests.support.pynite import solve_with_pynite
from tests.support.structures import random_frame, random_gable


def questions(problem, rng):
    """Sections in the spans and at the ends of members named either way, and reactions."""
    for name in rng.sample(sorted(problem["members"]), 3):
        ends = rng.sample(name.split("-"), 2)
        length = math.dist(*(problem["joints"][end] for end in ends))
        if not problem["members"][name].get("bar"):
            for kind in ("moment", "shear"):
                yield {kind: "-".join(ends), "at": length * rng.choice([0, 0.3, 0.6, 1])}
    foot = next(iter(problem["supports"]))
    parts = ["x", "y"] + ["moment"] * (problem["supports"][foot] == "fixed")
    yield from ({"reaction": f"{foot}.{part}"} for part in parts)
    for name, member in problem["members"].items():
        if member.get("bar") or set(name.split("-")) == {"A0", "A1"}:
            yield {"bar": name}


def effect(problem, solved, asked, loaded, share):
    """By statics from Pynite's end moments. The load is `share` of the way along `loaded`."""
    if "reaction" in asked:
        return solved[f"reactions.{asked['reaction']}"]
    if "bar" in asked:
        return solved[f"axial.{asked['bar']}"]
    a, b = asked.get("moment", asked.get("shear")).split("-")
    length, x = math.dist(problem["joints"][a], problem["joints"][b]), asked["at"]
    near, far = solved[f"end_moments.{a}-{b}"], solved[f"end_moments.{b}-{a}"]
    across = (problem["joints"][b][0] - problem["joints"][a][0]) / length * ({a, b} == set(loaded))
    at = length * (share if loaded[0] == a else 1 - share)
    shear = -(near + far) / length + across * (1 - at / length)
    if "shear" in asked:
        return shear - across * (at < x)
    return near + shear * x - across * max(x - at, 0)


@pytest.mark.parametrize("seed", range(8))
def test_ordinates_equal_a_direct_solution(seed):
    rng = random.Random(seed)
    problem = random_gable(seed) if seed % 2 else random_frame(seed, awkward=seed > 3)
    problem |= {"loads": []}
    read = load(problem | {"influence": next(questions(problem, rng))}).problem
    deck = [read.structure.joints[joint].name for joint in read.parts[0].deck]
    left, cases = min(x for x, _ in problem["joints"].values()), {}
    for a, b in [*pairwise(deck)][:3]:
        (x1, _), (x2, _) = ends = problem["joints"][a], problem["joints"][b]
        unit = {"member": f"{a}-{b}", "point": 1, "at": math.dist(*ends) / 4}
        cases[x1 + (x2 - x1) / 4 - left] = (a, b), solve_with_pynite(problem | {"loads": [unit]})
    for asked in questions(problem, rng):
        results = handtrace.solve(problem | {"influence": asked | {"deck": deck}}).results
        for x, (loaded, solved) in cases.items():
            (found,) = (y for at, y in results["ordinates"] if abs(at - x) < 1e-9)
            wanted = effect(problem, solved, asked, loaded, 0.25)
            assert found == pytest.approx(wanted, abs=2e-5), asked


def test_thrust_of_a_three_hinged_portal():
    # With the load at the crown, H = L/4h.
    problem = {
        "joints": {"A": [0, 0], "B": [0, 4], "C": [5, 4], "D": [10, 4], "E": [10, 0]},
        "members": ["AB", "BC", "CD", "DE"],
        "supports": {"A": "pin", "E": "pin"},
        "hinges": ["C"],
        "influence": {"reaction": "A.x", "step": 2.5},
        "moving": {"loads": [8, 8], "gaps": [2], "udl": 2},
    }
    results = handtrace.solve(problem).results
    assert [y for _, y in results["ordinates"]] == pytest.approx(np.array([0, 1, 2, 1, 0]) * 5 / 16)
    assert results["max"]["value"] == pytest.approx(8 * 0.625 * 1.6 + 2 * 100 / 32)


def test_a_span_moment_wants_a_chequerboard():
    problem = {
        "frame": {"bays": [6, 6, 6], "storeys": [3, 3, 3]},
        "influence": {"moment": "B2-C2", "at": 3},
        "moving": {"udl": 10},
    }
    results = handtrace.solve(problem).results
    spans = results["spans_to_load"]["max"]
    assert set(spans) == {"B2-C2", "A1-B1", "C1-D1", "A3-B3", "C3-D3"}
    loaded = {
        "frame": problem["frame"],
        "loads": [{"member": name, "udl": 10} for name in spans],
        "find": [{"name": "M", "moment": "B2-C2", "at": 3}],
    }
    whole_spans = handtrace.solve(loaded, "moment-distribution", tolerance=1e-9).results
    assert whole_spans["found"]["M"] - 1e-6 <= results["max"]["value"]
    assert whole_spans["found"]["M"] == pytest.approx(results["max"]["value"], rel=5e-3)


@pytest.mark.parametrize("asked", [{"moment": "A0-A1", "at": 0}, {"moment": "A1-B1", "at": 1}])
def test_a_train_on_a_frame_agrees_with_a_sweep(asked):
    moving = {"loads": [40, 70], "gaps": [1.5], "udl": 9, "length": 2.5}
    problem = {"frame": {"bays": [6, 4], "storeys": [4]}, "moving": moving}
    results = handtrace.solve(problem | {"influence": asked | {"step": 1 / 64}}).results
    x, y = np.array(results["ordinates"]).T
    worst = sweep(lambda at: np.interp(at, x, y), 0, 10, moving)
    assert (results["max"]["value"], results["min"]["value"]) == pytest.approx(worst, rel=1e-4)
