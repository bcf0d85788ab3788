"""The methods take 4, 2, 3, 6 and ½ from a member's section, and not from their own text."""

from dataclasses import replace

import pytest

from handtrace.problem.source import load
from methods.catalogue import METHODS
from methods.model.options import Options
from tracer.results import resolve
from tracer.trace import Trace

N, C = 6.0, 0.7  # the stiffness nEI/L and the carry-over factor of every member


def end_moments(source, method, **options):
    problem, trace = load(source).problem, Trace()
    for member in problem.structure.members:
        member.section = replace(member.section, stiffness=(N, N), carry_over=(C, C))
    list(METHODS[method].run(problem, Options(tolerance=1e-10, **options), trace))
    assert trace.converged
    return resolve(trace)["end_moments"]


@pytest.mark.parametrize("pinned_ends", ["modified", "plain", "propped"])
@pytest.mark.parametrize("method", ["moment-distribution", "kani", "slope-deflection", "stiffness"])
def test_a_couple_on_a_joint_is_shared_and_carried_by_the_sections_factors(method, pinned_ends):
    beam = {"spans": [4, 5], "supports": ["fixed", "roller", "pin"]}
    source = {"beam": beam, "loads": [{"joint": "B", "moment": 100}]}
    left, right = N / 4, N * (1 - C**2) / 5
    share = 100 * left / (left + right)
    wanted = {"A-B": C * share, "B-A": share, "B-C": 100 - share, "C-B": 0}
    assert end_moments(source, method, pinned_ends=pinned_ends) == pytest.approx(wanted, abs=1e-7)


@pytest.mark.parametrize("method", ["moment-distribution", "slope-deflection", "stiffness"])
def test_a_portal_sways_by_the_sections_factors(method):
    source = {
        "joints": {"A": [0, 0], "B": [0, 4], "C": [4, 4], "D": [4, 0]},
        "members": ["AB", "BC", "CD"],
        "supports": {"A": "fixed", "D": "fixed"},
        "loads": [{"joint": "B", "force": [10, 0]}],
    }
    # For a unit chord rotation, B turns by θ: the column takes θ - (1 + C) and the beam (1 + C)θ.
    turn = (1 + C) / (2 + C)
    head, foot = turn - (1 + C), C * turn - (1 + C)
    found = end_moments(source, method)
    assert found["A-B"] == pytest.approx(-20 * foot / (head + foot))
