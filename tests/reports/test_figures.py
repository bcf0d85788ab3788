"""Figures say what the tables say, and can be read."""

import math
import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

import exporters
from exporters.convergence import convergence, figures_by_section
from exporters.plot import plot
from exporters.plot.graphs import floats
from exporters.plot.marks import Words
from handtrace.problem.source import load
from methods.drawing import sketch, truss_forces
from tests.support import FIXTURES, beam, example, trace_of
from tests.support.pynite import solve_with_pynite
from tests.support.structures import random_beam, random_frame, random_gable
from tracer.errors import HandtraceError
from tracer.figures import (
    Arrow,
    Arrows,
    Dimension,
    Drawing,
    Graph,
    Label,
    Line,
    Series,
    Symbol,
    Turn,
)
from tracer.trace import Trace

PROPPED = beam([8], "fixed roller", {"member": "AB", "udl": 10})


def figures(trace):
    return {figure.id: figure for its in figures_by_section(trace) for figure in its}


def drawn(problem, id, **options):
    return figures(trace_of(problem, "moment-distribution", **options))[id]


def of_kind(figure, kind):
    return [shape for shape in figure.shapes if isinstance(shape, kind)]


def values(figure):
    return {label.text: label.at for label in of_kind(figure, Label) if not label.strong}


def assert_legible(plate):
    boxes = [(mark.text, mark.bounds) for mark in plate.marks if isinstance(mark, Words)]
    for (one, a), (other, b) in combinations(boxes, 2):
        assert min(a[2] - b[0], b[2] - a[0], a[3] - b[1], b[3] - a[1]) < 0.01, (one, other)


def test_labels_all_find_room_and_do_not_collide(trace):
    assert "problem" in figures(trace)
    for figure in figures(trace).values():
        plate = plot(trace, figure)
        assert plate.left_out == 0, figure.id
        assert_legible(plate)


def test_the_sheet_is_grey_and_holds_every_figure(trace):
    text = exporters.as_text(trace, "svg")
    assert len(ElementTree.fromstring(text).findall("{*}g")) == len(figures(trace))
    for colour in set(re.findall(r'(?:fill|stroke)="([^"]*)"', text)):
        assert re.fullmatch(r"none|#(\w\w?)\1\1", colour)


def test_every_worked_case_of_a_structure_can_be_sketched():
    paths = [
        path
        for path in (FIXTURES / "cases").glob("*.toml")
        if path.stem.startswith(("beam", "frame", "truss", "grid", "deflection"))
    ]
    assert len(paths) > 50
    for path in paths:
        structure = load(path).problem.structure
        plate = plot(Trace(), sketch(structure))
        assert plate.left_out == 0, path.stem
        assert {joint.name for joint in structure.joints} <= {
            m.text for m in plate.marks if isinstance(m, Words)
        }
        assert_legible(plate)


def test_the_sketch_shows_supports_loads_and_distances():
    problem = beam(
        [4, 6, 2],
        "fixed roller pin free",
        {"member": "BA", "point": -40, "at": 1},
        {"member": "BC", "varying": [0, 12]},
        {"joint": "D", "moment": 5, "direction": "anticlockwise"},
        hinges=["B"],
    )
    figure = sketch(load(problem).problem.structure)
    glyphs = [(symbol.glyph, symbol.at[0]) for symbol in of_kind(figure, Symbol)]
    assert glyphs == [("fixed", 0), ("roller", 4), ("pin", 10), ("hinge", 4)]
    [arrow], [band], [turn] = (of_kind(figure, kind) for kind in (Arrow, Arrows, Turn))
    assert (arrow.at, arrow.direction, arrow.text) == ((3, 0), (0, 1), "40 kN")
    assert (band.start, band.end, band.sizes, band.text) == ((4, 0), (10, 0), (0, 1), "12 kN/m")
    assert (turn.clockwise, turn.text) == (False, "5 kN·m")
    assert [d.text for d in of_kind(figure, Dimension)] == ["3 m", "1 m", "4 m", "6 m", "2 m"]


def test_a_propped_cantilever_has_its_textbook_diagrams():
    # 5wL/8 and 3wL/8; wL²/8 at the wall, 9wL²/128 at 5L/8, and no moment at L/4.
    assert values(drawn(PROPPED, "shear")).keys() == {"50.00", "-30.00"}
    moments = values(drawn(PROPPED, "moment"))
    assert {text: at[0] for text, at in moments.items()} == {"-80.00": 0, "45.00": 5, "2.00 m": 2}
    assert moments["45.00"][1] < 0 < moments["-80.00"][1]
    other = values(drawn(PROPPED, "moment", moment_side="compression"))
    assert other["-80.00"][1] < 0 < other["45.00"][1]


def test_the_sign_of_end_moments_changes_no_diagram():
    for id in ("shear", "moment", "axial", "deflected"):
        one, other = (
            drawn(example("sway-portal"), id, sign=s) for s in ("clockwise", "anticlockwise")
        )
        for a, b in zip(of_kind(one, Line), of_kind(other, Line), strict=True):
            assert np.array(a.points) == pytest.approx(np.array(b.points))


def test_a_propped_cantilever_deflects_as_its_closed_form():
    [curve] = [
        line for line in of_kind(drawn(PROPPED, "deflected"), Line) if line.stroke == "heavy"
    ]
    x, y = np.array(curve.points).T
    exact = -(x**2) * (8 - x) * (24 - 2 * x)
    assert y / y.min() == pytest.approx(exact / exact.min(), abs=0.003)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("make", [random_beam, random_frame, random_gable])
