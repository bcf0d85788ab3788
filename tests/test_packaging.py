"""handtrace works installed, away from the checkout."""

import graphlib
import os
import subprocess
import sys

import grimp
import pytest

from tests.support import ROOT, program


def call(*command, cwd, **environment):
    done = subprocess.run(
        [*map(str, command)],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(folder):
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT, cwd=folder)
    return next(folder.glob("*.whl"))


def git_url(_):
    program("git")
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_works_an_example(tmp_path, source):
    site = tmp_path / "site"
    install = ("install", "--no-deps", "--no-build-isolation", "--target", site, source(tmp_path))
    call(sys.executable, "-m", "pip", *install, cwd=tmp_path)
    installed = {path.name for path in site.iterdir() if not path.name.endswith("dist-info")}
    assert installed - {"bin"} == {"handtrace", "methods", "exporters", "tracer"}

    def python(*arguments):
        return call(
            sys.executable, *arguments, cwd=tmp_path, PYTHONPATH=str(site), PYTHONIOENCODING="utf-8"
        )

    assert python("-c", "import handtrace; print(handtrace.__file__)").startswith(str(site))
    python("-m", "handtrace", "example", "sway-portal", "-o", "portal.toml")
    printed = python(
        "-m", "handtrace", "solve", "portal.toml", "-o", "portal.xlsx", "-o", "portal.html"
    )
    assert "Carry-over 1" in printed
    assert (tmp_path / "portal.xlsx").stat().st_size > 5000


def test_no_modules_import_one_another_in_a_circle():
    graph = grimp.build_graph("handtrace", "methods", "exporters", "tracer", cache_dir=None)
    # `handtrace` itself only lists the public names, and loads each on first use.
    imports = {
        module: graph.find_modules_directly_imported_by(module) - {"handtrace"}
        for module in graph.modules
    }
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) > 300
