"""The notebooks, run from top to bottom in a Jupyter kernel."""

import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import gisrisk

ROOT = Path(__file__).parents[2]
NOTEBOOKS = ["1_hazard_zones", "2_exposure_and_domino", "3_land_use_planning"]


def read(name):
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Beside a copy of the data, as in the repository."""
    root = tmp_path_factory.mktemp("repository")
    shutil.copytree(ROOT / "data", root / "data")
    (root / "notebooks").mkdir()
    return root / "notebooks"


@pytest.mark.parametrize("name", [*NOTEBOOKS, "4_remedies"])
def test_a_notebook_has_no_outputs_and_uses_only_the_public_api(name):
    cells = [cell for cell in read(name).cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    code = "\n".join(cell.source for cell in cells)
    assert set(re.findall(r"gisrisk\.(\w+)", code)) <= set(gisrisk.__all__)
    assert not re.search(r"\._|from gisrisk|subprocess", code)


def executed(name, folder, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = NotebookClient(read(name), timeout=600, resources={"metadata": {"path": str(folder)}}).execute()
    return [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_runs(name, folder, monkeypatch):
    assert all(executed(name, folder, monkeypatch))


@pytest.mark.usefixtures("reference_data")
def test_a_school_in_liechtenstein_goes_from_refused_to_allowed(folder, monkeypatch):
    outputs = executed("4_remedies", folder, monkeypatch)
    assert all(outputs)
    assert "refused -> allowed" in "".join(each.text for each in outputs[1])
