"""What cannot be worked is refused with its reason, and never given a wrong number."""

import pytest

import handtrace
from tests.support import beam

UDL = {"member": "AB", "udl": 10}
SINKS = {"joint": "B", "settlement": "10 mm"}
MIDSPAN = [{"name": "d", "deflection": "AB", "at": 2}]
PROPPED = beam([4], "fixed roller", UDL, find=MIDSPAN)
SPRING = {"springs": {"y": 500}}
BRACKET = {
    "structure": "grid",
    "defaults": {"EI": 100},
    "joints": {"A": [0, 0], "B": [3, 0], "C": [3, 2]},
    "supports": {"A": "fixed"},
    "members": {"AB": {}, "BC": {}},
    "loads": [{"joint": "C", "force": 1}],
    "find": [{"deflection": "C"}],
}
HINGED = beam([4, 4], "fixed free roller", UDL, hinges=["B"])


@pytest.mark.parametrize(
    ("problem", "method", "options", "words"),
    [
        (PROPPED, "flexibility", {"redundants": "A.x"}, "unstable, a mechanism.*choose others"),
        (PROPPED, "least-work", {"redundants": "B.y,A.moment"}, "unstable.*choose fewer"),
        (HINGED, "flexibility", {"redundants": "C.y"}, "It is determinate"),
        (PROPPED, "flexibility", {"redundants": "B.x"}, 'not a reaction.*Did you mean "B.y"'),
        (PROPPED, "flexibility", {"redundants": "B.y,b.Y"}, "named twice"),
        (PROPPED, "unit-load", {"origins": "AC"}, 'origins: "AC" is not a member'),
        (PROPPED, "unit-load", {"origins": "AB,BA"}, "two origins"),
        (PROPPED, "unit-load", {"shear_terms": True}, "needs real stiffnesses"),
        (
            beam([4], "fixed fixed", UDL, defaults={"EI": 9}),
            "flexibility",
            {"axial_terms": True},
            "has no EA",
        ),
        (beam([4], "pin free", UDL, find=MIDSPAN), "castigliano", {}, "unstable: joint B can move"),
        (beam([4], "pin roller", UDL), "unit-load", {}, r"asks for nothing. Add a \[\[find"),
        (HINGED | {"find": [{"rotation": "B"}]}, "unit-load", {}, 'rotation = "B-A" or "B-C"'),
        (BRACKET, "unit-load", {}, "A-B has no GJ"),
        (BRACKET | {"hinges": ["B"]}, "unit-load", {}, "rigid joints"),
        (BRACKET, "flexibility", {}, "A-B has no GJ"),
        (beam([1] * 130, ["pin"] + ["roller"] * 130), "least-work", {}, "120 redundants.* are 129"),
        (PROPPED | {"find": [{"rotation": "B"}] * 101}, "unit-load", {}, "100 movements"),
        (
            beam([4], "pin pin", SINKS | {"direction": "right"}, find=MIDSPAN, defaults={"EI": 9}),
            "unit-load",
            {},
            "would stretch A-B",
        ),
    ],
)
def test_refused(problem, method, options, words):
    with pytest.raises(handtrace.HandtraceError, match=words):
        handtrace.solve(problem, method, **options)


@pytest.mark.parametrize(
    ("method", "problem"),
    [
        ("unit-load", beam([4], "pin roller", UDL, SINKS)),
        ("castigliano", beam([4], ["pin", SPRING], UDL)),
        ("unit-load", beam([4], "pin roller", SINKS, {"joint": "A", "settlement": "9/EI"})),
        ("unit-load", beam([4], "fixed roller", SINKS)),
        ("flexibility", beam([4], "fixed roller", SINKS)),
        ("least-work", beam([4], ["fixed", SPRING], UDL)),
        ("strain-energy", beam([4], ["pin", SPRING], UDL)),
    ],
)
def test_real_movements_do_not_mix_with_a_relative_stiffness(method, problem):
    with pytest.raises(handtrace.HandtraceError, match="real stiffness is needed"):
        handtrace.solve(problem | {"find": MIDSPAN}, method)


def test_no_stiffness_is_needed_where_it_cannot_matter():
    answers = handtrace.solve(beam([4], "pin roller", SINKS, find=MIDSPAN)).tables["answers"]
    assert (answers["Answer"]["d"], answers["Unit"]["d"]) == (0.005, "m")
    results = handtrace.solve(beam([4], "pin roller", UDL, SINKS), "flexibility").results
    assert results["reactions"]["B"]["y"] == 20
    moved = beam([4], "fixed roller", {"joint": "B", "settlement": "64/EI"})
    assert handtrace.solve(moved, "flexibility").results["end_moments"]["A-B"] == pytest.approx(-12)


def test_a_short_list_of_redundants_is_completed_and_says_so():
    solution = handtrace.solve(
        beam([4, 4], "fixed roller roller", UDL), "flexibility", redundants="B.moment"
    )
    assert list(solution.results["redundants"]) == ["B-C.moment", "B.y"]
    assert "had to be added" in solution.render()
