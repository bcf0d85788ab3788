"""Worksheets, keys and variants."""

import json
import re
import zipfile

import openpyxl
import pytest

import handtrace
from handtrace.sheets import read_sheets
from handtrace.students.roster import read_roster
from handtrace.worksheets.record import read_records
from tests.grading.papers import PROBLEM, blamed, lost, saved
from tests.support import FIXTURES, beam, example, run
from tests.support.spreadsheets import convert

CLASS = example("class-beam")
ROSTER = [["Name", "ID"], ["Ada King", "1204"], ["Zoë O'Neil", "0077"], ["=1+1", "9"]]


def pair(folder, problem=PROBLEM, **options):
    return handtrace.worksheet(problem, folder / "blank.xlsx", key=folder / "key.xlsx", **options)


def row_of(page, label):
    return next(row for row in page.iter_rows() if row[0].value == label)


def record_of(path):
    return read_records(read_sheets(path.read_bytes()))[0]


def test_commands(tmp_path):
    options = "--cycles", "4", "--decimals", "2"
    made = run("worksheet", PROBLEM, "-o", "b.xlsx", "--key", "k.xlsx", *options, cwd=tmp_path)
    assert made.returncode == 0
    book = openpyxl.load_workbook(tmp_path / "k.xlsx")
    cell = row_of(book["Distribution"], "Balance 2")[2]
    assert cell.value == 11.91
    cell.value += 1
    book.save(tmp_path / "s.xlsx")
    done = run("grade", PROBLEM, "k.xlsx", "b.xlsx", "s.xlsx", "--format", "json", cwd=tmp_path)
    key, blank, slipped = json.loads(done.stdout)
    assert (key["score"], blank["score"], blank["out_of"]) == (key["out_of"], 0, key["out_of"])
    assert [slip["cell"] for slip in slipped["slips"]] == [cell.coordinate]
    assert slipped["score"] == key["score"] - 2.5


@pytest.mark.parametrize("ending", ["xlsx", "html", "tex"])
def test_blank_holds_no_answers(ending, tmp_path):
    def text(path):
        if ending != "xlsx":
            return re.sub(
                r"<svg.*?</svg>|\\begin{tikzpicture}.*?\\end{tikzpicture}",
                "",
                path.read_text(encoding="utf-8"),
                flags=re.DOTALL,
            )
        with zipfile.ZipFile(path) as archive:
            parts = (archive.read(name) for name in archive.namelist() if "sheet" in name)
            return b"".join([*parts, archive.read("xl/sharedStrings.xml")]).decode()

    files = (tmp_path / f"{name}.{ending}" for name in ("blank", "key"))
    blank, key = map(text, handtrace.worksheet(PROBLEM, next(files), key=next(files)))
    assert "<f>" not in blank
    for number in ("133.3", "0.571", "41.9", "116.1"):
        assert number in key
        assert number not in blank


def test_question_paper_as_pdf(tmp_path):
    pytest.importorskip("typst")
    [paper] = handtrace.worksheet(PROBLEM, tmp_path / "paper.pdf")
    assert paper.read_bytes().startswith(b"%PDF")


def test_what_is_given_is_filled_in_and_not_marked(tmp_path):
    for given, rows in (("nothing", 0), ("factors", 1), ("first-cycle", 4)):
        blank, key = pair(tmp_path, given=given, cycles=3)
        page = openpyxl.load_workbook(blank)["Distribution"]
        labels = ("DF", "FEM", "Balance 1", "Carry-over 1", "Balance 2")
        assert sum(row_of(page, label)[3].value is not None for label in labels) == rows
        full, empty = handtrace.grade(PROBLEM, [key, blank])
        assert (full.percent, empty.percent) == (100, 0)
        assert ("Distribution factors" in str(full)) == (given == "nothing")
    with pytest.raises(handtrace.HandtraceError, match='Did you mean "factors"'):
        pair(tmp_path, given="factor")


