import json

import numpy as np
import pyproj
import pytest
import rasterio
import shapely

from gisrisk.scenarios.kernels import Kernel
from tests.analyses.point_sum import lethality, point_sum
from tests.analyses.test_frequency import ONE_FIRE
from tests.sites import LOCAL, STRAIGHT, house, layer, pipes, radius, refusal, run

pytestmark = pytest.mark.usefixtures("warm")

RATES = {"rupture_rate": "1e-3 /km/yr", "leak_rate": "0 /km/yr"}
BENT = shapely.LineString([(-400, -100), (0, 0), (150, 380), (170, 390), (600, 100)])
LAYOUTS = {
    "straight": ([shapely.LineString([(1500, 0), (2900, 200)])], [1.0]),  # across a tile's edge
    "bent": ([BENT], [0.5]),
    "crossing": ([STRAIGHT, shapely.LineString([(-100, -400), (200, 400)])], [1.0, 0.5]),
    "parallel": ([STRAIGHT, shapely.LineString([(-500, 60), (500, 60)])], [0.5, 0.5]),
}


def risk(lines=STRAIGHT, diameters=1.0, **settings):
    route = {"data": pipes(lines, diameter_mm=np.multiply(diameters, 1e3)), "defaults": RATES}
    return run(
        route,
        **{"analyses": ["zones", "exposure", "risk"][:: 1 if "buildings" in settings else 2], "outputs": []} | settings,
    )


def cells(results, folder, count=1500):
    """A sample of the grid's cells above a thousandth of its peak: their places in metres, and their values."""
    results.save(folder)
    with rasterio.open(folder / "risk.tif") as file:
        values = file.read(1)
        row, column = np.nonzero(values > values.max() / 1000)
        chosen = np.random.default_rng(0).permutation(len(row))[:count]
        x, y = file.xy(row[chosen], column[chosen])
        places = np.column_stack(pyproj.Transformer.from_crs(file.crs, LOCAL, always_xy=True).transform(x, y))
    return places, values[row[chosen], column[chosen]]


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_grid_is_within_1_per_cent_of_brute_force(tmp_path, name):
    lines, diameters = LAYOUTS[name]
    places, values = cells(risk(lines, diameters), tmp_path, 600)
    expected = sum(
        point_sum(line, places, lethality(diameter)) for line, diameter in zip(lines, diameters, strict=True)
    )
    assert values == pytest.approx(1e-6 * expected, rel=0.01)


def test_delayed_ignition_adds_its_scenarios(tmp_path):
    results = risk([BENT], [0.5], ignition=layer(shapely.box(-2000, -2000, 2000, 2000), density_per_ha=1))
    places, values = cells(results, tmp_path, 600)
    chance = lethality(0.5, results.ruptures["p_delayed_ignition"][0])
    assert values == pytest.approx(1e-6 * point_sum(BENT, places, chance), rel=0.01)


def test_a_point_source_is_averaged_over_directions(tmp_path):
    rates = {"rupture_rate": "1e-4 /yr", "leak_rate": "0 /yr"}
    valve = {"data": pipes(shapely.Point(3, 4), kind="valve", buried=True), "defaults": rates}
    places, values = cells(run(equipment=valve, analyses="risk", outputs=[]), tmp_path)
    distance, angle = np.hypot(*(places - (3, 4)).T)[:, None], np.linspace(0, np.pi / 2, 400)
    assert values == pytest.approx(
        1e-4 * lethality(1.0)(distance * np.cos(angle), distance * np.sin(angle)).mean(axis=1), rel=0.01
    )


def test_a_disc_gives_the_closed_form(tmp_path):
    (tmp_path / "disc.toml").write_text(ONE_FIRE)
    results = risk(
        shapely.LineString([(-3000, 0), (3000, 0)]), event_trees={"buried": tmp_path / "disc.toml"}, cell_size="5 m"
    )
    places, values = cells(results, tmp_path)
    (x, y), reach = places.T, 1.2 * radius(results, "lel")
    clear = (np.abs(x) < 2800) & (np.abs(y) < reach - 2)
    assert values[clear] == pytest.approx(2 * 0.25e-6 * np.sqrt(reach**2 - y[clear] ** 2), rel=0.01)


