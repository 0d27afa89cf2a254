"""The workbook, read back by another library."""

import zipfile

import openpyxl
import pandas as pd
import pytest

from gisrisk.outputs import workbook
from tests.outputs.documents import records, sheets
from tests.sites import house, layer, run

BUILDINGS = "Buildings, worst first"


def saved(folder, homes, **settings):
    run(buildings=homes, **{"outputs": ["workbook"]} | settings).save(folder)
    return sheets(folder)


def test_numbers_are_numbers_and_units_are_in_the_headings(demo, demo_folder):
    book = sheets(demo_folder)
    rows = {row["ID"]: row for row in records(book[BUILDINGS])}
    for building in demo.buildings.itertuples():
        assert rows[building.id]["Overpressure, kPa"] == pytest.approx(building.overpressure_kpa)
        assert rows[building.id]["Individual risk a year"] == pytest.approx(building.risk_per_year, rel=1e-12, abs=0)
    factors = {row["Source"]: row for row in records(book["Damage factors"])}
    assert len(factors) == demo.summary["counts"]["sources"]
    assert factors["tie-in"]["Gas in the cloud, kg"] == 2232


def test_names_that_look_like_formulas_numbers_links_or_markup_stay_text(tmp_path):
    names = ["=1+1", "{=A1}", "+1", "-1", "@SUM(A1)", "007", "https://example.org", "<r><t>x</t></r>", "<r>&</r>"]
    homes = layer([house(20 * step, 20) for step in range(len(names))], name=names, **{"=A1": 1})
    book = saved(tmp_path, homes, name="=2+2")
    assert {row["Name"] for row in records(book[BUILDINGS])} == set(names)
    assert "=A1" in book[BUILDINGS][0]
    assert book["Contents"][0][0] == "=2+2"
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "tables.xlsx") for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    with zipfile.ZipFile(tmp_path / "tables.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_the_users_own_columns_keep_their_names_and_values(tmp_path):
    own = {
        "level": "total",
        "long": "x" * 40_000,
        "big": 2**60 + 1,
        "far": float("inf"),
        "built": pd.Timestamp(2001, 2, 3),
    }
    (row,) = records(saved(tmp_path, layer(house(0, 20), **own), language="uk")["Будівлі, від найуразливіших"])
    assert (row["level"], row["big"], row["far"]) == ("total", str(2**60 + 1), "inf")
    assert row["built"].startswith("2001-02-03")
    assert row["long"].endswith("(скорочено до межі Excel)")


def test_a_long_table_keeps_its_worst_rows_and_points_to_the_geopackage(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_SHEET_ROWS", 2)
    homes = layer([house(0, distance) for distance in (300, 10, 200, 35, 100)])
    book = saved(tmp_path, homes, outputs=["workbook", "geopackage"])
    note = "Shown: 2 of 5. results.gpkg holds them all."
    assert book[BUILDINGS][0][0] == note
    assert [row["ID"] for row in records(book[BUILDINGS][1:])] == ["f2", "f4"]
    assert (BUILDINGS, "buildings", 2, 5, note) in book["Contents"]
