"""A problem is read as it was meant, or is refused, or is solved with a warning."""

import json
import math
import zipfile

import openpyxl
import pytest

import handtrace
from handtrace import HandtraceError
from methods.catalogue import METHODS
from tests.support import EXAMPLES, FIXTURES, beam, example, run

STEEL = {"E": "200 GPa", "I": "3e7 mm^4"}
UDL = {"member": "AB", "udl": 10}


def cantilever(span=4, force=1, **more):
    return beam([span], "fixed free", {"joint": "B", "force": force}, **more)


def root_moment(problem):
    return -handtrace.solve(problem).results["end_moments"]["A-B"]


def warnings_of(problem, method=None, **options):
    return " ".join(handtrace.solve(problem, method, **options).warnings)


@pytest.mark.parametrize(
    ("text", "feet"),
    [
        ("6'-6½\"", 6 + 6.5 / 12),
        ("6' 6 1/2\"", 6 + 6.5 / 12),
        ("6'-6-1/2\"", 6 + 6.5 / 12),
        ("6 ft 6 3/4 in", 6 + 6.75 / 12),
        ("6′-½″", 6 + 0.5 / 12),
        ("6'-1/2\"", 6 + 0.5 / 12),
        ("6½'", 6.5),
        ("6 1/2", 6.5),
        ("6-1/2 ft", 6.5),
        ("6¹⁄₂ ft", 6.5),
        ("8 - 1/2", 7.5),
        ("10 cos 60°", 5),
        ("10*cos(pi/2 - 30 deg)", 5),
        ("10*cos(1 rad)", 10 * math.cos(1)),
    ],
)
def test_numbers_read_as_people_write_them(text, feet):
    problem = cantilever(text, units={"force": "kip", "length": "ft"})
    assert root_moment(problem) == pytest.approx(feet)
    assert warnings_of(problem) == ""


@pytest.mark.parametrize(
    ("problem", "said"),
    [
        (cantilever(force="10*cos(30)"), r"cos\(30 deg\)"),
        (cantilever(force="10 sin 45"), r"sin\(45 deg\)"),
        (cantilever(force="30 deg"), "angle.*kN"),
        (cantilever("0.5 rad"), "angle.*like m"),
        (cantilever(defaults={"alpha": 12}), "alpha: 12 is far more"),
        (cantilever(defaults={"I": "300 × 10−6"}), r"10\^-6"),
        (cantilever(find=[{"deflection": "B", "unit": "mm deg"}]), "wrong kind"),
        (cantilever(find=[{"rotation": "B", "unit": "mm"}]), "rad or deg"),
    ],
)
def test_what_cannot_be_meant_is_refused(problem, said):
    with pytest.raises(HandtraceError, match=said):
        handtrace.solve(problem)


def test_a_rotational_spring_may_be_per_degree():
    def turned(stiffness):
        support = {"holds": ["x", "y"], "springs": {"rotation": stiffness}}
        problem = cantilever(defaults=STEEL) | {"supports": {"A": support}}
        return handtrace.solve(problem, "stiffness").results["displacements"]["A"]["rotation"]

    assert turned("100 kNm/deg") == pytest.approx(math.radians(4 / 100))
    assert turned("100 kNm/rad") == pytest.approx(4 / 100)


def propped(*loads, **defaults):
    return beam([6], "fixed roller", UDL, *loads, defaults=STEEL | defaults)


@pytest.mark.parametrize(
    ("problem", "said"),
    [
        (cantilever(force="10*cos(0.5)"), "read as radians"),
        (cantilever("6-1/2"), "subtraction"),
        (propped(E=200), "0.0002 GPa"),
        (propped(E=2e11), "200000 GPa"),
        (propped(E="2 x 105 N/mm2"), "10^5"),
        (propped(I=3e7), "138 m wide"),
        (propped(I="3e-5 mm^4", A="1e-3 mm^2"), "check its unit"),
        (propped(alpha=0.012), "Steel has"),
        (propped(shear_factor="5/6"), "6/5"),
        (propped({"joint": "B", "settlement": 10}), "read as 10 m"),
        (propped({"joint": "A", "rotation": 2}), '"2 deg"'),
        (beam([4, 4], "fixed hinge fixed", UDL, hinges=["B"]), "pinned support"),
        (
            {"frame": {"bays": 6, "storeys": 4, "beam_I": 2, "floor_udl": 5}, "defaults": STEEL},
            'write "2I"',
        ),
    ],
)
def test_what_may_not_be_meant_is_warned_of(problem, said):
    assert said in warnings_of(problem)


