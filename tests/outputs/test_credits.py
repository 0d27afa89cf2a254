"""Whoever the data come from is named wherever they are shown."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
import shapely

import gisrisk
from tests.inputs.grids import write_raster
from tests.outputs.documents import sheets
from tests.outputs.orthophotos import write
from tests.outputs.test_map import HOSTILE
from tests.sites import LOCAL, house, layer, pipes, refusal, run

pytestmark = pytest.mark.filterwarnings("ignore:Use `@` matmul")
OSM = "© OpenStreetMap contributors (ODbL)"
ROAD = shapely.LineString([(0, -300), (0, 300)])


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"osm_id": "4711", "code": 5122, "fclass": "residential"}, [OSM]),  # Geofabrik
        ({"full_id": "w4711", "osm_id": "4711", "osm_type": "way"}, [OSM]),  # QuickOSM
        ({"osm_way_id": "4711"}, [OSM]),
        ({"OSM_ID": 4711}, [OSM]),
        ({"u": 1, "v": 2, "osmid": 4711}, [OSM]),  # osmnx's streets
        ({"element": "way", "id": 4711}, [OSM]),  # and its features
        ({"@id": "way/4711"}, [OSM]),  # overpass turbo
        ({"id": "relation/4711"}, [OSM]),
        ({"id": "way 7", "element": "bridge", "highway": "M-12"}, []),
    ],
)
def test_openstreetmap_is_credited_for_what_plainly_comes_from_it(columns, expected):
    assert run(context=layer(ROAD).assign(**columns), hazards=["lel"]).summary["credits"] == expected


@pytest.mark.parametrize(
    ("name", "keys"), [("liechtenstein.gpkg", {"layer": "pipelines"}), ("liechtenstein.osm.pbf", {})]
)
def test_liechtenstein_credits_openstreetmap(reference_data, name, keys):
    size = {"diameter": "DN100", "pressure": "1 MPa"}
    route = {"path": reference_data / "osm_liechtenstein" / name, "where": "substance = 'gas'", "defaults": size}
    assert run(route | keys, hazards=["lel"], spacing="500 m").summary["credits"] == [OSM]


def test_credits_are_text_on_the_map_and_the_first_sheet_each_once(open_page, tmp_path):
    people = write_raster(tmp_path / "people.tif", np.ones((60, 60)), LOCAL, -3000, 3000, 100)
    results = run(
        {"data": pipes(osm_id=1), "credit": HOSTILE},
        buildings=layer(house(0, 40), osm_id=2),
        population={"path": people, "credit": " WorldPop,\n CC BY 4.0"},
        background={"path": write(tmp_path / "a.tif"), "credit": "Our drone"},
        outputs=["map", "workbook"],
    )
    expected = [HOSTILE, OSM, "Our drone", "WorldPop, CC BY 4.0"]
    assert results.summary["credits"] == expected
    results.save(tmp_path / "out")
    assert ", ".join(expected) in open_page(tmp_path / "out/map.html").text_content(".leaflet-control-attribution")
    assert f"Data: {'; '.join(expected)}." in [row[0] for row in next(iter(sheets(tmp_path / "out").values()))]


def test_an_empty_credit_is_refused():
    assert "pipelines.credit: It is empty" in refusal({"data": pipes(), "credit": " "})


def test_results_that_stored_no_credits_get_openstreetmaps(tmp_path):
    run(pipes(osm_id=1), hazards=["lel"], outputs=["geopackage"]).save(tmp_path)
    with closing(sqlite3.connect(tmp_path / "results.gpkg")) as database, database:
        assert database.execute("DELETE FROM metadata WHERE key = 'credits'").rowcount == 1
    assert gisrisk.Results.load(tmp_path).summary["credits"] == [OSM]


@pytest.mark.parametrize(("language", "line"), [("en", f"Data: Operator; {OSM}."), ("uk", "© Учасники OpenStreetMap")])
def test_the_advice_credits_what_its_map_shows(tmp_path, language, line):
    study = gisrisk.Study(
        pipelines={"data": pipes(diameter_mm=150), "credit": "Operator"},
        context=layer(ROAD, osm_id=1),
        background={"path": write(tmp_path / "a.tif"), "credit": "Our drone"},
        language=language,
    )
    advice = gisrisk.site(study, layer(house(0, 900)), use="house", remedies=True).advice()
    assert line in advice
    assert "Our drone" not in advice
