import numpy as np
import pyproj
import pytest
import rasterio
import shapely
from rasterio import Affine

from tests.sites import LOCAL, layer, noticed, pipes, radius, refusal, run

pytestmark = pytest.mark.usefixtures("warm")

PAPER = {"potential": 1.0, "active": "6 min", "idle": "24 min"}
STRENGTH = 1 - 0.8 * np.exp(-2)
VALVE = pipes(shapely.Point(0, 0), kind="valve")


def raster(tmp_path, values, transform, crs=LOCAL, nodata=None):
    values = np.asarray(values, dtype="float32")
    grid = {"height": values.shape[0], "width": values.shape[1], "transform": transform, "crs": crs, "nodata": nodata}
    with rasterio.open(tmp_path / "grid.tif", "w", count=1, dtype="float32", **grid) as file:
        file.write(values, 1)
    return {"path": tmp_path / "grid.tif"}


def rupture(*kinds, source=VALVE):
    return run(equipment=source, ignition=list(kinds)).ruptures.iloc[0]


def cloud_hectares():
    return np.pi * radius(run(), "lel") ** 2 / 1e4


@pytest.mark.parametrize("cell", [1, 7, 50, 1000])
def test_the_papers_example_at_any_cell_size(tmp_path, cell):
    mass = 16.043 / (22.413 * (1 + 0.00367 * 15)) * 5 * (np.sqrt(2214 / np.pi) / 14.5632) ** (1 / 0.333)
    grid = raster(tmp_path, np.full((99, 99), 20), Affine(cell, 0, -41.3 * cell, 0, -cell, 47.9 * cell))
    found = rupture(grid | PAPER, source=VALVE.assign(cloud_mass_kg=mass))
    assert found.p_delayed_ignition == pytest.approx(0.9807, abs=5e-5)


@pytest.mark.parametrize(
    "transform",
    [
        Affine(40, 0, -400, 0, -40, 400),
        Affine(40, 0, -400, 0, 40, -400),
        Affine.rotation(30) @ Affine(40, 0, -400, 0, -40, 400),
    ],
)
def test_north_up_south_up_and_rotated_grids(tmp_path, transform):
    values = np.zeros((20, 20))
    values[7, 12] = 5  # a cell on the edge of the cloud
    cell = shapely.Polygon([transform @ corner for corner in [(12, 7), (13, 7), (13, 8), (12, 8)]])
    source = VALVE.set_geometry([shapely.Point(-3, 8)], crs=LOCAL)
    covered = cell.intersection(source.geometry[0].buffer(radius(run(), "lel"), 256)).area / 1e4
    assert 0 < covered < 0.16
    found = rupture(raster(tmp_path, values, transform), source=source)
    assert -np.log1p(-found.p_delayed_ignition) == pytest.approx(5 * covered, abs=0.002)


@pytest.mark.parametrize(
    ("crs", "cell"), [("EPSG:4326", 0.001), ("EPSG:3857", 90), ("ESRI:54009", 1000), ("EPSG:9860", 30)]
)
def test_a_grid_in_any_crs_is_per_hectare_on_the_ground(tmp_path, crs, cell):
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(26.97, 49.65)
    grid = raster(tmp_path, np.full((20, 20), 0.1), Affine(cell, 0, x - 10 * cell, 0, -cell, y + 10 * cell), crs)
    assert rupture(grid).p_delayed_ignition == pytest.approx(1 - np.exp(-0.1 * cloud_hectares()), rel=1e-4)


@pytest.mark.parametrize("missing", [-9999, np.nan])
def test_cloud_without_data_is_not_taken_as_safe(tmp_path, missing):
    grid = raster(tmp_path, [[0.01, missing]], Affine(500, 0, -500, 0, -1000, 500), nodata=-9999)
    results = run(pipes(shapely.LineString([(-450, 0), (1350, 0)])), ignition=grid, spacing="300 m")
    inside, half, *outside = results.ruptures.itertuples()
    assert (inside.ignition_coverage, half.ignition_coverage) == pytest.approx((1, 0.5), abs=1e-4)
    assert inside.p_delayed_cautious == inside.p_delayed_ignition > half.p_delayed_ignition
    assert half.p_delayed_cautious > inside.p_delayed_cautious
    assert all(np.isnan(row.p_delayed_ignition) and row.p_delayed_cautious > 0.6 for row in outside)
    assert noticed(results, "outside the ignition data") == ["f1"]


