import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from tests.sites import FIRST_HAZARDS, house, layer, noticed, pipes, radius, run

# Long enough to cross from one tile into the next, 2.2 km east of the origin.
LINES = [
    shapely.LineString([(0, 0), (1500, 300), (3000, -100)]),
    shapely.LineString([(900, -700), (1000, 800)]),
    shapely.LineString([(0, 90), (2800, 250)]),
]


def test_exposure_equals_brute_force_at_any_spacing():
    rng = np.random.default_rng(3)
    houses = [house(x, y, size) for x, y, size in rng.uniform((-500, -900, 5), (3500, 900, 60), (600, 3))]
    routes = pipes(LINES, diameter_mm=[1000, 300, 700], pressure_mpa=[5.5, 7.5, 2.5])
    results, coarse = (run(routes, buildings=layer(houses), spacing=spacing) for spacing in ("20 m", "2 km"))
    pd.testing.assert_frame_equal(results.buildings, coarse.buildings)

    distance = pd.DataFrame(shapely.distance(np.array(houses)[:, None], LINES), layer(houses)["id"], routes["id"])
    expected = {}
    for hazard, zones in results.zones.groupby("hazard"):
        for zone in zones.iloc[::-1].sort_values("threshold").itertuples():
            for building in distance.index[distance[zone.source_id] <= zone.radius_m]:
                expected.setdefault(building, {})[hazard] = zone.level
    found = results.buildings.set_index("id")
    assert found.index.is_unique
    assert {name: row.dropna().to_dict() for name, row in found[FIRST_HAZARDS].iterrows()} == expected
    to_source = [distance.loc[name, source] for name, source in found["source_id"].items()]
    assert found["distance_m"].to_numpy() == pytest.approx(to_source, abs=0.01)


def test_loads_are_taken_at_the_nearest_wall():
    building = run(pipes(cloud_mass_kg=2232), buildings=layer(house(0, 20, 80))).buildings.iloc[0]
    assert (building.destruction, building.lel, building.jet_fire) == ("total", "lel", "flame")
    assert [building.overpressure_kpa, building.impulse_pa_s] == pytest.approx([340.4, 1066.5], abs=0.05)
    assert 0.9 < building.p_collapse < building.p_heavy_damage < 1


def test_the_responsible_source_is_not_always_the_nearest():
    lines = [shapely.LineString([(-500, y), (500, y)]) for y in (-60, 50)]
    building = run(pipes(lines, diameter_mm=[1000, 300]), buildings=layer(house(0, 0))).buildings.iloc[0]
    assert (building.source_id, building.destruction) == ("f1", "medium")
    assert building.distance_m == pytest.approx(60, abs=0.01)


def test_a_corner_inside_a_zone_is_enough():
    edge = radius(run(), "minor")
    results = run(buildings=layer([house(0, edge - 0.1, 50), house(100, edge + 0.1, 50)]))
    assert list(results.buildings["id"]) == ["f1"]
    assert list(results.buildings_nearby["id"]) == ["f2"]


def test_a_capped_load_is_noticed():
    results = run(buildings=layer([house(0, -5), house(0, 100)]))
    assert results.buildings["overpressure_kpa"].max() == 900
    assert noticed(results, "capped at 900 kPa") == ["f1"]


def test_no_buildings_in_reach(tmp_path):
    corners = [house(x, y) for x in (-3000, 3000) for y in (-3000, 3000)]
    results = run(buildings=layer(corners))
    results.save(tmp_path)
    assert gpd.read_file(tmp_path / "results.gpkg", layer="buildings").empty
    assert (results.ruptures["buildings"] == 0).all()
    assert not noticed(results, "past the extent")


def test_without_a_buildings_layer_nothing_is_counted_as_zero():
    results = run()
    assert results.ruptures["buildings"].isna().all()
    assert results.summary["counts"]["buildings"] is None


def test_zones_past_the_buildings_layer_are_noticed():
    assert noticed(run(buildings=layer([house(0, 50), house(300, 90)])), "past the extent") == ["f1"]


def test_liechtenstein_equals_brute_force(reference_data):
    file = reference_data / "osm_liechtenstein/liechtenstein.gpkg"
    defaults = {"diameter": "DN500", "pressure": "5.5 MPa"}
    gas = {"path": file, "layer": "pipelines", "where": "substance = 'gas'", "defaults": defaults}
    results = run(gas, buildings={"path": file, "layer": "buildings"})
    lines = gpd.read_file(file, layer="pipelines", where="substance = 'gas'").to_crs(2056).union_all()
    distance = gpd.read_file(file, layer="buildings").to_crs(2056).set_index("osm_id").distance(lines)
    found = results.buildings.set_index("id")["distance_m"]
    assert set(found.index) == set(distance.index[distance <= radius(results, "radiation")])
    assert found.to_numpy() == pytest.approx(distance[found.index], abs=0.05)
    assert (found <= 200).sum() == 887  # the count that comes with the data