def test_student_may_stop_early_unless_the_cycles_are_fixed(tmp_path):
    table = handtrace.solve(PROBLEM, cycles=4, decimals=2).tables["distribution"].fillna(0)
    for options, short in (({}, False), ({"cycles": 5}, True)):
        book = openpyxl.load_workbook(pair(tmp_path, **options)[0])
        for label, values in table.iterrows():
            for cell, value in zip(row_of(book["Distribution"], label)[1:], values, strict=False):
                cell.value = value or None
        book.save(tmp_path / "a.xlsx")
        [one] = handtrace.grade(PROBLEM, tmp_path / "a.xlsx")
        assert (blamed(one), "Distribution" in lost(one)) == ([], short)


def test_rows_added_formulas_typed_and_saved_by_libreoffice(tmp_path):
    longer = handtrace.solve(PROBLEM, cycles=5, decimals=2).tables["distribution"].fillna(0)
    book = openpyxl.load_workbook(pair(tmp_path, cycles=4, decimals=2)[0])
    page = book["Distribution"]
    first, last = (row_of(page, label)[0].row for label in ("FEM", "Final"))
    page.insert_rows(last, 2)
    for row, label in enumerate(longer.index[:-1], first - 1):
        for column, value in enumerate(
            [("C.O.", "Dist.")[row - last] if row >= last else label, *longer.loc[label]], 1
        ):
            page.cell(row, column).value = value or None
    for c in "BCDEFG":
        page[f"{c}{last + 2}"] = f"=SUM({c}{first}:{c}{last + 1})"
    book.save(tmp_path / "a.xlsx")
    assert "no stored value" in handtrace.grade(PROBLEM, tmp_path / "a.xlsx")[0].error
    files = [
        convert([tmp_path / "a.xlsx"], tmp_path / "saved", kind)[0] for kind in ("xlsx", "ods")
    ]
    for one in handtrace.grade(PROBLEM, files):
        assert set(one.cells.query("table == 'distribution'").verdict) <= {"right", ""}
        assert (blamed(one), one.conventions["cycles"]) == ([], 5)


def test_self_check_colours_in_libreoffice(tmp_path):
    book = openpyxl.load_workbook(pair(tmp_path, self_check=True)[0])
    right, wrong = row_of(book["Distribution"], "FEM")[3:5]
    right.value, wrong.value = -133.33, 200
    book.save(tmp_path / "a.xlsx")
    page = convert([tmp_path / "a.xlsx"], tmp_path, "html")[0].read_text(encoding="utf-8").upper()
    assert re.findall(r'BGCOLOR="#(C6EFCE|FFC7CE)"[^>]*SDVAL="([^"]*)"', page) == [
        ("C6EFCE", "-133.33"),
        ("FFC7CE", "200"),
    ]


def test_worksheet_of_another_problem_or_with_a_changed_record_is_refused(tmp_path):
    _, key = pair(tmp_path)
    assert "another problem" in handtrace.grade(CLASS, key)[0].error
    assert "--method" in handtrace.grade(PROBLEM, key, "kani")[0].error
    for label, text, words in (
        ("Given", '["distribution"]', "changed"),
        ("Format", "version 3", "Upgrade"),
    ):
        book = openpyxl.load_workbook(key)
        row_of(book["About"], label)[1].value = text
        book.save(tmp_path / "a.xlsx")
        assert words in handtrace.grade(PROBLEM, tmp_path / "a.xlsx")[0].error


