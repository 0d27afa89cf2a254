import geopandas as gpd
import numpy as np
import pyproj
import pytest
import shapely

from gisrisk import physics
from tests.sites import LOCAL, house, layer, noticed, pipes, radius, refusal, run

GEOD = pyproj.Geod(ellps="WGS84")
FEET = "+proj=lcc +lat_0=49 +lat_1=48 +lat_2=51 +lon_0=27 +x_0=600000 +datum=WGS84 +units=us-ft"


def geodesic_distance(point, route):
    """To a route that is straight in degrees between its vertices, by brute force on a shrinking bracket."""
    steps = np.arange(len(route), dtype=float)
    low, high = 0, steps[-1]
    for _ in range(4):
        at = np.linspace(low, high, 200)
        lon, lat = (np.interp(at, steps, route[:, axis]) for axis in (0, 1))
        distance = GEOD.inv(lon, lat, np.full(200, point[0]), np.full(200, point[1]))[2]
        low, high = at[max(distance.argmin() - 1, 0)], at[min(distance.argmin() + 1, 199)]
    return distance.min()


def assert_true_on_the_ground(route, crs):
    line = gpd.GeoDataFrame(
        {"diameter_mm": [1000], "pressure_mpa": 5.5}, geometry=[shapely.LineString(route)], crs=4326
    )
    zones = run(line.to_crs(crs), spacing="5 km").zones
    rng = np.random.default_rng(0)
    assert zones.is_valid.all()
    for zone in zones.itertuples():
        assert zone.geometry.geom_type == "Polygon"
        assert not zone.geometry.interiors
        ring = shapely.get_coordinates(zone.geometry)
        start = rng.integers(len(ring) - 1, size=40)
        edge = ring[start] + (ring[start + 1] - ring[start]) * rng.choice([0, 0.5], size=(40, 1))
        error = np.array([geodesic_distance(point, np.array(route)) for point in edge]) - zone.radius_m
        assert np.abs(error).max() <= 0.001 * zone.radius_m + 0.3
        assert crs != 4326 or error.min() >= 0


@pytest.mark.parametrize("crs", [4326, 3857, 5563, FEET])
def test_zone_edges_are_true_in_any_crs(crs):
    assert_true_on_the_ground([(26.97, 49.65), (26.985, 49.652), (26.995, 49.66), (27.01, 49.66)], crs)


def test_zone_edges_are_true_at_70_north():
    assert_true_on_the_ground([(68.4, 69.98), (68.5, 70.01), (68.7, 70.02)], 4326)


def test_zone_edges_are_true_along_2000_km():
    assert_true_on_the_ground([(12, 50), (40, 50)], 4326)


def test_each_feature_has_the_zones_of_its_own_pipe():
    lines = [shapely.LineString([(0, y), (300, y)]) for y in (0, 2000)]
    given = {"cloud_mass_kg": [2232, 127], "release_rate_kg_s": [1504, 374]}
    results = run(pipes(lines, diameter_mm=[1000, 500], **given))
    assert [radius(results, "minor", source) for source in ("f1", "f2")] == pytest.approx([397.6, 59.9], abs=0.05)
    assert [radius(results, "radiation", source) for source in ("f1", "f2")] == pytest.approx([349.9, 200.5], abs=0.1)


def test_zones_do_not_depend_on_the_spacing():
    assert run(spacing="10 m").zones.geom_equals_exact(run(spacing="700 m").zones, 0).all()


def test_a_single_rupture_has_circles_and_two_sectors_along_the_pipe():
    results = run(pipes(shapely.LineString([(0, 0), (30, 40)])), spacing="50 m", rupture_zones="all")
    shapes = results.rupture_zones.to_crs(LOCAL).set_index("level")
    assert shapes.is_valid.all()
    share = shapes.area / (np.pi * shapes["radius_m"] ** 2)
    assert share.drop("flame").to_numpy() == pytest.approx(1, abs=0.01)
    assert share["flame"] == pytest.approx(2 * 30 / 360, rel=1e-3)
    inside = shapely.contains_xy(shapes.geometry["flame"], [135, -105, 175], [180, -140, -100])
    assert list(inside) == [True, True, False]


def test_a_jet_above_ground_may_point_anywhere():
    flame = run(pipes(buried=False)).rupture_zones.to_crs(LOCAL).query("level == 'flame'").iloc[0]
    assert flame.geometry.area == pytest.approx(np.pi * flame.radius_m**2, rel=0.002)


