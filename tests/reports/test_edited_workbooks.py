"""A workbook with changed inputs is what a fresh solve gives, or else it says that it is not."""

import tomllib

import numpy as np
import pytest

import exporters
import handtrace
from tests.reports.excel import assert_excel_opens, assert_valid
from tests.support import EXAMPLES, FIXTURES, example, trace_of
from tests.support.edits import edits, entries, stale
from tests.support.spreadsheets import Recalculated
from tracer.arithmetic import Kind
from tracer.build import if_less, maximum
from tracer.entries import Polynomial, Term
from tracer.table import Heading
from tracer.tabulate import by_columns
from tracer.trace import Trace

each_example = pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)


@each_example
def test_an_edit_gives_a_fresh_solve_or_a_warning(path):
    source, cycles = tomllib.loads(path.read_text(encoding="utf-8")), trace_of(path).cycles
    first, edited = edits(source, factors=(1.013, 0.55), cycles=cycles or None)
    book, followed = Recalculated(first), 0
    book.edit({})
    assert book.warning == ""
    for name, changes, fresh in edited:
        book.edit(changes)
        if not book.warning:
            followed += 1
            assert list(stale(first, book.value, fresh)) == [], name
    # An envelope on a continuous beam keeps its loads where they were, and always says so.
    assert followed or (edited and path.stem == "moving-two-spans")


@each_example
def test_the_second_engine_rounds_as_we_do(path):
    trace = trace_of(path, decimals=2)
    book = Recalculated(trace)
    inputs = np.flatnonzero(trace.shown & (trace.kinds == Kind.INPUT)).tolist()
    changes = {cell: float(trace.values[cell]) * (1.013 + cell % 5 / 997) for cell in inputs}
    book.edit(changes)
    wanted, cells = trace.replay(changes), list(entries(trace).values())
    assert list(map(book.value, cells)) == pytest.approx(wanted[cells], 1e-7, 1e-9, nan_ok=True)


@each_example
def test_each_workbook_fits_the_schema(path):
    assert_valid(exporters.as_file(trace_of(path), "workbook"))


def test_an_arch_with_another_span_moves_its_crown_or_warns():
    arch = {"arch": {"shape": "parabolic", "span": 20, "rise": 4, "hinges": 2}}
    trace = trace_of(arch | {"loads": [{"udl": 10, "to": 10}]})
    cells, book = entries(trace), Recalculated(trace)
    book.edit({cells["arch", "Span, L", "Value"]: 24})
    assert "station" in book.warning
    book.edit({cells["arch", "Span, L", "Value"]: 24, cells["loads", "w1", "To c"]: 12})
    assert (book.warning, book.value(cells["stations", "Crown", "x"])) == ("", 12)


def test_a_small_correction_factor_keeps_its_figures_in_the_workbook():
    trace = trace_of(FIXTURES / "cases" / "input-spring-rounded-in-mm.toml", decimals=1)
    cells, book = entries(trace), Recalculated(trace)
    book.edit({cells["loads", "w1", "Size"]: 1.234})
    assert abs(book.value(cells["correction-factors", "Sway 1", "c"])) == 4.32e-5


def test_a_long_envelope_keeps_to_excels_limits():
    assert_excel_opens(exporters.as_file(trace_of(FIXTURES / "viaduct-envelope.toml"), "workbook"))


def test_any_rule_keeps_to_excels_limits():
    trace = Trace()
    trace.section("Long", sheet="Problem")
    x = trace.input(list(range(1, 41)), "x")
    wide = maximum(*(maximum(*(a * b + a / b for b in x)) - a for a in x))
    deep = x[0]
    for step in range(70):
        deep = if_less(x[1], -step, x[2], deep) + 1
    cells = [trace.put(rule, "y") for rule in (wide, deep)]
    terms = Polynomial([Term(c, ((f"X{n}", 1),), over=3) for n, c in enumerate(x)])
    columns = [("x", "", x), ("y", "", cells), ("sum", "", [terms])]
    by_columns(trace, Heading("long", "Long"), [str(n) for n in range(40)], columns)
    trace.finish()
    assert_excel_opens(exporters.as_file(trace, "workbook"))
    book = Recalculated(trace)
    book.edit({x[39].ids: 50})
    assert [book.value(cell.ids) for cell in cells] == [2451, 71]
    placed = book.layout.sheets[0].tables[0]
    text = book.book.get_value("Problem", placed.body_row + 1, placed.columns[2] + 1)
    assert text.endswith("+ 150X39/3")


@pytest.mark.parametrize("name", ["sway-portal", "kani-beam", "unit-load-truss", "arch-tied"])
def test_every_kind_of_workbook_fits_the_schema(name, tmp_path):
    problem = example(name)
    handtrace.solve(problem).save(tmp_path / "answer.xlsx")
    handtrace.worksheet(
        problem, tmp_path / "blank.xlsx", key=tmp_path / "key.xlsx", self_check=True
    )
    handed_in = [tmp_path / "key.xlsx", tmp_path / "answer.xlsx"]
    handtrace.grade(problem, handed_in, output=tmp_path / "marks.xlsx", marked=tmp_path / "copies")
    files = sorted(tmp_path.rglob("*.xlsx"))
    assert len(files) == 6
    for path in files:
        assert_valid(path.read_bytes())
