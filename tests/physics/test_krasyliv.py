"""The Krasyliv case: 5.5 MPa, with the paper's masses and flows. docs/validation.md has the table."""

import pytest

from gisrisk import physics
from gisrisk.physics import blast, sector_jet

MASSES, FLOWS = [2232, 127], [1504, 374]


def test_reduced_mass():
    assert blast.reduced_mass(MASSES) == pytest.approx([2469.03, 140.49], abs=0.005)


def test_overpressure_at_20_m():
    large, small = physics.overpressure(MASSES, 20) / 1e3
    assert large == pytest.approx(340.4, abs=0.05)
    assert small == pytest.approx(49.33, abs=0.005)


def test_impulse_at_20_m():
    assert physics.impulse(MASSES, 20) == pytest.approx([1066.5, 160.8], abs=0.05)


def test_lel_radius():
    assert physics.lel_radius(2232) == pytest.approx(126.4, abs=0.05)
    assert physics.lel_radius(127) == pytest.approx(48.66, abs=0.005)


def test_the_papers_small_lel_radius_is_for_the_handbook_density_at_0_celsius():
    handbook = physics.Gas(molar_mass=0.7168 * 22.413)
    assert physics.lel_radius(127, gas=handbook, air_temperature=273.15) == pytest.approx(47.78, abs=0.005)
    assert physics.lel_radius(127, air_temperature=273.15) == pytest.approx(47.80, abs=0.005)


def test_jet_length_and_width():
    length = physics.jet_length(FLOWS)
    assert length == pytest.approx([233.2, 133.7], abs=0.05)
    assert sector_jet.WIDTH_RATIO * length == pytest.approx([35.0, 20.1], abs=0.05)


def test_tnt_mass():
    assert physics.tnt_mass(2232) == pytest.approx(1097.3, abs=0.05)
    assert physics.tnt_mass(127) == pytest.approx(62.44, abs=0.005)


def test_the_papers_tnt_comes_from_reducing_the_mass_twice():
    assert physics.tnt_mass(blast.reduced_mass(MASSES)) == pytest.approx([1213, 69], abs=1)


def test_destruction_radii():
    large, small = (list(physics.destruction_radii(mass).values()) for mass in MASSES)
    assert large == pytest.approx([27.0, 39.8, 68.2, 198.8, 397.6], abs=0.05)
    assert small[:2] == pytest.approx([4.07, 5.99], abs=0.005)
    assert small[2:] == pytest.approx([10.3, 30.0, 59.9], abs=0.05)


def test_eardrum_rupture_at_20_and_40_m():
    large, small = (100 * physics.eardrum_rupture(physics.overpressure(mass, [20, 40])) for mass in MASSES)
    assert large == pytest.approx([96.5, 33.9], abs=0.05)
    assert small[0] == pytest.approx(12.9, abs=0.05)
    assert small[1] == pytest.approx(0.25, abs=0.005)


def test_hazard_class():
    assert [blast.hazard_class(mass) for mass in (*MASSES, 4700)] == ["II", "III", "I"]
