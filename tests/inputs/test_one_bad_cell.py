"""Spoiling any one cell of any layer changes that feature alone, or is an error."""

import json
import os
import random
from contextlib import suppress

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import gisrisk
from gisrisk.analyses.supply.inputs import REPAIRS, SUPPLY
from gisrisk.inputs import fields
from gisrisk.inputs.defects import DEFECTS
from gisrisk.inputs.layers import read_layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.records import EXPOSURE, RECORDS
from gisrisk.inputs.schema import LayerSpec
from tests.sites import noticed, run

ROUNDS = 10 if os.environ.get("HYPOTHESIS_PROFILE") == "search" else 1
SPOILT = [
    *("", "?", "many", "-", "0", "-3", "2;3", "1-2", "1,5", "1.5", "1,020", "1.020", "1e999", "nan", "12 kg", "5 000"),
    *("01.02.2020", "=A1/0", "#REF!", "TRUE", "Total", "mm", "in", "99999999999999999999", "'", "<b>", "1\n2", "ІІ"),
]
LINES = [f"LINESTRING (26.97 {lat}, 26.972 {lat})" for lat in (49.65, 49.68, 49.71, 49.74)]
AREAS = [shapely.box(26.971, lat + 3e-4, 26.9713, lat + 5e-4).wkt for lat in (49.65, 49.68, 49.71, 49.74)]
NAMED = {"id": list("abcd"), "name": ["north", "south", "east", "west"]}
SOURCES = NAMED | {
    "diameter": [1020.0, 42.0, 0.7, 530.0],
    "diameter_unit": ["mm", "in", "m", "mm"],
    "pressure_mpa": [5.5, 7.355, 6.0, 1.2],
    "location": ["underground", "overground", "overground", "underground"],
    "soil": ["clay", "sand", "clay", "clay"],
    "substance": ["gas"] * 4,
    "cloud_mass_t": [12.5, 1.125, 8.0, 2.0],
    "rupture_rate": ["1e-4 /km/yr", "2e-4 /km/yr", "3e-5 /km/yr", "1e-5 /km/yr"],
}
TABLES = {
    fields.PIPELINES.name: SOURCES | {"mttr_h": [24.0, 36.0, 48.5, 72.0], "wkt": LINES},
    fields.EQUIPMENT.name: SOURCES | {"kind": ["pipe"] * 4, "volume_m3": [10.0, 2.125, 8.0, 3.0], "wkt": LINES},
    fields.BUILDINGS.name: NAMED
    | {
        "building": ["yes", "house", "apartments", "office"],
        "amenity": ["school", None, None, None],
        "building:levels": [3, 1, 9, 2],
        "height": [10.5, 4.0, 28.125, 7.0],
        "building:flats": [None, 1, 72, None],
        "people": [None, 4, None, 1250],
        "cost": [1e6, 5e4, 2e6, 3e5],
        "wkt": AREAS,
    },
    fields.STATIONS.name: NAMED | {"wkt": AREAS},
    fields.PARCELS.name: NAMED | {"wkt": AREAS},
    fields.CONTEXT.name: NAMED | {"kind": ["road", "rail", "road", "water"], "wkt": LINES},
    fields.IGNITION.name: NAMED
    | {
        "landuse": ["industrial", "residential", "farmland", "industrial"],
        "count": [2, 1, 5, 1],
        "potential": [0.5, 1.0, 0.125, 0.2],
        "active_min": [6.0, 1.125, 60.0, 2.0],
        "lat": [49.65, 49.68, 49.71, 49.74],
        "lon": [26.971, 26.972, 26.973, 26.974],
    },
    DEFECTS.name: {"id": list("abcd"), "depth_mm": [3.5, 1.125, 4.5, 2.0], "length_mm": [120.0, 80.0, 55.0, 300.0]},
    SUPPLY.name: NAMED | {"kind": ["supply", *["consumer"] * 3], "demand": [None, 1.125, 12.5, 7.5], "wkt": AREAS},
    REPAIRS.name: NAMED | {"element": list("abcd"), "cost": [1200, 3.125, 8.5, 70.5], "rate": ["1e-5 /yr"] * 4},
    RECORDS.name: {"year": [2011, 2014, 2014, 2020], "age_yr": [31.5, 2.125, 8.5, 40.0], "failed": ["yes", "no"] * 2},
    EXPOSURE.name: {"year": [2011, 2012, 2013, 2014], "length_km": [1200.5, 1.125, 1300.5, 1400.0]},
}
ROLES = fields.ROLES | {
    role.name: role for role in (fields.PARCELS, fields.IGNITION, DEFECTS, SUPPLY, REPAIRS, RECORDS, EXPOSURE)
}
FORMATS = ["csv", "semicolons.csv", "xlsx", "geojson", "gpkg"]


