"""The first fireball of a rupture at 55 bar. The reference distances are rounded down to whole metres."""

from dataclasses import replace

import numpy as np
import pytest

from gisrisk import physics
from gisrisk.physics import fireball
from tests.validation.pipes import TDU, WITH_BELL, reach, rupture

DN1000 = rupture(1, 5.5e6)


@pytest.mark.parametrize(
    ("diameter", "mass", "time", "radius"),
    [(0.3, 2717, 6.28, 40.5), (0.5, 13_005, 10.58, 68.2), (1, 92_648, 17.42, 131.2)],
)
def test_the_reference_balls(diameter, mass, time, radius):
    ours = rupture(diameter, 5.5e6).fire.ball_mass
    assert ours == pytest.approx(mass, abs=0.5)
    assert fireball.duration(ours) == pytest.approx(time, abs=0.005)
    assert fireball.radius(ours) == pytest.approx(radius, abs=0.05)


@pytest.mark.parametrize(("diameter", "metres"), [(0.3, [93, 75, 93]), (0.5, [166, 140, 174]), (1, [350, 312, 361])])
def test_the_reach_of_the_dangerous_dose_by_bell_by_friction_and_with_the_ball(diameter, metres):
    bell, fire = rupture(diameter, 5.5e6, WITH_BELL).fire, rupture(diameter, 5.5e6).fire
    doses = (lambda r: bell.dose("crater", 0, r), lambda r: fire.dose("crater", 0, r), lambda r: fire.ball_dose(0, r))
    assert [int(reach(dose, 1000 * TDU, 10)) for dose in doses] == metres


def test_the_reference_doses_of_dn1000():
    distance, bell = np.array([100, 200, 300, 500]), rupture(1, 5.5e6, WITH_BELL).fire
    dose = DN1000.fire.ball_dose(0, distance)
    assert dose / TDU == pytest.approx([12_967, 4088, 1610, 422], abs=0.5)
    assert dose / DN1000.fire.dose("crater", 0, distance) == pytest.approx([1.87, 1.67, 1.47, 1.29], abs=0.005)
    assert dose / bell.dose("crater", 0, distance) == pytest.approx([1.58, 1.34, 1.15, 0.98], abs=0.005)


def test_zones_take_the_steady_flux_of_equal_dose_with_no_cap():
    assert DN1000.upright_heat(0, 200) / 1e3 == pytest.approx((4088 / 20) ** 0.75, rel=1e-4)
    assert DN1000.upright_heat(0, 0) > 200e3


def test_a_ball_that_outlasts_the_exposure_counts_for_20_s_and_ignores_the_wind():
    fire = rupture(1.4, 7.5e6).fire
    assert fireball.duration(fire.ball_mass) > 20
    under_it = (270e3 * physics.Air().transmissivity(0.1)) ** (4 / 3) * 20
    assert fire.ball_dose(0, 0) == pytest.approx(under_it)
    windy = replace(fire, wind=9)
    assert windy.ball_dose([400, -400], 0) == pytest.approx(fire.ball_dose(0, [400, 400]))


@pytest.mark.parametrize("seed", range(8))
def test_the_ball_holds_what_leaves_both_ends_while_it_burns(seed):
    fire = rupture(*np.random.default_rng(seed).uniform((0.05, 3e5), (1.4, 12e6))).fire
    assert fire.ball_mass == pytest.approx(2 * fire.outflow.released(float(fireball.duration(fire.ball_mass))))


@pytest.mark.parametrize("seed", range(8))
def test_the_dose_falls_with_distance_and_grows_with_the_mass(seed):
    mass = 10 ** np.random.default_rng(seed).uniform(2, 5.5)
    distance = fireball.radius(mass) * np.linspace(0, 10, 60)
    dose = physics.fireball_dose(mass, distance)
    assert (np.diff(dose) <= 0).all()
    assert (physics.fireball_dose(1.1 * mass, distance) >= dose).all()