@pytest.mark.parametrize(
    "problem",
    [
        *EXAMPLES,
        beam([4, 4], "hinge roller hinge", UDL),
        beam([4, 4], "fixed roller fixed", UDL, defaults={"E": 1, "I": 2}),
        propped({"joint": "A", "rotation": 0.002}),
    ],
    ids=lambda problem: getattr(problem, "stem", ""),
)
def test_sound_problems_have_no_warning(problem):
    assert warnings_of(problem) == ""


def test_warnings_head_every_output(tmp_path):
    problem = FIXTURES / "cases" / "input-hinge-among-supports.toml"
    done = run("solve", problem, "--format", "json", "-o", tmp_path / "a.xlsx")
    [warning] = json.loads(done.stdout)["warnings"]
    assert f"warning: {warning}" in done.stderr
    solution = handtrace.solve(problem)
    for format in ("text", "markdown", "csv", "latex", "html", "svg"):
        assert "Warning: " in solution.render(format)
    assert solution.render().index("Warning") < solution.render().index("1. Problem")
    assert warning in openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets[0]["A4"].value
    assert handtrace.compare(problem).warnings == [warning]
    done = run("worksheet", problem, "-o", tmp_path / "blank.html")
    assert warning in done.stderr
    assert "Warning" not in (tmp_path / "blank.html").read_text(encoding="utf-8")


OTHERWISE = {
    "order": "sequential",
    "pinned_ends": "plain",
    "cycles": 1,
    "last_carry_over": True,
    "no_sway": True,
    "trial_moments": [-37],
    "half": True,
    "redundants": ["A.moment"],
    "solver": "gauss-seidel",
    "origins": ["BA"],
    "axial_terms": True,
    "shear_terms": True,
    "segments": 6,
    "stations": 3,
    "inflection": 0.2,
    "column_moments": "stiffness",
}


@pytest.mark.parametrize("method", METHODS)
def test_an_option_called_ignored_changes_nothing(method):
    path = next(path for path in EXAMPLES if handtrace.solve(path).method == method)
    usual, ignored = json.loads(handtrace.solve(path).render("json")), 0
    for name, value in OTHERWISE.items():
        try:
            answer = json.loads(handtrace.solve(path, **{name: value}).render("json"))
        except HandtraceError:
            continue
        if f"--{name.replace('_', '-')} was ignored" in " ".join(answer["warnings"]):
            ignored += 1
            assert (answer["results"], answer["tables"]) == (usual["results"], usual["tables"])
    assert ignored > 5


def test_ignored_options_say_why():
    plain = beam([4, 4], "fixed roller fixed", UDL)
    assert "--axial-terms was ignored" in warnings_of(plain, "kani", axial_terms=True)
    assert "does not sway" in warnings_of(plain, trial_moments=[10])
    assert "cycles" in warnings_of(plain, "slope-deflection", cycles=3)
    assert warnings_of(plain, "slope-deflection", tolerance=1e-6) == ""
    [warning] = handtrace.compare(plain, cycles=3, segments=4).warnings
    assert warning.startswith("--segments")


def test_coarse_rounding_is_warned_of():
    light = beam([3, 4], "fixed roller fixed", {"member": "AB", "udl": 2})
    assert "Hand rounding moves a result" in warnings_of(light, decimals=0)
    assert warnings_of(light, decimals=2) == ""
    assert warnings_of(example("sway-portal"), decimals=2, cycles=2) == ""


