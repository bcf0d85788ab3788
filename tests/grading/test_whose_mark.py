"""Each mark reaches its own student's row, or is counted as left out. Nothing else changes."""

import csv
import datetime
import io
import json
import os
import zipfile
from pathlib import Path

import openpyxl
import pytest

import exporters
import handtrace
from handtrace.job import prepare
from handtrace.worksheets.variants import draw
from tests.support import beam, example, run

BEAM = beam([6, 8], "fixed roller fixed", {"member": "AB", "udl": 20}, marking={"out_of": 10})
# FEM = 20 × 6²/12, shared 4/7 and 3/7.
GOOD = (
    "End,AB,BA,BC,CB\nDF,0,0.571,0.429,0\nFEM,-60,60,0,0\nBalance,,-34.29,-25.71,\n"
    "CO,-17.14,,,-12.86\nFinal,-77.14,25.71,-25.71,-12.86\n"
)
POOR = GOOD.replace("-77.14", "-42.86")
FULL, LESS = "10.00", "9.38"  # one of the four sums is a slip, and so a wrong answer
ENGLISH = "Identifier|Full name|Status|Grade|Maximum grade|Grade can be changed"
ENGLISH += "|Last modified (submission)|Last modified (grade)|Feedback comments"
FRENCH = "Identifiant|Nom complet|Statut|Note|Note maximale|La note peut être modifiée"
FRENCH += "|Dernière modification (travail remis)|Dernière modification (note)|Commentaires"


def sent(name, number, file="beam.csv"):
    return f"{name}_{number}_assignsubmission_file/{file}"


def moodle(people, headings=ENGLISH, title="Participant ", most="10.00"):
    rows = [
        [f"{title}{n}", name, "Sent", "", most, "Yes", "-", "-", ""] for n, name in people.items()
    ]
    return [headings.split("|"), *rows]


def canvas(people, old="", points="    Points Possible", head=("Student", "ID")):
    rows = [[name, str(n), "CE201 | Autumn", "+25% time", old] for n, name in people.items()]
    return [[*head, "Section", "Notes", "Beam (5501)"], [points, "", "", "", "10.00"], *rows]


def roll(*names, first=1):
    return [["Roll", "Name", "Grade"], *([str(n), name, ""] for n, name in enumerate(names, first))]