def test_joints_are_drawn_moving_as_pynite_finds(make, seed):
    problem = make(seed) if make is random_gable else make(seed, awkward=True)
    lines = of_kind(drawn(problem, "deflected"), Line)
    found = solve_with_pynite(problem, "displacements")
    joints = {tuple(at): name for name, at in problem["joints"].items()}
    structure = load(problem).problem.structure
    members = [
        sorted(structure.joints[j].at[:2] for j in (m.start, m.end))
        for m in structure.members
        if not m.bar
    ]
    moved, wanted = [], []
    for ends, curve in zip(
        members, [line for line in lines if line.stroke == "heavy"], strict=True
    ):
        for at, point in zip(ends, (curve.points[0], curve.points[-1]), strict=True):
            moved += [point[0] - at[0], point[1] - at[1]]
            wanted += [found[f"displacements.{joints[at]}.{axis}"] for axis in "xy"]
    moved, wanted = np.array(moved), np.array(wanted)
    scale = moved @ wanted / (wanted @ wanted) if abs(wanted).max() > 1e-9 else 0
    assert scale >= 0
    assert moved == pytest.approx(scale * wanted, abs=0.01)


def test_axial_force_steps_at_a_load_along_a_column():
    problem = {
        "joints": {"A": [0, 0], "B": [0, 4]},
        "supports": {"A": "fixed"},
        "members": {"BA": {}},
        "loads": [{"member": "BA", "point": 30, "at": 1}, {"member": "AB", "udl": 2}],
    }
    [diagram] = [line for line in of_kind(drawn(problem, "axial"), Line) if line.fill]
    x, y = np.array(diagram.points[1:-1]).T
    clear = abs(y - 3) > 1e-6
    assert (38 * x / x[0])[clear] == pytest.approx((2 * (4 - y) + 30 * (y < 3))[clear])
    assert values(drawn(problem, "axial")).keys() == {"-38.00", "-32.00", "-2.00"}


def test_struts_ties_and_unloaded_bars_differ_without_colour():
    truss = {
        "structure": "truss",
        "joints": {"A": [0, 0], "B": [4, 0], "C": [2, 2]},
        "supports": {"A": "pin", "B": "roller"},
        "members": {"AB": {}, "BC": {}, "AC": {}},
    }
    figure = truss_forces(load(truss).problem.structure, [5.0, -7.071, 1e-12])
    assert [line.stroke for line in of_kind(figure, Line)] == ["normal", "heavy", "dashed"]
    assert list(values(figure)) == ["5.00 T", "7.07 C", "0"]


def test_convergence_plots_the_largest_entry_of_each_cycle():
    trace = trace_of(example("sway-portal"))
    held, sway = convergence(trace).series
    # Each balance is 4/7 of the one before, halved: the beam's share of its own carry-over.
    assert floats(trace, held.y)[:4] == pytest.approx(60 * 4 / 7 * (2 / 7) ** np.arange(4))
    assert list(sway.x) == list(range(1, 11))


def test_convergence_of_repeated_guesses_plots_their_changes():
    trace = trace_of(example("sway-portal"), "kani")
    [series] = convergence(trace).series
    changes = floats(trace, series.y)
    assert changes[-1] < 0.005 < 10 < changes[0]


@pytest.mark.parametrize(
    "figure",
    [
        Drawing("empty", "", []),
        Drawing("point", "", [Label((1, 1), "A"), Label((1, 1), "B"), Label((math.nan, 0), "C")]),
        Graph("flat", "", "x", "y", [Series("one", [1], [0]), Series("none", [], [])]),
        Graph(
            "zeros", "", "x", "y", [Series("", [1, 2, 3], [0, math.nan, 1e-20])], logarithmic=True
        ),
        Graph("long", "", "x", "y", [Series("", range(50_000), np.sin(np.arange(50_000)))]),
    ],
    ids=lambda figure: figure.id,
)
def test_degenerate_figures_stay_small(figure):
    plate = plot(Trace(), figure)
    assert 0 < plate.width < 500
    assert 0 < plate.height < 300
    assert sum(len(getattr(mark, "points", ())) for mark in plate.marks) < 2000
    assert_legible(plate)


def test_a_table_is_refused_as_svg():
    with pytest.raises(HandtraceError, match="Leave out --table"):
        exporters.as_text(trace_of(PROPPED), "svg", "distribution")


def test_a_moment_is_not_written_where_a_spread_load_stops():
    # Each reaction is 20, so M is 40 at the ends of the load and 60 in its middle.
    problem = beam([8], "pin roller", {"member": "AB", "udl": 10, "from": 2, "to": 6})
    assert [s.text for s in of_kind(drawn(problem, "moment"), Label) if not s.strong] == ["60.00"]


def test_a_support_that_sinks_stays_under_the_deflected_beam():
    sinks = {"joint": "B", "settlement": 0.01}
    figure = drawn(beam([4, 4], "pin roller roller", sinks, defaults={"EI": 1e4}), "deflected")
    span = next(line for line in of_kind(figure, Line) if line.stroke == "heavy")
    support = of_kind(figure, Symbol)[1]
    assert support.at[1] < 0
    assert support.at == pytest.approx(span.points[-1])


def test_the_sketch_gives_column_areas_and_the_place_of_a_load_on_a_slope():
    figure = drawn(example("cantilever-unequal-columns"), "problem")
    assert {"EI, 1.5A", "EI, 2A"} <= {label.text for label in of_kind(figure, Label)}
    problem = {
        "joints": {"A": [0, 0], "B": [4, 3]},
        "supports": {"A": "fixed", "B": "pin"},
        "members": {"AB": {}},
        "loads": [{"member": "BA", "udl": 5, "from": 1, "to": 3}],
    }
    [band] = of_kind(drawn(problem, "problem"), Arrows)
    assert band.text == "5 kN/m\n1 m to 3 m from B"