def test_an_ea_that_matters_is_warned_of_and_one_that_does_not_is_not():
    def portal(area):
        frame = {"bays": 6, "storeys": 4, "lateral": [10]}
        find = [{"deflection": "A1", "direction": "right"}]
        return {"frame": frame, "find": find, "defaults": STEEL | {"A": area}}

    assert "--axial-terms" in warnings_of(portal("10 mm^2"), "slope-deflection")
    assert warnings_of(portal("10 mm^2"), axial_terms=True) == ""
    assert warnings_of(portal("5000 mm^2")) == ""


def shaft(supports, *loads, **more):
    joints = {"A": [0, 0], "B": [1, 0], "C": [3, 0]}
    shape = {"structure": "grid", "joints": joints, "members": ["AB", "BC"], "supports": supports}
    return shape | {"loads": [{"joint": "B", "moment": 6, "about": "AB"}, *loads], **more}


TWIST = {"name": "twist", "rotation": "B", "about": "AB"}


@pytest.mark.parametrize("method", ["unit-load", "castigliano", "flexibility", "least-work"])
def test_a_shaft_between_walls_needs_no_ei(method):
    problem = shaft({"A": "fixed", "C": "fixed"}, defaults={"GJ": 500}, find=[TWIST])
    assert handtrace.solve(problem, method).results["found"]["twist"] == pytest.approx(4 / 500)


def test_each_answer_is_in_the_terms_of_its_own_rigidity():
    load, sag = {"joint": "B", "force": 9}, {"name": "sag", "deflection": "B"}
    problem = shaft({"A": "fixed"}, load, defaults={"GJ": 500}, find=[TWIST, sag])
    answers = handtrace.solve(problem).tables["answers"]
    assert answers["Answer"].tolist() == pytest.approx([6 / 500, 3])
    assert answers["Unit"].tolist() == ["rad", "kN·m³/EI"]
    with pytest.raises(HandtraceError, match=r"EI and GJ together.*Give EI"):
        handtrace.solve(problem, "strain-energy")


@pytest.mark.parametrize("method", ["unit-load", "slope-deflection", "stiffness", "three-moment"])
def test_a_real_section_without_a_modulus_gives_multiples_of_one_over_e(method):
    problem = beam([6], "fixed roller", {"joint": "B", "settlement": "72/EI"})
    problem |= {"defaults": {"I": "2e8 mm^4"}, "find": [{"name": "d", "deflection": "B"}]}
    solution = handtrace.solve(problem, method)
    assert solution.results["end_moments"]["A-B"] == pytest.approx(-3 * 72 / 36)
    assert solution.results["found"]["d"] == pytest.approx(72 / 2e-4)
    assert "× 1/EI" not in solution.render()
    assert "/E" in solution.tables["answers" if method == "unit-load" else "movements"]["Unit"]["d"]


def hung(*supports, **more):
    return {
        "joints": {"A": [0, 0], "B": [4, 0], "C": [4, 3]},
        "members": {"AB": {}, "BC": {"bar": True, "EA": 600}},
        "supports": dict(zip("AC", supports, strict=True)),
        "loads": [UDL],
        **more,
    }


@pytest.mark.parametrize("method", ["moment-distribution", "flexibility", "unit-load"])
def test_a_real_bar_needs_an_ei_only_where_they_share_the_load(method):
    find = [{"name": "pull", "force": "BC"}]
    results = handtrace.solve(hung("pin", "pin", find=find), method).results
    assert results["found"]["pull"] == pytest.approx(20)
    with pytest.raises(HandtraceError, match="Give EI"):
        handtrace.solve(hung("fixed", "pin", find=find), method)


def test_a_rigidity_that_no_term_needs_is_not_demanded():
    problem = cantilever(defaults={"EI": 64}, find=[{"name": "d", "deflection": "B"}])
    assert handtrace.solve(problem, axial_terms=True).results["found"]["d"] == pytest.approx(1 / 3)
    problem = hung("pin", "pin", find=[{"name": "d", "deflection": "B"}])
    assert handtrace.solve(problem).results["found"]["d"] == pytest.approx(20 * 3 / 600)


