import numpy as np
import pytest
from scipy.integrate import quad

from gisrisk import physics
from gisrisk.physics import outflow, primary_wave, release


def test_bells_reference_case():
    end = physics.bell_outflow(0.762, 70e5 - 101_325, 16e3, friction=0.01, compressibility=1, inertia=1)
    assert (round(float(end.first_rate)), round(float(end.time_constant), 2)) == (5527, 399.97)
    assert end.mass_ratio == pytest.approx(0.1547, abs=5e-5)
    assert end.rate([10, 30, 60, 300]) == pytest.approx([2406.5, 895.6, 646.5, 349.8], abs=0.05)


@pytest.mark.parametrize("seed", range(10))
def test_the_outflow_integrates_to_the_content(seed):
    diameter, pressure, length = np.random.default_rng(seed).uniform((0.05, 1e6, 500), (1.4, 12e6, 30e3))
    end = physics.bell_outflow(diameter, pressure, length)
    content = np.pi / 4 * diameter**2 * length * physics.Gas().density(pressure)
    assert quad(lambda log: end.rate(np.exp(log)) * np.exp(log), -20, 20, limit=200)[0] == pytest.approx(content)
    assert quad(end.rate, 0, 20)[0] == pytest.approx(end.released(20))


def test_the_papers_curves_in_order_and_shape():
    """A long pipe keeps its flow better than a short one, and a wide one better than a narrow one."""
    kept = physics.bell_outflow([[0.2], [0.1]], 5e6, [10e3, 500])
    share = kept.rate(5) / kept.rate(0)
    assert (share[0] > share[1]).all()
    assert (np.diff(kept.rate(np.linspace(0, 60, 30)[:, None, None]), axis=0) < 0).all()


def test_the_feed_is_the_most_that_isothermal_flow_gives():
    start, resistance, state = 5_601_325, 0.01 * 8000, 0.8949 * 8314.46 / 16.043 * 288.15
    end = np.linspace(101_325, start - 1, 100_000)
    flows = np.pi / 4 * np.sqrt((start**2 - end**2) / (state * (resistance + 2 * np.log(start / end))))
    assert outflow.feed_rate(1, 5.5e6, 8000, friction=0.01) == pytest.approx(flows.max(), rel=1e-4)
    content = np.pi / 4 * 16e3 * start / state
    assert physics.gas_lost(1, 5.5e6, 16e3, [0, 600], friction=0.01) == pytest.approx(
        [content, content + 1200 * flows.max()], rel=1e-4
    )


def test_a_hole_is_sonic_at_high_pressure_and_follows_bernoulli_at_low():
    assert physics.hole_flow(0.05, 5.5e6) == pytest.approx(0.62 * release.choked_flow(0.05, 5.5e6))
    assert physics.hole_flow(0.05, 100) == pytest.approx(0.62 * np.pi / 4 * 0.05**2 * np.sqrt(2 * 0.68 * 100), rel=2e-3)


def test_the_primary_wave():
    tnt = physics.burst_tnt(physics.gas_content(1, 5.5e6, 70), 5.5e6)
    assert tnt == pytest.approx(177.4, abs=0.05)
    assert physics.burst_overpressure(tnt, 50) / 1e3 == pytest.approx(13.84, abs=0.005)
    assert physics.burst_overpressure(tnt, primary_wave.scaled_distance(28e3) * np.cbrt(tnt)) == pytest.approx(28e3)


def test_a_published_natural_gas():
    """The Gulf Coast gas of AGA Report 8: 16.80 kg/kmol and 38.6 MJ/m³ higher, which is about 49 MJ/kg lower."""
    shares = {"methane": 96.5222, "nitrogen": 0.2595, "carbon_dioxide": 0.5956, "ethane": 1.8186, "propane": 0.4596}
    heavy = {"isobutane": 0.0977, "n_butane": 0.1007, "isopentane": 0.0473, "n_pentane": 0.0324, "hexane": 0.0664}
    gas = physics.natural_gas(shares | heavy)
    assert gas.molar_mass == pytest.approx(16.80, abs=0.005)
    assert gas.heat_of_combustion == pytest.approx(49e6, rel=0.01)
    assert gas.compressibility(5.5e6) < physics.Gas().compressibility(5.5e6)


def test_pure_methane_is_the_default_gas():
    gas = physics.natural_gas({"methane": 100})
    assert (gas.molar_mass, gas.heat_capacity_ratio, gas.heat_of_combustion, gas.lel) == pytest.approx(
        (16.043, 1.31, 50e6, 0.05)
    )


@pytest.mark.parametrize(
    "composition",
    [
        {"propane": 1},
        {"methane": 20, "propane": 20, "hydrogen": 60},
        {"methane": 99, "hydrogen_sulfide": 1},
        {"methane": 60},
        {"air": 1},
        {},
    ],
)
def test_other_gases_are_refused(composition):
    with pytest.raises(ValueError, match=r"natural gas|add up|not a component"):
        physics.natural_gas(composition)
