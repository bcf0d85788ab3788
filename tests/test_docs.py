"""The examples in the README and the docs work as printed.

A page's `sh` and `python` blocks run in order in one empty folder. An `output` block must appear in
what the block before it printed. A `toml` block that begins with a title must solve.
"""

import re
import shlex
import tomllib

import pytest

import handtrace
from handtrace.options import OptionsTable
from tests.support import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


@each_page
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names, printed = {}, ""
    for language, code in re.findall(
        r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S
    ):
        if language == "sh":
            printed = ""
            for words in filter(
                None,
                (
                    shlex.split(line, comments=True)
                    for line in code.replace("\\\n", " ").splitlines()
                ),
            ):
                assert words[0] == "handtrace"
                done = run(*words[1:], cwd=tmp_path, COLUMNS="101")
                assert done.returncode == 0, done.stderr
                printed += done.stdout
        elif language == "python":
            exec(code, names)
            printed = capsys.readouterr().out
        elif language == "output":
            assert code in printed
        elif language == "toml":
            keys = tomllib.loads(code)
            is_problem = code.startswith("title") and "questions" not in keys
            assert not is_problem or handtrace.solve(keys).results


@each_page
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)[^)]*\)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [
        page.name for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme
    ] == []


def test_every_option_is_documented():
    commands = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    assert [
        name for name in OptionsTable.model_fields if f"--{name.replace('_', '-')}" not in commands
    ] == []