@pytest.mark.parametrize("method", ["unit-load", "stiffness", "castigliano", "flexibility"])
@pytest.mark.parametrize("line", [(1, 0), (0, -1), (0.6, -0.8), (0, 0, 1), (2 / 3, -2 / 3, 1 / 3)])
def test_rods_in_any_direction(line, method):
    def at(distance):
        return [distance * share for share in line]

    problem = {
        "structure": "truss",
        "joints": {"A": at(0), "B": at(2), "C": at(5)},
        "members": {"AB": {"EA": 400}, "BC": {"EA": 100}},
        "supports": {"A": "pin"},
        "loads": [{"joint": "B", "force": at(6)}, {"joint": "C", "force": at(2)}],
        "find": [
            {"name": "x", "deflection": "C", "direction": "right"},
            {"name": "y", "deflection": "C", "direction": "up"},
        ],
    }
    results = handtrace.solve(problem, method).results
    assert results["axial"] == pytest.approx({"A-B": 8, "B-C": 2})
    assert list(results["found"].values()) == pytest.approx(at(8 * 2 / 400 + 2 * 3 / 100)[:2])
    problem["loads"].append({"joint": "B", "force": 1, "direction": "up" if line[0] else "left"})
    with pytest.raises(HandtraceError, match="unstable"):
        handtrace.solve(problem, method)


def test_a_frame_member_may_hang_from_a_pin_under_its_own_weight():
    problem = {
        "joints": {"A": [0, 6], "B": [0, 0]},
        "members": {"AB": {"EA": 900}},
        "supports": {"A": "pin"},
        "loads": [UDL],
        "find": [{"name": "d", "deflection": "B"}],
    }
    found = handtrace.solve(problem, axial_terms=True).results["found"]
    assert found["d"] == pytest.approx(10 * 36 / 2 / 900)


BEAM = '[beam]\nspans = [4]\nsupports = ["fixed", "pin"]\n'
LOAD = 'member = "AB"\nudl = 5\n'


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f'{BEAM}hinges = ["B"]', "above the first"),
        ('[joints]\nA = [0, 0]\nB = [4, 0]\nmembers = ["AB"]', "members belongs above the first"),
        (f"{BEAM}loads = [{{ joint = 'B', force = 1 }}]", "loads belongs above the first"),
        ("[joints]\nB = (4.5, 0)", "square brackets"),
        ("[joints]\nB = 4.5, 0", "square brackets"),
        (f"{BEAM}[loads]\n{LOAD}[loads]\n{LOAD}", r"\[\[loads\]\], in double brackets"),
        (f"{BEAM}[loads]\n{LOAD}{LOAD}", r"\[\[loads\]\], in double brackets"),
        (f"{BEAM}[loads]\nAB = {{ udl = 5 }}", r'\[\[loads\]\] line, with member = "AB"'),
        (BEAM.replace("[beam]", "[[beam]]"), "single brackets"),
        (BEAM.replace('"pin"', '"spring"'), r"springs = \{ y = 500"),
        (BEAM.replace('"pin"', "pin").replace('"fixed"', "fixed"), "in quotes"),
        (f"{BEAM}E = 200", r"belongs under \[defaults\]"),
        (f"{BEAM}udl = 20", r"belongs in a \[\[loads\]\] entry"),
        (f"cycles = 3\n{BEAM}", r"belongs under \[options\]"),
    ],
)
def test_a_message_points_to_the_mend(text, said, tmp_path):
    (path := tmp_path / "p.toml").write_text(text)
    with pytest.raises(HandtraceError, match=said):
        handtrace.solve(path)


def test_a_word_file_is_called_one(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "beam.docx", "w") as archive:
        archive.writestr("word/document.xml", "<w:document/>")
    with pytest.raises(HandtraceError, match="a Word document"):
        handtrace.solve(path)
    assert "a Word document" in handtrace.grade(example("class-beam"), path)[0].error
