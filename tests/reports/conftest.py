from functools import cache

import pytest

from tests.support import EXAMPLES, program, trace_of
from tracer.entries import Answer
from tracer.table import Heading, Row
from tracer.tabulate import by_rows
from tracer.trace import Trace


@pytest.fixture(scope="session")
def traced():
    """The trace of an example, worked once."""
    return cache(trace_of)


@pytest.fixture(params=EXAMPLES, ids=lambda path: path.stem)
def trace(request, traced):
    return traced(request.param)


@pytest.fixture(scope="session")
def awkward():
    """A problem whose title and joint names would be markup in each format."""
    title = r"""<b>50% & #1</b> $x_1^2$ \input{a} *[~]* "Müller" Ångström Łódź θ² </script>"""
    names = ["<i>", "É_1", "#$%&"]
    problem = {
        "title": title,
        "joints": {name: [4 * number, 0] for number, name in enumerate(names)},
        "supports": dict(zip(names, ["fixed", "roller", "pin"], strict=True)),
        "members": {"<i>-É_1": {}, "É_1-#$%&": {}},
        "loads": [{"member": "<i>-É_1", "udl": 10}],
    }
    return trace_of(problem)


@pytest.fixture(scope="session")
def answers():
    """A table with empty boxes, and one with every verdict."""
    trace = Trace()
    trace.title, trace.method = "Paper", "Moment distribution"
    trace.section("Answers")
    given = trace.input([1.5, 2.5], "FEM")
    rows = [("FEM", given), (Row("Balance", cycle=1), [Answer(), Answer()])]
    by_rows(trace, Heading("blank", "Blank"), ["A-B", "B-A"], rows)
    marked = [
        ("One", [Answer("1.25", "right"), Answer("<i>3.4</i>", "slip", "sign not reversed & <u>")]),
        ("Two", [Answer("7.75", "carried"), Answer("", "blank")]),
        (Row("Final", style="total"), [Answer("abc", "unreadable"), Answer("-9.5", "right")]),
    ]
    by_rows(trace, Heading("marked", "Marked"), ["A-B", "B-A"], marked)
    trace.finish()
    return trace


@pytest.fixture(scope="session")
def tall_frame():
    frame = {"bays": [6] * 10, "storeys": [4] * 30, "floor_udl": 20, "lateral": [10] * 30}
    return trace_of({"frame": frame | {"base": "fixed"}}, "moment-distribution")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path)
        yield launched
        launched.close()