@pytest.fixture
def upload(tmp_path):
    def fill(files, export, at, problem=BEAM, **more):
        """The export's column of marks, once it is known that no other cell has changed."""
        with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
            for name, data in files.items():
                archive.writestr(name, data)
        with open(tmp_path / "export.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(export)
        paths = {"into": tmp_path / "export.csv", "output": tmp_path / "up.csv"}
        fill.results = handtrace.grade(problem, tmp_path / "in.zip", **paths, **more)
        text = (tmp_path / "up.csv").read_bytes().decode("utf-8-sig")
        fill.rows = rows = list(csv.reader(io.StringIO(text, newline="")))
        for before, after in zip(export, rows, strict=True):
            kept = [n for n, cell in enumerate(before) if n != at and (cell or n < len(before) - 1)]
            assert [after[n] for n in kept] == [before[n] for n in kept]
        return [row[at] for row in rows[1:]]

    return fill


@pytest.mark.parametrize("form", ["HW_3_0{}_{}.csv", "hw_3_100{}_{}.csv", "{1} (copy {0}).csv"])
def test_numbers_in_a_files_name_are_not_rolls(form, upload):
    files = {form.format(1, "Ada King"): GOOD, form.format(2, "Bo Li"): POOR}
    assert upload(files, roll("Ada King", "Bo Li", "Cy Roy"), 2) == [FULL, LESS, ""]


def test_a_name_and_an_id_that_disagree_credit_nobody(upload):
    files = {"Ada King 102.csv": GOOD, "103 Cy Roy.csv": POOR}
    assert upload(files, roll("Ada King", "Bo Li", "Cy Roy", first=101), 2) == ["", "", LESS]


def test_a_sites_id_outranks_a_name(upload):
    files = {
        "kingada_101_9001_b.csv": POOR,
        "kingada_103_9003_b.csv": GOOD,
        "lizo_7_900_b.csv": GOOD,
    }
    export = canvas({101: "King, Ada", 102: "Roy, Cy", 7: "Li, Zoë"})
    assert upload(files, export, 4) == ["10.00", LESS, "", FULL]
    assert upload({sent("Ada King", 99): GOOD}, moodle({71: "Ada King"}), 3) == [""]


def test_a_sites_number_is_no_roll_but_namesakes_are_not_guessed_at(upload):
    files = {sent("Ada King", 2): GOOD, sent("Bo Li", 50): POOR, sent("Bo Li", 51): GOOD}
    assert upload(files, roll("Ada King", "Bo Li"), 2) == [FULL, ""]
    assert upload({"Bo Li.csv": GOOD}, [["Name", "Grade"], ["Bo Li", ""], ["Bo Li", ""]], 1) == [
        "",
        "",
    ]


def test_the_order_of_a_names_words_matters(upload):
    assert upload({"Li Wei.csv": GOOD, "Wei Li.csv": POOR}, roll("Wei Li", "Li Wei"), 2) == [
        LESS,
        FULL,
    ]
    assert upload({"Li Wei.csv": GOOD}, roll("Wei Li"), 2) == [""]
    assert upload({"Ada King.csv": GOOD}, roll("King, Ada"), 2) == [FULL]


def test_a_groups_mark_goes_to_its_members(upload):
    export = moodle({31: "Ada King", 32: "Bo Li", 33: "Cy Roy"})
    for row, group in zip(export, ("Group", "Team A", "Team A", "Team B"), strict=True):
        row.insert(3, group)
    files = {sent("Team A", 33): GOOD, sent("Team B", 31): POOR, sent("Team C", 32): POOR}
    assert upload(files, export, 4, accept_all=True) == [FULL, FULL, LESS]


def test_exports_in_other_languages_are_read_by_their_shape(upload):
    export = moodle({71: "Ada King", 72: "Bo Li"}, FRENCH, "Participant·e", "20,00")
    assert upload({sent("Bo Li", 72): POOR}, export, 3) == ["", "18,76"]
    assert "-42.86" in upload.rows[2][-1]
    export = canvas({101: "King, Ada"}, points="    Puntos posibles", head=("Alumno", "Núm."))
    assert upload({"kingada_101_9001_b.csv": POOR}, export, 4) == ["10.00", LESS]
    export = [["Vorname", "Nachname", "ID-Nummer", "E-Mail", "Balken (Punkte)"]]
    export += [
        ["Ada", "King", "17", "a@example.org", "-"],
        ["Bo", "Li", "18", "b@example.org", "-"],
    ]
    assert upload({sent("Bo Li", 17): GOOD}, export, 4, column="Balken (Punkte)") == ["-", FULL]


def test_other_cells_and_excused_students_are_left_alone(upload):
    export = canvas({101: "King, Ada"}, old="EX")
    export[2][2:4] = "=A1\r\nsecond line", ' "1-2" '
    assert upload({"kingada_101_9001_b.csv": GOOD}, export, 4) == ["10.00", "EX"]
    assert '"EX"' in upload.results[0].notes[-1]


def test_a_scale_is_refused_in_any_language(upload):
    export = moodle({71: "Ada King"}, FRENCH.replace("Note maximale", "Barème"), most="Non\nOui")
    with pytest.raises(handtrace.HandtraceError, match="graded on a scale"):
        upload({sent("Ada King", 71): GOOD}, export, 3)


def test_blind_marking_stays_blind(upload, tmp_path):
    (roster := tmp_path / "roster.csv").write_text("Name,ID\nAda King,71\nBo Li,72\n")
    handtrace.worksheet(BEAM, tmp_path / "blank", key=tmp_path / "keys", roster=roster)
    key = next((tmp_path / "keys").glob("Bo*")).read_bytes()
    export = [[row[0], *row[2:]] for row in moodle({71: "", 72: ""})]
    assert upload({sent("Participant", 71, "b.xlsx"): key}, export, 2, roster=roster) == [FULL, ""]
    marks = tmp_path / "marks.csv"
    [one] = handtrace.grade(BEAM, tmp_path / "in.zip", roster=roster, output=marks)
    said = f"{upload.rows} {one.to_dict()} {marks.read_text(encoding='utf-8')}"
    assert "Ada" not in said
    assert "Bo Li" not in said


def test_anothers_worksheet_is_not_named_in_feedback_nor_guessed_at(upload, tmp_path):
    (roster := tmp_path / "roster.csv").write_text("Name,ID\nBo Li,2\n")
    _, key = handtrace.worksheet(BEAM, tmp_path / "blank", key=tmp_path / "keys", roster=roster)
    files = {sent("Ada King", 71, "b.xlsx"): key.read_bytes()}
    export = moodle({71: "Ada King", 72: "Bo Li"})
    assert upload(files, export, 3) == ["", ""]
    assert upload(files, export, 3, accept_all=True) == [FULL, ""]
    assert "set for Bo Li" in upload.results[0].notes[0]
    assert "Bo Li" not in upload.rows[1][-1]
    assert upload({"Ada King.xlsx": key.read_bytes()}, roll("Ada King", "Bo Li"), 2) == ["", ""]
    assert upload({"hw.xlsx": key.read_bytes()}, roll("Ada King", "Bo Li"), 2) == ["", FULL]


def test_an_id_with_a_point_zero_is_the_same_student(tmp_path):
    problem, keys = example("class-beam"), {}
    for id in ("1001", "1001.0"):
        (roster := tmp_path / f"{id}.csv").write_text(f"Name,ID\nAda King,{id}\n")
        _, key = handtrace.worksheet(
            problem, tmp_path / "blank", key=tmp_path / f"k{id}" / "k.xlsx", roster=roster
        )
        keys[id] = key.read_bytes()
    assert keys["1001"] == keys["1001.0"]
    # Format version 1 drew from the ID as written, and tables of those numbers are still right.
    for key in ("1001", "1001.0"):
        trace = draw(prepare(problem, None, {}), "0", key)[1]
        (own := tmp_path / "hw 1001.csv").write_bytes(
            exporters.as_file(trace, "csv", "distribution")
        )
        [one] = handtrace.grade(problem, own, roster=roster)
        assert (one.student_id, one.percent) == ("1001", 100)


def test_the_summary_counts_marks_that_found_no_row(tmp_path):
    (tmp_path / "beam.json").write_text(json.dumps(BEAM))
    (tmp_path / "roll.csv").write_text("Name,Grade\nAda King,\n")
    for name in ("Ada King", "Bo Li", "Cy Roy"):
        (tmp_path / f"{name}.csv").write_text(GOOD)
    common = "--into", "roll.csv", "-o", "up.csv"
    done = run(
        "grade", "beam.json", "Ada King.csv", "Bo Li.csv", "Cy Roy.csv", *common, cwd=tmp_path
    )
    assert "2 marks are not in the export, having found no one row:\n  Bo Li.csv" in done.stdout
    done = run("grade", "beam.json", "Bo Li.csv", *common, "--format", "json", cwd=tmp_path)
    assert "1 mark is not in the export" in done.stderr


@pytest.mark.parametrize("where", [{"output": "none/marks.csv"}, {"marked": "a.csv/copies"}])
def test_an_output_that_cannot_be_written_is_refused_before_marking(where, tmp_path):
    (tmp_path / "a.csv").write_text(GOOD)
    marked, paths = [], {key: tmp_path / name for key, name in where.items()}
    with pytest.raises(handtrace.HandtraceError, match="folder"):
        handtrace.grade(BEAM, tmp_path / "a.csv", progress=lambda *n: marked.append(n), **paths)
    assert marked == []


def test_a_file_that_cannot_be_looked_at_is_listed(tmp_path, monkeypatch):
    (folder := tmp_path / "class").mkdir()
    (folder / "locked").mkdir()
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere" / "linked.csv").write_text(GOOD)
    for name, target in (("gone.csv", "nothing"), ("more", "../elsewhere"), ("loop", ".")):
        os.symlink(target, folder / name)
    for name in (".hidden.csv", ".cloud.xlsx.icloud", ".DS_Store"):
        (folder / name).write_text(GOOD)
    listing = Path.iterdir

    def refusing(path):
        if path.name == "locked":
            raise PermissionError(13, "Permission denied")
        return listing(path)

    monkeypatch.setattr(Path, "iterdir", refusing)
    found = {Path(one.file).name: one.percent for one in handtrace.grade(BEAM, folder)}
    unread = dict.fromkeys(("gone.csv", ".cloud.xlsx.icloud", "locked"))
    assert found == unread | {".hidden.csv": 100, "linked.csv": 100}


NUMBERED = {
    "joints": {"1": [0, 0], "2": [6, 0], "3": [14, 0]},
    "members": ["1-2", "2-3"],
    "supports": {"1": "fixed", "2": "roller", "3": "fixed"},
    "loads": [{"member": "1-2", "udl": 20}],
}


@pytest.mark.parametrize("month_first", [True, False])
@pytest.mark.parametrize("saved_as", ["xlsx", "csv", "down"])
def test_fractions_and_headings_that_became_dates(month_first, saved_as, tmp_path):
    def typed(a, b):
        day = datetime.date(2026, *((a, b) if month_first else (b, a)))
        return f"{day.day}-{day:%b}" if saved_as == "csv" else day

    rows = [[float(c) if c[-1:].isdigit() else c for c in line.split(",")] for line in GOOD.split()]
    rows[0][1:] = typed(1, 2), typed(2, 1), typed(2, 3), typed(3, 2)
    rows[1][2:4] = typed(4, 7), typed(3, 7)
    if saved_as == "csv":
        with open(path := tmp_path / "a.csv", "w", newline="") as file:
            csv.writer(file).writerows(rows)
    else:
        book = openpyxl.Workbook()
        for row in zip(*rows, strict=True) if saved_as == "down" else rows:
            book.active.append([cell if cell != "" else None for cell in row])
        book.save(path := tmp_path / "a.xlsx")
    [one] = handtrace.grade(NUMBERED, path)
    assert (one.percent, one.out_of) == (100, 100)


def test_our_own_files_invite_no_dates(tmp_path):
    handtrace.solve(NUMBERED).save(tmp_path / "own.csv")
    assert "Member,'1-2,'2-1" in (tmp_path / "own.csv").read_text(encoding="utf-8")
    assert handtrace.grade(NUMBERED, tmp_path / "own.csv")[0].percent == 100
    _, key = handtrace.worksheet(NUMBERED, tmp_path / "blank.xlsx", key=tmp_path / "key.xlsx")
    blank = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    boxes = handtrace.grade(NUMBERED, key)[0].cells
    assert "General" not in {blank[b.sheet][b.cell].number_format for b in boxes.itertuples()}
