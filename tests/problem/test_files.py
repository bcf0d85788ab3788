"""A problem however it was saved or spelled gives the clean file's answer, or says why not."""

import json
import re
import tomllib

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import handtrace
from handtrace.problem.source import load
from tests.support import EXAMPLES, FIXTURES, beam, example, run

CLEAN = """title = "Poutre à deux travées"
[defaults]
EI = 6000
[joints]
A = [0, 0]
"É" = [4, 0]
C = [10, 0]
[supports]
A = "fixed"
"É" = "roller"
C = "pin"
[members]
"AÉ" = {}
"ÉC" = { I = "2I" }
[[loads]]
member = "AÉ"
udl = -0.5
projected = true
[[loads]]
joint = "É"
moment = 12
direction = "anticlockwise"
"""


def answer(tmp_path, data, name="problem.toml"):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return json.loads(handtrace.solve(tmp_path / name).render("json"))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    assert answer(tmp_path, CLEAN.replace("\n", line_end).encode(encoding)) == answer(
        tmp_path, CLEAN
    )


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ('"fixed"', "“Built-in”"),
        ('"pin"', "‘HINGED’"),
        ("-0.5", "−0.5"),
        ("-0.5", "-.5"),
        ("udl", "UDL"),
        ("[[loads]]", "[[Loads]]"),
        ("[supports]", "[SUPPORTS]"),
        ('"É" =', "É ="),
        ("true", "True"),
        ("anticlockwise", "Counter-clockwise"),
        ("= 12", '= "12 kNm"'),
        ("= 6000", '=\u00a0"6000 kN·m²"'),
        ('"2I"', '"2 EI"'),
        ('member = "AÉ"', 'member = "a–é"'),
        ('joint = "É"', 'joint = " E\u0301 "'),
        ("[defaults]", 'format = 1\n[units]\nforce = "KN"\nlength = "metres"\n[defaults]'),
    ],
)
def test_spellings(tmp_path, clean, typed):
    assert clean in CLEAN
    assert answer(tmp_path, CLEAN.replace(clean, typed)) == answer(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("title", "encoding"), [("Балка", "cp1251"), ("连续梁", "gbk"), ("連続ばり", "cp932")]
)
def test_another_code_page_is_not_guessed(tmp_path, title, encoding):
    text = f'title = "{title}"\n[beam]\nspans = 4\nsupports = ["pin", "pin"]'
    with pytest.raises(handtrace.HandtraceError, match=r"line 1: .*UTF-8"):
        answer(tmp_path, text.encode(encoding))


def test_a_pasted_code_fence_is_ignored(tmp_path):
    assert answer(tmp_path, f"```toml\n{CLEAN}```\n") == answer(tmp_path, CLEAN)


def test_json_has_the_same_keys(tmp_path):
    assert answer(tmp_path, json.dumps(tomllib.loads(CLEAN)), "problem.json") == answer(
        tmp_path, CLEAN
    )


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        ("udl", "udll", r'\[\[loads\]\] 1: unknown key "udll". Did you mean "udl"'),
        ("[supports]", "[suports]", 'Did you mean "supports"'),
        ('"fixed"', '"fixd"', r'\[supports\] A.*Did you mean "fixed"'),
        ("{ I =", "{ II =", r"\[members\] ÉC: unknown key"),
        ("-0.5", "0,5", "line 17.*decimals with a point"),
        ("= 12", "= 12 kNm", "line 21.*in quotes"),
        ("-0.5", "true", "udl: true is not a quantity"),
        ("-0.5", "2020-01-02", "udl: 2020-01-02 is not a quantity"),
        ("-0.5", "inf", "udl: inf is not a usable"),
        ("-0.5", "1\nUDL = 2", "given twice"),
        ("-0.5", "1\npoint = 2", "has point and udl"),
        ("-0.5", "1\nat = 2", "at does not go with udl"),
        ("-0.5", "1\nfrom = 3\nto = 2", "must be less than"),
        ('"anticlockwise"', '"left"', "clockwise or anticlockwise"),
        ('joint = "É"', 'joint = "Z"', 'no joint "Z"'),
        ("[10, 0]", "[4, 0]", "É-C has no length"),
        ("[10, 0]", "[10, 0]\nD = [3, 3]", r"\[joints\] D: no member"),
        ("[10, 0]", "[10, 0, 1]", "3 coordinate"),
        ('"AÉ" = {}', '"AÉ" = {}\n"ÉA" = {}', "already have a member"),
        ('"2I"', "2", 'Write a multiple such as "2I"'),
        ("EI = 6000", "EI = 6000\nE = 2\nI = 4", "not the product"),
        ("EI = 6000", 'EI = 6000\nhinges = ["C"]', "hinges belongs above the first"),
        ('"2I"', '"-2I"', "greater than zero"),
        ("[defaults]", "format = 2\n[defaults]", "format"),
        ("[defaults]", "[options]\ncycles = 0\n[defaults]", r"\[options\] cycles"),
        ("[defaults]", 'method = "kany"\n[defaults]', 'Did you mean "kani"'),
    ],
)
def test_a_fault_is_named_with_its_file_place_and_mend(tmp_path, clean, typed, message):
    with pytest.raises(handtrace.HandtraceError, match=rf"problem\.toml: .*{message}"):
        answer(tmp_path, CLEAN.replace(clean, typed))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no problem"),
        (b"\x00\x01\x02\xff" * 50, "line 1|not text"),
        (b"#" * 3_000_000, "limit"),
        (b"a = " + b"[" * 5000 + b"]" * 5000, "nested"),
        (b'{"a": ' + b"[" * 50000 + b"]" * 50000 + b"}", "nested|JSON"),
        (b"a = " + b"9" * 9000, "digits"),
        (b'{"title": "a", "title": "b"}', "twice"),
        (b'{"title": }', "line 1"),
        (b'title = "x"', "no structure"),
    ],
    ids=range(9),
)
def test_files_that_hold_no_problem(tmp_path, data, message):
    with pytest.raises(handtrace.HandtraceError, match=message):
        answer(tmp_path, data)


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        ({"frame": {"bays": [6] * 2000, "storeys": [4] * 2000}}, {}),
        ({"frame": {"bays": [6], "storeys": [4] * 2000}}, {}),
        (
            {"frame": {"bays": [6] * 30, "storeys": [4] * 100, "floor_udl": 1}},
            {"order": "sequential"},
        ),
        (beam([4] * 6000, ["pin"] * 6001), {}),
        (example("sway-portal"), {"cycles": 10**9}),
        (example("sway-portal"), {"decimals": 99}),
        (example("sway-portal"), {"cycles": 5000, "exact": True}),
        ({"frame": {"bays": [6] * 9, "storeys": [4] * 30, "lateral": [1] * 30}}, {"cycles": 5000}),
        (beam([4], "pin pin", *[{"member": "AB", "udl": 1}] * 201), {}),
        ({"frame": {"bays": [6] * 9, "storeys": [4] * 30, "lateral": [1] * 30}}, {"exact": True}),
    ],
)
def test_past_a_limit_comes_a_refusal(problem, options):
    with pytest.raises(handtrace.HandtraceError, match="limit"):
        handtrace.solve(problem, **options)


