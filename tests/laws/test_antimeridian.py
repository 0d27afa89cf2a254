"""A site at the 180th meridian has the results that it has anywhere else."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import shapely
from pandas.testing import assert_frame_equal

import gisrisk
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.site_map import Ground
from gisrisk.results import spool
from tests.inputs.grids import write_raster
from tests.sites import FIRST_HAZARDS, house, layer, noticed, pipes, refusal, run

LATITUDE, ELSEWHERE = 65, 24  # like 180°, that longitude is an edge of tiles and of UTM zones
MAIN, BRANCH = shapely.LineString([(-905, -100), (1010, 130)]), shapely.LineString([(200, 900), (-150, -9)])
VESSEL = shapely.Polygon([(-6, -40), (11, -39), (9, -27), (-5, -26)])  # uneven, so that no tie reorders domino's lots
MAP = "window[document.querySelector('.folium-map').id]"


def at(lon, frame, crs=4326):
    """A layer in metres, set down at a longitude. PROJ brings each vertex within ±180, as a GIS does."""
    return frame.set_crs(f"+proj=tmerc +lat_0={LATITUDE} +lon_0={lon} +datum=WGS84", allow_override=True).to_crs(crs)


def site(lon, crs=4326, **settings):
    places = np.random.default_rng(1).uniform((-1300, -500), (1300, 500), (150, 2))
    houses = layer([house(-12, 60, 30), *(house(x, y, 15) for x, y in places)], people=4)
    vessels = layer([shapely.Point(-20, 25), VESSEL], diameter_mm=300, pressure_mpa=5.0, kind="vessel")
    layers = {
        "pipelines": pipes([MAIN, BRANCH], diameter_mm=500),
        "equipment": vessels.assign(id=["west", "across"]),
        "buildings": houses,
        "stations": layer(house(-50, -50, 100), kind="compressor"),
        "parcels": layer(house(-90, 150, 200)),
    }
    flames = layer([shapely.Point(-30, 50), shapely.Point(330, 80)], potential=0.3)
    land = layer([house(-700, -700, 1500), house(-100, 0, 300)], use=["rural", "urban"])
    usual = {
        **{name: at(lon, frame, crs) for name, frame in layers.items()},
        "context": [{"data": at(lon, layer(shapely.LineString([(-200, -300), (400, 300)]), kind="road"), crs)}],
        "ignition": [{"data": at(lon, flames, crs)}, {"data": at(lon, land, crs)}],
        "risk_points": [{"name": "gate", "lon": (lon + 0.001 + 180) % 360 - 180, "lat": LATITUDE + 0.001}],
        "landuse": {"rules": "us"},
    }
    return gisrisk.Study(**usual | {"hazards": FIRST_HAZARDS, "spacing": "50 m", "cell_size": "10 m"} | settings)


@pytest.fixture(scope="module")
def across():
    return gisrisk.run(site(180))


@pytest.fixture(scope="module")
def folder(across, tmp_path_factory):
    across.save(folder := tmp_path_factory.mktemp("across"))
    return folder


def hectares(frame):
    return frame.to_crs(6933).area.to_numpy() / 1e4


def figures(results, name):
    table = pd.DataFrame(getattr(results, name)).drop(columns=["geometry", "lon"], errors="ignore")
    return table.sort_values("id", ignore_index=True) if "id" in table else table


def assert_same(found, expected, rtol=1e-3):
    assert found.layers == expected.layers
    for name in sorted(set(expected.layers) - {"notices", "ignition_grid"}):  # whose cells are counted from Greenwich
        assert_frame_equal(figures(found, name), figures(expected, name), rtol=rtol, atol=1e-12, obj=name)
        if isinstance(frame := getattr(expected, name), gpd.GeoDataFrame):
            assert hectares(getattr(found, name)).sum() == pytest.approx(hectares(frame).sum(), rel=5e-3), name
    assert_frame_equal(*(pd.DataFrame(each.summary["levels"]) for each in (found, expected)), rtol=rtol)


def assert_stored_whole(results):
    for name in results.layers:
        if isinstance(frame := getattr(results, name), gpd.GeoDataFrame) and len(frame):
            west, _, east, _ = shapely.bounds(shapely.get_parts(frame.geometry.to_numpy())).T
            assert frame.is_valid.all(), name
            assert (west >= -180).all(), name
            assert (east <= 180).all(), name
            assert (east - west < 1).all(), name


def warnings_of(results):
    return {row["message"] for row in results.summary["notices"] if row["severity"] == "warning"}


def test_every_figure_is_as_at_another_longitude(across):
    expected = gisrisk.run(site(ELSEWHERE))
    assert {"domino_links", "class_locations", "fn_curve_worst_km", "risk_shares", "parcels"} <= set(across.layers)
    assert_same(across, expected)
    assert warnings_of(across) == warnings_of(expected)
    risk, other = (each.summary["risk"] for each in (across, expected))
    assert risk["highest_per_year"] == pytest.approx(other["highest_per_year"], rel=1e-2)
    assert risk["societal"]["worst_km"]["stretches"] == other["societal"]["worst_km"]["stretches"]


@pytest.mark.usefixtures("warm")
@pytest.mark.parametrize("crs", [32660, 3857])
def test_a_projected_system_gives_the_same(across, crs):
    found = gisrisk.run(site(180, crs))
    assert_frame_equal(figures(found, "buildings")[FIRST_HAZARDS], figures(across, "buildings")[FIRST_HAZARDS])
    deaths = [each.summary["risk"]["societal"]["deaths_per_year"] for each in (found, across)]
    assert deaths[0] == pytest.approx(deaths[1], rel=0.01)
    assert found.summary["landuse"]["class_lengths_m"] == pytest.approx(
        across.summary["landuse"]["class_lengths_m"], abs=1
    )
    assert_stored_whole(found)


def test_the_files_hold_valid_shapes_that_do_not_go_round_the_globe(across, folder):
    assert_stored_whole(stored := gisrisk.Results.load(folder))
    assert all(abs(row["lon"]) <= 180 for row in stored.summary["worst_ruptures"])
    assert stored.risk_shares["lon"].to_numpy() == pytest.approx(-179.999)
    with rasterio.open(folder / "risk.tif") as file:
        assert file.width < 2000
        place = pyproj.Transformer.from_crs(4326, file.crs, always_xy=True).transform(-179.999, LATITUDE + 0.001)
        assert next(file.sample([place]))[0] == pytest.approx(across.risk_shares["risk_per_year"].sum(), rel=0.2)
    for row in gisrisk.compare(across, stored).zones:
        assert row.gained_ha == 0 < row.area_ha.before < 1000


def test_layers_on_disk_are_cut_too(monkeypatch):
    monkeypatch.setattr(spool, "MOST_ROWS", 3)
    assert_stored_whole(gisrisk.run(site(180, analyses=["exposure"])))


def test_results_that_were_cut_read_back_whole(across, folder):
    again = run(**{name: {"path": folder / "results.gpkg", "layer": name} for name in ("pipelines", "buildings")})
    assert list(again.pipelines["length_m"]) == pytest.approx(list(across.pipelines["length_m"]))
    assert not noticed(again, "do not touch")
    assert_stored_whole(again)


def test_the_map_is_in_one_piece_and_answers_on_both_sides(open_page, folder):
    page = open_page(folder / "map.html")
    assert page.evaluate(f"{MAP}.getZoom()") > 12
    page.click("[data-view=method]")
    assert page.locator("path.zone.destruction").last.bounding_box()["width"] < 1400
    centre = 180 * np.sign(page.evaluate(f"{MAP}.getCenter().lng"))
    for east, shown in ((-0.002, " 179.998000"), (0.002, "-179.998000")):
        page.evaluate(f"lng => void {MAP}.fire('click', {{latlng: L.latLng({LATITUDE}, lng)}})", centre + east)
        assert shown in page.inner_text("#page")
        assert "Jet fire" in page.inner_text("#page")


def test_the_report_shows_both_sides(across):
    sheet = Ground(Display(across._outcome)).sheet(1000)
    assert len(sheet.rows("buildings")) == len(across.buildings)
    assert sheet.canvas.view.area < 0.1


@pytest.mark.parametrize("x", [-10, 200])
def test_a_proposal_is_judged_alike(tmp_path, x):
    found = []
    for lon in (180, ELSEWHERE):
        at(lon, layer(house(x, 55, 20))).to_file(file := tmp_path / f"{lon}.gpkg")
        study = site(lon, landuse={"rules": "ua"}, ignition=[])
        found.append(gisrisk.site(study, file, use="housing", people=30).to_dict())
    one, other = found
    assert one["verdict"] == other["verdict"] == "refused"
    assert one["risk"] == pytest.approx(other["risk"], rel=1e-3)
    assert one["nearest_allowed"]["distance_m"] == pytest.approx(other["nearest_allowed"]["distance_m"], abs=0.1)
    assert abs(one["nearest_allowed"]["lon"]) <= 180


def in_degrees(*shapes, **columns):
    return pipes(list(shapes), diameter_mm=500, **columns).set_crs(4326, allow_override=True)


def line(*longitudes):
    return shapely.LineString([(lon, LATITUDE) for lon in longitudes])


@pytest.mark.usefixtures("warm")
@pytest.mark.parametrize(
    "shapes",
    [
        [line(179.99, -179.98)],
        [line(179.99, 180.02)],
        [line(-180.01, -179.98)],
        [line(179.99, 180, -180, -179.98)],
        [shapely.MultiLineString([line(179.99, 180), line(-180, -179.98)])],
        [shapely.MultiLineString([line(-179.98, -180), line(179.99, 180)])],
        [line(179.99, 180), line(-180, -179.98)],
    ],
)
def test_a_line_is_the_same_however_it_crosses(shapes):
    houses = layer([house(x, 60) for x in range(-400, 900, 25)], people=3)
    settings = {"analyses": ["exposure", "risk", "landuse"], "landuse": {"rules": "us"}, "cell_size": "50 m"}
    found = run(in_degrees(*shapes), buildings=at(180, houses), **settings)
    expected = run(in_degrees(line(ELSEWHERE - 0.01, ELSEWHERE + 0.02)), buildings=at(ELSEWHERE, houses), **settings)
    kilometres = [each.summary["risk"]["societal"]["worst_km"]["deaths_per_year"] for each in (found, expected)]
    assert kilometres[0] == pytest.approx(kilometres[1], rel=0.01)
    assert found.summary["landuse"]["class_lengths_m"] == pytest.approx(
        expected.summary["landuse"]["class_lengths_m"], abs=0.5
    )
    assert not noticed(found, "do not touch")
    assert warnings_of(found) == warnings_of(expected)
    assert_stored_whole(found)


@pytest.mark.parametrize("side", [1, -1])
def test_a_line_that_only_comes_near_reaches_the_other_side(side):
    houses = at(180, layer(house(side * 30 - 5, -5)))
    results = run(in_degrees(line(side * 179.98, side * 179.999)), buildings=houses)
    assert results.buildings["distance_m"][0] == pytest.approx(47.2 + 25, abs=0.2)
    assert results.zones.union_all().contains(houses.geometry[0])
    assert_stored_whole(results)


def test_outlines_that_cross_themselves_in_degrees_keep_their_place():
    rng, angles = np.random.default_rng(0), np.linspace(0, 2 * np.pi, 8, endpoint=False) + 0.3
    rings = (rng.uniform(3, 15, (8, 1)) * np.column_stack([np.cos(angles), np.sin(angles)]) for _ in range(200))
    stars = layer([shapely.Polygon(ring + np.array([rng.uniform(-10, 10), 60])) for ring in rings])
    results = run(in_degrees(line(179.99, -179.99)), buildings=at(180, stars))
    found = results.buildings.set_index("id").loc[stars["id"]]
    assert noticed(results, "could not be followed")
    assert list(found["distance_m"]) == pytest.approx(list(stars.bounds["miny"]), abs=0.2)
    assert (hectares(found) <= 2 * stars.convex_hull.area / 1e4).all()
    assert (hectares(found) >= 0.99 * stars.area / 1e4).all()
    assert_stored_whole(results)


def test_an_area_that_covers_the_world_covers_the_meridian():
    world = layer(shapely.box(-180, -80, 180, 80), density="0.1 /ha").set_crs(4326, allow_override=True)
    chance = run(in_degrees(line(179.99, -179.99)), ignition=[{"data": world}]).ruptures["p_delayed_ignition"]
    assert 0 < chance.min() == pytest.approx(chance.max(), rel=1e-3)


def test_a_line_all_round_the_globe_is_refused():
    assert "round the globe" in refusal(in_degrees(shapely.LineString([(lon, 87) for lon in (0, 120, -120, 0)])))


def strip(path, crs, cell, west, east):
    """A raster along the site's latitude, with 2 in each cell west of the meridian and 6 east of it."""
    to_map = pyproj.Transformer.from_crs(4326, crs, always_xy=True, force_over=True)
    north, south = (to_map.transform(180, LATITUDE + side)[1] for side in (0.03, -0.03))
    x, y = np.meshgrid(np.arange(west, east, cell) + cell / 2, np.arange(north, south, -cell) - cell / 2)
    lon = to_map.transform(x, y, direction="INVERSE")[0]
    return write_raster(path, np.where(np.nan_to_num(lon) % 360 < 180, 2, 6), crs, west, north, cell)


