"""A frame's workbook follows its joints, or says that the frame has become another kind."""

import copy
import random
import tomllib

import pytest

from handtrace import HandtraceError
from methods.catalogue import METHODS
from tests.support import FIXTURES, trace_of
from tests.support.edits import entries
from tests.support.spreadsheets import Recalculated
from tracer.arithmetic import Kind

FRAMES = ["sway-portal", "gable-frame", "unit-load-frame", "kani-unequal-legs"]


def source_of(name):
    path = FIXTURES / "examples" / f"{name}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))


def answers(trace, value):
    results = {key: part() if callable(part) else part for key, part in trace.results.items()}
    cells = {**results.get("end_moments", {}), **results.get("found", {})}
    for joint, parts in results["reactions"].items():
        cells |= {f"{joint}.{axis}": cell for axis, cell in parts.items()}
    return {name: value(cell.ids) for name, cell in cells.items() if trace.shown[cell.ids]}


def moved(source, cells, book):
    """The problem with its joints where the workbook now has them."""
    source = copy.deepcopy(source)
    source["joints"] = {
        j: [book.value(cells["joints", j, a]) for a in "xy"] for j in source["joints"]
    }
    return source


@pytest.mark.parametrize("name", FRAMES)
def test_moving_joints_gives_a_fresh_solve_or_a_warning(name):
    source, rng, followed = source_of(name), random.Random(name), 0
    for method in sorted(set(METHODS) - {"compare"}):
        try:
            cycles = trace_of(source, method).cycles
        except HandtraceError:
            continue
        if (
            "reactions"
            not in (trace := trace_of(source, method, cycles=2 * cycles or None)).results
        ):
            continue
        cells, book = entries(trace), Recalculated(trace)
        inputs = {
            p: c for p, c in cells.items() if p[0] == "joints" and trace.kinds[c] == Kind.INPUT
        }
        one = rng.choice(list(inputs.values()))
        edits = [{c: 1.07 * trace.values[c] for p, c in inputs.items() if p[2] == a} for a in "xy"]
        for changes in (*edits, {one: trace.values[one] + 0.137}):
            book.edit({cell: float(trace.values[cell]) for cell in inputs.values()} | changes)
            if not book.warning:
                followed += 1
                fresh = trace_of(moved(source, cells, book), method, cycles=2 * cycles or None)
                wanted = answers(fresh, lambda cell, fresh=fresh: fresh.values[cell])
                got = answers(trace, book.value)
                assert got == pytest.approx(wanted, rel=1e-5, abs=1e-5), method
    assert followed >= 8


PORTAL = {
    "joints": {"A": [0, 0], "B": [0, 4], "C": [6, 4], "D": [6, 0]},
    "members": ["AB", "BC", "CD"],
    "supports": {"A": "fixed", "D": "fixed"},
    "loads": [{"joint": "B", "force": [10, 0]}],
}


@pytest.mark.parametrize("method", ["moment-distribution", "kani", "slope-deflection"])
def test_one_cell_changes_a_portals_span_and_one_its_height(method):
    trace = trace_of(PORTAL, method, cycles=30 if method != "slope-deflection" else None)
    cells, book = entries(trace), Recalculated(trace)
    h, L = 5, 7.5
    book.edit({cells["joints", "B", "y"]: h, cells["joints", "C", "x"]: L})
    # Kleinlogel's fixed portal under a side load at the beam.
    k = h / L
    foot = -10 * h / 2 * (3 * k + 1) / (6 * k + 1)
    assert book.warning == ""
    assert book.value(cells["members", "C-D", "L"]) == h
    assert book.value(cells["final-moments", "Final", "A-B"]) == pytest.approx(foot)


@pytest.mark.parametrize(("joint", "axis", "place"), [("D", "x", 7), ("C", "x", -2), ("B", "y", 0)])
def test_a_leaning_or_reversed_member_is_warned_of(joint, axis, place):
    trace = trace_of(PORTAL, "stiffness")
    book = Recalculated(trace)
    book.edit({entries(trace)["joints", joint, axis]: place})
    assert "sways" in book.warning
