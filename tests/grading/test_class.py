"""A whole class: downloads, gradebooks, exports, marked copies and several cores."""

import csv
import io
import os
import shutil
import subprocess
import sys
import zipfile

import openpyxl
import pytest

import handtrace
from tests.grading.papers import PROBLEM, SUBMISSIONS, rows_of, saved
from tests.support import ROOT, run
from tracer.marking import limits

CLEAN, SLIPPED = ((SUBMISSIONS / f"{name}.csv").read_bytes() for name in ("clean", "wrong-fem"))


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def read_csv(path):
    return list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


@pytest.fixture
def moodle(tmp_path):
    own = zipped(tmp_path / "own.zip", {"work/table.csv": SLIPPED, "work/scan.pdf": b"%PDF"})
    files = {
        "Ada King_101_assignsubmission_file/table.csv": CLEAN,
        "Zoë O'Neil_102_assignsubmission_file_/work.zip": own.read_bytes(),
        "=Bo Li_103_assignsubmission_file/../../../up.csv": SLIPPED,
        "Cy Roy_104_assignsubmission_file/bad.xlsx": b"PK\x03\x04 cut short",
        "Di Fay_105_assignsubmission_file/huge.csv": b"0" * (limits.FILE_BYTES + 1),
        "__MACOSX/._table.csv": b"",
    }
    own.unlink()
    return zipped(tmp_path / "class.zip", files)


def test_moodle_download_to_gradebook_and_copies(moodle, tmp_path):
    before = moodle.read_bytes()
    saved([["Name"], ["Ada King"], ["Ed Out"]], tmp_path / "roster.csv")
    outputs = "-o", "marks.xlsx", "-o", "marks.csv", "--marked", "copies", "--roster", "roster.csv"
    done = run("grade", PROBLEM, "class.zip", *outputs, cwd=tmp_path)
    assert done.returncode == 0
    assert "Marked 3 of 5 submissions" in done.stdout
    assert "2  wL²/8 used for wL²/12" in done.stdout
    assert moodle.read_bytes() == before
    assert sorted(path.name for path in tmp_path.rglob("*.*")) == [
        "=Bo Li 103 marked.xlsx",
        "Ada King 101 marked.xlsx",
        "Zoë O'Neil 102 marked.xlsx",
        "class.zip",
        "marks.csv",
        "marks.xlsx",
        "roster.csv",
    ]
    rows = {row[0]: row for row in read_csv(tmp_path / "marks.csv")}
    assert [rows[name][2] for name in ("Ada King", "'=Bo Li", "Cy Roy")] == ["100.0", "86.67", ""]
    assert "damaged" in rows["Cy Roy"][12]
    assert "20 MB" in rows["Di Fay"][12]
    assert rows["Ed Out"][12] == "Nothing was handed in."
    book = openpyxl.load_workbook(tmp_path / "marks.xlsx")
    assert (book["Marks"]["A2"].value, book["Marks"]["A2"].data_type) == ("=Bo Li", "s")
    assert [cell.value for cell in book["Mistakes"][2]] == ["wL²/8 used for wL²/12", 2, 2]


def test_moodle_grading_worksheet_is_filled_in(moodle, tmp_path):
    rows = [
        ["Identifier", "Full name", "Status", "Grade", "Maximum Grade", "Feedback comments"],
        ["Participant 102", "Zoë O'Neil", "Submitted", "", "22.00", ""],
        ["Participant 104", "Cy Roy", "-", "", "22.00", ""],
    ]
    export = saved(rows, tmp_path / "export.csv")
    results = handtrace.grade(
        PROBLEM, moodle, into=export, output=tmp_path / "out.csv", accept_all=True
    )
    _, zoe, cy = read_csv(tmp_path / "out.csv")
    assert (zoe[3], cy) == ("19.07", rows[2])
    assert "wL²/8" in zoe[5]
    assert "no one row" in results[1].notes[0]
    with pytest.raises(handtrace.HandtraceError, match="never overwritten"):
        handtrace.grade(PROBLEM, moodle, into=export, output=export)