def test_shorthands_name_their_joints():
    long = load(beam([1] * 27, ["pin"] * 28)).problem.structure
    assert [joint.name for joint in long.joints][24:] == ["Y", "Z", "AA", "AB"]
    frame = load(
        {"frame": {"bays": [6], "storeys": [4, 3], "column_I": ["I", "3I"], "beam_I": "2I"}}
    ).problem.structure
    assert {m.name: m.section.EI for m in frame.members} == {
        "A0-A1": 1,
        "B0-B1": 3,
        "A1-B1": 2,
        "A1-A2": 1,
        "B1-B2": 3,
        "A2-B2": 2,
    }


@pytest.mark.parametrize(
    ("defaults", "own", "stiffness"),
    [
        ({"E": 200, "I": 3}, {}, 600),
        ({"E": 200, "I": 3}, {"I": "2I"}, 1200),
        ({"E": 200, "I": 3}, {"EI": "2EI"}, 1200),
        ({"E": 200, "I": 3}, {"I": 5}, 1000),
        ({"E": 200, "I": 3}, {"E": 10}, 30),
        ({"E": 200, "I": 3}, {"EI": 7}, 7),
        ({"EI": 600}, {"I": "I/2"}, 300),
        ({"EI": 600}, {"E": "2E", "I": "2I"}, 2400),
        ({"EI": 600}, {"E": 2, "I": 4}, 8),
        ({"E": 200}, {"I": 3}, 600),
        ({}, {"I": 3}, 3),
        ({}, {"E": 2}, 2),
        ({"EI": 600}, {"I": "2I", "EI": "2EI"}, 1200),
        ({}, {"EI": "1.5EI"}, 1.5),
        ({"I": 4}, {"I": "2I"}, 8),
    ],
)
def test_a_members_stiffness(defaults, own, stiffness):
    problem = {"defaults": defaults, "joints": {"A": [0, 0], "B": [1, 0]}, "members": {"AB": own}}
    assert pytest.approx(stiffness) == load(problem).problem.structure.members[0].section.EI


@pytest.mark.parametrize("own", [{"I": "2e8 mm^4"}, {"E": "200 GPa"}])
def test_a_real_property_cannot_stand_beside_a_missing_one(own):
    problem = {"joints": {"A": [0, 0], "B": [4, 0], "C": [9, 0]}, "members": {"AB": {}, "BC": own}}
    with pytest.raises(handtrace.HandtraceError, match="A-B has no"):
        load(problem)


def test_the_schema_accepts_every_example_and_case_and_rejects_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(json.loads(run("schema").stdout))
    validator.check_schema(validator.schema)
    cases = [
        path
        for path in (FIXTURES / "cases").glob("*.toml")
        if not re.search("refused|below-a-table|hinge-among", path.name)
    ]
    for path in (*EXAMPLES, *cases):
        validator.validate(tomllib.loads(path.read_text(encoding="utf-8")))
    assert not validator.is_valid(beam([4], "pin pin", {"member": "AB", "udll": 1}))


ODD = st.sampled_from(
    [
        0,
        -1,
        1e-12,
        1e25,
        10**400,
        float("nan"),
        True,
        None,
        "",
        "A",
        "AB",
        "2I",
        "1 mm",
        [],
        [1],
        [[1]],
        ["A", "A"],
        {},
        {"x": 1},
    ]
)


def paths(value, path=()):
    yield path
    for key, inner in (
        value.items()
        if isinstance(value, dict)
        else enumerate(value)
        if isinstance(value, list)
        else ()
    ):
        yield from paths(inner, (*path, key))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
@settings(max_examples=40)
@given(data=st.data())
def test_any_one_odd_value_gives_an_answer_or_a_message(path, data):
    problem = table = tomllib.loads(path.read_text(encoding="utf-8"))
    *parents, key = data.draw(st.sampled_from(list(paths(problem))[1:]))
    for parent in parents:
        table = table[parent]
    table[key] = data.draw(ODD)
    try:
        said = handtrace.solve(problem).render("json")
    except handtrace.HandtraceError as error:
        said = str(error)
    assert said
