import errno
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

import gisrisk
from gisrisk.outputs import swap
from tests.sites import house, layer, noticed, pipes, run

NAMES = ["map.html", "results.gpkg", "summary.json"]


@pytest.fixture(scope="module")
def newer():
    return run(pipes(diameter_mm=300), name="newer", outputs=["geopackage", "map"])


@pytest.fixture
def earlier(tmp_path):
    """A folder of results with a file of the user's in it, and a function that says whether it is untouched."""
    run(outputs=["geopackage", "map"]).save(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")

    def contents():
        return {file.name: file.read_bytes() for file in tmp_path.iterdir() if file.name in (*NAMES, "notes.txt")}

    before = contents()
    return lambda: contents() == before


def test_a_new_run_replaces_ours_and_keeps_the_rest(tmp_path, earlier):
    run(outputs=["map"]).save(tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["map.html", "notes.txt", "summary.json"]


def test_a_full_disk_leaves_earlier_results(tmp_path, earlier, newer, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(gisrisk.OutputError, match="No space left"):
        newer.save(tmp_path)
    assert earlier()
    assert not (tmp_path / ".gisrisk").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX resource limits")
def test_a_write_that_fails_inside_gdal_leaves_earlier_results(tmp_path, earlier):
    script = (
        "import resource, sys; from tests.sites import run; results = run(outputs='geopackage');"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000)); results.save(sys.argv[1])"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path], capture_output=True, text=True, cwd=Path(__file__).parents[2]
    )
    assert "OutputError" in done.stderr
    assert earlier()


@pytest.mark.parametrize("step", range(1, 8))
def test_a_rename_that_fails_is_rolled_back(tmp_path, earlier, newer, monkeypatch, step):
    """On Windows, a file that is open cannot be renamed."""
    real, calls = Path.replace, []

    def replace(self, target):
        calls.append(self)
        if len(calls) == step:
            raise PermissionError(errno.EACCES, "in use")
        return real(self, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(gisrisk.OutputError, match="QGIS"):
        newer.save(tmp_path)
    assert earlier()


@pytest.mark.parametrize("step", [1, 3, 6])
def test_a_kill_within_the_swap_is_undone(tmp_path, earlier, step):
    script = f"""
import os, pathlib, sys
from tests.sites import run
results, real, calls = run(name="killed", outputs=["geopackage", "map"]), pathlib.Path.replace, []
pathlib.Path.replace = lambda a, b: os._exit(9) if calls.append(a) or len(calls) == {step} else real(a, b)
results.save(sys.argv[1])
"""
    assert subprocess.run([sys.executable, "-c", script, tmp_path], cwd=Path(__file__).parents[2]).returncode == 9
    assert gisrisk.Results.load(tmp_path).summary["name"] != "killed"
    assert earlier()


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_a_geopackage_that_is_open_is_not_replaced(tmp_path, earlier, newer, mode):
    with closing(sqlite3.connect(tmp_path / "results.gpkg")) as qgis:
        qgis.execute(f"PRAGMA journal_mode = {mode}")
        qgis.execute("BEGIN")
        qgis.execute("SELECT count(*) FROM zones").fetchall()
        with pytest.raises(gisrisk.OutputError, match="open in another program"):
            newer.save(tmp_path)
    assert gisrisk.Results.load(tmp_path).pipelines["diameter_mm"][0] == 1000
    newer.save(tmp_path)
    assert gisrisk.Results.load(tmp_path).pipelines["diameter_mm"][0] == 300


def test_two_runs_do_not_write_at_once(tmp_path, newer):
    with swap.work_area(tmp_path), pytest.raises(gisrisk.OutputError, match="Another run"):
        newer.save(tmp_path)


@pytest.mark.parametrize("name", NAMES)
def test_a_file_that_is_not_ours_is_never_replaced(tmp_path, newer, name):
    (tmp_path / name).write_text("[]")
    with pytest.raises(gisrisk.OutputError, match="not part of earlier results"):
        newer.save(tmp_path)
    assert [file.name for file in tmp_path.iterdir()] == [name]


def test_an_input_is_never_replaced(tmp_path, earlier):
    again = run({"path": tmp_path / "results.gpkg", "layer": "pipelines"})
    with pytest.raises(gisrisk.OutputError, match="is an input"):
        again.save(tmp_path)
    assert earlier()


def test_a_layer_that_the_user_added_is_not_lost(tmp_path, earlier, newer):
    layer(house(0, 0)).to_file(tmp_path / "results.gpkg", layer="my sketch")
    with pytest.raises(gisrisk.OutputError, match="my sketch"):
        newer.save(tmp_path)


def test_users_columns_survive_whatever_their_names(tmp_path):
    theirs = {
        "fid": 7,
        "geom": "g",
        "distance_m": "near",
        "LEL": "x",
        "Owner": "A",
        "owner": "b",
        "lel_input": 1,
        "tags": [["a", 1]],
        "built": pd.Timestamp("1990-05-01"),
    }
    results = run(buildings=layer([house(0, 50), house(0, 70)], **theirs | {"tags": [["a", 1], {"b": 2}]}))
    results.save(tmp_path)
    stored = gpd.read_file(tmp_path / "results.gpkg", layer="buildings").iloc[0]
    names = [
        "fid_input",
        "geom_input",
        "distance_m_input",
        "LEL_input_input",
        "Owner",
        "owner_input",
        "lel_input",
        "tags",
        "built",
    ]
    assert list(stored[names]) == [*list(theirs.values())[:-2], '["a", 1]', theirs["built"]]
    assert stored["distance_m"] == pytest.approx(50, abs=0.01)
    assert len(noticed(results, "its name is taken")) == 5


def test_the_same_study_gives_the_same_results(demo, demo_study, demo_folder, tmp_path):
    again = gisrisk.run(gisrisk.Study.from_file(demo_study))
    again.save(tmp_path)
    assert json.loads((tmp_path / "summary.json").read_bytes()) == json.loads(
        (demo_folder / "summary.json").read_bytes()
    )
    for name in demo.layers:
        pd.testing.assert_frame_equal(getattr(again, name), getattr(demo, name))
