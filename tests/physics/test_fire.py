import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from gisrisk import physics
from gisrisk.hazards.base.footprints import Footprints, Pipe
from gisrisk.hazards.base.method import Method
from gisrisk.hazards.registry import reaches
from gisrisk.physics import ignition
from gisrisk.scenarios.conditions import Conditions
from gisrisk.scenarios.factors import spot_effects
from tests.physics.direct_sum import direct_flux

METHOD = Method.of(Conditions())
DN1000 = Footprints(Pipe(1.0, 5.5e6), METHOD)


def test_the_reference_flame():
    assert physics.Air().transmissivity(100) == pytest.approx(0.7047, abs=5e-5)
    assert physics.flame_length(2000) == pytest.approx(211.2, abs=0.05)
    assert physics.crater_flux(2000, 200) / 1e3 == pytest.approx(18.16, abs=0.005)


def test_the_reference_crater_fire_of_bells_outflow():
    pipe = Footprints(DN1000.pipe, Method.of(Conditions(models={"outflow": "bell", "fireball": "none"})))
    fire = pipe.fire
    assert 2 * fire.mean_rate == pytest.approx(6487, abs=0.5)
    assert [fire.profile("crater").reach(flux) for flux in (35e3, 10e3, 4e3)] == pytest.approx([234, 499, 795], abs=0.5)
    assert {reach.level: reach.radius for reach in reaches(pipe)}["scorch"] == pytest.approx(281, abs=0.5)
    deaths = [brentq(lambda r, p=p: physics.burns(fire.dose("crater", 0, r), 3) - p, 100, 900) for p in (0.5, 0.01)]
    assert deaths == pytest.approx([343, 504], abs=0.5)


@pytest.mark.parametrize("diameter", [0.05, 0.3, 1.4])
def test_the_dose_integrates_the_falling_flow(diameter):
    fire = Footprints(Pipe(diameter, 5.5e6), METHOD).fire
    distance = fire.worst.reach(10e3)
    exact = quad(lambda t: direct_flux(2 * fire.outflow.rate(t), 1.5, distance, fraction=0.2) ** (4 / 3), 0, 20)[0]
    assert fire.dose("crater", 0, distance) == pytest.approx(exact, rel=0.005)


def test_a_thermal_zone_holds_both_modes_in_every_direction():
    angle = np.linspace(0, np.pi, 50)
    for reach in reaches(DN1000):
        if reach.level.endswith("_kw"):
            flux = spot_effects(DN1000, reach.radius * np.cos(angle), reach.radius * np.sin(angle))["heat_flux_kw_m2"]
            assert flux.max() == pytest.approx(reach.threshold, rel=2e-3)


@pytest.mark.parametrize("rate", [0.05, 2.9, 3000])
@pytest.mark.parametrize("count", [500, 60_000])
def test_jet_flux_equals_the_direct_sum(rate, count):
    rng = np.random.default_rng(4)
    reach = physics.flame_length(rate) * 10 ** rng.uniform(-1, 1.7, count)
    along, across, up = rng.normal(size=(3, count)) * reach / 2
    expected = direct_flux(rate, along, np.hypot(across, up), fraction=0.15, count=50)
    outside = np.hypot(across, up) > 0.1
    assert physics.jet_flux(rate, along, across, up)[outside] == pytest.approx(expected[outside], rel=0.003)


def test_jet_flux_broadcasts_and_is_finite_in_the_flame():
    flux = physics.jet_flux([[1], [10]], np.linspace(0, 20, 81), 0, 0)
    assert flux.shape == (2, 81)
    assert np.isfinite(flux).all()
    assert flux.max() == 200e3
    assert physics.jet_flux(1, [], [], []).shape == (0,)


def test_thermal_probits():
    assert physics.burns(physics.thermal_dose(9.84e3), 3) == pytest.approx(0.01, abs=1e-4)
    assert physics.burns(physics.thermal_dose(18.21e3), 3, model="eisenberg") == pytest.approx(0.01, abs=1e-4)
    halves = [physics.burns(np.exp((5 + a) / 3.0186), degree) for degree, a in ((1, 39.83), (2, 43.14))]
    assert halves == pytest.approx([0.5, 0.5])
    assert physics.blast_death(1e5 * np.exp(-0.13 / 1.37)) == pytest.approx(0.5)


def test_prompt_ignition():
    assert physics.prompt_ignition(1, np.exp(2.440 / 0.7607) * 1e5) == pytest.approx(0.5)
    assert physics.prompt_ignition(2, 25e6) == 0.9
    assert physics.prompt_ignition([0.1, 0.5, 0.85, 1.4], 5e6, model="table") == pytest.approx([0.1, 0.3, 0.55, 0.72])
    assert ignition.crater_share([0.3, 1.0]) == pytest.approx([0.95, 0.4])


@pytest.mark.parametrize("seed", range(8))
def test_effects_fall_with_distance_and_grow_with_the_pipe(seed):
    rng = np.random.default_rng(seed)
    diameter, pressure = rng.uniform((0.1, 1e6), (1.3, 10e6))
    small, wider, harder = (
        Footprints(Pipe(d, p), METHOD)
        for d, p in ((diameter, pressure), (1.1 * diameter, pressure), (diameter, 1.1 * pressure))
    )
    across = small.fire.length("jets") * np.geomspace(0.3, 8, 40)
    for name, values in spot_effects(small, 0, across).items():
        assert (np.diff(values) <= 0).all(), name
        assert all((spot_effects(larger, 0, across)[name][10:] >= values[10:]).all() for larger in (wider, harder)), (
            name
        )
    for larger in (wider, harder):
        for before, after in zip(reaches(small), reaches(larger), strict=True):
            assert after.radius > before.radius or before.hazard == "fragments"


@pytest.mark.parametrize("diameter", [1e-4, 0.02, 5])
@pytest.mark.parametrize("pressure", [1, 1e5, 100e6])
def test_every_possible_pipe_has_finite_zones(diameter, pressure):
    assert all(0 < reach.radius < 1e5 for reach in reaches(Footprints(Pipe(diameter, pressure), METHOD)))