def table_of(role):
    return pd.DataFrame(TABLES[role] | {"row": list("pqrs")}, dtype=object)


def write(table, file):
    if file.name.endswith("semicolons.csv"):
        commas = table.map(lambda cell: f"{cell:.10g}".replace(".", ",") if isinstance(cell, float) else cell)
        commas.to_csv(file, sep=";", index=False)
    elif file.suffix in (".csv", ".xlsx"):
        (table.to_csv if file.suffix == ".csv" else table.to_excel)(file, index=False)
    elif file.suffix == ".geojson":
        shapes = map(shapely.geometry.mapping, drawn(table))
        rows = table.drop(columns=["wkt", "lat", "lon"], errors="ignore").to_dict("records")
        features = [{"type": "Feature", "properties": r, "geometry": g} for r, g in zip(rows, shapes, strict=True)]
        file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    else:  # a column with one word in it is text throughout
        cells = table.drop(columns=["wkt", "lat", "lon"], errors="ignore").infer_objects()
        cells = cells.apply(lambda column: column.astype("string") if column.dtype == object else column)
        gpd.GeoDataFrame(cells, geometry=drawn(table), crs=4326).to_file(file)
    return file


def drawn(table):
    return shapely.from_wkt(table["wkt"]) if "wkt" in table else shapely.points(table[["lon", "lat"]].astype(float))


def spoilt_copies(table, suffix, seed, rounds):
    """Each column in turn, with the row that was spoilt and what was done."""
    chance = random.Random(f"{seed} {suffix}")
    fixed = ["row"] + ["wkt", "lat", "lon"] * (suffix in ("geojson", "gpkg"))
    for column in [*table.columns.drop(fixed, errors="ignore")] * rounds:
        copy, row, cell = table.copy(), chance.randrange(len(table)), chance.choice(SPOILT)
        copy.loc[row, column] = cell
        yield copy, table["row"][row], f"{column}[{row}] = {cell!r}"


def features(role, file):
    """What was read of each; None if the file was refused."""
    layer = read_layer(ROLES[role], LayerSpec(path=file, crs="EPSG:4326"), file.parent, log := Log())
    if log.problems:
        return None
    return layer.values.assign(shape=shapely.to_wkt(layer.geometry)).set_axis(layer.columns["row"].to_numpy())


@pytest.mark.parametrize(("role", "suffix"), [(r, s) for r in TABLES for s in FORMATS[: 5 if ROLES[r].shapes else 3]])
def test_the_other_features_are_read_the_same(tmp_path, role, suffix):
    table, file = table_of(role), tmp_path / f"layer.{suffix}"
    clean = features(role, write(table, file))
    assert len(clean) == len(table)
    for copy, row, done in spoilt_copies(table, suffix, role, ROUNDS):
        if (found := features(role, write(copy, file))) is not None:
            others = found.drop(row, errors="ignore")
            pd.testing.assert_frame_equal(others, clean.drop(row), check_dtype=False, obj=done)


@pytest.mark.parametrize("role", ["pipelines", "buildings"])
def test_the_other_features_get_the_same_results(tmp_path, role):
    def results(table):
        tables = {name: table_of(name) for name in ("pipelines", "buildings")} | {role: table}
        files = {name: write(each, tmp_path / f"{name}.csv") for name, each in tables.items()}
        found = run(**{name: {"path": file, "crs": "EPSG:4326"} for name, file in files.items()}, spacing="100 m")
        rows = found.pipelines.set_index("id")["row"]
        radii = found.zones.set_index(found.zones["source_id"].map(rows))["radius_m"]
        people = found.buildings.set_index("row")[["people_day", "people_night", "distance_m"]]
        return {row: np.r_[radii.get(row, []), people[people.index == row].to_numpy().ravel()] for row in "pqrs"}

    clean, compared = results(table_of(role)), 0
    for copy, row, done in spoilt_copies(table_of(role), "csv", role, 1):
        with suppress(gisrisk.InputError):
            found, compared = results(copy), compared + 1
            assert all(np.array_equal(found[other], clean[other]) for other in clean.keys() - {row}), done
    assert compared >= 3


def test_a_reading_that_rests_on_one_other_cell_is_warned_of(tmp_path):
    def run_with(*cells):
        table = table_of("buildings")[["id", "wkt"]].assign(people=["1,250", *cells])
        return run(buildings={"path": write(table, tmp_path / "b.csv"), "crs": "EPSG:4326"}, spacing="100 m")

    assert noticed(run_with("2,5", "3", "4"), "'1,250' was read as a fraction") == [None]
    assert not noticed(run_with("2,5", "3,5", "4"), "'1,250'")
    with pytest.raises(gisrisk.InputError, match="can mean"):
        run_with("2,5", "3,5", "4.5")
