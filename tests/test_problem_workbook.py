"""Problems as workbooks: written, edited as a lecturer would, saved by other programs, and read."""

import datetime
import io
import tomllib
import zipfile

import openpyxl
import pytest

import handtrace
from handtrace.problem.workbook import read_problem_workbook, write_problem_workbook
from handtrace.problem.workbook.reader import Reader
from tests.support import EXAMPLES, FIXTURES, example, run
from tests.support.spreadsheets import convert

CASES = [p for p in sorted((FIXTURES / "cases").glob("*.toml")) if "broken-toml" not in p.stem]
STORED = FIXTURES / "stored" / "problem-v1.xlsx"
# Every kind of cell that the format has. STORED was written from it.
EVERYTHING = {
    "title": "[Q1] =1+1, <b>Größe</b>",
    "method": "stiffness",
    "hinges": ["C"],
    "units": {"force": "kN", "length": "m"},
    "defaults": {"E": "200 GPa", "I": {"min": 1e-4, "max": 3e-4}, "A": 0.01, "alpha": 1.2e-5},
    "joints": {"A": [0, 0], "B": [0, 4], "C": ["20/3", 4], "D": [10, 4], "E": [10, 1 / 3]},
    "supports": {
        "A": "fixed",
        "D": {"holds": [], "springs": {"x": 900}},
        "E": {"holds": ["x", "y"], "springs": {"rotation": 5000}},
    },
    "members": {
        "AB": {},
        "BC": {"I": "2I"},
        "CD": {},
        "D-E": {"release": ["D"]},
        "AC": {"bar": True},
    },
    "loads": [
        {"member": "BC", "udl": {"choices": [10, 12]}, "from": 1, "to": 5, "projected": True},
        {"member": "CD", "varying": [0, 20]},
        {"joint": "B", "force": [30, -5]},
        {"member": "AB", "moment": 12, "at": 2, "direction": "anticlockwise"},
        {"joint": "A", "settlement": "10 mm"},
    ],
    "find": [
        {"name": "01", "deflection": "C", "unit": "mm"},
        {"name": "gap", "approach": ["A", "D"]},
    ],
    "options": {"sign": "anticlockwise", "decimals": 3},
    "marking": {"carried": 0.5, "weights": {"carry-over": 2}},
}


def plain(value):
    """What the schema does not tell apart is made alike: a list of one, and a number as text."""
    if isinstance(value, dict):
        return {key: plain(inner) for key, inner in value.items() if inner != [] or key == "holds"}
    if isinstance(value, list):
        return plain(value[0]) if len(value) == 1 else [plain(inner) for inner in value]
    if isinstance(value, float) and (value != value or value % 1 == 0):
        return f"{value:.0f}"
    return str(value) if type(value) is int else value


def source_of(path):
    source = tomllib.loads(path.read_text(encoding="utf-8"))
    if isinstance(source.get("members"), list):
        source["members"] = {name: {} for name in source["members"]}
    return source


def opened(name="sway-portal"):
    source = source_of(example(name)) if isinstance(name, str) else name
    return openpyxl.load_workbook(io.BytesIO(write_problem_workbook(source)))


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def setting(book, key):
    """The first value cell of a key on the sheet Problem."""
    return next(row[3] for row in book["Problem"].iter_rows() if row[1].value == key)


PORTAL = source_of(example("sway-portal"))
BEAM = {"beam": {"spans": [4, 6], "supports": ["fixed", "roller", "pin"]}}
BEAM |= {"loads": [{"member": "AB", "point": 10, "at": 2}]}


@pytest.mark.parametrize("path", [*EXAMPLES, *CASES], ids=lambda path: path.stem)
def test_every_example_and_case_comes_back_as_it_was(path):
    source = source_of(path)
    read = Reader(write_problem_workbook(source)).source
    assert plain(read) == plain(source)
    for table in ("joints", "members", "supports"):
        assert list(read.get(table, ())) == list(source.get(table, ()))


def test_a_workbook_of_format_1_still_opens():
    assert plain(read_problem_workbook(STORED.read_bytes())) == plain(EVERYTHING)
    assert handtrace.solve(STORED).results == handtrace.solve(EVERYTHING).results


def test_the_command_writes_one_and_solves_it(tmp_path):
    assert run("example", "arch-tied", "-o", "p.xlsx", cwd=tmp_path).returncode == 0
    assert (
        run("solve", "p.xlsx", cwd=tmp_path).stdout
        == run("solve", example("arch-tied")).stdout
        != ""
    )


def test_text_is_never_a_formula():
    cell = setting(opened(PORTAL | {"title": "=HYPERLINK(1)"}), "title")
    assert (cell.data_type, cell.value) == ("s", "=HYPERLINK(1)")


