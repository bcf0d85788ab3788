"""When the marker asks for a person, and what becomes of what that person types."""

import csv
import json
import zipfile

import openpyxl
import pytest

import handtrace
from tests.grading.papers import PROBLEM, marked, rows_of, saved, typed
from tests.grading.test_whose_mark import BEAM, GOOD, POOR, moodle, sent
from tests.support import example, run, trace_of


def test_a_table_that_nothing_explains(tmp_path):
    junk = [
        ["", "AB", "BA", "BC", "CB"],
        ["x", 17.31, 412.7, 8.113, 71.9],
        ["y", 3.77, 97.3, 611.3, 2.219],
    ]
    one = marked([*rows_of("clean"), [], *junk], tmp_path)
    assert one.percent == 100
    assert "fit no step of the working: B15" in one.review[0]


def test_a_stray_number_is_noted_but_asks_for_nobody(tmp_path):
    one = marked([["Student", "2041733"], *rows_of("clean")], tmp_path)
    assert (one.review, one.notes) == (
        [],
        ["1 number fits no step of the working: B1. It was not marked."],
    )


def test_two_attempts_that_differ(tmp_path):
    one = marked([*rows_of("sign-not-reversed"), [], *rows_of("clean")], tmp_path)
    assert one.percent == 100
    assert one.review[0].startswith("Two tables answer the question")
    assert marked([*rows_of("clean"), [], *rows_of("clean")], tmp_path).review == []


def test_another_students_variant(tmp_path):
    problem = BEAM | {"loads": [{"member": "AB", "udl": {"min": 20, "max": 30, "step": 2}}]}
    theirs = BEAM | {"loads": [{"member": "AB", "udl": 26}]}
    one = marked(typed(trace_of(theirs, decimals=2)), tmp_path, problem)
    assert "w1 = 26, which may be another student's variant" in one.review[0]
    assert "variant" not in " ".join(one._feedback().lines()).replace("had a variant", "")


def test_the_same_slips_in_two_papers(tmp_path):
    texts = {"Ada": POOR, "Bo": POOR.replace("CO", "Carry"), "Cy": GOOD, "Di": GOOD}
    texts["Ed"] = GOOD.replace("-77.14", "-71.14")
    for name, text in texts.items():
        (tmp_path / f"{name}.csv").write_text(text)
    ada, bo, *others = handtrace.grade(BEAM, tmp_path)
    assert ("Bo.csv" in ada.review[0], "Ada.csv" in bo.review[0]) == (True, True)
    assert [one.review for one in others] == [[], [], []]


def test_a_common_error_of_concept_is_no_sign_of_copying(tmp_path):
    heavier = BEAM | {"loads": [{"member": "AB", "udl": 30}]}  # as wL²/8 gives
    for decimals in (1, 2):
        saved(typed(trace_of(heavier, decimals=decimals)), tmp_path / f"{decimals}.csv")
    assert [one.review for one in handtrace.grade(BEAM, tmp_path)] == [[], []]


def test_an_own_table_in_a_class_of_worksheets(tmp_path):
    _, key = handtrace.worksheet(PROBLEM, tmp_path / "b.xlsx", key=tmp_path / "k.xlsx")
    own = saved(rows_of("clean"), tmp_path / "own.csv")
    assert [bool(one.review) for one in handtrace.grade(PROBLEM, [key, key, own])] == [0, 0, 1]


@pytest.fixture
def site(tmp_path):
    """Ada's paper is right, Bo's and Cy's share a slip, and Di's cannot be read."""
    people = {71: "Ada King", 72: "Bo Li", 73: "Cy Roy", 74: "Di Fay", 75: "Ed Out"}
    texts = GOOD, POOR, POOR, "%PDF-1.7"
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as archive:
        for (number, name), text in zip(people.items(), texts, strict=False):
            archive.writestr(sent(name, number), text)
    saved(moodle(people), tmp_path / "export.csv")
    (tmp_path / "beam.json").write_text(json.dumps(BEAM))

    def grade(*more):
        outputs = "-o", "marks.xlsx", "-o", "upload.csv", "--return", "back.zip"
        flags = "--into", "export.csv", "--roster", "export.csv", *outputs, *more
        done = run("grade", "beam.json", "class.zip", *flags, cwd=tmp_path)
        with (tmp_path / "upload.csv").open(encoding="utf-8-sig") as file:
            grade.upload = {row[1]: (row[3], row[-1]) for row in csv.reader(file)}
        return done

    return grade


def type_in(path, **students):
    book = openpyxl.load_workbook(path)
    header = [cell.value for cell in book["Marks"][1]]
    for row in book["Marks"].iter_rows(min_row=2):
        for column, value in students.get(row[0].value.split()[0], {}).items():
            row[header.index(column)].value = value
    book.save(path)