def test_a_stretch_costs_nothing_in_accuracy_when_cut():
    kernel = Kernel(100.0, np.random.default_rng(0).random((50, 50)))
    along, across = np.random.default_rng(1).uniform(-150, 450, (2, 500)).astype(np.float32) / np.float32([[1], [4]])
    halves = kernel.along_line(along, across, 120) + kernel.along_line(along - 120, across, 180)
    assert halves == pytest.approx(kernel.along_line(along, across, 300), abs=1e-3)


def test_the_grid_does_not_depend_on_spacing_direction_or_features(tmp_path):
    sparks = {"ignition": layer(shapely.Point(0, 30))}
    pieces = [shapely.LineString(BENT.coords[:3]), shapely.LineString(BENT.coords[2:])]
    variants = [([BENT], "10 m"), ([BENT], "400 m"), ([BENT.reverse()], "10 m"), (pieces, "10 m")]
    grids = []
    for lines, spacing in variants:
        risk(lines, [0.5] * len(lines), spacing=spacing, **sparks).save(tmp_path)
        with rasterio.open(tmp_path / "risk.tif") as file:
            grids.append(file.read(1))
    for other in grids[1:]:
        np.testing.assert_allclose(other, grids[0], rtol=1e-3, atol=1e-6 * grids[0].max())


def test_the_file_is_tiled_compressed_and_has_overviews(demo_folder):
    with rasterio.open(demo_folder / "risk.tif") as file:
        assert (file.crs.is_projected, file.res, file.block_shapes) == (True, (10, 10), [(256, 256)])
        assert file.compression
        assert file.overviews(1)


def test_contours_are_whole_and_lie_at_their_level():
    line = shapely.LineString([(-3000, 0), (3000, 900)])  # over several blocks
    contours = risk(line).risk_contours.to_crs(LOCAL)
    assert list(contours["level_per_year"]) == [1e-4, 1e-5, 1e-6, 1e-7, 1e-8]
    assert contours.is_valid.all()
    for level, area in zip(contours["level_per_year"], contours.geometry, strict=True):
        assert (area.geom_type, len(area.interiors)) == ("Polygon", 0)
        edge = shapely.get_coordinates(area)[::9]
        assert 1e-6 * point_sum(line, edge, lethality(1.0), 4) == pytest.approx(level, rel=0.02)


def test_buildings_transects_and_shares_agree_with_brute_force():
    lon, lat = pyproj.Transformer.from_crs(LOCAL, 4326, always_xy=True).transform(0, 300)
    probes = {
        "transects": {"source": "f1", "chainage": "500 m"},
        "risk_points": {"name": "well", "lon": lon, "lat": lat},
    }
    results = risk(buildings=layer(house(0, 300, 40)), **probes)
    expected = 1e-6 * point_sum(STRAIGHT, np.array([[0, 300]]), lethality(1.0))[0]
    assert results.buildings["risk_per_year"][0] == pytest.approx(expected, rel=0.01)
    assert np.interp(-300, *results.transects[["offset_m", "risk_per_year"]].to_numpy().T) == pytest.approx(
        expected, rel=0.01
    )
    shares = results.risk_shares.set_index("scenario")
    assert shares["risk_per_year"].sum() == pytest.approx(expected, rel=0.01)
    assert list(shares.index) == ["jet fire", "crater fire"]


def test_calc_reports_lethality(cli):
    result = json.loads(
        cli("calc", "--diameter", "DN1000", "--pressure", "5.5 MPa", "--at", "30", "343", "400,100", "--json").out
    )
    expected = lethality(1.0)(np.array([0, 0, 400]), np.array([30, 343, 100]))
    assert [spot["lethality"] for spot in result["at"]] == pytest.approx(expected, rel=0.005)


def test_a_grid_too_fine_is_refused():
    assert "Set cell_size" in refusal(
        pipes(shapely.LineString([(0, 0), (90e3, 0)])), analyses="risk", cell_size="0.1 m"
    )