def test_a_table_with_no_keys_is_kept():
    assert Reader(write_problem_workbook(BEAM | {"impact": {}})).source["impact"] == {}


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_saved_by_libreoffice(kind, tmp_path):
    book, dated, broken = opened(EVERYTHING), opened(), opened()
    book["Joints"]["C8"] = "=SUM(C6:C7)/2"
    dated["Loads"]["D5"] = datetime.date(2026, 2, 1)
    broken["Loads"]["G5"] = "=1/0"
    paths = [tmp_path / f"{name}.xlsx" for name in ("all", "dated", "broken")]
    for path, each in zip(paths, (book, dated, broken), strict=True):
        each.save(path)
    whole, dated, broken = convert(paths, tmp_path / "saved", kind)
    assert handtrace.solve(whole).results == handtrace.solve(EVERYTHING).results
    with pytest.raises(handtrace.HandtraceError, match=r"cell D5: .*made a date"):
        handtrace.solve(dated)
    with pytest.raises(handtrace.HandtraceError, match="cell G5: its formula gives"):
        handtrace.solve(broken)


def test_an_untidy_workbook_gives_the_same_problem():
    book = opened()
    joints, loads, members = book["Joints"], book["Loads"], book["Members"]
    joints["A5"], joints["C6"], joints["B7"], joints["B8"] = " A\u00a0", "4 ", "6,0", "=6"
    joints["B8"].data_type, joints["D5"], joints["E5"] = "s", "  ", "the left foot"
    joints.insert_rows(6, 3)
    loads["C4"], loads["C5"] = " KIND ", "UDL "
    loads.move_range("A6:K6", rows=30)
    loads.unmerge_cells("A2:H2")
    loads.insert_cols(1, 2)
    members.delete_cols(5, 4)
    members.title = "member "
    book["Problem"].insert_rows(6)
    book["Problem"]["A7"] = None
    book.remove(book["Options"])
    book.create_sheet("My sums").append(["anything", 3, "=SUM(B1:B1)"])
    book.copy_worksheet(loads).title = "Notes on last year's loads"
    assert (
        handtrace.solve(read_problem_workbook(saved(book))).results
        == handtrace.solve(PORTAL).results
    )


def test_rows_and_values_can_be_added():
    book = opened(BEAM)
    setting(book, "spans").offset(0, 2).value = "2 m"
    setting(book, "supports").offset(0, 3).value = "Free"
    setting(book, "I").value = "1; 2; 2"
    book["Problem"].append(["options", "cycles", None, "3"])
    book["Problem"].append([None, "last carry over", None, "yes"])
    book["Loads"].append(["D", None, "force", "−5"])
    wanted = {
        "beam": {
            "spans": [4, 6, 2],
            "supports": ["fixed", "roller", "pin", "free"],
            "I": [1, 2, 2],
        },
        "loads": [*BEAM["loads"], {"joint": "D", "force": -5}],
        "options": {"cycles": 3, "last_carry_over": True},
    }
    assert (
        handtrace.solve(read_problem_workbook(saved(book))).results
        == handtrace.solve(wanted).results
    )


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("=20/3", 20 / 3),
        ("=2*SQRT(Joints!$B$7^2+'Joints'!C7^2)", 2 * 52**0.5),
        ("=D6/PI() + 1E-1", 30 / 3.141592653589793 + 0.1),
        ("=Sums!A2", 14),
    ],
)
def test_a_simple_formula_with_no_stored_value_is_worked_out(formula, value):
    book = opened()
    sums = book.create_sheet("Sums")
    sums["A1"], sums["A2"], book["Loads"]["D5"] = "=3+4", "=A1*2", formula
    assert read_problem_workbook(saved(book))["loads"][0]["udl"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "said"),
    [
        ("Loads", "D5", datetime.date(2026, 1, 2), r"cell D5: .*made a date.*=1/2"),
        ("Members", "A5", datetime.date(2026, 1, 2), r"cell A5: .*made a date"),
        ("Loads", "D5", "=SUM(D6:D7)", r"cell D5: .*without a value"),
        ("Loads", "D5", "=2^3^2", r"cell D5: .*without a value"),
        ("Loads", "D5", "=-2^2", r"cell D5: .*without a value"),
        ("Loads", "D5", "=D5+1", r"cell D5: .*without a value"),
        ("Loads", "D5", "=1/0", r"cell D5: its formula"),
        ("Loads", "D5", "#REF!", r"cell D5: its formula gives #REF!"),
        ("Loads", "D5", "1,000", r"cell D5: cannot read"),
        ("Loads", "D5", "20 kN", r"cell D5: .*wrong kind of unit"),
        ("Loads", "D5", "{ min = ", r"cell D5: its brackets"),
        ("Loads", "D5", None, r'cell D5: "udl" needs something under Size'),
        ("Loads", "C5", None, r'cell C5: "Kind" is empty'),
        ("Loads", "C5", "udll", r'cell C5: unknown key "udll". Did you mean "udl"'),
        ("Loads", "B5", "BX", r"(cell B5|row 5): .*BX"),
        ("Loads", "H5", 9, r"cell H5: 9 m is off member"),
        ("Loads", "I6", "rihgt", r'cell I6: .*Did you mean "right"'),
        ("Loads", "I4", "Directon", r'cell I4: .*Did you mean "direction"'),
        ("Loads", "I4", "From", r"cell I4: .*heads two columns"),
        ("Loads", "P5", 3, r"cell P5: its column has no heading"),
        ("Joints", "A6", "A", r'cell A6: "A" has two rows'),
        ("Joints", "A6", None, r"cell A6: the row names no joint"),
        ("Joints", "B6", None, r"cell B6: it is empty"),
        ("Joints", "C6", "four", r"cell C6: cannot read"),
        ("Joints", "B1", "stray", r"row 1: it stands above the headings"),
        ("Supports", "B5", "fixd", r'cell B5: .*Did you mean "fixed"'),
        ("Supports", "B5", None, r"row 5: the support has no type"),
        ("Supports", "F5", 4, r"row 5: rotation is both held and on a spring"),
        ("Members", "C6", -2, r"cell C6: .*greater than zero"),
        ("Problem", "D6", "kany", r'cell D6: There is no method "kany"'),
        ("Problem", "B6", "metod", r'cell B6: unknown key "metod"'),
        ("Problem", "B6", "title", r'cell B6: "title" is given twice'),
        ("Problem", "B6", None, r"cell B6: the row has a value but no key"),
        ("Problem", "C9", 12, r"cell C9: a value is not read here"),
        ("Problem", "D9", "ft", r"cell D9: .*not a unit of force"),
        ("Options", "D9", "many", r"cell D9: .*whole number"),
    ],
)
def test_a_mistake_is_named_by_its_sheet_and_cell(sheet, cell, value, said):
    book = opened()
    book[sheet][cell] = value
    with pytest.raises(handtrace.HandtraceError, match=f'^sheet "{sheet}", {said}'):
        read_problem_workbook(saved(book))


