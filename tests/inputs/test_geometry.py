import geopandas as gpd
import numpy as np
import pyproj
import pytest
import shapely

from tests.inputs.grids import write_raster
from tests.inputs.routes import assert_is_route, read, route
from tests.sites import LOCAL, STRAIGHT, house, layer, noticed, pipes, refusal, run


@pytest.mark.parametrize("kind", ["Z (0 0 5, 300 0 405)", "M (0 0 5, 300 0 405)", "ZM (0 0 5 1, 300 0 405 2)"])
def test_heights_and_measures_are_ignored(kind):
    results = run(pipes(shapely.from_wkt(f"LINESTRING {kind}")))
    assert results.pipelines["length_m"][0] == pytest.approx(300)
    assert noticed(results, "Heights")


@pytest.mark.parametrize("shape", [None, shapely.LineString(), shapely.Point(0, 9), house(0, 50)])
def test_a_pipeline_that_cannot_be_used_is_an_error(shape):
    assert "feature 'f2'" in refusal(pipes([STRAIGHT, shape]))


def test_the_cure_for_mixed_shapes_works():
    assert len(run({"data": pipes([STRAIGHT, house(0, 50)]), "where": "shape = 'line'"}).pipelines) == 1


def test_a_line_of_zero_length_is_a_point_source():
    results = run(pipes([STRAIGHT, shapely.LineString([(0, 900), (0, 900)])]))
    assert noticed(results, "zero length") == ["f2"]
    assert results.zones.query("source_id == 'f2'").to_crs(LOCAL).contains(shapely.Point(0, 920)).all()


def test_the_lines_of_a_collection_are_used():
    results = run(pipes(shapely.GeometryCollection([shapely.Point(0, 900), STRAIGHT])))
    assert results.pipelines["length_m"][0] == pytest.approx(1000)


def test_a_doubled_line_is_noticed_and_a_crossing_is_not():
    lines = [STRAIGHT, STRAIGHT.reverse(), shapely.LineString([(0, -50), (0, 50)])]
    assert noticed(run(pipes(lines)), "doubled") == ["f2"]


def test_buildings_of_every_shape():
    bow_tie = shapely.Polygon([(0, 50), (20, 70), (20, 50), (0, 70)])
    shapes = [
        bow_tie,
        shapely.Point(0, 80),
        None,
        shapely.MultiPolygon([house(0, 90), house(0, 900)]),
        shapely.Polygon(),
    ]
    results = run(buildings=layer(shapes))
    assert list(results.buildings["distance_m"]) == pytest.approx([50, 80, 90], abs=0.01)
    assert results.buildings.to_crs(LOCAL).area[0] == pytest.approx(200)
    assert noticed(results, "repaired") == ["f1"]
    assert noticed(results, "Left out") == ["f3", "f5"]


def test_an_unclosed_ring_is_closed(tmp_path):
    ring = "[[26.97, 49.651], [26.971, 49.651], [26.971, 49.652], [26.97, 49.652]]"
    (tmp_path / "b.geojson").write_text(f'{{"type": "Polygon", "coordinates": [{ring}]}}')
    results = run(buildings=tmp_path / "b.geojson")
    assert results.buildings.geometry[0].equals(shapely.box(26.97, 49.651, 26.971, 49.652))
    assert noticed(results, "not closed") == ["1"]


def relabelled(frame, crs):
    return frame.set_crs(crs, allow_override=True)


def swapped(frame):
    return frame.set_geometry(frame.geometry.transform(lambda xy: xy[:, ::-1]))


@pytest.mark.parametrize(
    ("crs", "hint"), [(4326, "EPSG:4326"), (5563, "EPSG:5563"), (9860, "EPSG:9860"), (32635, "UTM")]
)
def test_no_crs_is_an_error_with_suggestions(crs, hint):
    bare = relabelled(route().to_crs(crs), None)
    assert hint in refusal(bare).partition("look like")[2].partition("Name the")[0]
    assert_is_route(run({"data": bare, "crs": crs}))


@pytest.mark.parametrize(
    ("frame", "told"),
    [
        (relabelled(route(), 32635), "look like degrees"),
        (relabelled(route(), 3857), "look like degrees"),
        (relabelled(route().to_crs(32635), 4326), "not degrees"),
        (swapped(route().to_crs(9860)), "swapped"),
        (relabelled(route().to_crs(5563), 9860), "far outside"),
    ],
)
def test_coordinates_that_do_not_fit_their_system(frame, told):
    assert told in refusal(frame)


