"""Bents: equilibrium of every joint and the assumptions, which together fix the answer."""

import random

import pytest

import handtrace
from handtrace.problem.source import load
from tests.approximate.frames import assert_joints_balance
from tests.support.pynite import solve_with_pynite

TOPS = ("roof", "truss", "crossed", "knee-braces")


def shorthand(top, rng):
    bent = {
        "top": top,
        "span": rng.choice([9, 12.5, 16]),
        "height": rng.choice([7, 8.4]),
        "knee": 5,
    }
    bent["base"] = [rng.choice(["fixed", "pin"]) for _ in range(2)]
    if top == "roof":
        bent |= {"rise": rng.choice([2, 3.3]), "panels": rng.choice([2, 4, 6, 8])}
    elif top == "knee-braces":
        bent["reach"] = rng.choice([2, bent["span"] / 2])
    else:
        bent["panels"] = rng.randint(1, 5)
    return bent


def spelled_out(bent, rng):
    """The same bent by joints and members, in any order and either way round."""
    structure = load({"bent": bent}).problem.structure
    members = {}
    for member in rng.sample(structure.members, len(structure.members)):
        ends = member.name.split("-")
        loose = [joint for joint, free in zip(ends, member.released, strict=True) if free]
        own = {"bar": True, "EA": 4e5} if member.bar else {"EI": 2e4, "release": loose}
        members["-".join(rng.sample(ends, 2))] = own
    joints = {joint.name: list(joint.at[:2]) for joint in structure.joints}
    loads = [
        {"joint": joint, "force": rng.randint(3, 30), "direction": way}
        for way in ("right", "left", "down")
        for joint in rng.sample([name for name in joints if name not in "AF"], 2)
    ]
    supports = dict(zip("AF", bent["base"], strict=True))
    return {"joints": joints, "members": members, "supports": supports, "loads": loads}


@pytest.mark.parametrize("top", TOPS)
@pytest.mark.parametrize("seed", range(10))
def test_joints_balance_under_the_assumptions(top, seed):
    rng = random.Random(seed)
    problem = spelled_out(shorthand(top, rng), rng)
    turn = 1 if seed % 2 else -1
    solution = handtrace.solve(problem, "portal", sign="clockwise" if turn > 0 else "anticlockwise")
    results = solution.results
    assert_joints_balance(problem, results, turn)
    assert results["reactions"]["A"]["x"] == pytest.approx(results["reactions"]["F"]["x"])
    for foot, knee in ("AB", "FE"):
        wanted = results["end_moments"][f"{knee}-{foot}"] * (problem["supports"][foot] == "fixed")
        assert results["end_moments"][f"{foot}-{knee}"] == pytest.approx(wanted, abs=1e-9)
    assert solution.tables["free-bodies"]["Sum"].max() < 1e-8


@pytest.mark.parametrize("top", TOPS)
def test_exact_column_is_pynite_s(top):
    rng = random.Random(1)
    problem = spelled_out(shorthand(top, rng), rng)
    found = handtrace.solve(problem, "portal").results["exact_end_moments"]
    exact = solve_with_pynite(problem, "end_moments")
    assert {f"end_moments.{end}": M for end, M in found.items()} == pytest.approx(exact, abs=2e-3)


@pytest.mark.parametrize(
    "spread",
    [
        {"member": "AB", "udl": 3},
        {"member": "BA", "varying": [5, 1], "from": 1},
        {"member": "EF", "point": 9, "at": 4},
    ],
)
def test_the_hinge_is_midway_with_loads_along_the_column(spread):
    problem = {
        "bent": {"top": "truss", "span": 8, "height": 8, "knee": 5},
        "loads": [spread | {"direction": "right"}],
        "find": [{"name": member, "moment": member, "at": 2.5} for member in ("AB", "FE")],
    }
    results = handtrace.solve(problem, "portal").results
    assert results["found"] == pytest.approx({"AB": 0, "FE": 0}, abs=1e-9)
    assert results["reactions"]["A"]["x"] == pytest.approx(results["reactions"]["F"]["x"])


def test_a_fink_truss_is_opened_by_a_section():
    joints = {"A": [0, 0], "B": [0, 4], "C": [0, 6], "D": [16, 6], "E": [16, 4], "F": [16, 0]}
    joints |= {"R": [8, 10], "G": [2.5, 6], "H": [5, 6], "J": [11, 6], "K": [13.5, 6]}
    joints |= {"P": [2, 7], "Q": [4, 8], "S": [6, 9], "M": [6.5, 8]}
    joints |= {"W": [14, 7], "V": [12, 8], "U": [10, 9], "N": [9.5, 8]}
    bars = "BG CG GH CP PQ QS SR PG GQ QH QM SM HM MR HJ EK DK KJ DW WV VU UR WK KV VJ VN UN JN NR"
    members = {"-".join(pair): {} for pair in ("AB", "BC", "FE", "ED")}
    members |= {"-".join(pair): {"bar": True} for pair in bars.split()}
    loads = [{"joint": joint, "force": 6, "direction": "right"} for joint in "CPQSR"]
    problem = {"joints": joints, "members": members, "loads": loads}
    problem["supports"] = {"A": "fixed", "F": "fixed"}
    assert_joints_balance(problem, handtrace.solve(problem, "portal").results)


BENT = {"top": "roof", "span": 12, "height": 8, "knee": 5, "rise": 3, "lateral": 10}


def test_other_methods_solve_the_shorthand_exactly():
    approximate = handtrace.solve({"bent": BENT}, "portal").results
    moments = handtrace.solve({"bent": BENT}, "stiffness").results["end_moments"]
    assert moments["A-B"] == pytest.approx(approximate["exact_end_moments"]["A-B"], rel=1e-5)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"knee": 8}, r"\[bent\] knee: it must be below"),
        ({"panels": 3}, "even number"),
        ({"rise": None}, r"\[bent\] rise: it is missing"),
        ({"reach": 2}, r"\[bent\] reach: .* has none"),
        ({"top": "knee-braces", "rise": None, "reach": 7}, "would cross"),
        ({"base": "roller"}, "two fixed or pinned feet"),
    ],
)
def test_bad_bents_are_refused(change, words):
    with pytest.raises(handtrace.HandtraceError, match=words):
        handtrace.solve({"bent": BENT | change}, "portal")


def test_a_redundant_bar_is_refused():
    rng = random.Random(0)
    problem = spelled_out(BENT | {"base": ["pin", "pin"]}, rng)
    problem["members"]["B-E"] = {"bar": True, "EA": 4e5}
    with pytest.raises(handtrace.HandtraceError, match="redundant bars"):
        handtrace.solve(problem, "portal")
