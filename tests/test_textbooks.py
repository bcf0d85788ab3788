"""The orders, given numbers, layouts and styles by which a book's table is reproduced."""

import io
import json

import openpyxl
import pytest

import exporters
import handtrace
from handtrace import HandtraceError
from handtrace.problem.workbook import write_problem_workbook
from handtrace.styles import STYLES
from tests.reports.excel import assert_excel_opens
from tests.support import EXAMPLES, example, trace_of
from tests.support.edits import entries
from tests.support.spreadsheets import Recalculated
from tracer.views import printed

BEAM = {
    "beam": {"spans": [6, 4, 5], "supports": ["fixed", "roller", "roller", "pin"]},
    "loads": [
        {"member": "AB", "udl": 20},
        {"member": "BC", "udl": 30},
        {"member": "CD", "udl": 12},
    ],
}
BOOK = {
    "factors": {"BA": 0.4, "BC": 0.6, "CB": 0.625, "CD": 0.375, "DC": 1},
    "fixed_end": {"AB": -60, "BA": 60, "BC": -40, "CB": 40, "CD": -25, "DC": 25},
}


def moments(problem, method=None, **options):
    return handtrace.solve(problem, method, tolerance=1e-9, **options).results["end_moments"]


def exact(problem):
    return pytest.approx(handtrace.solve(problem, "stiffness").results["end_moments"], abs=1e-6)


def shown(solution, table):
    [found] = json.loads(solution.render("json", table=table))["tables"]
    return found["columns"], {row["label"]: row["values"] for row in found["rows"]}


def building(bays, base, **more):
    frame = {"bays": [5] * bays, "storeys": [4, 3], "lateral": [12, 7], "base": base}
    return {"frame": frame | more}


@pytest.mark.parametrize("order", ["simultaneous", "sequential", "largest", "C,B"])
def test_pins_released_within_the_first_balance_come_to_the_exact_moments(order):
    assert moments(BEAM, pinned_ends="together", order=order) == exact(BEAM)
    table = handtrace.solve(BEAM, pinned_ends="together", order=order).tables["distribution"]
    assert table["D-C"].dropna().tolist() == [1, 25, -25, 0]


@pytest.mark.parametrize("supports", [["fixed", "pin"], ["pin", "roller", "pin"], ["pin", "pin"]])
@pytest.mark.parametrize("order", ["simultaneous", "sequential", "largest"])
def test_pins_go_together_where_no_joint_unbalances_another(supports, order):
    problem = {"beam": {"spans": [6, 4][: len(supports) - 1], "supports": supports}}
    problem["loads"] = [{"member": "AB", "udl": 10}]
    assert moments(problem, pinned_ends="together", order=order) == exact(problem)


def test_listed_releases_are_made_and_no_others():
    table = handtrace.solve(BEAM, releases="c,B+D,C").tables["distribution"]
    assert list(table.index[2:]) == [
        *("Balance 1 at C", "Carry-over 1 from C", "Balance 2 at B, D"),
        *("Carry-over 2 from B, D", "Balance 3 at C", "Final"),
    ]
    assert table.loc["Balance 3 at C", "C-B"] == pytest.approx(0.625 * (12.5 + 4.59375))


@pytest.mark.parametrize(("releases", "words"), [("B,Q", 'no joint "Q"'), ("A", "B, C, D")])
def test_a_release_that_cannot_be_made_is_refused(releases, words):
    with pytest.raises(HandtraceError, match=words):
        handtrace.solve(BEAM, releases=releases)


@pytest.mark.parametrize("held", ["modified", "plain"])
@pytest.mark.parametrize("swayed", ["modified", "together", "propped", "plain"])
def test_sway_tables_may_have_their_own_order_and_pinned_ends(held, swayed):
    problem = building(1, "pin", floor_udl=8)
    options = {"pinned_ends": held, "sway_pinned_ends": swayed, "sway_order": "sequential"}
    assert moments(problem, **options) == exact(problem)
    tables = handtrace.solve(problem, **options).tables
    assert "Balance 1" in tables["distribution"].index
    assert "Balance 1" not in tables["sway-1"].index
    assert (tables["sway-1"].loc["FEM"].iloc[0] == 0) == (swayed == "propped")