def test_papers_under_review_come_first_and_wait(site, tmp_path):
    assert "2 marks are not in the export, having been put under review" in site().stdout
    names = [row[0] for row in openpyxl.load_workbook(tmp_path / "marks.xlsx")["Marks"].values]
    assert names[1:] == ["Bo Li", "Cy Roy", "Di Fay", "Ada King", "Ed Out"]
    assert [site.upload[name][0] for name in ("Ada King", "Bo Li")] == ["10.00", ""]
    site("--accept-all")
    assert site.upload["Bo Li"][0] == "9.38"
    assert "Cy Roy" not in site.upload["Bo Li"][1]


def test_what_the_marker_types_survives_and_reaches_the_student(site, tmp_path):
    site()
    type_in(
        tmp_path / "marks.xlsx",
        Ada={"Your comment": "=Neat work"},
        Bo={"Your mark": "ok"},
        Cy={"Score": 5, "Your comment": "See me"},
        Di={"Your mark": "7,5"},
        Ed={"Your mark": 6},
    )
    book = openpyxl.load_workbook(tmp_path / "marks.xlsx")
    for row in book["Marks"].iter_rows():
        for cell in (cell for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    book.save(tmp_path / "marks.xlsx")
    for _ in range(2):
        assert site().returncode == 0
        assert [mark for mark, _ in site.upload.values()][1:] == [
            "10.00",
            "9.38",
            "5.00",
            "7.50",
            "6.00",
        ]
        assert "See me" in site.upload["Cy Roy"][1]
        assert "=Neat work" in site.upload["Ada King"][1]
    with zipfile.ZipFile(tmp_path / "back.zip") as archive:
        assert archive.namelist()[2] == sent("Cy Roy", 73, "beam.xlsx")
        page = openpyxl.load_workbook(archive.open(archive.namelist()[2]))["Marks"]
    said = " ".join(str(cell) for row in page.values for cell in row)
    assert page["A1"].value == "Cy Roy: 5 of 10 (50%)"
    assert ("See me" in said, "Distribution factors" in said, "Bo Li" in said) == (
        True,
        True,
        False,
    )


def test_a_typed_mark_that_is_no_mark_is_refused_and_kept(site, tmp_path):
    site()
    type_in(tmp_path / "marks.xlsx", Bo={"Your mark": 11})
    before, done = (tmp_path / "marks.xlsx").read_bytes(), site()
    assert 'marks.xlsx: cell O2: "11" is not a mark. Type a number from 0 to 10' in done.stderr
    assert (tmp_path / "marks.xlsx").read_bytes() == before


def test_a_typed_mark_is_doubted_once_its_file_has_changed(tmp_path):
    (paper := tmp_path / "Ada.csv").write_text(POOR)
    handtrace.grade(BEAM, paper, output=tmp_path / "marks.xlsx")
    type_in(tmp_path / "marks.xlsx", Ada={"Your mark": 4})
    paper.write_text(GOOD)
    for _ in range(2):
        [one] = handtrace.grade(BEAM, paper, output=tmp_path / "marks.xlsx")
        assert (one.score, "has changed" in one.review[0]) == (4, True)


def test_returned_copies_keep_their_paths_and_stay_inside_the_zip(tmp_path):
    names = ["kingada_55_9001_beam.csv", "../../up.csv", "a/t.csv", "a/T.tsv"]
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        for name in names:
            archive.writestr(name, GOOD)
    handtrace.grade(BEAM, tmp_path / "in.zip", returned=tmp_path / "back.zip")
    back = set(zipfile.ZipFile(tmp_path / "back.zip").namelist())
    assert back == {"kingada_55_9001_beam.xlsx", "up.xlsx", "a/T.xlsx", "a/t 2.xlsx"}
    for path, words in (("in.zip", "never overwritten"), ("back.xlsx", "End it in .zip")):
        with pytest.raises(handtrace.HandtraceError, match=words):
            handtrace.grade(BEAM, tmp_path / "in.zip", returned=tmp_path / path)


def test_variants_are_handed_out_through_moodle_and_come_back(tmp_path):
    problem = example("class-beam")
    roster = saved(moodle({71: "Ada King", 72: "Bo_Li"}), tmp_path / "export.csv")
    out, keys = handtrace.worksheet(
        problem, tmp_path / "hw3.zip", key=tmp_path / "keys.zip", roster=roster
    )
    assert zipfile.ZipFile(out).namelist() == [
        sent("Ada King", 71, "hw3.xlsx"),
        sent("Bo Li", 72, "hw3.xlsx"),
    ]
    marks = handtrace.grade(problem, keys, roster=roster)
    assert [(one.percent, one.review) for one in marks] == [(100, [])] * 2
    with pytest.raises(handtrace.HandtraceError, match="grading worksheet"):
        handtrace.worksheet(problem, out, roster=saved([["Name"], ["Ada"]], tmp_path / "r.csv"))