def test_a_single_point_source_works(tmp_path):
    results = run(equipment=pipes(shapely.Point(0, 0), kind="vessel"))
    zones = results.zones.to_crs(LOCAL)
    assert (zones.area / (np.pi * zones["radius_m"] ** 2)).to_numpy() == pytest.approx(1, abs=0.01)
    assert results.ruptures[["chainage_m", "length_m"]].to_numpy().tolist() == [[0, 0]]
    assert all(file.stat().st_size for file in results.save(tmp_path))


def test_equipment_without_gas_is_not_a_source():
    items = layer([shapely.Point(0, 0), shapely.Point(9, 0)], kind=["separator", "oil tank"])
    results = run(equipment={"data": items, "defaults": {"diameter": "DN300", "pressure": "5 MPa"}})
    assert set(results.zones["source_id"]) == {"f1"}
    assert list(results.equipment["kind"]) == ["vessel", "tank"]


def test_a_given_mass_that_would_shrink_the_zones_is_noticed():
    assert noticed(run(pipes(cloud_mass_kg=2.232)), "far from") == ["f1"]


def test_zones_near_a_pole_are_refused():
    line = pipes().set_geometry([shapely.LineString([(20, 87.9), (20, 87.999)])], crs=4326)
    assert "near a pole" in refusal(line)


def test_the_heat_on_a_building_agrees_with_its_zone():
    edge = radius(run(hazards="thermal"), "10_kw")
    buildings = run(
        hazards="thermal", buildings=layer([house(0, edge - 1), house(50, edge + 1), house(0, 5)])
    ).buildings
    assert list(buildings["thermal"]) == ["10_kw", "4_kw", "35_kw"]
    under_the_ball = (270 ** (4 / 3) * 17.42 / 20 + 200 ** (4 / 3) * 2.58 / 20) ** 0.75  # and then the capped flame
    assert list(buildings["heat_flux_kw_m2"][:2]) == pytest.approx([10, 10], abs=0.08)
    assert buildings["heat_flux_kw_m2"][2] == pytest.approx(under_the_ball, rel=0.01)


def test_results_name_their_models():
    results = run(models={"jet_fire": "multipoint", "thermal_probit": "eisenberg"})
    assert set(results.zones.query("hazard == 'jet_fire'")["model"]) == {"multipoint"}
    assert results.summary["models"]["thermal_probit"] == "eisenberg"
    assert radius(results, "flame") == pytest.approx(2.8893 * (2572 * 50) ** 0.3728, abs=0.1)


def test_gas_and_air_change_the_zones():
    usual, dry = (radius(run(hazards="thermal", air={"humidity": humidity}), "4_kw") for humidity in ("70 %", "20 %"))
    assert dry > 1.05 * usual
    assert radius(run(gas={"composition": {"methane": 90, "ethane": 10}}), "lel") > radius(run(), "lel")
    assert "natural gas" in refusal(gas={"composition": {"propane": 100}})
    assert "natural gas" in refusal(pipes(substance="propane"))


def test_a_section_too_short_for_the_outflow_model_is_noticed():
    assert noticed(run(pipes(isolated_length_km=1)), "too short for the outflow") == ["f1"]


@pytest.mark.parametrize(("kilometres", "seconds"), [(0.5, 3600), (2, 3600), (60, 3600), (1, 0)])
def test_valves_that_are_still_open_or_may_stay_so_change_no_zone(kilometres, seconds):
    valved = pipes(isolated_length_km=kilometres, isolation_time_s=seconds)
    found, usual = (run(route, hazards="thermal").zones for route in (valved, pipes()))
    assert found["radius_m"].to_numpy() == pytest.approx(usual["radius_m"].to_numpy())


@pytest.mark.parametrize(("model", "outflow"), [("bell", physics.bell_outflow), ("friction", physics.friction_outflow)])
def test_the_sooner_valves_that_cannot_fail_shut_the_less_burns(model, outflow):
    settings = {"constants": {"isolation_fails": 0}, "models": {"outflow": model}}
    routes = (pipes(isolated_length_km=2, isolation_time_s=time) for time in (0, 5, 15, 20))
    flows = [run(route, **settings).pipelines["mean_outflow_kg_s"][0] for route in routes]
    assert flows == sorted(set(flows))
    assert flows[0] == pytest.approx(outflow(1.0, 5.5e6, 1000).released(20) / 20, rel=0.01)
    assert flows[-1] == pytest.approx(outflow(1.0, 5.5e6, 8000).released(20) / 20)