@pytest.mark.parametrize("base", ["fixed", "pin"])
@pytest.mark.parametrize("bays", [1, 2, 3])
def test_kanis_antisymmetric_half_gives_the_whole(bays, base):
    problem = building(bays, base)
    assert moments(problem, "kani", half=True) == exact(problem)
    half, whole = (handtrace.solve(problem, "kani", half=h).tables for h in (True, False))
    assert half["iteration"].shape[1] < whole["iteration"].shape[1]
    assert half["storey-moments"]["Q"].tolist() == [9.5, 3.5]
    assert abs(half["storey-check"]["Difference"]).max() < 0.01


def test_kani_may_start_from_the_sway_or_from_assumed_values():
    problem = building(1, "fixed", floor_udl=8)
    table = handtrace.solve(problem, "kani", start="sway").tables["iteration"]
    assert table.loc["Displacement 0"].iloc[0] == pytest.approx(-0.75 * 19 * 4 / 3)
    assert moments(problem, "kani", start="sway") == exact(problem)
    assert moments(BEAM, "kani", assumed="CB=-4, b-a = 50") == exact(BEAM)
    table = handtrace.solve(BEAM, "kani", assumed="CB=-4").tables["iteration"]
    assert table.loc["Rotation 1", "B-A"] == pytest.approx(-0.2 * (20 - 4))


@pytest.mark.parametrize(("assumed", "words"), [("AB=3", "B-A"), ("BA=x", "needs a number")])
def test_an_assumed_value_needs_an_end_that_turns_and_a_number(assumed, words):
    with pytest.raises(HandtraceError, match=words):
        handtrace.solve(BEAM, "kani", assumed=assumed)


def test_kanis_factors_are_closed_to_their_sums():
    tables = handtrace.solve(
        building(2, "fixed", column_I=[1, 1.7, 1]), "kani", factor_decimals=1, close_joints=True
    ).tables
    assert tables["factors"]["μ"].sum() == pytest.approx(-0.5 * 6)
    assert tables["displacement-factors"]["ν"].sum() == pytest.approx(-3)


def test_a_books_numbers_alone_give_the_table_of_its_structure():
    alone, whole = handtrace.solve({"distribution": BOOK}), handtrace.solve(BEAM)
    assert list(alone.tables) == ["given", "distribution", "unbalance"]
    assert alone.tables["distribution"].to_numpy() == pytest.approx(
        whole.tables["distribution"].to_numpy(), nan_ok=True
    )
    assert alone.warnings == []


def test_an_overhang_among_a_books_numbers_takes_no_share():
    book = {"factors": {"B-C": 1}, "fixed_end": {"B-A": 10, "B-C": -30, "C-B": 30}}
    assert moments({"distribution": book}) == {"A-B": 0, "B-A": 10, "B-C": -10, "C-B": 40}


def test_given_carry_over_factors_act_and_are_live():
    book = {"factors": {"BA": 0.4, "BC": 0.6}, "fixed_end": {"BA": 100}, "carry_over": {"BA": 0.7}}
    trace = trace_of({"distribution": book})
    cells, sheet = entries(trace), Recalculated(trace)
    assert trace.values[cells["distribution", "Final", "A-B"]] == pytest.approx(-28)
    sheet.edit({cells["given", "B-A", "COF"]: 0.6, cells["given", "B-A", "FEM"]: 50})
    assert sheet.value(cells["distribution", "Final", "A-B"]) == pytest.approx(-12)


@pytest.mark.parametrize("method", ["moment-distribution", "kani"])
def test_given_numbers_replace_the_worked_ones_with_all_their_figures(method):
    book = {"factors": {"BA": 0.4012, "BC": 0.5988}, "fixed_end": {"AB": -61}}
    solution = handtrace.solve(BEAM | {"distribution": book}, method, decimals=2)
    table = solution.tables["distribution" if method != "kani" else "iteration"]
    assert table.iloc[0]["B-A"] == (0.4012 if method != "kani" else -0.2006)
    assert (table.loc["FEM", "A-B"], solution.converged, solution.warnings) == (-61, True, [])


@pytest.mark.parametrize(
    ("book", "method", "words"),
    [
        ({"fixed_end": {"AB": 60, "BA": -60}}, None, "not those of this structure"),
        ({"factors": {"BA": 0.4}}, None, "add up to 0.4"),
        (BOOK, "stiffness", "was ignored"),
    ],
)
def test_doubtful_given_numbers_are_warned_of(book, method, words):
    assert words in " ".join(handtrace.solve(BEAM | {"distribution": book}, method).warnings)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ({"distribution": {"factors": {"BA": 1}}}, "both factors and fixed_end"),
        ({"distribution": BOOK | {"fixed_end": {"ABC": 1}}}, "two joints"),
        ({"distribution": BOOK | {"factors": {"BA": 40}}}, "no share"),
        (BEAM | {"distribution": {"fixed_end": {"AC": 1}}}, "AC"),
        (BEAM | {"distribution": {"fixed_end": {"AB": 1, "A-B": 2}}}, "twice"),
    ],
)
def test_given_numbers_that_cannot_be_used_are_refused(problem, words):
    with pytest.raises(HandtraceError, match=words):
        handtrace.solve(problem)


