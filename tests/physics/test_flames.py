"""Flames of holes at 60 bar, and of DN1000 at 55 bar. The reference reaches are rounded down to whole metres."""

from dataclasses import replace

import numpy as np
import pytest

import gisrisk
from gisrisk import physics
from gisrisk.physics import flames
from tests.validation import jet_fires
from tests.validation.pipes import DEFAULT, WITH_BELL, method, reach, rupture

FLOWS = [2.9, 9.6, 19.5]
DN1000 = rupture(1, 5.5e6).fire


def test_kalghatgis_lengths():
    assert flames.jet_speed(60e5) == pytest.approx(885.2, abs=0.05)
    assert physics.flame_length(FLOWS, pressure=60e5) == pytest.approx([20.8, 35.7, 48.9], abs=0.05)


@pytest.mark.parametrize("seed", range(8))
def test_the_length_solves_kalghatgis_equation(seed):
    flow, speed = 10 ** np.random.default_rng(seed).uniform((-3, 1), (4, 3))
    length, source = flames.still_air_length(flow, speed), np.sqrt(4 * flow / (np.pi * 1.225 * speed))
    buoyancy = (9.81 / (source * speed) ** 2) ** (1 / 3)
    assert (2.85 * source / (0.0547 * length)) ** (2 / 3) == pytest.approx(0.2 + 0.024 * buoyancy * length)
    assert flames.still_air_length(1.1 * flow, speed) > length


def test_the_radiant_fraction_grows_from_013_to_that_of_ruptures_at_a_gigawatt():
    megawatts = np.array([1, 140, 500, 1000, 1e5])
    expected = [0.13, 0.137, 0.137 * (500 / 140) ** 0.2, 0.2, 0.2]
    assert flames.hole_radiant_fraction(megawatts / 50) == pytest.approx(expected)


def test_the_flux_of_a_straight_flame_is_the_same_in_a_study():
    expected = pytest.approx([2961, 10_742, 19_113], abs=0.5)
    assert physics.jet_flux(FLOWS, 15, 20, -2.25, pressure=60e5) == expected
    assert [jet_fires.burning(flow).flux(flow, 15, np.hypot(20, 2.25)) for flow in FLOWS] == expected


def test_johnsons_shape_in_wind():
    axis = flames.level_axis(9.6, flames.jet_speed(60e5), (5, -3))
    assert axis.bend == pytest.approx([17.44, 0, 0], abs=0.005)
    assert axis.tip == pytest.approx([35.20, -3.60, 4.54], abs=0.005)


@pytest.mark.parametrize(
    ("chosen", "mode", "metres"),
    [
        (WITH_BELL, "jets", [397, 602]),
        (WITH_BELL, "crater", [234, 499]),
        (DEFAULT, "jets", [360, 543]),
        (DEFAULT, "crater", [207, 447]),
    ],
)
def test_the_reach_of_35_and_10_kw_by_each_outflow(chosen, mode, metres):
    fire = rupture(1, 5.5e6, chosen).fire
    assert [int(reach(lambda r: fire.flux(mode, r, 0), flux, 150)) for flux in (35e3, 10e3)] == metres


def test_the_reference_crater_fire_and_jets():
    assert 2 * DN1000.mean_rate == pytest.approx(5144, abs=0.5)
    assert DN1000.length("crater") == pytest.approx(300.4, abs=0.05)
    assert DN1000.length("jets") == pytest.approx(232, abs=0.5)
    assert flames.end_speed(DN1000.mean_rate, 1) == pytest.approx(794.2, abs=0.05)


@pytest.mark.parametrize(
    ("wind", "share", "tilt", "metres"),
    [
        (0, None, 0, [207, 447, 447]),
        (5, None, 14.2, [235, 479, 418]),
        (9, None, 25.5, [268, 513, 395]),
        (5, 1, 6.6, [218, 460, 434]),
        (9, 1, 12.0, [228, 472, 425]),
    ],
)
def test_the_crater_fire_reaches_35_and_10_kw_downwind_and_10_kw_upwind(wind, share, tilt, metres):
    chosen = method(constants={"crater_speed_share": share}) if share else DEFAULT
    fire = replace(rupture(1, 5.5e6, chosen), wind=wind).fire
    assert fire.tilt == pytest.approx(tilt, abs=0.05)
    cases = (1, 35e3), (1, 10e3), (-1, 10e3)
    assert [int(reach(lambda r, s=side: fire.flux("crater", s * r, 0), flux, 150)) for side, flux in cases] == metres


def test_kalghatgis_length_would_take_most_of_the_crater_fires_reach():
    tall = replace(DN1000.burning, hole_pressure=float(flames.end_pressure(DN1000.mean_rate, 1)) - 101_325)
    assert tall.length(5144) == pytest.approx(573, abs=0.5)
    assert int(reach(lambda r: tall.crater_flux(5144, r), 35e3, 50)) == 95


def test_wind_widens_the_scorched_ground_of_dn1000_and_not_its_lethal_zone():
    still, windy = (gisrisk.calc(diameter="DN1000", pressure="55 bar", wind=wind) for wind in (None, "9 m/s"))
    before, after = ({zone.level: zone.radius_m for zone in each.zones} for each in (still, windy))
    assert windy.crater_tilt_deg == pytest.approx(25.5, abs=0.05)
    assert [after["35_kw"], after["10_kw"]] == pytest.approx([before["35_kw"], before["10_kw"]])
    assert after["scorch"] > before["scorch"]


def test_an_end_that_does_not_choke_has_the_speed_of_the_gas_in_its_bore():
    density = 101_325 * 16.043 / (8314.46 * 288.15)
    assert flames.end_speed(10, 1) == pytest.approx(10 / (density * np.pi / 4))
    speeds = flames.end_speed(np.geomspace(1, 5000, 2000), 1)
    assert (np.diff(speeds) >= 0).all()
    assert (speeds[1:] / speeds[:-1]).max() < 1.005


@pytest.mark.parametrize("seed", range(8))
def test_a_dying_wind_leaves_the_flames_of_still_air(seed):
    rng = np.random.default_rng(seed)
    fire = rupture(*rng.uniform((0.1, 1e6), (1.4, 12e6))).fire
    along, across = rng.normal(size=(2, 30)) * fire.length("crater")
    breath = replace(fire, wind=1e-7)
    assert breath.flux("crater", along, across) == pytest.approx(fire.flux("crater", along, across))
    calm, faint = (physics.jet_flux(9.6, along, across, pressure=60e5, wind=(w, w)) for w in (0, 1e-7))
    assert faint == pytest.approx(calm)


@pytest.mark.parametrize("seed", range(8))
def test_wind_leans_an_upright_flame_ever_more_and_keeps_its_length(seed):
    flow, speed = 10 ** np.random.default_rng(seed).uniform((0, 2), (4, 3))
    winds = np.linspace(0, 40, 81)
    tilts = flames.tilt(flow, speed, winds)
    assert (np.diff(tilts) >= 0).all()
    assert tilts.max() <= 85
    assert [np.linalg.norm(flames.upright_axis(flow, speed, 100, wind).tip) for wind in winds] == pytest.approx(
        [100] * 81
    )
