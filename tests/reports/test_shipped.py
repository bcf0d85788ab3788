"""The example notebook runs, and the README's pictures can be made again."""

import os
import runpy

import nbformat
from nbclient import NotebookClient
from PIL import Image

from tests.support import ROOT, program


def test_the_notebook_runs_and_its_objects_display_themselves(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "notebook.ipynb", as_version=4)
    client = NotebookClient(notebook, timeout=300, resources={"metadata": {"path": str(tmp_path)}})
    client.execute(env=os.environ | {"PYTHONPATH": str(ROOT)})
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    solution, table, comparison, marked = (o.data["text/html"] for o in outputs if "data" in o)
    assert 'data-table="distribution"' in solution
    assert "Carry-over 1" in table
    assert 'data-figure="convergence"' in comparison
    assert marked.count(' slip" title="Sign not reversed when balancing') == 1
    assert (tmp_path / "beam.xlsx").exists()


def test_the_pictures_can_be_made(tmp_path):
    for name in ("soffice", "pdftoppm", "pdftotext"):
        program(name)
    runpy.run_path(str(ROOT / "docs" / "make_pictures.py"))["main"](tmp_path)
    shipped = sorted((ROOT / "docs" / "pictures").iterdir())
    assert [path.name for path in shipped] == sorted(path.name for path in tmp_path.iterdir())
    for path in tmp_path.iterdir():
        with Image.open(path) as picture:
            assert picture.width > picture.height > 500