def test_rows_that_a_layout_adds():
    layout = "stiffness,carry-over-factors,unbalance,subtotals"
    _, rows = shown(handtrace.solve(BEAM, layout=layout, cycles=3), "distribution")
    assert list(rows)[:4] == ["k", "COF", "DF", "FEM"]
    assert rows["k"] == pytest.approx([None, 4 / 6, 1, 1, 3 / 5, 4 / 5])
    assert rows["COF"] == [None, 0.5, 0.5, 0.5, 0, 0.5]
    assert rows["Unbalance 1"] == [None, 20, None, 2.5, None, None]
    assert rows["Subtotal 1"] == pytest.approx([-64, 52, -52.78125, 32.4375, -38.4375, 0])


def test_a_carry_over_shares_its_balances_row_only_where_there_is_room():
    solution = handtrace.solve(BEAM, layout="combined,joints", order="sequential", cycles=2)
    columns, rows = shown(solution, "distribution")
    assert columns == list("ABBCCD")
    assert rows["Balance 1 at B and CO"] == pytest.approx([-4, -8, -12, -6, None, None])
    assert "combined" in handtrace.solve(BEAM, layout="combined", pinned_ends="plain").warnings[0]


def test_ends_down_the_page():
    solution = handtrace.solve(BEAM, layout="down")
    columns, rows = shown(solution, "distribution")
    assert (columns[:3], rows["B-A"][:3]) == (["Joint", "DF", "FEM"], ["B", 0.4, 60])


def test_kani_in_boxes_and_as_a_list():
    solution = handtrace.solve(BEAM, "kani", layout="boxes,list", cycles=2)
    assert shown(solution, "iteration-B")[1]["Restraint moment"] == [20, None]
    assert shown(solution, "iteration-list")[1]["M'1(C-B)"] == pytest.approx(
        [-0.3125, -3.5, 1.09375]
    )
    assert "Joint C" in solution.render(table="iteration")


LAYOUTS = [
    ("moment-distribution", "stiffness,carry-over-factors,unbalance,subtotals,combined,joints"),
    ("moment-distribution", "down,unbalance,subtotals"),
    ("kani", "boxes,stiffness"),
    ("kani", "list,down,joints"),
]


@pytest.mark.parametrize(("method", "layout"), LAYOUTS)
def test_a_layout_changes_the_view_and_never_the_trace(method, layout):
    problem, options = example("sway-portal"), {"order": "sequential", "decimals": 2}
    plain, laid = (handtrace.solve(problem, method, **options, layout=x) for x in ([], layout))
    assert (laid.results, laid.warnings) == (plain.results, [])
    for format in ("text", "markdown", "csv", "latex", "html", "json"):
        assert laid.render(format) != plain.render(format)
    assert laid.log.equals(plain.log)
    assert all(table.equals(plain.tables[id]) for id, table in laid.tables.items())
    assert exporters.as_file(laid._trace, "pdf").startswith(b"%PDF")
    assert_excel_opens(exporters.as_file(laid._trace, "workbook"))


@pytest.mark.parametrize(("method", "layout"), LAYOUTS)
def test_a_laid_out_workbook_is_live(method, layout):
    view = printed(trace_of(example("sway-portal"), method, order="sequential", layout=layout))
    book, changes = Recalculated(view), {entries(view)["members", "B-C", "EI"]: 3.3}
    book.edit(changes)
    cells = [cell for table in view.tables() for cell in table.grid.ravel().tolist() if cell]
    wanted = view.replay(changes)[cells]
    assert list(map(book.value, cells)) == pytest.approx(wanted, abs=1e-8, nan_ok=True)


