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
    assert re.search(r"'pressure_m'.* MPa\. It could also be in bar.*units = ", warnings_of(results))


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
    assert noticed(results, "'in' beside it, and 'mm' by the study") == ["f1"]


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


@pytest.mark.parametrize(
    ("cell", "mm"), [("12,75 in", 323.85), ("1,42 m", 1420), ("1.0e-1 m", 100), ("10-3/4 in", 273.05)]
)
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


@pytest.mark.parametrize("row", ["c;DN500;5,5 МПа;1,14;", "Total export line;1400 mm;;1,14;", "Total line;;;5;"])
def test_a_pipeline_that_lost_its_route_is_no_totals_row(tmp_path, row):
    assert "geometry is missing" in refusal({"path": table(tmp_path, row), "crs": "EPSG:4326"})


@pytest.mark.parametrize(
    "columns",
    [
        {"diameter": 40, "unit": "mm", "diameter_unit": "in"},
        {"diameter": 40, "outer_diameter_unit": "mm", "diameter_unit": "in"},
        {"DN": 40, "DN_unit": "in"},
        {"diameter_in": 40, "unit": "m"},
    ],
)
def test_the_column_of_units_that_is_the_fields_own_counts(columns):
    assert sized(**columns, pressure="7 MPa").pipelines["diameter_mm"][0] == pytest.approx(1016)


def at_night(buildings):
    return list(run(buildings=buildings, spacing="1 km").buildings.sort_values("id")["people_night"])


def test_a_second_column_of_storeys_is_not_dropped(tmp_path):
    blocks = [house(0, 40, 20), house(50, 40, 20)]  # 400 m² a storey, at 40 m² a person
    assert at_night(layer(blocks, floors=[None, 2], **{"building:levels": [9, None]})) == pytest.approx([90, 20], 1e-3)
    with warnings.catch_warnings(action="ignore"):
        layer(blocks, **{"building:layer": 1, "building:levels": [9, 2]}).to_file(tmp_path / "b.shp")
    assert at_night(tmp_path / "b.shp") == pytest.approx([90, 20], 1e-3)


@pytest.mark.parametrize(
    ("columns", "people"),
    [
        ({"use": "Wohnhaus", "class": "service"}, 10),
        ({"use": "Wohnhaus", "amenity": "bank"}, 10),
        ({"class": "garage"}, 10),
        ({"building": "apartments", "building:levels": 0, "height": 30}, 100),
        ({"building": "yes", "amenity": "bank", "building:flats": 100}, 250),
    ],
)
def test_no_other_column_empties_a_home(columns, people):
    assert at_night(layer(house(0, 40, 20), **columns)) == pytest.approx([people], 1e-3)


def test_a_count_with_a_dot_for_thousands_is_warned_of():
    results = run(buildings=layer([house(0, 40), house(50, 40)], people=["1.200", "350"]), spacing="1 km")
    assert noticed(results, "like 1.200") == ["f1"]
