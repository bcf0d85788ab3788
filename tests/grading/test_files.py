"""Tables as students lay them out and save them, and files that cannot be used."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

import handtrace
from handtrace.grading.numbers import as_numbers, read_number
from handtrace.sheets import read_sheets
from tests.grading.papers import PROBLEM, blamed, marked, rows_of, saved
from tests.support import beam
from tests.support.spreadsheets import convert

ROWS = rows_of("sign-not-reversed")
SCORE = 94.17  # a slip costs 2.5, and two of the six answers are wrong


def each_number(change):
    return ROWS[:2] + [[row[0], *(cell and change(cell) for cell in row[1:])] for row in ROWS[2:]]


def relabelled(*labels):
    return ROWS[:2] + [[label, *row[1:]] for label, row in zip(labels, ROWS[2:], strict=True)]


def headed(form):
    return [ROWS[0], ["", *(form.format(*end) for end in ROWS[1][1:])], *ROWS[2:]]


LAYOUTS = {
    "title and margin": ([["Assignment 2"], [], *(["", "", *row] for row in ROWS)], "E7"),
    "our own title": ([["Moment distribution"], *ROWS], "C6"),
    "columns reversed": ([[row[0], *row[:0:-1]] for row in ROWS], "F5"),
    "turned": (list(zip(*ROWS, strict=True)), "E3"),
    "spaced": ([line for row in ROWS for line in (row, [])], "C9"),
    "stiffness rows": ([*ROWS[:2], ["K", "", "0.67", "0.5", "0.5", "0.8", ""], *ROWS[2:]], "C6"),
    "notes below": ([*ROWS, [], ["Checked by", "me", "12"], ["Reaction", "46.0"]], "C5"),
    "M_AB": (headed("M_{}{}"), "C5"),
    "Mab with a unit": (headed("m{}{} (kNm)"), "C5"),
    "A–B": (headed("{} – {}"), "C5"),
    "short labels": (relabelled("D.F.", "F.E.M.", *["Dist.", "C.O."] * 3, "Bal", "Total"), "C5"),
    "long labels": (
        relabelled(
            "Distribution factors",
            "Fixed-end moments (kNm)",
            *["1st distribution", "Carry over"] * 3,
            "BALANCING",
            "Σ",
        ),
        "C5",
    ),
    "French": (
        relabelled("Répartition", "MEP", *["Équilibre", "Report"] * 3, "Équilibre", "Somme"),
        "C5",
    ),
    "side working": ([*ROWS[:4], ["Net at joint", "", "-73.33", "", "108.33"], *ROWS[4:]], "C6"),
    "no labels": (relabelled(*[""] * 10), "C5"),
    "numbered": (relabelled("DF", "FEM", "1", "", "2", "", "3", "", "4", "Final"), "C5"),
    "dashes": ([[cell or "–" for cell in row] for row in ROWS], "C5"),
    "zeros": (ROWS[:2] + [[cell or "0" for cell in row] for row in ROWS[2:]], "C5"),
    "decimal commas": (each_number(lambda cell: cell.replace(".", ",")), "C5"),
    "signs": (each_number(lambda cell: f" +{cell} ".replace("+-", "−")), "C5"),
    "brackets": (each_number(lambda cell: re.sub("-(.*)", r"(\1)", cell)), "C5"),
    "fractions": ([*ROWS[:2], ["DF", "0", "4/7", "3/7", "5/13", "8/13", "0"], *ROWS[3:]], "C5"),
}


@pytest.mark.parametrize(("rows", "cell"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(rows, cell, tmp_path):
    one = marked(rows, tmp_path)
    assert (blamed(one), one.score, one.carried, one.review) == ([cell], SCORE, 3, []), str(one)


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_delimiters_and_encodings(delimiter, encoding, tmp_path):
    rows = [["Élève: Zoë, année 2"], *each_number(lambda cell: cell.replace(".", ","))]
    [one] = handtrace.grade(PROBLEM, saved(rows, tmp_path / "a.txt", delimiter, encoding))
    assert (blamed(one), one.score) == (["C6"], SCORE)


@pytest.mark.parametrize(
    ("text", "mark", "number", "decimals"),
    [
        ("1,234", ".", 1234, 0),
        ("1,234", ",", 1.234, 3),
        ("1.234,50", "", 1234.5, 2),
        ("1 234.5 kN·m", "", 1234.5, 1),
        ("−1 1/2", "", -1.5, 15),
        ("57.1%", "", 0.571, 3),
        ("2.5×10⁻³", "", 0.0025, 4),
        ("40.5 (C)", "", -40.5, 1),
        ("92.0/EI", "", 92, 1),
    ],
)
def test_numbers(text, mark, number, decimals):
    assert read_number(text, mark) == (pytest.approx(number), decimals)


def workbook(path, rows=ROWS):
    book = openpyxl.Workbook()
    book.active.append(["My notes"])
    page = book.create_sheet("Q1")
    for row in as_numbers(rows):
        page.append([None if cell == "" else cell for cell in row])
    book.save(path)
    return path


def test_workbooks_of_each_kind(tmp_path):
    old = xlwt.Workbook()
    page = old.add_sheet("Q1")
    for row, line in enumerate(as_numbers(ROWS)):
        for column, cell in enumerate(line):
            page.write(row, column, cell)
    old.save(tmp_path / "a.xls")
    misnamed = workbook(tmp_path / "b.xlsx").rename(tmp_path / "b.csv")
    files = [
        tmp_path / "a.xls",
        misnamed,
        *convert([workbook(tmp_path / "c.xlsx")], tmp_path, "ods"),
    ]
    for one in handtrace.grade(PROBLEM, files):
        assert (blamed(one), one.slips[0]["sheet"], one.score) == (["C5"], "Q1", SCORE)


def test_formulas_without_values_get_a_message(tmp_path):
    rows = [*ROWS[:-1], ["Final", *(f"=SUM({c}4:{c}11)" for c in "BCDEFG")]]
    with xlsxwriter.Workbook(tmp_path / "zeros.xlsx") as book:
        page = book.add_worksheet()
        for number, row in enumerate(as_numbers(rows)):
            page.write_row(number, 0, row)
    for one in handtrace.grade(
        PROBLEM, [workbook(tmp_path / "a.xlsx", rows), tmp_path / "zeros.xlsx"]
    ):
        assert one.score is None
        assert re.match("Cell B12 .* no stored value", one.error)


def test_error_and_date_cells_are_unreadable(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", rows_of("clean")))
    book["Q1"]["C3"], book["Q1"]["D5"] = datetime.datetime(2020, 4, 7, 9), "#DIV/0!"
    book.save(path)
    date, error = handtrace.grade(PROBLEM, path)[0].to_dict()["unreadable"]
    assert "date" in date["diagnosis"]
    assert (error["cell"], error["given"]) == ("D5", "#DIV/0!")
    book["Q1"]["D5"] = "=1/0"
    book.save(path)
    for kind in ("ods", "xls"):
        assert (
            read_sheets(convert([path], tmp_path, kind)[0].read_bytes())[1].rows[4][3] == "#DIV/0!"
        )


def test_table_that_is_not_there_gets_a_message(tmp_path):
    assert "A-B, B-A, B-C" in marked([["Name", "Mark"], ["Ada", "3"]], tmp_path).error
    assert "No table" in marked(ROWS[:2], tmp_path).error
    assert "another method" in marked(ROWS, tmp_path, PROBLEM, "stiffness").review[0]


def test_title_in_any_code_page(tmp_path):
    path = saved([["Задача 2"], *ROWS], tmp_path / "a.csv", encoding="cp1251")
    assert blamed(handtrace.grade(PROBLEM, path)[0]) == ["C6"]


def test_missing_column_is_mentioned(tmp_path):
    assert "Final (D-C)" in str(marked([row[:-1] for row in ROWS], tmp_path))


def test_a_false_start_costs_nothing(tmp_path):
    one = marked([*ROWS[:6], [], *rows_of("clean")], tmp_path)
    assert (one.percent, one.review) == (100, [])


def test_long_joint_names(tmp_path):
    problem = beam([4] * 28, ["fixed"] + ["roller"] * 28, {"member": "Z-AA", "udl": 12})
    frame = handtrace.solve(problem, cycles=3, decimals=2).tables["distribution"]
    assert handtrace.grade(problem, frame)[0].percent == 100


def zipped(**parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return data.getvalue()


def far_cell():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(data)
    return data.getvalue()


REPEATED = (
    '<table:table><table:table-row table:number-rows-repeated="1000000">'
    '<table:table-cell office:value="1" table:number-columns-repeated="16000"/>'
)
REFUSED = {
    "far cell": (far_cell, "2,000,000 cells"),
    "repeated cells": (lambda: zipped(**{"content.xml": REPEATED}), "2,000,000 cells"),
    "swollen": (lambda: zipped(**{"xl/workbook.xml": " " * 61_000_000}), "60 MB"),
    "ragged": (lambda: b"," * 5000 + b"\n" * 5000 + b"a", "2,000,000 cells"),
    "cut short": (lambda: far_cell()[:2000], "damaged"),
    "not a workbook": (lambda: zipped(**{"notes/a.xml": "<a/>"}), "not a spreadsheet"),
    "broken xls": (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
    "locked": (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    "scan": (lambda: b"%PDF-1.7", "PDF"),
    "empty": (lambda: b"", "empty"),
}


@pytest.mark.parametrize(("make", "words"), REFUSED.values(), ids=REFUSED)
def test_refusals(make, words):
    with pytest.raises(handtrace.HandtraceError, match=words):
        read_sheets(make())