@pytest.mark.usefixtures("warm")
@pytest.mark.parametrize(
    ("crs", "cell", "west", "east"),
    [
        (4326, 0.002, -180, 180),
        (4326, 0.002, 0, 360),
        (4326, 0.002, -180.1, -179.9),
        (32660, 50, 630_000, 650_000),
        (3857, 40_075_016.686 / 100_000, -20_037_508.343, 20_037_508.343),
    ],
)
def test_a_raster_counts_on_both_sides(tmp_path, crs, cell, west, east):
    raster = strip(tmp_path / "r.tif", crs, cell, west, east)
    plain = write_raster(
        tmp_path / "p.tif", np.tile(np.repeat([2, 6], 50), (100, 1)), 4326, ELSEWHERE - 0.1, 65.1, 0.002
    )
    found, expected = (
        run(
            at(lon, pipes(diameter_mm=500)),
            population={"path": path, "values": "per_ha"},
            ignition=[{"path": path, "potential": 0.05}],
            buildings=at(lon, layer([house(-200, 50), house(200, 50)], people=1)),
            analyses=["exposure", "risk"],
            cell_size="50 m",
        )
        for lon, path in ((180, raster), (ELSEWHERE, plain))
    )
    people, deaths, chance = zip(
        *(
            (
                [row["people_night"] or 0 for row in each.summary["levels"]],
                each.ruptures["deaths_per_year"].sum(),
                each.ruptures["p_delayed_ignition"].mean(),
            )
            for each in (found, expected)
        ),
        strict=True,
    )
    for one, other in (people, deaths, chance):
        assert one == pytest.approx(other, rel=0.05)
    assert found.ruptures["ignition_coverage"].min() == 1
    assert warnings_of(found) == warnings_of(expected)


def test_a_raster_in_mollweide_counts_up_to_its_curved_edge(tmp_path):
    raster = strip(tmp_path / "r.tif", "ESRI:54009", 100, -10_600_000, 10_600_000)
    with rasterio.open(raster, "r+") as file:
        file.write(np.ones(file.shape, "float32"), 1)  # one person to a hectare, since its cells keep their area
    results = run(at(180, pipes()), population={"path": raster}, analyses=["exposure", "risk"], cell_size="50 m")
    widest = max(results.summary["levels"], key=lambda row: row["people_night"] or 0)
    assert widest["people_night"] == pytest.approx(
        hectares(results.zones.query(f"level == '{widest['level']}'"))[0], rel=0.01
    )
