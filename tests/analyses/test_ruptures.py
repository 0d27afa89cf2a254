import numpy as np
import pytest
import shapely

from gisrisk import physics
from tests.sites import LOCAL, house, layer, noticed, pipes, radius, run


def test_points_stand_for_stretches_that_add_up_to_the_line():
    ruptures = run(pipes(shapely.LineString([(0, 0), (60, 0), (60, 45)])), spacing="25 m").ruptures
    assert ruptures["length_m"].to_numpy() == pytest.approx([25, 25, 25, 25, 5], abs=1e-3)
    assert ruptures["chainage_m"].to_numpy() == pytest.approx([12.5, 37.5, 62.5, 87.5, 102.5], abs=1e-3)
    places = shapely.get_coordinates(ruptures.to_crs(LOCAL).geometry)
    assert places == pytest.approx(np.array([(12.5, 0), (37.5, 0), (60, 2.5), (60, 27.5), (60, 42.5)]), abs=1e-3)
    assert ruptures["azimuth_deg"].round().tolist() == [90, 90, 0, 0, 0]


def test_chainage_runs_on_through_parts_in_any_order():
    parts = shapely.MultiLineString([[(100, 0), (200, 0)], [(100, 0), (0, 0)], [(200, 0), (300, 0)]])
    ruptures = run(pipes(parts), spacing="50 m").ruptures.to_crs(LOCAL)
    assert ruptures["chainage_m"].to_numpy() == pytest.approx(np.arange(25, 300, 50), abs=1e-3)
    assert ruptures.geometry.x.to_numpy() == pytest.approx(ruptures["chainage_m"], abs=1e-3)


def test_a_gap_between_parts_has_no_ruptures():
    results = run(pipes(shapely.MultiLineString([[(0, 0), (100, 0)], [(900, 0), (1000, 0)]])), spacing="50 m")
    assert results.ruptures["chainage_m"].to_numpy() == pytest.approx([25, 75, 125, 175], abs=1e-3)
    assert results.ruptures.to_crs(LOCAL).geometry.x.to_numpy() == pytest.approx([25, 75, 925, 975], abs=1e-3)
    assert noticed(results, "do not touch") == ["f1"]


def test_ruptures_count_and_rank_what_they_reach():
    rng = np.random.default_rng(2)
    houses = [house(x, y) for x, y in rng.uniform((-3000, -600), (3000, 600), (200, 2))]
    results = run(pipes(shapely.LineString([(-3000, 0), (3000, 0)])), buildings=layer(houses), spacing="100 m")
    ruptures = results.ruptures.to_crs(LOCAL)
    distance = shapely.distance(ruptures.geometry.to_numpy()[:, None], houses)
    reached = distance <= radius(results, "minor")
    mass = results.pipelines["cloud_mass_kg"][0]
    damage = physics.heavy_damage(physics.overpressure(mass, distance), physics.impulse(mass, distance))
    assert list(ruptures["buildings"]) == list(reached.sum(axis=1))
    assert list(ruptures["buildings_lel"]) == list((distance <= radius(results, "lel")).sum(axis=1))
    assert ruptures["heavily_damaged"].to_numpy() == pytest.approx((damage * reached).sum(axis=1), rel=1e-3)
    assert ruptures.sort_values("rank")["buildings"].is_monotonic_decreasing

    worst = ruptures[ruptures["hot_spot"].notna()]
    assert set(results.rupture_zones["rupture_id"]) == set(worst["rupture_id"])
    assert worst.sort_values("hot_spot")["rank"].iloc[0] == 1
    assert np.diff(worst["chainage_m"]).min() > radius(results, "minor")
