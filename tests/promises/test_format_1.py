"""format_1.zip holds a small study and its results as format 1 stored them. It must never be made anew."""

import json
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import rasterio

import gisrisk


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    unpacked = tmp_path_factory.mktemp("format_1")
    with zipfile.ZipFile(Path(__file__).with_name("format_1.zip")) as archive:
        archive.extractall(unpacked)
    return unpacked


@pytest.fixture(scope="module")
def stored(folder):
    return gisrisk.Results.load(folder / "results")


def test_every_stored_row_and_column_opens(folder, stored):
    summary = json.loads((folder / "results" / "summary.json").read_text("utf-8"))
    assert summary["format"] == 1
    assert set(summary["layers"]) <= set(stored.layers)
    assert stored.summary["levels"] == summary["levels"]
    with closing(sqlite3.connect(folder / "results" / "results.gpkg")) as database:
        for name in summary["layers"]:
            rows = database.execute(f'SELECT * FROM "{name}"')
            assert {column for column, *_ in rows.description} - {"fid", "geom"} <= set(getattr(stored, name).columns)
            assert len(rows.fetchall()) == len(getattr(stored, name))


def test_the_stored_results_can_be_written_and_compared_again(folder, stored, tmp_path, cli):
    assert {"map.html", "report.html", "tables.xlsx"} <= {file.name for file in stored.save(tmp_path / "again")}
    with rasterio.open(folder / "results" / "risk.tif") as old, rasterio.open(tmp_path / "again" / "risk.tif") as new:
        assert np.array_equal(old.read(), new.read())
    assert cli("compare", folder / "results", tmp_path / "again").code == 0


def test_the_stored_study_runs_and_gives_every_layer_and_column_that_it_gave(folder, stored):
    results = gisrisk.run(gisrisk.Study.from_file(folder / "study.toml"))
    for name in stored.layers:
        assert set(getattr(stored, name).columns) <= set(getattr(results, name).columns)
    assert set(stored.summary) <= set(results.summary)
