"""Hydrogen and its blends in DN1000 at 55 bar. The reference reaches of heat are rounded down to whole metres."""

import numpy as np
import pytest

import gisrisk
from gisrisk import physics
from gisrisk.physics import fireball, ignition, jet_cloud
from tests.validation.pipes import reach, rupture

HYDROGEN = physics.natural_gas({"hydrogen": 1})


def dn1000(share):
    return rupture(1, 5.5e6, hydrogen=share)


def test_hydrogens_molar_mass_and_lel():
    assert (HYDROGEN.molar_mass, HYDROGEN.lel) == pytest.approx((2.016, 0.04))


@pytest.mark.xfail(strict=True, reason="GERG-2008 at 15 °C, shifted as methane's is, gives 1.409")
def test_hydrogens_ratio_of_heats_is_the_handbooks():
    assert HYDROGEN.heat_capacity_ratio == pytest.approx(1.405, abs=5e-4)


@pytest.mark.xfail(strict=True, reason="241.8 MJ/kmol gives 119.94 MJ/kg")
def test_hydrogens_heat_is_the_handbooks():
    assert HYDROGEN.heat_of_combustion / 1e6 == pytest.approx(119.96, abs=0.005)


@pytest.mark.parametrize("share", [0.05, 0.2, 0.5, 0.9])
def test_heat_mixes_by_mass_and_the_rest_by_volume(share):
    blend, parts, by_volume = dn1000(share).gas, (physics.Gas(), HYDROGEN), (1 - share, share)
    by_mass = np.multiply(by_volume, [16.043, 2.016])
    heat, lel, k = np.array([(gas.heat_of_combustion, gas.lel, gas.heat_capacity_ratio) for gas in parts]).T
    assert blend.heat_of_combustion == pytest.approx(np.average(heat, weights=by_mass))
    assert 1 / blend.lel == pytest.approx(np.dot(1 / lel, by_volume))
    assert blend.heat_capacity_ratio == pytest.approx(1 + 1 / np.dot(1 / (k - 1), by_volume), abs=5e-4)


@pytest.mark.parametrize(
    ("share", "flow", "crater", "jets", "cloud"),
    [
        (0, 2572, [207, 447], [360, 543], 529),
        (0.2, 2209, [196, 424], [343, 517], 594),
        (0.5, 1682, [179, 391], [319, 479], 739),
        (1, 632, [157, 347], [287, 429], 1556),
    ],
)
def test_the_reference_blends(share, flow, crater, jets, cloud):
    pipe = dn1000(share)
    assert [pipe.fire.mean_rate, pipe.jet_cloud_length] == pytest.approx([flow, cloud], abs=0.5)
    for mode, metres in (("crater", crater), ("jets", jets)):
        assert [int(reach(lambda r, m=mode: pipe.fire.flux(m, r, 0), flux, 120)) for flux in (35e3, 10e3)] == metres


@pytest.mark.parametrize(
    ("flow", "bar", "kelvin", "humidity", "gauge", "measured", "length", "ratio"),
    [(1.26, 59.8, 308.7, 0.943, 26, 4.7e3, 18.6, 1.54), (8.56, 62.1, 287.8, 0.945, 48, 23.9e3, 44.6, 1.82)],
)
def test_ekotos_flames_at_hyrams_flows(flow, bar, kelvin, humidity, gauge, measured, length, ratio):
    """The reference flux is that of Johnson's shape, whose tip lifts. A study's flame is straight."""
    jet = {"gas": physics.natural_gas({"hydrogen": 1}, temperature=kelvin), "pressure": bar * 1e5}
    assert physics.flame_length(flow, **jet) == pytest.approx(length, abs=0.05)
    flux = physics.jet_flux(flow, gauge, 0, -1.5, air=physics.Air(280, humidity), wind=(0, 0), **jet)
    assert flux / measured == pytest.approx(ratio, abs=0.005)


def test_the_reference_explosions_of_jets():
    large, small = (jet_cloud.exploding_mass(flow, 60e5, gas=HYDROGEN) for flow in (8.56, 1.26))
    assert physics.overpressure(large, [10, 20], gas=HYDROGEN) / 1e3 == pytest.approx([51, 17], abs=0.5)
    assert physics.overpressure(small, [10, 20], gas=HYDROGEN) / 1e3 == pytest.approx([11.8, 4.9], abs=0.05)


def test_a_jet_of_dn1000_holds_far_more_than_its_design_cloud():
    pipe = dn1000(1)
    assert pipe.exploding_mass == pytest.approx(4800, abs=50)
    assert pipe.cloud_mass == pytest.approx(250, abs=5)
    assert pipe.fire.mean_rate / 8.56 == pytest.approx(74, abs=0.5)


def test_the_fireball_is_that_of_methane_with_the_same_heat():
    fire = dn1000(1).fire
    burnt = 2 * fire.outflow.released(float(fireball.duration(fire.ball_mass)))
    assert fire.ball_mass * 50e6 == pytest.approx(burnt * HYDROGEN.heat_of_combustion)


def test_every_blend_keeps_the_impact_radius_of_natural_gas():
    assert dn1000(0.5).impact_radius == dn1000(1).impact_radius == dn1000(0).impact_radius


def test_a_rupture_above_20_per_cent_always_ignites():
    assert dn1000(0.2).prompt_ignition == dn1000(0).prompt_ignition < 1
    assert dn1000(0.21).prompt_ignition == 1


def test_leaks_ignite_in_hyrams_three_steps():
    chances = [ignition.hydrogen_leak_ignition(flow) for flow in (0.124, 0.126, 6.24, 6.26)]
    assert chances == pytest.approx([0.008 + 0.004, 0.053 + 0.027, 0.053 + 0.027, 0.23 + 0.12])


@pytest.mark.parametrize(("share", "warned"), [("10 %", False), ("11 %", True)])
def test_more_than_10_per_cent_gets_a_notice(share, warned):
    notices = gisrisk.calc(diameter="DN1000", pressure="55 bar", hydrogen=share).notices
    assert ("hydrogen_unmeasured" in [notice.code for notice in notices]) == warned


def test_a_trace_of_hydrogen_changes_nothing_and_more_lowers_the_flow_and_lengthens_the_cloud():
    pipes = [dn1000(share) for share in (0, 1e-9, *np.linspace(0.1, 1, 10))]
    flows, clouds = np.array([(pipe.fire.mean_rate, pipe.jet_cloud_length) for pipe in pipes]).T
    assert (flows[1], clouds[1]) == pytest.approx((flows[0], clouds[0]))
    assert (np.diff(flows[1:]) < 0).all()
    assert (np.diff(clouds[1:]) > 0).all()
