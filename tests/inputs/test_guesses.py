"""What a file leaves open is read rightly or warned of, and the advice is safe to follow."""

import re
import tomllib
import warnings

import pytest
import shapely

from tests.inputs.routes import SIZE, WKT, read
from tests.sites import STRAIGHT, house, layer, noticed, refusal, run

TWO = [STRAIGHT, shapely.LineString([(-500, 900), (500, 900)])]


def sized(geometries=STRAIGHT, study=None, **columns):
    return run({"data": layer(geometries, **columns), **(study or {})}, spacing="1 km")


def warnings_of(results):
    return " ".join(row["message"] for row in results.summary["notices"] if row["severity"] == "warning")


def shapefile(tmp_path, **columns):
    with warnings.catch_warnings(action="ignore"):  # of the names that are cut
        layer(STRAIGHT, dn=500, **columns).to_file(tmp_path / "route.shp")
    return read(tmp_path / "route.shp")


def test_a_name_that_lost_its_unit_is_warned_of(tmp_path):
    results = shapefile(tmp_path, pressure_max_bar=16)
    assert results.pipelines["pressure_mpa"][0] == 16
    assert re.search(r"'pressure_m'.* MPa\. They could also be in bar.*units = ", warnings_of(results))


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_names_cut_alike_the_larger_is_read(tmp_path, order):
    results = shapefile(tmp_path, **dict([("pressure_min_mpa", 3.0), ("pressure_max_mpa", 7.4)][::order]))
    assert results.pipelines["pressure_mpa"][0] == pytest.approx(7.4)
    assert "cut alike" in warnings_of(results)


@pytest.mark.parametrize("header", ["DiameterUnits", "diameter_unit", "DIAM_UOM", "Unit"])
def test_a_unit_in_the_next_column(header):
    results = sized(TWO, Diameter=["42", "700"], pressure="7 MPa", **{header: ["in", "mm"]})
    assert list(results.pipelines["diameter_mm"]) == pytest.approx([1066.8, 700])


def test_a_study_that_contradicts_the_unit_column_gets_the_larger_reading():
    results = sized(Diameter="42", DiameterUnits="in", pressure="7 MPa", study={"units": {"diameter": "mm"}})
    assert results.pipelines["diameter_mm"][0] == pytest.approx(1066.8)
    assert noticed(results, "'in' in the file, and 'mm' in the study") == ["f1"]


@pytest.mark.parametrize(
    ("cell", "unit", "mm"),
    [
        ("20,24", "in", 609.6),
        ("36, 42", "in", 1066.8),
        ('36"-42"', "mm", 1066.8),
        ("42/36", "in", 1066.8),
        ("700;1000", "mm", 1000),
        ("DN700 / DN500", "mm", 700),
        ("1020,1220", "mm", 1220),
        ("500 to 800 mm", "in", 800),
    ],
)
def test_of_several_sizes_the_largest_is_read(cell, unit, mm):
    results = sized(TWO, diameter=[cell, "30"], pressure="7 MPa", study={"units": {"diameter": unit}})
    assert results.pipelines["diameter_mm"][0] == pytest.approx(mm)
    assert noticed(results, "several values") == ["f1"]


@pytest.mark.parametrize(("cell", "mm"), [("12,75 in", 323.85), ("1,42 m", 1420), ("1.0e-1 m", 100)])
def test_a_fraction_is_no_list(cell, mm):
    assert sized(diameter=cell, pressure="7 MPa").pipelines["diameter_mm"][0] == pytest.approx(mm)


def test_a_range_is_read_by_its_cautious_end():
    pipeline = sized(dn=500, pressure="5,5–7,4 МПа", location="underground;overground").pipelines.iloc[0]
    assert (pipeline["pressure_mpa"], pipeline["buried"]) == (pytest.approx(7.4), False)


@pytest.mark.parametrize("header", ["PPL_SIZE_C", "MX_OP_PRES", "Nennweite", "Druck_max", "OD_INCH"])
def test_a_default_beside_a_column_that_looks_like_the_answer(header):
    assert f"not the values in {header!r}" in warnings_of(sized(**{header: 42}, study={"defaults": SIZE}))


def test_a_nominal_pipe_size_is_in_inches():
    assert sized(NPS=42, study={"defaults": SIZE}).pipelines["diameter_mm"][0] == pytest.approx(1066.8)


@pytest.mark.parametrize("header", ["NUM_PERSONS", "floor_count", "main_usage"])
def test_an_estimate_beside_a_column_that_looks_like_the_answer(header):
    assert repr(header) in warnings_of(run(buildings=layer(house(0, 40), **{header: 9})))


@pytest.mark.parametrize(
    ("field", "cell", "column", "at_least"),
    [
        ("diameter", 42, "diameter_mm", 1066.8),
        ("diameter", 1020, "diameter_mm", 1020),
        ("diameter", 1.42, "diameter_mm", 1420),
        ("pressure", 7.4, "pressure_mpa", 7.4),
        ("pressure", 75, "pressure_mpa", 7.5),
        ("pressure", 1440, "pressure_mpa", 9.92),
    ],
)
def test_the_example_in_an_error_is_safe_to_paste(field, cell, column, at_least):
    route = layer(STRAIGHT, **SIZE | {field: cell})
    advice = tomllib.loads(re.search(r"units = \{.*?\}", refusal(route))[0])
    assert run({"data": route, **advice}, spacing="1 km").pipelines[column][0] >= at_least * (1 - 1e-9)


def test_an_example_default_cannot_be_pasted_unread():
    route = layer(STRAIGHT, pressure="7 MPa")
    advice = tomllib.loads(re.search(r"defaults = \{.*?\}", refusal(route))[0])
    assert "defaults.diameter" in refusal({"data": route, **advice})


def table(tmp_path, last_row):
    rows = [f'{name};DN500;5,5 МПа;{km};"{wkt}"' for name, km, wkt in zip("ab", ["0,42", "0,72"], WKT, strict=True)]
    (file := tmp_path / "route.csv").write_text("\n".join(["id;diameter;pressure;km;wkt", *rows, last_row]), "utf-8")
    return file


@pytest.mark.parametrize("row", ["Total;;;1,14;", "Всього:;;;1,14;", ";;Разом;1,14;", ";;;1,14;"])
def test_a_totals_row_is_no_pipeline(tmp_path, row):
    results = read(table(tmp_path, row), crs="EPSG:4326")
    assert list(results.pipelines["id"]) == ["a", "b"]
    assert noticed(results, "Row 4") == [None]


def test_a_pipeline_that_lost_its_route_is_no_totals_row(tmp_path):
    assert "'c'" in refusal({"path": table(tmp_path, "c;DN500;5,5 МПа;1,14;"), "crs": "EPSG:4326"})
