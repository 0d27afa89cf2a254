"""The flammable gas of a level jet of methane, from a line at 55 bar."""

import numpy as np
import pytest
from scipy.integrate import dblquad

from gisrisk import physics
from gisrisk.physics import flames, jet_cloud
from tests.validation.pipes import rupture

DN1000 = rupture(1, 5.5e6)


def sizes(flow, pressure):
    """The length of the free jet, that along the ground, and the half width of the latter."""
    free = float(physics.jet_cloud_length(flow, pressure))
    ground = jet_cloud.ALONG_GROUND * free
    return [free, ground, jet_cloud.half_width(np.linspace(0, ground, 1000), ground).max()]


def test_the_jet_of_a_50_mm_hole():
    assert DN1000.leak.flow == pytest.approx(12.5, abs=0.05)
    assert sizes(DN1000.leak.flow, 5.5e6) == pytest.approx([25.7, 36.3, 1.8], abs=0.05)


def sizes_of_dn1000(flow):
    return sizes(flow, flames.end_pressure(flow, 1) - 101_325)


def test_the_jet_of_dn1000_at_its_mean_flow_and_later():
    assert sizes_of_dn1000(DN1000.fire.mean_rate) == pytest.approx([374, 529, 26], abs=0.5)
    assert sizes_of_dn1000(DN1000.fire.outflow.rate(60)) == pytest.approx([279, 394, 20], abs=0.5)
    assert sizes_of_dn1000(DN1000.fire.outflow.rate(900))[:2] == pytest.approx([191, 270], abs=0.5)


@pytest.mark.xfail(strict=True, reason="it is 13.48 m; 14 m follows from the rounded 0.05 × 270 m")
def test_the_half_width_of_dn1000s_jet_after_15_minutes():
    assert sizes_of_dn1000(DN1000.fire.outflow.rate(900))[2] == pytest.approx(14, abs=0.5)


def test_the_zone_is_that_of_the_mean_flow_and_outreaches_the_dstu_radius():
    assert [DN1000.jet_cloud_length, DN1000.lel_radius] == pytest.approx([529, 128], abs=0.5)


def test_the_speed_of_dn1000s_jet_once_it_has_expanded():
    by_mass = 0.05 * 16.043 / (0.05 * 16.043 + 0.95 * 28.96)
    source = DN1000.jet_cloud_length / np.sqrt(2) * by_mass / 5.4
    assert 4 * DN1000.fire.mean_rate / (np.pi * 1.225 * source**2) == pytest.approx(694.8, abs=0.05)


def test_free_jets_are_within_7_per_cent_of_hyrams():
    ours = [physics.jet_cloud_length(DN1000.leak.flow, 5.5e6), DN1000.jet_cloud_length / np.sqrt(2)]
    assert ours == pytest.approx([27.4, 380], rel=0.07)


def test_a_jet_is_closed_at_both_ends_and_its_half_width_is_at_most_a_twentieth():
    assert jet_cloud.half_width([-5, 0, 100, 120], 100) == pytest.approx(0, abs=1e-9)
    assert jet_cloud.half_width(np.linspace(0, 100, 2000), 100).max() == pytest.approx(100 * jet_cloud.WIDEST)
    assert pytest.approx(0.05, abs=5e-4) == jet_cloud.WIDEST


def test_the_exploding_mass_is_the_gas_inside_the_jets_outline():
    gas = physics.natural_gas({"hydrogen": 1})
    length = float(physics.jet_cloud_length(5, 60e5, gas=gas, concentration=0.1))
    edge = 0.1 * 2.016 / (0.1 * 2.016 + 0.9 * 28.96)

    def ring(r, x):
        return 2 * np.pi * r * 1.225 * edge * length / x * np.exp(-73.6 * (r / x) ** 2)

    inside = dblquad(ring, 0, length, 0, lambda x: float(jet_cloud.half_width(x, length)))[0]
    assert jet_cloud.exploding_mass(5, 60e5, gas=gas) == pytest.approx(inside)


@pytest.mark.parametrize("seed", range(8))
def test_a_jet_grows_with_the_root_of_its_flow_and_thins_along_its_axis(seed):
    flow, pressure = 10 ** np.random.default_rng(seed).uniform((-2, 5), (3.5, 7))
    assert physics.jet_cloud_length(4 * flow, pressure) == pytest.approx(2 * physics.jet_cloud_length(flow, pressure))
    assert (np.diff(physics.jet_cloud_length(flow, pressure, concentration=np.linspace(0.01, 1, 50))) < 0).all()
