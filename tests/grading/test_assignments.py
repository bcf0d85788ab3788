"""Several questions in one file: one worksheet, and one total."""

import json
import shutil

import docx
import openpyxl
import pytest

import handtrace
from tests.grading.papers import PROBLEM, blamed, rows_of, saved, typed
from tests.support import FIXTURES, example, run, trace_of

NAMES = "class-beam", "sway-portal", "unit-load-truss"


@pytest.fixture
def homework(tmp_path):
    text = 'title = "Homework 3"\n'
    for name, marks in zip(NAMES, (8, 12, 5), strict=True):
        shutil.copy(example(name), tmp_path)
        text += f'[[questions]]\nfile = "{name}.toml"\nmarks = {marks}\n'
    (path := tmp_path / "homework.toml").write_text(text)
    return path


def test_one_worksheet_and_one_total(homework, tmp_path):
    made = run(
        "worksheet", homework, "-o", "b.xlsx", "--key", "k.xlsx", "--cycles", 5, cwd=tmp_path
    )
    assert made.returncode == 0, made.stderr
    book = openpyxl.load_workbook(tmp_path / "k.xlsx")
    assert {"Q1 Distribution", "Q2 Sway", "Q3 Unit load", "About"} <= set(book.sheetnames)
    for name in [name for name in book.sheetnames if name.startswith("Q2")]:
        del book[name]
    book.save(tmp_path / "less.xlsx")
    book = openpyxl.load_workbook(tmp_path / "less.xlsx")
    del book["About"]
    book.save(tmp_path / "bare.xlsx")
    files = "k.xlsx", "b.xlsx", "less.xlsx", "bare.xlsx"
    entries = json.loads(run("grade", homework, *files, "--format", "json", cwd=tmp_path).stdout)
    assert [(e["score"], e["out_of"]) for e in entries] == [(25, 25), (0, 25), (13, 25), (13, 25)]
    assert [q["score"] for q in entries[2]["questions"]] == [8, 0, 5]
    assert entries[0]["stages"][0]["name"] == "Q1. Fixed-end moments"
    assert entries[0]["review"] == entries[0]["notes"] == []


def test_variants_differ_by_question_and_are_marked_from_the_record(homework, tmp_path):
    homework.write_text('[[questions]]\nfile = "class-beam.toml"\n' * 2)
    roster = saved([["Name", "ID"], ["Ada King", "1204"]], tmp_path / "roster.csv")
    _, key = handtrace.worksheet(homework, tmp_path / "out", key=tmp_path / "keys", roster=roster)
    variants = [
        row[1] for row in openpyxl.load_workbook(key)["About"].values if row[0] == "Variant"
    ]
    assert variants[0] != variants[1]
    [one] = handtrace.grade(homework, key)
    assert (one.student, one.score, one.out_of) == ("Ada King", 40, 40)


@pytest.mark.parametrize("ending", ["html", "tex", "pdf"])
def test_question_papers(ending, homework, tmp_path):
    blank, key = handtrace.worksheet(
        homework, tmp_path / f"b.{ending}", key=tmp_path / f"k.{ending}"
    )
    assert blank.read_bytes() != key.read_bytes()
    if ending != "pdf":
        assert "Question 2: " in blank.read_text(encoding="utf-8")


def test_own_tables_for_several_questions_on_one_sheet(homework, tmp_path):
    homework.write_text(
        "[[questions]]\nfile = 'class-beam.toml'\n[[questions]]\nfile = 'two.toml'\nmarks = 10\n"
    )
    shutil.copy(PROBLEM, tmp_path / "two.toml")
    first = typed(trace_of(example("class-beam"), cycles=6, decimals=2))
    [both] = handtrace.grade(
        homework, saved([*rows_of("wrong-sum"), [], *first], tmp_path / "a.csv")
    )
    assert (blamed(both), both.review, both.questions[0]["score"]) == (["B12"], [], 20)
    [one] = handtrace.grade(homework, saved(first, tmp_path / "b.csv"))
    assert ([q["score"] for q in one.questions], blamed(one)) == ([20, 0], [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[[questions]]\nfile = 'lost.toml'", 'entry 1: there is no file "lost.toml"'),
        ("[[questions]]\nfile = 'class-beam.toml'\nmark = 3", 'Did you mean "marks"'),
        ("[[questions]]\nfile = 'homework.toml'", "It is an assignment"),
        ("questions = []", "questions"),
    ],
)
def test_bad_assignments(text, words, homework, tmp_path):
    homework.write_text(text)
    with pytest.raises(handtrace.HandtraceError, match=words):
        handtrace.worksheet(homework, tmp_path / "b.xlsx")


def test_stored_worksheet_of_version_2():
    [one] = handtrace.grade(
        *(FIXTURES / "stored" / f"assignment-2.{end}" for end in ("toml", "xlsx"))
    )
    assert (one.student, one.score, one.out_of) == ("Ada King", 10, 10)


def test_a_table_and_lines_in_a_word_document(tmp_path):
    document, rows = docx.Document(), rows_of("sign-not-reversed")
    document.add_heading("Question 1")
    table = document.add_table(len(rows) - 1, len(rows[0]))
    for r, row in enumerate(rows[:-1]):
        for c, text in enumerate(row):
            table.cell(r, c).text = text
    table.cell(0, 2).merge(table.cell(0, 3))
    for end, moment in zip(rows[1][1:], rows[-1][1:], strict=True):
        line = document.add_paragraph("M")
        line.add_run(end).font.subscript = True
        line.add_run(f" = {moment} kNm")
    document.save(tmp_path / "a.docx")
    [one] = handtrace.grade(PROBLEM, tmp_path / "a.docx", marked=tmp_path / "copies")
    [same] = handtrace.grade(PROBLEM, saved(rows, tmp_path / "a.csv"))
    assert (one.score, blamed(one), one.slips[0]["sheet"]) == (same.score, ["C5"], "Table 1")
    assert openpyxl.load_workbook(tmp_path / "copies" / "a marked.xlsx")["Table 1"]["C5"].comment
