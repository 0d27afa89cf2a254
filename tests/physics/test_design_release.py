import numpy as np
import pytest
from scipy.stats import norm

from gisrisk import physics
from gisrisk.physics import blast, release, sector_jet


def test_methane_at_5_5_mpa():
    assert physics.Gas().compressibility(5.5e6) == pytest.approx(0.8949, abs=5e-5)
    assert physics.Gas().density(5.5e6) == pytest.approx(41.91, abs=5e-3)


def test_design_masses_and_flows():
    diameter = np.array([1.0, 0.5])
    mass = physics.gas_content(diameter, 5.5e6, physics.rupture_length(diameter))
    flow = physics.design_release_rate(diameter, 5.5e6)
    assert [round(mass[0]), round(mass[1], 1)] == [2304, 131.7]
    assert [round(flow[0]), round(flow[1], 1)] == [1558, 389.6]
    assert mass == pytest.approx([2232, 127], rel=0.04)
    assert flow == pytest.approx([1504, 374], rel=0.05)


def test_methane_chokes_at_a_pressure_ratio_of_1_84():
    assert (release.choking_pressure() + 101_325) / 101_325 == pytest.approx(1.84, abs=0.005)


def test_a_cloud_above_5000_kg_takes_the_plain_cube_root():
    assert physics.destruction_radii(6000)["minor"] == pytest.approx(56 * physics.tnt_mass(6000) ** (1 / 3))


def test_building_probits():
    assert physics.heavy_damage(16.2e3, 1000) == pytest.approx(norm.cdf(4.83 - 5), abs=0.002)
    assert physics.collapse(100e3, 10_000) == pytest.approx(norm.cdf(6.4917 - 5), abs=1e-5)
    assert physics.collapse(0, 0) == 0


def test_the_blast_is_finite_at_the_rupture():
    assert physics.overpressure(2232, 0) == 900e3
    assert physics.impulse(2232, 0) == physics.impulse(2232, 1)


def test_the_jet_fills_a_30_degree_sector():
    angles = np.radians([0, 14.9, 15.1, 180])
    assert list(sector_jet.sector_flux(1504, 200 * np.cos(angles), 200 * np.sin(angles))) == [1e5, 1e5, 1e4, 1e4]
    assert list(sector_jet.sector_flux(1504, [234, 349, 351], 0)) == [1e4, 1e4, 0]


def test_zones_grow_with_diameter_and_pressure():
    rng = np.random.default_rng(1)
    diameter, pressure = np.sort(rng.uniform(0.02, 1.6, 60))[:, None], np.sort(rng.uniform(1e5, 25e6, 20))
    mass = physics.gas_content(diameter, pressure, physics.rupture_length(diameter))
    jet = physics.jet_length(physics.design_release_rate(diameter, pressure))
    for radii in (physics.lel_radius(mass), jet, *blast.destruction_radii(mass).values()):
        assert (np.diff(radii, axis=0) > 0).all()
        assert (np.diff(radii, axis=1) > 0).all()


@pytest.mark.parametrize("value", [0, -1, np.nan, np.inf])
def test_a_bad_argument_is_named(value):
    with pytest.raises(ValueError, match="release_rate"):
        physics.jet_length([10, value])