def test_several_kinds_add_up():
    points = layer([shapely.Point(50, 0), shapely.Point(0, 500)], potential=0.3, count=2)
    yard = {"data": layer(shapely.box(0, 0, 50, 40), density_per_ha=4)} | PAPER
    assert rupture(points, yard).p_delayed_ignition == pytest.approx(1 - 0.7**2 * np.exp(-0.2 * 4 * STRENGTH), rel=1e-4)


@pytest.mark.parametrize("flame", [shapely.Point(0, 3), shapely.box(-5, 120, 5, 140)])
@pytest.mark.parametrize("use", [None, "industrial", "boiler house"])
def test_a_known_open_flame_ignites_for_certain(flame, use):
    assert rupture(layer(flame, potential=1.0, use=use)).p_delayed_cautious == 1


def test_a_flame_beside_a_line_lights_exactly_the_stretch_whose_clouds_reach_it():
    line, keys = pipes(diameter_mm=200), {"analyses": ["exposure", "risk"], "cell_size": "200 m"}
    cloud, home = radius(run(line), "lel"), layer(shapely.Point(0, 30))
    chord = shapely.LineString([(3 + side * (cloud**2 - 12**2) ** 0.5, 0) for side in (-1, 1)])
    everywhere = layer(shapely.box(-600, -99, 600, 99), density_per_ha=1e5)

    def added(route, ignition):
        lit, unlit = (run(route, buildings=home, ignition=each, **keys) for each in (ignition, []))
        return lit.buildings["risk_per_year"][0] - unlit.buildings["risk_per_year"][0]

    expected = added(pipes(chord, diameter_mm=200), everywhere)
    assert added(line, layer(shapely.Point(3, 12))) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("spacing", ["10 m", "300 m"])
def test_no_flame_falls_between_two_rupture_points(spacing):
    results = run(pipes(diameter_mm=200), ignition=layer(shapely.Point(3, 12)), spacing=spacing)
    chord, unlit = 2 * (radius(results, "lel") ** 2 - 12**2) ** 0.5, 1 - results.pipelines["p_prompt_ignition"][0]
    late = results.scenarios[results.scenarios["effects"].str.contains("explosion|flash_fire")]
    assert late["frequency_per_year"].sum() == pytest.approx(2.6e-8 * chord * unlit, rel=0.005)


def test_a_point_does_not_stretch_the_land_use_data():
    farm = layer([shapely.box(-20, -20, 20, 20), shapely.Point(900, 900)], landuse=["farmland", None])
    assert rupture(farm).p_delayed_cautious == rupture(farm[:1]).p_delayed_cautious


def test_land_use_by_day_and_night():
    uses = layer([shapely.box(0, -500, 500, 500), shapely.box(-500, -500, -400, 500)], landuse=["industrial", "forest"])
    day, night = (1 - np.exp(-cloud_hectares() / 2 * total) for total in (0.25 + 0.0099, 0.17 + 0.0065))
    assert rupture(uses).p_delayed_ignition == pytest.approx(0.44 * day + 0.56 * night, rel=1e-4)


def test_the_drawn_grid_holds_every_source():
    grid = run(ignition=layer([shapely.Point(10, 60), shapely.Point(300, -20)])).ignition_grid.to_crs(LOCAL)
    assert (grid["sources_per_ha"] * grid.area / 1e4).sum() == pytest.approx(2, rel=1e-4)


def test_without_sources_the_chance_is_unknown():
    assert run().ruptures["p_delayed_ignition"].isna().all()


def test_bad_grids_are_refused(tmp_path):
    place = Affine(500, 0, -500, 0, -500, 500)
    assert "nodata" in refusal(ignition=raster(tmp_path, [[-9999, 1]], place))
    assert "no coordinate system" in refusal(ignition=raster(tmp_path, [[1]], place, crs=None))
    assert "never active" in refusal(ignition=raster(tmp_path, [[1]], place) | {"idle": "5 min"})
    assert "land use" in refusal(ignition=layer(shapely.box(0, 0, 9, 9)))
