"""Changed inputs, worked out by LibreOffice, against the changed problem solved afresh."""

import copy
import math
import re
import tomllib

import pytest

from exporters.workbook.layout import Layout
from tests.support import beam, example, trace_of
from tests.support.spreadsheets import place, recalculate
from tests.support.structures import random_beam, random_gable
from tracer.results import resolve, result_cells

ANSWERS = ("end_moments", "reactions", "axial", "found")


def loaded(name):
    return tomllib.loads(example(name).read_text(encoding="utf-8"))


def cell_at(trace, table, row, column):
    found = next(each for each in trace.tables() if each.id == table)
    return int(found.grid[found.labels.index(row), list(found.columns).index(column)])


def edits():
    """Each problem, its cells changed in the workbook, and the same change made in the file."""
    before = loaded("settlement-and-overhang")
    after = copy.deepcopy(before)
    after["beam"] |= {"spans": [5.5, 7, 4, 2], "I": ["I", "3I", "I", "I"]}
    after["loads"][0] |= {"point": 45, "at": 3}
    after["loads"][4]["settlement"] = 0.003
    yield before, after, {
        ("members", "A-B", "L"): 5.5, ("members", "B-C", "L"): 7, ("members", "D-E", "L"): 2,
        ("members", "B-C", "EI"): 54000, ("loads", "P1", "Size"): 45, ("loads", "P1", "At a"): 3,
        ("loads", "δ5", "Size"): 0.003,
    }  # fmt: skip
    before = loaded("gable-frame")
    after = copy.deepcopy(before)
    after["members"]["DE"] = {"I": "3I"}
    after["loads"][2]["udl"] = -7
    yield before, after, {("members", "D-E", "EI"): 3, ("loads", "w3", "Size"): -7}
    before = {
        "frame": {"bays": [6, 4], "storeys": [4, 3, 3, 3], "floor_udl": 20, "lateral": [9, 8, 7, 6]}
    }
    after = copy.deepcopy(before)
    after["frame"]["lateral"][1] = 30
    yield before, after, {("loads", "P10", "Size"): 30}
    for before in (random_beam(3, awkward=True), random_beam(5, awkward=True), random_gable(1)):
        after = copy.deepcopy(before)
        name = next(iter(after["members"]))
        after["members"][name]["EI"] = 7000
        yield before, after, {("members", name, "EI"): 7000}


def test_changed_inputs_give_the_answers_of_the_changed_problem(tmp_path):
    jobs, fresh = [], []
    for before, after, changes in edits():
        trace = trace_of(before, cycles=30, last_carry_over=True)
        jobs.append((trace, {cell_at(trace, *where): value for where, value in changes.items()}))
        fresh.append(resolve(trace_of(after, tolerance=1e-10)))
    for (trace, _), book, expected in zip(jobs, recalculate(jobs, tmp_path), fresh, strict=True):
        layout = Layout(trace)
        warning = book.worksheets[0]["A3"].value or ""
        assert re.fullmatch("(A point of contraflexure.*not affected by this. )?", warning)
        for path, cell in result_cells(trace.results):
            if trace.shown[cell] and (path[0] in ANSWERS or path[-1] == "value"):
                wanted = expected
                for key in path:
                    wanted = wanted[key]
                sheet, row, column = place(layout, cell)
                assert book[sheet].cell(row, column).value == pytest.approx(wanted, abs=1e-5), path


def test_the_workbook_warns_when_it_cannot_follow(tmp_path):
    symmetric = trace_of({"frame": {"bays": [6], "storeys": [4], "floor_udl": 20}})
    spans = trace_of(example("settlement-and-overhang"))
    jobs = [
        (symmetric, {cell_at(symmetric, "members", "A0-A1", "EI"): 4}),
        (spans, {cell_at(spans, "loads", "P1", "At a"): 9}),
        (spans, {cell_at(spans, "loads", "w2", "Size"): 9000}),
    ]
    for book, warning in zip(
        recalculate(jobs, tmp_path),
        ("frame sways", "off its member", "Too few cycles"),
        strict=True,
    ):
        assert all(warning in page["A3"].value for page in book.worksheets[:3])


def test_a_jump_that_no_longer_crosses_zero_is_no_point_of_contraflexure():
    trace = trace_of(
        beam([6], "pin roller", {"member": "AB", "moment": 12, "at": 2}, {"member": "AB", "udl": 0})
    )
    point = cell_at(trace, "span-moments", "A-B", "Contraflexure 1")
    assert trace.values[point] == 2
    assert math.isnan(trace.replay({cell_at(trace, "loads", "w2", "Size"): 20})[point])
