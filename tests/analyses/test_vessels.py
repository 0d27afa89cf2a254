"""An item that holds a volume of gas can burst."""

import numpy as np
import pytest
import shapely
from scipy.stats import norm

from gisrisk import physics
from gisrisk.physics import fireball
from tests.sites import house, layer, noticed, pipes, radius, run_all

HELD = 7.101e6 * 500 / (0.867 * 518.3 * 288.15)  # p V / (Z Rs T), in kg


def vessel(shape=None, **columns):
    sizes = {"kind": "vessel", "diameter_mm": 150, "pressure_mpa": 7, "volume_m3": 500}
    return pipes(shape or shapely.Point(0, 0), **sizes | columns)


def ball_dose(mass, distance):
    """By the formulas, for a ball that burns less than 20 s."""
    size, seconds = 2.9 * mass ** (1 / 3), 0.45 * mass ** (1 / 3)
    slant = np.hypot(distance, size - 1.5)
    return (270e3 * (size / slant) ** 2 * physics.Air().transmissivity(slant - size)) ** (4 / 3) * seconds


def test_the_fireballs_size_and_time_are_those_of_the_reference():
    assert fireball.radius([2717, 13_005, 92_648]) == pytest.approx([40.5, 68.2, 131.2], abs=0.05)
    assert fireball.duration([2717, 13_005, 92_648]) == pytest.approx([6.28, 10.58, 17.42], abs=0.01)


def test_its_zones_cover_the_burst():
    results = run_all(equipment=vessel(), analyses=["zones"])
    row = results.equipment.iloc[0]
    assert [row.inventory_kg, row.cloud_mass_kg] == pytest.approx([HELD, HELD], rel=0.005)
    assert (row.hazard_class, row.rupture_per_year, row.burst_per_year) == ("I", 1e-4, 1e-6)
    assert radius(results, "lel") == pytest.approx(physics.lel_radius(HELD), rel=0.002)
    assert radius(results, "minor") == pytest.approx(physics.destruction_radii(HELD)["minor"], rel=0.002)
    assert physics.burst_overpressure(
        physics.burst_tnt(HELD, 7e6, ground_factor=1), radius(results, "14_kpa")
    ) == pytest.approx(14e3, rel=0.003)
    # The connection's jets add a few per cent to the ball.
    assert 0.9 * 10e3 < (ball_dose(HELD, radius(results, "10_kw")) / 20) ** 0.75 < 10e3
    assert noticed(results, "it can burst") == ["f1"]


@pytest.mark.parametrize(
    "shape", [shapely.Point(0, 0), shapely.LineString([(-1, 0), (1, 0)]), shapely.box(-1, -1, 1, 1)]
)
def test_the_risk_beyond_its_connections_reach_is_that_of_the_burst(shape):
    results = run_all(equipment=vessel(shape), buildings=layer(shapely.Point(0, 400), people=10), cell_size="100 m")
    lit, mass = results.equipment["p_prompt_ignition"][0], results.equipment["inventory_kg"][0]
    wave = physics.blast_death(physics.burst_overpressure(physics.burst_tnt(mass, 7e6, ground_factor=1), 400))
    blast, burns = (
        physics.blast_death(physics.overpressure(mass, 400)),
        norm.cdf(-41.38 + 2.56 * np.log(ball_dose(mass, 400))),
    )
    death = 1 - (1 - wave) * (1 - lit * burns - (1 - lit) * 0.4 * blast)  # the flash fire ends at 349 m
    home = results.buildings.iloc[0]
    assert [home.risk_per_year / 1e-6, home.lethality] == pytest.approx([death, death], rel=0.05)
    assert results.ruptures["fatalities"].max() == 0 < results.ruptures["burst_fatalities"].min()


def test_a_stated_cloud_is_that_of_the_connection():
    results = run_all(equipment=vessel(cloud_mass_kg=50), analyses=["zones"])
    assert results.equipment["cloud_mass_kg"][0] == 50
    assert radius(results, "lel") == pytest.approx(physics.lel_radius(HELD + 50), rel=0.002)
    assert noticed(results, "that of its connection") == ["f1"]


def test_its_results_read_back_give_the_same_zones():
    first = run_all(equipment=vessel(), analyses=["zones"])
    again = run_all(equipment=first.equipment, analyses=["zones"])
    assert again.zones["radius_m"].to_numpy() == pytest.approx(first.zones["radius_m"].to_numpy())


def test_without_bursts_a_volume_changes_no_zone():
    plain = run_all(equipment=vessel().drop(columns="volume_m3"), analyses=["zones"])
    never = run_all(equipment=vessel(), analyses=["zones"], constants={"vessel_bursts": 0})
    assert never.zones["radius_m"].tolist() == plain.zones["radius_m"].tolist()
    assert noticed(plain, "Give its volume") == ["f1"]


@pytest.mark.parametrize(("kind", "shape"), [("building", house(0, 0)), ("pipe", shapely.LineString([(0, 0), (9, 0)]))])
def test_the_volume_of_a_room_or_of_piping_does_not_burst(kind, shape):
    results = run_all(equipment=vessel(shape, kind=kind), analyses=["zones"])
    assert results.equipment["cloud_mass_kg"][0] < 10
    assert noticed(results, "not taken as gas") == ["f1"]


def test_a_repair_leaves_the_bursts():
    repairs = layer(shapely.Point(0, 0), element="f1", cost=1, rate="0 /yr").drop(columns="geometry")
    people = layer([shapely.Point(0, 20), shapely.Point(0, 250)], people=10)
    results = run_all(equipment=vessel(), buildings=people, repairs={"data": repairs, "budget": 1}, cell_size="100 m")
    plan = results.summary["repair"]
    assert plan["deaths_per_year_after"] == pytest.approx(1e-6 * results.ruptures["burst_fatalities"][0])