def test_variants_are_reproducible_and_each_is_marked_against_its_own(tmp_path):
    roster = saved(ROSTER, tmp_path / "roster.csv")
    files = handtrace.worksheet(
        CLASS, tmp_path / "out", key=tmp_path / "keys", roster=roster, seed=7
    )
    assert [path.name for path in files[::2]] == [
        "Ada King (1204).xlsx",
        "Zoë O'Neil (0077).xlsx",
        "=1+1 (9).xlsx",
    ]
    variants = [record_of(path).variant for path in files[::2]]
    assert variants[0] != variants[1] != variants[2]
    assert all(variant["loads.1.udl"] in range(10, 31, 2) for variant in variants)
    saved([ROSTER[0], ["New", "1"], ROSTER[2]], other := tmp_path / "other.csv")
    for seed, same in ((7, True), (8, False)):
        again = handtrace.worksheet(CLASS, tmp_path / "test.xlsx", roster=other, seed=seed)[1]
        assert (again.read_bytes() == files[2].read_bytes()) == same
    marks = handtrace.grade(CLASS, tmp_path / "keys")
    assert {(one.student_id, one.score) for one in marks} == {("1204", 20), ("0077", 20), ("9", 20)}

    # A table of the student's own has no record, so the roster and seed give its variant.
    rows = read_sheets(files[1].read_bytes())[2].rows[5:]
    own = saved(rows, tmp_path / "hw2_1204.csv")
    assert handtrace.grade(CLASS, own, roster=roster, seed=7)[0].percent == 100
    assert "--roster" in " ".join(handtrace.grade(CLASS, own)[0].notes)


def test_only_variants_that_solve_are_issued(tmp_path):
    roster = saved([["ID"], *([n] for n in range(6))], tmp_path / "roster.csv")
    load = {"member": "AB", "point": 10, "at": {"min": 1, "max": 9}}
    problem = beam([4, 5], "fixed roller pin", load)
    files = handtrace.worksheet(problem, tmp_path / "out", roster=roster)
    assert all(record_of(path).variant["loads.1.at"] <= 4 for path in files)
    load["at"] = {"min": 5, "max": 9, "value": 2}
    with pytest.raises(handtrace.HandtraceError, match="narrow the ranges"):
        handtrace.worksheet(problem, tmp_path / "none", roster=roster)
    assert not (tmp_path / "none").exists()


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["CE 311, section B"],
            [],
            ["No.", "Student ID", "Student name"],
            [1, " 1204", "Ada  King"],
        ],
        [["First name", "Surname", "ID number"], ["Ada", "King", "1204"], ["", "", ""]],
        [
            ["Student", "ID"],
            ["  Points Possible", ""],
            ["Ada King", "1204"],
            ["Student, Test", "1"],
        ],
        [["Identifier", "Full name"], ["Participant 1204", "Ada King"]],
    ],
    ids=["own", "moodle", "canvas", "grading worksheet"],
)
def test_rosters(rows, tmp_path):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([1204 if cell == "1204" else cell for cell in row])
    book.save(tmp_path / "a.xlsx")
    for path in (saved(rows, tmp_path / "a.csv", ";", "utf-16"), tmp_path / "a.xlsx"):
        assert list(map(str, read_roster(path))) == ["Ada King (1204)"]


def test_rosters_that_cannot_be_used(tmp_path):
    for rows, words in (([*ROSTER, ROSTER[1]], "row 5.*twice"), (ROSTER[1:], "headed")):
        with pytest.raises(handtrace.HandtraceError, match=words):
            read_roster(saved(rows, tmp_path / "a.csv"))


def test_nothing_is_overwritten_or_half_written(tmp_path):
    blank = tmp_path / "a.xlsx"
    for key, words in (
        (blank, "replace"),
        (tmp_path / "no" / "k.xlsx", "folder"),
        ("k.doc", "End it"),
    ):
        with pytest.raises(handtrace.HandtraceError, match=words):
            handtrace.worksheet(PROBLEM, blank, key=key)
    assert not list(tmp_path.iterdir())


def test_stored_worksheet_of_version_1(tmp_path):
    """It was set for Ada King with seed 7 and the factors given, and has one slip, carried on."""
    problem, filled = (FIXTURES / "stored" / f"worksheet-1.{end}" for end in ("toml", "xlsx"))
    [one] = handtrace.grade(problem, filled)
    assert (one.student, one.conventions["cycles"]) == ("Ada King", 3)
    assert [(s["row"], s["column"], s["diagnosis"]) for s in one.slips] == [
        ("Carry-over 1", "A-B", "carry-over not halved")
    ]
    assert one.carried
    roster = saved(ROSTER[:2], tmp_path / "roster.csv")
    [again] = handtrace.worksheet(problem, tmp_path / "out", roster=roster, seed=7)
    assert record_of(again).variant == record_of(filled).variant
