"""The live workbook and Kani's diagram."""

import io

import numpy as np
import openpyxl
import pytest

import exporters
import handtrace
from tests.kani.structures import ODDITIES, building, odd_frame
from tests.support import example, trace_of
from tests.support.spreadsheets import assert_shows, recalculate
from tests.support.structures import random_beam
from tracer.figures import Box
from tracer.rules import Cells
from tracer.tabulate import find_table


def load_cell(trace, name):
    table = find_table(trace, "loads")
    return int(table.grid[table.labels.index(name), table.columns.index("Size")])


def test_the_diagram_has_a_double_box_with_the_contributions_under_each_end():
    solution = handtrace.solve(example("kani-beam"), cycles=3)
    book = openpyxl.load_workbook(
        io.BytesIO(exporters.as_file(solution._trace, "workbook")), data_only=True
    )
    page, table = book["Kani diagram"], solution.tables["iteration"]
    places = {cell.value: cell for line in page.iter_rows() for cell in line}
    listed = [places["B-C"].offset(n).value for n in range(1, 5)]
    rows = ["FEM", "Rotation 1", "Rotation 2", "Rotation 3"]
    assert listed == pytest.approx(table.loc[rows, "B-C"].tolist())
    centre = places["B"].offset(1, 1)
    assert centre.border.top.style == "double"
    assert centre.value == pytest.approx(table.loc["Restraint moment", "B-A"])
    assert centre.offset(0, 1).value == pytest.approx(table.loc["Rotation factor", "B-C"])


PROBLEMS = {
    **{oddity: odd_frame(oddity, 2) for oddity in ODDITIES},
    **{f"beam-{seed}": random_beam(seed, awkward=True) for seed in range(10)},
}


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_nothing_on_the_diagram_is_written_over(problem):
    trace = trace_of(problem, "kani", cycles=3)
    table, board = find_table(trace, "iteration"), trace.boards[0]()
    drawn = {entry.ids for entry in board.entries.values() if isinstance(entry, Cells)}
    assert min(min(place) for place in board.entries) >= 0
    for line, cells in zip(table.rows, table.grid.tolist(), strict=True):
        for name, cell in zip(table.columns, cells, strict=True):
            other = "-".join(name.split("-")[::-1])
            if line.label.startswith("Displacement") and cell:
                assert {cell, cells[table.columns.index(other)]} & drawn
            elif cell:
                assert cell in drawn, (line.label, name)


def test_the_figure_has_a_double_box_at_each_joint_that_turns():
    trace = trace_of(example("kani-unequal-legs"))
    (figure,) = (f for s in trace.sections for f in s.figures() if f.id == "joint-boxes")
    boxes = [shape.text for shape in figure.shapes if isinstance(shape, Box) and shape.inner]
    assert boxes == ["B\n-65.00", "C\n56.00"]


def test_changed_loads_give_the_moments_of_the_changed_problem():
    for oddity in ODDITIES:
        problem = odd_frame(oddity, 3)
        trace = trace_of(problem, "kani", cycles=5)
        sizes = find_table(trace, "loads").grid[:, 2].tolist()
        changes = {}
        for number, (load, cell) in enumerate(zip(problem["loads"], sizes, strict=True)):
            key = next(key for key in ("udl", "force", "misfit", "settlement") if key in load)
            changes[cell] = load[key] = load[key] * (1 + number % 3)
        final = find_table(trace, "final-moments").grid[-1]
        again = handtrace.solve(problem, "kani", cycles=5).tables["final-moments"].loc["Final"]
        assert np.allclose(trace.replay(changes)[final], again), oddity


def test_libreoffice_follows_a_load_and_warns_when_the_cycles_run_short(tmp_path):
    sprung = trace_of(odd_frame("brace", 1), "kani", cycles=3, decimals=2, sign="anticlockwise")
    portal = trace_of(building(1, 1), "kani")
    wind = load_cell(portal, "P2")
    jobs = [(sprung, {load_cell(sprung, "λ1"): 0.005}), (portal, {wind: 12}), (portal, {wind: 9e5})]
    books = recalculate(jobs, tmp_path)
    for (trace, changes), book in zip(jobs, books, strict=True):
        assert_shows(book, trace, trace.replay(changes))
    assert not books[1]["Iteration"]["A3"].value
    assert "Too few cycles" in books[2]["Iteration"]["A3"].value
    assert 16 in [cell.value for cell in books[1]["Kani diagram"]["A"]]  # 12 × 4/3
