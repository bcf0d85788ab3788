"""The workbook's sketch, charts and printing."""

import io
import re
import subprocess
import zipfile

import numpy as np
import openpyxl
import pytest

import exporters
import handtrace
from exporters.plot import png
from exporters.workbook.answer import write_answer
from exporters.workbook.layout import Layout
from tests.reports.excel import assert_excel_opens
from tests.support import EXAMPLES, beam, example, program, trace_of
from tests.support.spreadsheets import convert, recalculate
from tracer.arithmetic import Kind
from tracer.rules import Cells

PROPPED = beam([8], "fixed roller", {"member": "AB", "udl": 10})


def opened(trace, **options):
    return openpyxl.load_workbook(io.BytesIO(exporters.as_file(trace, "workbook")), **options)


def printed_text(pdf):
    command = [program("pdftotext"), "-layout", pdf, "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode()


def columns(page):
    """The sheet of chart data, as each series' name and points."""
    lines = list(page.iter_cols(min_row=3, values_only=True))
    return {
        y[0]: [(a, b) for a, b in zip(x[1:], y[1:], strict=True) if a is not None]
        for x, y in zip(lines[::2], lines[1::2], strict=True)
    }


def test_a_worksheet_has_the_sketch_and_nothing_that_gives_answers_away(trace):
    book = write_answer(trace, live=False)
    names = zipfile.ZipFile(io.BytesIO(book.close())).namelist()
    assert [name for name in names if "media" in name or "chart" in name] == ["xl/media/image1.png"]
    sheet = book.layout.sheets[0]
    taken = {p.row for p in sheet.paragraphs} | {placed.caption_row for placed in sheet.tables}
    assert not taken & set(range(sheet.sketch.row, sheet.sketch.row + sheet.sketch.rows))


def test_excel_would_open_every_example(trace):
    assert_excel_opens(exporters.as_file(trace, "workbook"))


@pytest.mark.parametrize("title", ["<r>a & b</r>", 'a\x01"b"!A1', "_x0041_ {=1}", "😀" * 300])
def test_excel_would_open_any_title(title):
    assert_excel_opens(exporters.as_file(trace_of(PROPPED | {"title": title}), "workbook"))


def test_excel_would_open_odd_names_and_a_worksheet(awkward, tmp_path):
    assert_excel_opens(exporters.as_file(awkward, "workbook"))
    blank, key = tmp_path / "blank.xlsx", tmp_path / "key.xlsx"
    handtrace.worksheet(example("unit-load-frame"), blank, key=key, self_check=True)
    assert_excel_opens(blank.read_bytes())
    assert_excel_opens(key.read_bytes())


def given(trace, name):
    inputs = (trace.kinds == Kind.INPUT).nonzero()[0].tolist()
    return next(cell for cell in inputs if trace.step_of(cell).name(cell) == name)


def test_pictures_warn_once_an_input_changes_and_no_guard_is_dropped(tmp_path):
    trace = trace_of(example("sway-portal"))
    load = given(trace, "w1")
    for message in range(12):
        for limit in range(300, 0, -1):
            trace.guard(lambda limit=limit: Cells(load) - (20 + limit), f"Too heavy {message}.")
    assert_excel_opens(exporters.as_file(trace, "workbook"))
    same, changed = recalculate([(trace, {}), (trace, {load: 21.5})], tmp_path)
    assert len(same["Figures"]._images) == 5
    assert not same["Figures"]["A3"].value
    assert not same["Problem"]["A3"].value
    assert "no longer match" in changed["Figures"]["A3"].value
    assert changed["Problem"]["A3"].value.count("Too heavy") == 12


def test_a_wide_sheet_prints_every_column_and_no_stump_of_a_title(tmp_path):
    path, trace = tmp_path / "wide.xlsx", trace_of(example("cantilever-unequal-columns"))
    path.write_bytes(exporters.as_file(trace, "workbook"))
    [pdf] = convert([path], tmp_path / "printed", "pdf")
    text = printed_text(pdf)
    assert text.count("Cantilever method: un") == text.count(trace.title)
    assert len(re.findall(r"^\W*Member .* C3-B3\b", text, re.M)) == 2


def test_the_sketch_needs_no_system_font(awkward, monkeypatch):
    monkeypatch.setattr(png, "_FONTS", [("no-such-font.ttf",) * 2])
    png._font.cache_clear()
    try:
        assert len(opened(awkward)["Problem"]._images) == 1
    finally:
        png._font.cache_clear()


def test_charts_follow_a_changed_span_and_load(tmp_path):
    trace, portal = trace_of(PROPPED), trace_of(example("sway-portal"))

    jobs = [
        (trace, {given(trace, "L(A-B)"): 12, given(trace, "w1"): 4}),
        (portal, {given(portal, "w1"): 35}),
    ]
    assert len(opened(trace)["Charts"]._charts) == 2
    diagrams, cycles = (columns(book["Chart data"]) for book in recalculate(jobs, tmp_path))
    # V = 5wL/8 - wx and M = -wL²/8 + 5wLx/8 - wx²/2.
    assert np.allclose(diagrams["Shear force (kN)"], [(0, 0), (0, 30), (12, -18), (12, 0)])
    x, moments = zip(*diagrams["Bending moment (kN·m)"][1:], strict=True)
    assert moments == pytest.approx([-72 + 30 * x - 2 * x * x for x in x], abs=1e-9)
    assert max(x) == 12
    assert cycles["Moment distribution, sway prevented"][0] == pytest.approx((1, 105 * 4 / 7))


def test_charts_are_stored_with_their_values_and_convergence_is_logarithmic():
    trace = trace_of(example("continuous-beam"))
    stored = columns(opened(trace, data_only=True)["Chart data"])
    assert all(len(points) > 3 and any(y for _, y in points) for points in stored.values())
    assert [chart.y_axis.scaling.logBase for chart in opened(trace)["Charts"]._charts] == [
        10,
        None,
        None,
    ]


def test_a_column_has_one_number_of_decimals():
    trace = trace_of(example("sway-portal"))
    placed = next(p for s in Layout(trace).sheets for p in s.tables if p.table.id == "factors")
    page, column = opened(trace)["Factors"], placed.columns[placed.table.columns.index("k")]
    assert {page.cell(placed.body_row + n, column + 1).number_format for n in range(1, 5)} == {
        "0.0000_)"
    }


def test_the_title_stays_text(awkward):
    book = opened(awkward)
    assert {book[name]["A1"].value for name in ("Problem", "Charts")} == {awkward.title}


def test_fractions_fit_their_columns(tmp_path):
    path = tmp_path / "exact.xlsx"
    path.write_bytes(
        exporters.as_file(trace_of(example("sway-portal"), exact=True, cycles=4), "workbook")
    )
    [pdf] = convert([path], tmp_path / "printed", "pdf")
    text = printed_text(pdf)
    assert "180/7" in text
    assert "###" not in text


def test_printed_pages_cut_no_short_table_and_hide_no_number(traced, tmp_path):
    paths = [tmp_path / f"{path.stem}.xlsx" for path in EXAMPLES]
    for source, path in zip(EXAMPLES, paths, strict=True):
        path.write_bytes(exporters.as_file(traced(source), "workbook"))
    for source, path, pdf in zip(
        EXAMPLES, paths, convert(paths, tmp_path / "printed", "pdf"), strict=True
    ):
        text = printed_text(pdf)
        assert "###" not in text, source.stem
        book = openpyxl.load_workbook(path)
        for sheet in Layout(traced(source)).sheets:
            page = book[sheet.name]
            breaks = [its.id for its in page.row_breaks.brk]
            for placed in sheet.tables:
                rows = range(placed.caption_row + 1, placed.body_row + len(placed.table.rows))
                assert len(rows) > 22 or not set(rows) & set(breaks), (source.stem, placed.table.id)
            # LibreOffice adds no break of its own, so ours are where the pages end.
            printed = len(re.findall(rf"^\W*{re.escape(sheet.name)} +Page \d+ of", text, re.M))
            most = (len(breaks) + 1) * (len(page.col_breaks.brk) + 1)
            assert printed <= most, (source.stem, sheet.name)