def test_canvas_folder_and_export(tmp_path):
    (folder := tmp_path / "submissions").mkdir()
    (folder / "kingada_LATE_55_9001_my_table.csv").write_bytes(SLIPPED)
    (folder / "kingada_56_9002_table.csv").write_bytes(CLEAN)
    (folder / "~$table.xlsx").write_bytes(b"")
    rows = [
        ["Student", "ID", "SIS User ID", "Quiz 1 (70)", "Beam (71)"],
        ["    Points Possible", "", "", "5", "88"],
        ["King, Ada", "55", "007", "4", ""],
        ["King, Ada", "56", "008", "-1", ""],
    ]
    options = {"into": saved(rows, tmp_path / "export.csv"), "output": tmp_path / "out.csv"}
    with pytest.raises(handtrace.HandtraceError, match=r"--column.*Beam \(71\)"):
        handtrace.grade(PROBLEM, folder, **options)
    results = handtrace.grade(PROBLEM, folder, column="beam", **options)
    assert [(one.student_id, one.late) for one in results] == [("56", False), ("55", True)]
    rows[2][4], rows[3][4] = "76.27", "88.00"
    assert read_csv(tmp_path / "out.csv") == rows


def test_marking_a_folder_again_passes_over_its_own_output(tmp_path):
    shutil.copy(SUBMISSIONS / "clean.csv", tmp_path)
    problem = shutil.copy(PROBLEM, tmp_path)
    for _ in range(2):
        outputs = {"output": tmp_path / "marks.csv", "marked": tmp_path / "copies"}
        assert [one.percent for one in handtrace.grade(problem, tmp_path, **outputs)] == [100]
    with pytest.raises(handtrace.HandtraceError, match="never overwritten"):
        handtrace.grade(problem, tmp_path, output=tmp_path / "clean.csv")


def test_zip_past_the_limit_is_listed(moodle, monkeypatch):
    monkeypatch.setattr(limits, "ZIP_BYTES", 500)
    archive, single = handtrace.grade(PROBLEM, [moodle, SUBMISSIONS / "clean.csv"])
    assert "limit" in archive.error
    assert single.percent == 100


def test_marked_copies(tmp_path):
    rows = rows_of("wrong-fem")
    rows[0][0], rows[6][2] = "=1+1", "<b>50% & #1</b>"
    [one] = handtrace.grade(PROBLEM, saved(rows, tmp_path / "a.csv"))
    one.save(tmp_path / "copy.xlsx")
    summary, page = openpyxl.load_workbook(tmp_path / "copy.xlsx")
    assert f"{one.score:g} of 100" in summary["A1"].value
    assert (page["A1"].value, page["A1"].data_type) == ("=1+1", "s")
    assert page["D4"].comment.text.startswith("wL²/8 used for wL²/12")
    assert len({page[cell].fill.fgColor.rgb for cell in ("B4", "D4", "C5", "C7", "A4")}) == 5
    one.save(tmp_path / "copy.html")
    for html in ((tmp_path / "copy.html").read_text(encoding="utf-8"), one._repr_html_()):
        assert "wL²/8 used for wL²/12" in html
        assert "&lt;b&gt;50% &amp; #1" in html
        assert "<b>50%" not in html


def test_marked_copy_of_a_worksheet_keeps_its_layout(tmp_path):
    _, key = handtrace.worksheet(PROBLEM, tmp_path / "b.xlsx", key=tmp_path / "k.xlsx")
    [one] = handtrace.grade(PROBLEM, key, marked=tmp_path / "copies")
    copy = openpyxl.load_workbook(tmp_path / "copies" / "k marked.xlsx")
    assert copy.sheetnames == ["Marks", *openpyxl.load_workbook(key).sheetnames]
    first = one.cells.iloc[0]
    assert copy[first.sheet][first.cell].fill.fgColor.rgb.endswith("C6EFCE")
    with pytest.raises(handtrace.HandtraceError, match="never overwritten"):
        one.save(key)


SCRIPT = """
import sys, time
import handtrace
from handtrace import batches

print("started")
batches.cores, batches.SECONDS_TO_SHARE = lambda: 3, 1e-9
here = []

def progress(done, count):
    here.append(done)
    if 4 < len(here) < 40 and done == len(here):
        time.sleep(1)  # until a helper has done some

marks = handtrace.grade(sys.argv[1], sys.argv[2:] * 30, progress=progress)
print([one.score for one in marks] == [100, 95.83] * 30, here != list(range(1, 61)))
"""


def test_other_cores_help_a_script_with_no_main_guard(tmp_path):
    (tmp_path / "scripts").mkdir()
    (script := tmp_path / "scripts" / "mark.py").write_text(SCRIPT)
    (tmp_path / "numpy.py").write_text("raise SystemExit('a file among the submissions')")
    files = [PROBLEM, SUBMISSIONS / "clean.csv", SUBMISSIONS / "wrong-sum.csv"]
    done = subprocess.run(
        [sys.executable, script, *files],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        timeout=120,
    )
    assert (done.stdout.split(), done.stderr) == (["started", "True", "True"], "")
