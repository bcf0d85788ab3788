"""What the trace promises for every method, tried on every shipped example."""

import io
import json

import numpy as np
import openpyxl
import pytest

import exporters
import handtrace
from exporters.workbook.layout import Layout
from methods.catalogue import METHODS
from tests.support import EXAMPLES, trace_of
from tests.support.spreadsheets import assert_shows, place, recalculate
from tracer.arithmetic import Kind
from tracer.explain import Explainer
from tracer.rules import Constant

BATCHES = 4
each_example = pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)


def test_every_method_has_an_example():
    assert {handtrace.solve(path).method for path in EXAMPLES} == set(METHODS)


@each_example
def test_frames_and_json_hold_the_same_tables(path):
    solution = handtrace.solve(path)
    answer = json.loads(solution.render("json"))
    assert solution.converged
    assert answer["results"] == solution.results != {}
    assert [table["id"] for table in answer["tables"]] == list(solution.tables)
    for table in answer["tables"]:
        frame = solution.tables[table["id"]]
        assert frame.index.is_unique
        assert frame.columns.is_unique
        filled = [
            [value if value == value else None for value in row]
            for row in frame.to_numpy(dtype=object).tolist()
        ]
        assert filled == [row["values"] for row in table["rows"]]


@each_example
def test_each_cell_spelled_out_gives_its_value(path):
    trace = trace_of(path)
    for cell in range(1, trace.size):
        spelled = trace.rule_of(cell).on(trace.values)
        if trace.roundings[trace.kinds[cell]] is None and not trace.arithmetic.exact:
            assert spelled == pytest.approx(trace.values[cell], rel=1e-9, abs=1e-7, nan_ok=True)
        assert all(leaf.ids < cell for leaf in trace.rule_of(cell).leaves())


@each_example
def test_every_entry_can_be_explained(path):
    trace = trace_of(path)
    explainer = Explainer(trace)
    for table in trace.tables():
        for row, column in [*zip(*table.grid.nonzero(), strict=True), *table.texts]:
            assert explainer.entry(table, row, column).name


@each_example
def test_text_fits_a_terminal(path):
    assert max(map(len, handtrace.solve(path).render().splitlines())) <= 100


@each_example
def test_workbook_stores_values_and_derives_by_formula(path):
    trace = trace_of(path)
    data, layout = exporters.as_file(trace, "workbook"), Layout(trace)
    assert_shows(openpyxl.load_workbook(io.BytesIO(data), data_only=True), trace, trace.values)
    formulas = openpyxl.load_workbook(io.BytesIO(data))
    for cell in np.flatnonzero(trace.shown).tolist():
        sheet, row, column = place(layout, cell)
        given = trace.kinds[cell] in (Kind.INPUT, Kind.FIXED)
        given |= isinstance(trace.rule_of(cell), Constant)
        assert (formulas[sheet].cell(row, column).data_type == "f") != given


# In a few batches, since starting LibreOffice takes longer than a workbook does.
@pytest.mark.parametrize("batch", range(BATCHES))
def test_libreoffice_follows_changed_inputs_with_and_without_rounding(batch, tmp_path):
    jobs = []
    for path in EXAMPLES[batch::BATCHES]:
        for trace in (trace_of(path), trace_of(path, decimals=2)):
            inputs = np.flatnonzero(trace.shown & (trace.kinds == Kind.INPUT)).tolist()
            assert inputs
            changes = {
                cell: float(trace.values[cell]) * (1.013 + cell % 5 / 997) for cell in inputs
            }
            jobs += [(trace, {}), (trace, changes)]
    for (trace, changes), book in zip(jobs, recalculate(jobs, tmp_path), strict=True):
        assert_shows(book, trace, trace.replay(changes))
