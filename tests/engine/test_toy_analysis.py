"""One folder dropped into a copy of the package is a whole analysis."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import geopandas as gpd
import pytest
import shapely

import gisrisk
from tests.outputs.documents import sheets
from tests.sites import layer, pipes

STUDY = """format = 1
analyses = ["exposure", "sirens"]
pipelines = "pipes.gpkg"
buildings = "houses.gpkg"
sirens = { path = "siren.gpkg", at_one_metre_db = 120 }
"""


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("toy")
    shutil.copytree(Path(gisrisk.__file__).parent, folder / "gisrisk")
    shutil.copytree(Path(__file__).with_name("toy_analysis"), folder / "gisrisk/analyses/sirens")
    pipes().to_file(folder / "pipes.gpkg")
    layer([shapely.Point(0, 60), shapely.Point(0, 1050)]).to_file(folder / "houses.gpkg")
    layer(shapely.Point(0, 50)).to_file(folder / "siren.gpkg")
    (folder / "study.toml").write_text(STUDY)
    command, paths = [sys.executable, "-m", "gisrisk", "run", "study.toml"], {"PYTHONPATH": str(folder)}
    ran = subprocess.run(command, cwd=folder, env=os.environ | paths, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    return SimpleNamespace(results=folder / "results", out=ran.stdout)


def test_its_layer_figure_input_and_warning_are_in_the_results(done):
    listeners = gpd.read_file(done.results / "results.gpkg", layer="listeners")
    assert listeners["sound_db"].tolist() == pytest.approx([100, 60], abs=0.01)
    summary = gisrisk.Results.load(done.results).summary  # which a gisrisk without the toy still opens
    assert summary["sirens"] == {"quietest_db": pytest.approx(60, abs=0.01)}
    assert summary["analyses"] == ["zones", "exposure", "sirens"]
    assert "siren.gpkg" in [each["path"] for each in summary["inputs"]]
    assert [each["feature_id"] for each in summary["notices"] if each["code"] == "siren_faint"] == ["f2"]


def test_it_shows_in_every_output(done, open_page):
    assert "Quietest building, dB" in done.out
    assert sheets(done.results)["Who hears the siren"][0] == ("ID", "Sound, dB")
    assert "Warning sirens" in open_page(done.results / "report.html").inner_text("#sirens")
    assert open_page(done.results / "map.html").locator("[data-layer=listeners]").count() == 1
