"""The worked cases in fixtures/cases; each says in its `basis` where its values come from."""

import json
import re

import pytest

import handtrace
from tests.support import FIXTURES

RUNS = [
    pytest.param(path.with_suffix(".toml"), method, run, id=f"{method}:{path.stem}:{number}")
    for path in sorted((FIXTURES / "cases").glob("*.json"))
    for number, run in enumerate(json.loads(path.read_text(encoding="utf-8"))["runs"])
    for method in run["methods"]
]


def keywords(arguments):
    options = {}
    for flag, *value in (part.split() for part in " ".join(["", *arguments]).split(" --")[1:]):
        options[flag.replace("-", "_")] = value[0] if value else True
    return options


def close(got, want, run):
    if isinstance(want, list):
        return (
            isinstance(got, list)
            and len(got) == len(want)
            and all(close(g, w, run) for g, w in zip(got, want, strict=True))
        )
    return isinstance(got, int | float) and got == pytest.approx(
        want, rel=run.get("rel", 1e-4), abs=run.get("abs", 1e-6)
    )


@pytest.mark.parametrize(("problem", "method", "run"), RUNS)
def test_case(problem, method, run):
    options = keywords(run.get("args", ["--tolerance", "1e-9"]))
    if "refused" in run:
        with pytest.raises(handtrace.HandtraceError) as refusal:
            handtrace.solve(problem, method, **options)
        message = str(refusal.value)
        assert message.startswith(str(problem))
        assert all(
            re.search(pattern, message.replace(str(problem), ""), re.I)
            for pattern in run["refused"]
        )
        return
    solution = handtrace.solve(problem, method, **options)
    answer = json.loads(solution.render("json"))
    for pattern in run.get("warns", []):
        assert re.search(pattern, " ".join(answer["warnings"]), re.I)
    for pattern in run.get("never", []):
        assert not re.search(pattern, solution.render())
    for path, want in run.get("expect", {}).items():
        got = answer["results"]
        for key in path.split("."):
            got = got[int(key)] if isinstance(got, list) else got[key]
        assert close(got, want, run), f"{path} is {got}, not {want}"
    rows = (
        dict(zip(table["columns"], row["values"], strict=True))
        for table in answer["tables"]
        for row in table["rows"]
    )
    for want in run.get("rows", []):
        assert any(
            all(close(row.get(column), value, run) for column, value in want.items())
            for row in rows
        ), want