@pytest.mark.parametrize(("method", "layout"), LAYOUTS)
def test_a_laid_out_worksheet_is_marked_as_it_was_printed(method, layout, tmp_path):
    problem, (blank, key) = example("sway-portal"), (tmp_path / f"{n}.xlsx" for n in "bk")
    options = {"order": "sequential", "decimals": 2, "cycles": 3, "layout": layout}
    handtrace.worksheet(problem, blank, method, key=key, **options)
    book, empty = openpyxl.load_workbook(key), openpyxl.load_workbook(blank)
    assert {c for page in empty for row in page.values for c in row} & {"Subtotal 1", "Factor", "K"}
    right, nothing = (handtrace.grade(problem, path, layout="joints")[0] for path in (key, blank))
    assert (right.percent, nothing.score, nothing.out_of) == (100, 0, right.out_of)

    page = book["Distribution" if method == "moment-distribution" else "Iteration"]
    boxes = (
        c for row in page.iter_rows() for c in row if not empty[page.title][c.coordinate].value
    )
    slip = [cell for cell in boxes if isinstance(cell.value, float)][-1]
    slip.value += 7
    page.insert_rows(1)
    book.save(tmp_path / "slip.xlsx")
    [marked] = handtrace.grade(problem, tmp_path / "slip.xlsx")
    assert [each["cell"] for each in marked.slips] == [slip.coordinate]
    assert marked.score == right.score - 2.5
    marked.save(tmp_path / "copy.html")
    assert "expected" in (tmp_path / "copy.html").read_text(encoding="utf-8").casefold()


def test_a_courses_layout_does_not_bind_a_students_own_table(tmp_path):
    handtrace.solve(BEAM, decimals=2).save(tmp_path / "own.csv")
    [marked] = handtrace.grade(BEAM, tmp_path / "own.csv", layout="down,subtotals")
    assert marked.percent == 100


@pytest.mark.parametrize(
    "problem", [{"distribution": BOOK}, BEAM | {"distribution": {"fixed_end": {"A-B": -61}}}]
)
def test_a_problem_workbook_holds_a_books_numbers(problem, tmp_path):
    (tmp_path / "problem.xlsx").write_bytes(write_problem_workbook(problem))
    assert moments(tmp_path / "problem.xlsx") == moments(problem)


def test_products_may_be_summed_first_under_a_books_letters():
    problem = example("unit-load-truss")
    plain = handtrace.solve(problem)
    book = handtrace.solve(problem, letters="N,n", divide_once=True)
    assert book.results["found"] == pytest.approx(plain.results["found"])
    table = book.tables["bars"]
    assert table.index[-1].startswith("Total ÷ ")
    assert "N" in table.columns
    assert table.columns[-1].startswith("N·n")
    assert "AE" not in table.columns[-1]


@pytest.mark.parametrize(
    "path", [p for p in EXAMPLES if "unit-load" in p.stem], ids=lambda p: p.stem
)
def test_dividing_once_changes_no_answer(path):
    once = handtrace.solve(path, divide_once=True)
    assert once.results["found"] == pytest.approx(handtrace.solve(path).results["found"])
    divided = any("÷" in label for table in once.tables.values() for label in table.index)
    assert divided != any("divide-once" in warning for warning in once.warnings)


@pytest.mark.parametrize("style", STYLES)
def test_a_style_suits_every_example_without_a_word_of_its_unused_options(style):
    for path in EXAMPLES[list(STYLES).index(style) :: len(STYLES)]:
        solution = handtrace.solve(path, style=style)
        assert not [warning for warning in solution.warnings if "ignored" in warning]
        assert openpyxl.load_workbook(io.BytesIO(exporters.as_file(solution._trace, "workbook")))


def test_a_course_extends_a_style_in_a_file(tmp_path):
    (tmp_path / "course.toml").write_text('style = "classic"\nfigures = 3\nsign = "anticlockwise"')
    problem = tmp_path / "beam.json"
    problem.write_text(json.dumps(BEAM | {"options": {"style": "course.toml", "cycles": 2}}))
    wanted = {"pinned_ends": "together", "sign": "anticlockwise", "cycles": 2}
    assert handtrace.solve(problem).results == handtrace.solve(BEAM, figures=3, **wanted).results
    assert (
        handtrace.solve(problem, decimals=1).results
        == handtrace.solve(BEAM, decimals=1, **wanted).results
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [("decimal_places = 2", "course.toml.*decimals"), ('style = "course.toml"', "circle")],
)
def test_a_bad_style_file_is_named(text, words, tmp_path):
    (path := tmp_path / "course.toml").write_text(text)
    with pytest.raises(HandtraceError, match=words):
        handtrace.solve(BEAM, style=str(path))


def test_no_half_overrules_the_file():
    problem = building(1, "fixed") | {"options": {"half": True}}
    assert "sway-1-whole" in handtrace.solve(problem).tables
    assert "sway-1-whole" not in handtrace.solve(problem, no_half=True).tables
