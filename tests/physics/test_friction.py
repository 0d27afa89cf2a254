"""The friction outflow. DN1000 is methane at 55 bar gauge and 15 °C in a 1 m bore."""

import numpy as np
import pytest
from scipy.integrate import quad

from gisrisk import physics
from gisrisk.physics import outflow
from tests.validation.pipes import DEFAULT, WITH_BELL, method, rupture, zone_radii

TIMES = [1, 5, 20, 60, 100]


def random_pipe(seed):
    """Diameter, pressure and the distance to a valve, all within the model's range."""
    return np.random.default_rng(seed).uniform((0.1, 1e6, 2e3), (1.4, 12e6, 30e3))


def test_the_reference_constants_of_dn1000():
    end, density = physics.friction_outflow(1, 5.5e6, 8000), physics.Gas().density(5.5e6)
    ((felt, decay),) = end.decays
    assert density == pytest.approx(41.914, abs=5e-4)
    assert np.sqrt(5_601_325 / density) == pytest.approx(365.56, abs=0.005)
    assert outflow.friction_factor(1) == pytest.approx(0.010341, abs=5e-7)
    assert end.first_rate == pytest.approx(4427.1, abs=0.05)
    assert end.sag_time == pytest.approx(1.8516, abs=5e-5)
    assert decay == pytest.approx(0.0088118, abs=5e-8)
    assert felt == pytest.approx(35.32, abs=0.005)


def test_dn1000_closed_at_8_km():
    end = physics.friction_outflow(1, 5.5e6, 8000)
    assert [*end.rate(TIMES), end.released(20) / 20] == pytest.approx([3834, 2862, 1945, 1311, 921, 2572], abs=0.5)


@pytest.mark.parametrize(
    ("inertia", "rates"), [(0.5, [3934, 3589, 2594, 1265, 747, 3243]), (1, [7286, 5007, 1910, 1017, 749, 3864])]
)
def test_the_same_pipe_by_bell(inertia, rates):
    end = physics.bell_outflow(1, 5.5e6, 8000, inertia=inertia)
    assert [*end.rate(TIMES), end.released(20) / 20] == pytest.approx(rates, abs=0.5)


def test_by_default_valves_at_8_km_shut_after_an_hour():
    end = rupture(1, 5.5e6).fire.outflow
    assert end.rate([60, 900, 3700]) == pytest.approx([1374.6, 562.7, 146.9], abs=0.05)
    assert end.gas_lost / 2 == pytest.approx(1_944_044, abs=0.5)


def test_bells_flow_is_too_high_at_first_and_too_low_at_60_s():
    pairs = [[rupture(bore, 5.5e6, each).fire for each in (WITH_BELL, DEFAULT)] for bore in (0.1, 0.5, 1, 1.4)]
    assert [bell.mean_rate / ours.mean_rate for bell, ours in pairs] == pytest.approx(
        [1.52, 1.4, 1.26, 1.19], abs=0.005
    )
    later = [bell.outflow.rate(60) / ours.outflow.rate(60) for bell, ours in pairs]
    assert [min(later), max(later)] == pytest.approx([0.72, 0.92], abs=0.005)


def test_the_scorched_ground_of_dn1000_is_4_to_6_per_cent_wider_than_bells():
    ours, bell = (zone_radii(rupture(1, 5.5e6, each))["scorch"] for each in (DEFAULT, WITH_BELL))
    assert 1.04 <= ours / bell <= 1.06


def test_the_first_seconds_do_not_feel_the_valves():
    near, far = (rupture(1, 5.5e6, isolated_length=length, isolation_time=0).fire for length in (16e3, 120e3))
    assert near.mean_rate == pytest.approx(far.mean_rate)


def test_a_line_of_known_length_decays_from_its_own_end_and_then_from_the_valve():
    end = physics.friction_outflow(1, 5.5e6, 8000, 3600, line_length=20e3)
    closed = physics.friction_outflow(1, 5.5e6, 20e3)
    assert end.rate([10, 600, 3600]) == pytest.approx(closed.rate([10, 600, 3600]))
    assert end.rate(3700) / end.rate(3600) == pytest.approx(np.exp(-0.88118), rel=1e-5)
    stated = rupture(1, 5.5e6, method(constants={"open_length_m": 40e3})).fire.outflow
    assert stated.gas_lost == pytest.approx(2 * end.lost)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("line_length", [None, 40e3])
def test_the_mass_released_is_the_integral_of_a_falling_flow(seed, line_length):
    end = physics.friction_outflow(*random_pipe(seed), 900, line_length=line_length)
    kinks = [float(start) for start, _ in end.decays]
    for time in (20, 1000, 5000):
        flowed = quad(end.rate, 0, time, points=[kink for kink in kinks if kink < time], limit=200)[0]
        assert end.released(time) == pytest.approx(flowed)
    assert end.released(1e7) == pytest.approx(end.lost)
    assert (np.diff(end.rate(np.linspace(0, 2000, 500))) < 0).all()
    assert end.rate(np.add(kinks, 1e-7)) == pytest.approx(end.rate(np.subtract(kinks, 1e-7)))


def lost_over_content(diameter, pressure, length):
    return physics.friction_outflow(diameter, pressure, length).lost / physics.gas_content(diameter, pressure, length)


def test_a_closed_pipe_loses_what_can_leave_and_at_most_2_per_cent_more_than_it_holds():
    low, high = np.log([(0.05, 3e5, 2e3), (1.4, 12e6, 60e3)])
    diameter, pressure, length = np.exp(np.random.default_rng(0).uniform(low, high, (300, 3))).T
    share = lost_over_content(diameter, pressure, length)
    assert (share >= pressure / (pressure + 101_325) - 1e-9).all()
    assert (share <= 1.02).all()


_EMPTIES = pytest.mark.xfail(strict=True, reason="the tail also lets out the gas that stays at the air's pressure")


@pytest.mark.parametrize(
    ("pressure", "tolerance"),
    [(12e6, 0.041), (5.5e6, 0.041), pytest.param(1e6, 0.041, marks=_EMPTIES), pytest.param(3e5, 0.075, marks=_EMPTIES)],
)
def test_a_closed_pipe_loses_what_it_holds_above_the_pressure_of_the_air(pressure, tolerance):
    """The tolerances are the form's stated agreement with a numerical solution, which conserves mass."""
    can_leave = pressure / (pressure + 101_325)
    assert lost_over_content([0.1, 0.3, 1], pressure, 8000) == pytest.approx(can_leave, rel=tolerance)


@pytest.mark.parametrize("seed", range(8))
def test_more_is_lost_from_a_wider_harder_longer_or_later_shut_pipe(seed):
    pipe = np.array([*random_pipe(seed), 3600])
    larger = pipe * (1 + 0.1 * np.eye(4))
    assert (physics.friction_outflow(*larger.T).lost >= physics.friction_outflow(*pipe).lost).all()
