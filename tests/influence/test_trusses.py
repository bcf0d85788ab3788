"""Trusses' lines against Pynite, and the [truss] shorthand."""

import random

import numpy as np
import pytest

import handtrace
from handtrace.problem.source import load
from tests.influence.direct import random_moving, sweep
from tests.support.trusses import pratt, random_truss, solve_truss_with_pynite


def direct(problem, deck):
    return [
        solve_truss_with_pynite(
            problem | {"loads": [{"joint": joint, "force": [0, -1]}]}, "axial", "reactions"
        )
        for joint in deck
    ]


def line(problem, **asked):
    return np.array(handtrace.solve(problem | {"influence": asked}).results["ordinates"]).T


def shorthand(type, **more):
    return {"truss": {"type": type, "panels": 4, "span": 16, "height": 3} | more}


@pytest.mark.parametrize("seed", range(12))
def test_ordinates_equal_a_direct_solution(seed):
    problem = random_truss(seed, redundant=seed % 3, strained=seed > 7)
    deck = [name for _, name in sorted({at[0]: n for n, at in problem["joints"].items()}.items())]
    solved = direct(problem, deck)
    asked = [({"bar": bar}, f"axial.{bar}") for bar in problem["members"]]
    asked = random.Random(seed).sample(asked, 4)
    asked += [({"reaction": f"A.{axis}"}, f"reactions.A.{axis}") for axis in "xy"]
    for question, key in asked:
        found = line(problem, deck=deck, **question)[1]
        assert found == pytest.approx([each[key] for each in solved], abs=1e-7), key


@pytest.mark.parametrize("crossed", [False, True])
@pytest.mark.parametrize(("deck", "letter"), [("bottom", "L"), ("top", "U")])
def test_every_bar_with_the_deck_on_either_chord(crossed, deck, letter):
    problem = pratt(3, crossed=crossed) | {"moving": random_moving(3 + crossed)}
    solved = direct(problem, [f"{letter}{n}" for n in range(4)])
    envelope = handtrace.solve(problem | {"influence": {"deck": deck}}).results["envelope"]
    for bar in problem["members"]:
        forces = [each[f"axial.{bar}"] for each in solved]
        results = handtrace.solve(problem | {"influence": {"deck": deck, "bar": bar}}).results
        assert [y for _, y in results["ordinates"]] == pytest.approx(forces, abs=1e-7)
        worst = sweep(lambda x, y=forces: np.interp(x, [0, 4, 8, 12], y), 0, 12, problem["moving"])
        for found in ([results[k]["value"] for k in ("max", "min")], envelope[bar].values()):
            assert list(found) == pytest.approx(worst, rel=2e-5, abs=1e-3)


def test_the_line_is_straight_between_deck_joints():
    x, y = line(shorthand("pratt"), bar="U1L1", step=2)
    assert x.tolist() == list(range(0, 17, 2))
    assert y == pytest.approx([0, 0.5, 1, 0.5, 0, 0, 0, 0, 0])


def test_a_chord_is_found_from_moments_about_the_opposite_joint():
    tables = handtrace.solve(shorthand("warren") | {"influence": {"bar": "L1L2"}}).tables
    arms = tables["free-body"]["Lever arm"]
    assert arms[["Tension in L1-L2", "Reaction L0.y", "Load at L1"]].tolist() == [-3, 6, -2]


@pytest.mark.parametrize("type", ["pratt", "howe", "warren"])
@pytest.mark.parametrize("panels", [2, 3, 6])
@pytest.mark.parametrize("more", [{}, {"verticals": True}, {"square_ends": True}])
def test_each_shorthand_truss_is_perfect(type, panels, more):
    problem = shorthand(type, panels=panels, **more)
    structure = load(problem).problem.structure
    assert len(structure.members) == 2 * len(structure.joints) - 3
    x, y = line(problem, reaction="L0", deck="top")
    assert y == pytest.approx(1 - x / 16)


@pytest.mark.parametrize(("type", "bar", "sign"), [("pratt", "U1-L2", 1), ("howe", "L1-U2", -1)])
def test_pratt_diagonals_pull_and_howe_diagonals_push(type, bar, sign):
    # The shear in the second panel is 5, and the diagonal rises 3 in 5.
    axial = handtrace.solve(shorthand(type, bottom_load=10), "joints").results["axial"]
    assert axial[bar] == pytest.approx(sign * 25 / 3)


def test_other_tables_add_to_the_shorthand():
    problem = shorthand("pratt", height=[2, 3, 2]) | {
        "members": {"L2U1": {"A": "2A"}, "L1-U2": {}},
        "supports": {"L4": "pin"},
        "joints": {"L2": [8, 1]},
    }
    structure = load(problem).problem.structure
    areas = {member.name: member.section.EA for member in structure.members}
    assert (len(areas), areas["L2-U1"], areas["L1-U2"]) == (14, 2, 1)
    assert [support.holds for support in structure.supports] == [("x", "y")] * 2
    heights = {joint.name: joint.at[1] for joint in structure.joints}
    assert [heights[name] for name in ("U1", "U2", "L2")] == [2, 3, 1]


def test_a_k_truss_chord_is_found_from_one_section_through_four_bars():
    joints = {f"{chord}{n}": [4 * n, y] for chord, y in (("L", 0), ("U", 4)) for n in range(5)}
    joints |= {"M0": [0, 2], "M1": [4, 2], "M3": [12, 2], "M4": [16, 2]}
    bars = [f"{chord}{n}-{chord}{n + 1}" for chord in "LU" for n in range(4)] + ["L2-U2"]
    for n, inner in ((0, 1), (1, 2), (3, 2), (4, 3)):
        bars += [f"M{n}-{chord}{at}" for chord in "LU" for at in (n, inner)]
    problem = {
        "structure": "truss",
        "joints": joints,
        "supports": {"L0": "pin", "L4": "roller"},
        "members": {bar: {} for bar in bars},
        "influence": {"bar": "U1-U2"},
    }
    solution = handtrace.solve(problem)
    # The simple span's moment at L1, over the depth.
    assert [y for _, y in solution.results["ordinates"]] == pytest.approx(
        [0, -0.75, -0.5, -0.25, 0]
    )
    assert "free-body" in solution.tables
