"""Sections and peaks beside a sweep of statics along the rib, and the workbook's view of them."""

import numpy as np
import pytest

import handtrace
from tests.arch.problems import Shape, arch, forces_along, random_arch
from tests.support import trace_of
from tests.support.pynite import flat
from tracer.arithmetic import Kind
from tracer.results import resolve


def check_by_sweep(problem):
    solution = handtrace.solve(problem)
    results = solution.results
    x, left, right = forces_along(problem, results)
    scale = max(abs(left[key]).max() for key in left) + 1
    close = {"abs": 2e-6 * scale}
    for find in problem["find"]:
        side, n = (left if find["side"] == "left" else right), abs(x - find["section"]).argmin()
        wanted = {key: values[n] for key, values in side.items()}
        assert results["found"][find["name"]] == pytest.approx(wanted, **close)
    for name, row in solution.tables["stations"].iterrows():
        side = right if name == "A" or name.startswith("Right") else left
        n = abs(x - row["x"]).argmin()
        if abs(x[n] - row["x"]) < 1e-9:
            wanted = [side[key][n] for key in ("moment", "normal", "shear")]
            assert list(row[["M", "N", "Q"]]) == pytest.approx(wanted, **close), name
    places = np.concatenate([x[1:], x[:-1]])
    moments = np.concatenate([left["moment"][1:], right["moment"][:-1]])
    for key, peak in (("max_sagging", moments.max()), ("max_hogging", moments.min())):
        assert results[key]["value"] == pytest.approx(peak, **close)
        nearby = moments[abs(places - results[key]["x"]) < 2e-4 * x[-1]]
        assert abs(nearby - peak).min() < close["abs"]
    assert abs(solution.tables["equilibrium"]["Value"]).max() < 1e-9 * scale


@pytest.mark.parametrize("seed", range(60))
def test_sections_and_peaks_agree_with_a_sweep(seed):
    check_by_sweep(random_arch(seed))


def changed(problem, **inputs):
    """The results and warnings that a workbook would show with these inputs typed in."""
    trace = trace_of(problem)
    cells = {
        trace.step_of(c).name(c): c for c in np.flatnonzero(trace.kinds == Kind.INPUT).tolist()
    }
    values = trace.replay({cells[name]: value for name, value in inputs.items()})
    warnings = [guard.message for guard in trace.guards if guard.broken().on(values) > 0]
    return resolve(trace, values=values), warnings


@pytest.mark.parametrize("shape", ["parabolic", "circular"])
@pytest.mark.parametrize("hinges", [3, 2, 0])
def test_changed_inputs_give_the_answer_of_the_changed_problem(shape, hinges):
    def problem(span, rise, at, load):
        loads = [{"point": 60, "at": at}, {"varying": [2, load], "from": 14}]
        return arch(shape, hinges, span, rise, *loads, find=[{"name": "D", "section": 12}])

    results, warnings = changed(problem(24, 5, 4, 9), L=27, h=9, a1=9.5, **{"w2'": 70})
    wanted = handtrace.solve(problem(27, 9, 9.5, 70)).results
    assert ["past a station" in warning for warning in warnings] == [True] * len(warnings) != []
    assert results["thrust"] == pytest.approx(wanted["thrust"], rel=1e-11)
    assert results["found"]["D"] == pytest.approx(wanted["found"]["D"], abs=1e-8)
    for key in ("max_sagging", "max_hogging"):
        assert results[key] == pytest.approx(wanted[key], abs=1e-7)


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"a1": 16}, "changed their order"),
        ({"L": 13}, "changed their order"),
        ({"a1": 13}, "sides of the crown"),
        ({"x(D)": 2}, "section that is asked for"),
        ({"h": 13}, "bulges"),
    ],
)
def test_the_workbook_warns_of_a_change_that_it_cannot_follow(inputs, said):
    loads = [{"point": 60, "at": 4}, {"udl": 2, "from": 14}]
    problem = arch("circular", 3, 24, 5, *loads, find=[{"name": "D", "section": 8}])
    assert any(said in warning for warning in changed(problem, **inputs)[1])


@pytest.mark.parametrize("shape", ["parabolic", "circular"])
@pytest.mark.parametrize(("start", "stop"), [(0, 7), (10, 20)])
def test_a_load_that_varies_with_height_equals_many_narrow_uniform_ones(shape, start, stop):
    def solve(*loads):
        wind = {"direction": "right", "projected": True}
        find = [{"name": "D", "section": 4}, {"name": "E", "section": 16}]
        problem = arch(shape, 0, 20, 6, *(load | wind for load in loads), find=find)
        return flat(handtrace.solve(problem).results, "reactions", "found")

    x = np.linspace(start, stop, 71)
    y = Shape(arch(shape, 0, 20, 6)["arch"]).height(x)
    sizes = 9 - 7 * ((y[1:] + y[:-1]) / 2 - y[0]) / (y[-1] - y[0])
    strips = [{"udl": w, "from": a, "to": b} for w, a, b in zip(sizes, x, x[1:], strict=False)]
    found = solve({"varying": [9, 2], "from": start, "to": stop})
    assert found == pytest.approx(solve(*strips), abs=0.02)