@pytest.mark.parametrize(
    ("key", "step", "value", "said"),
    [
        ("spans", 1, -6, r"cell E11: .*greater than zero"),
        ("spans", 0, None, r"cell D11: it is empty"),
        ("supports", 2, "pim", r'cell F12\b.*Did you mean "pin"'),
        ("spans", -3, "baem", r'cell A11: unknown key "baem"'),
    ],
)
def test_a_mistake_in_a_list_is_named_by_its_cell(key, step, value, said):
    book = opened(BEAM)
    setting(book, key).offset(0, step).value = value
    with pytest.raises(handtrace.HandtraceError, match=said):
        read_problem_workbook(saved(book))


@pytest.mark.parametrize("name", ["Laods", "Loads (2)", "Case 2"])
def test_a_sheet_of_loads_under_another_name_is_not_passed_over(name):
    book = opened()
    book["Loads"].title = name
    with pytest.raises(handtrace.HandtraceError, match='looks like "Loads"'):
        read_problem_workbook(saved(book))


def test_a_sheet_without_its_headings_is_not_passed_over():
    book = opened()
    book["Loads"].delete_rows(4)
    with pytest.raises(handtrace.HandtraceError, match='"Loads": it has no row of headings'):
        read_problem_workbook(saved(book))


def test_a_later_format_asks_for_an_upgrade():
    book = opened()
    book["Problem"]["A1"] = "handtrace problem, workbook format 2"
    with pytest.raises(handtrace.HandtraceError, match="Upgrade"):
        read_problem_workbook(saved(book))


def test_other_workbooks_get_a_plain_message(tmp_path):
    handtrace.solve(PORTAL).save(tmp_path / "solution.xlsx")
    openpyxl.Workbook().save(tmp_path / "empty.xlsx")
    for name in ("solution.xlsx", "empty.xlsx"):
        with pytest.raises(handtrace.HandtraceError, match=f"{name}: It is not a problem workbook"):
            handtrace.solve(tmp_path / name)


def test_a_cut_or_oversized_file_is_refused():
    data = write_problem_workbook(PORTAL)
    with pytest.raises(handtrace.HandtraceError, match="damaged"):
        read_problem_workbook(data[: len(data) // 2])
    with zipfile.ZipFile(file := io.BytesIO(data), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(70_000_000))
    with pytest.raises(handtrace.HandtraceError, match="limit"):
        read_problem_workbook(file.getvalue())