@pytest.mark.parametrize("crs", [4326, 5563])
def test_swapped_axes_show_against_another_layer(crs):
    assert "swapped they meet" in refusal(pipes().to_crs(crs), buildings=swapped(layer(house(0, 50)).to_crs(crs)))


def test_a_lone_ukrainian_route_with_swapped_degrees_is_flagged():
    assert noticed(run(swapped(route())), "are swapped")


def in_iran(frame):
    return relabelled(frame, "+proj=tmerc +lat_0=32 +lon_0=50 +datum=WGS84").to_crs(4326)


def told_of_ukraine(results):
    return [row["severity"] for row in results.summary["notices"] if "in Ukraine" in row["message"]]


@pytest.mark.parametrize(
    ("pipelines", "settings", "told"),
    [
        (in_iran(pipes()), {"buildings": in_iran(layer(house(0, 50)))}, []),
        (in_iran(pipes()), {"landuse": {"rules": "us"}}, []),
        (in_iran(pipes()), {"risk_points": [{"lon": 50.0, "lat": 32.001}]}, []),
        (in_iran(pipes(name="خط لوله")), {}, []),
        (in_iran(pipes()).to_crs(32639), {}, []),
        (in_iran(pipes()), {}, ["note"]),
        (in_iran(pipes(name="Союз")), {"buildings": in_iran(layer(house(0, 50)))}, ["warning"]),
        (in_iran(pipes()), {"landuse": {"rules": "ua"}}, ["warning"]),
        (in_iran(pipes()), {"language": "uk"}, ["warning"]),
        (in_iran(pipes()), {"risk_points": [{"lon": 32.001, "lat": 50.0}]}, ["warning"]),
    ],
)
def test_the_rest_of_a_study_tells_iran_from_a_swapped_ukraine(pipelines, settings, told):
    assert told_of_ukraine(run(pipelines, **settings)) == told


@pytest.mark.parametrize(("west", "north", "told"), [(49.5, 32.5, []), (31.5, 50.5, ["warning"])])
def test_a_raster_tells_iran_from_a_swapped_ukraine(tmp_path, west, north, told):
    people = write_raster(tmp_path / "people.tif", np.ones((10, 10)), 4326, west, north, 0.1)
    assert told_of_ukraine(run(in_iran(pipes()), population={"path": people})) == told


def test_layers_that_do_not_overlap():
    assert noticed(run(buildings=layer(house(0, 20_000))), "does not overlap")
    assert "does not overlap" in refusal(buildings=layer(house(0, 500_000)))


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize(("crs", "easting"), [(9860, 297952.3), (5563, 5497952.3)])
def test_the_datum_shift_survives_a_shapefile(tmp_path, crs, easting):
    line = shapely.LineString([(easting, 5502036.2), (easting + 300, 5502036.2)])
    gpd.GeoDataFrame({"DN": [500], "p_bar": 55}, geometry=[line], crs=crs).to_file(tmp_path / "r.shp")
    assert read(tmp_path / "r.shp").pipelines.geometry[0].coords[0] == pytest.approx((26.97, 49.65), abs=2e-6)


@pytest.mark.parametrize("shift", ["", "+towgs84=0,0,0"])
def test_a_system_that_lost_its_datum_is_refused(shift):
    lost = relabelled(route().to_crs(5563), pyproj.CRS(f"+proj=tmerc +lon_0=27 +x_0=5500000 +ellps=krass {shift}"))
    assert "no known datum" in refusal(lost)
    assert_is_route(run({"data": lost, "crs": "EPSG:5563"}))


@pytest.mark.parametrize("crs", ["EPSG:5563", "EPSG:9860"])
def test_ucs2000_that_mapinfo_relabelled_as_wgs84_is_refused(tmp_path, crs):
    route().drop(columns="name").to_crs(crs).to_file(tmp_path / "r.mif")
    assert crs in refusal(tmp_path / "r.mif").partition("but says")[0]
    for key in ("crs", "assume_crs"):
        start = read(tmp_path / "r.mif", **{key: crs}).pipelines.geometry[0].coords[0]
        assert start == pytest.approx((26.97, 49.65), abs=2e-6)
