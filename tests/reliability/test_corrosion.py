import numpy as np
import pytest
from scipy import stats

from gisrisk.reliability.corrosion import Scatter, burst_pressure, defect_failure

INCH, PSI = 0.0254, 6894.757293168
DIAMETER, WALL, SMYS = 1.02, 0.012, 360e6


def chance(share, length, pressure=5.5e6, growth=2e-4, **options):
    return defect_failure(DIAMETER, WALL, share * WALL, length, SMYS, pressure=pressure, growth_rate=growth, **options)


def simulated(share, length, pressure, growth, years, scatter, draws=1_000_000):
    """Chances of a burst and of a leak by the inspection, the year's start and its end, from random defects."""
    random = np.random.default_rng(5)

    def around(mean, variation):
        variance = np.log(1 + variation**2)
        return mean * random.lognormal(-variance / 2, np.sqrt(variance), draws)

    depth, speed = random.normal(share, scatter.depth, draws), around(growth / WALL, scatter.growth)
    length, smys = around(length, scatter.length), around(SMYS, scatter.strength)
    pressure = around(pressure, scatter.pressure)

    def bursts(share):
        return burst_pressure(DIAMETER, WALL, np.clip(share, 0, 1) * WALL, length, smys) <= pressure

    failed = [bursts(now) | (now >= 0.8) for now in (depth + speed * time for time in (0, years - 1, years))]
    mode = bursts(1.0)
    return np.array([[(by & mode).mean(), (by & ~mode).mean()] for by in failed])


def test_burst_pressure_matches_the_reference_case():
    burst = burst_pressure(30 * INCH, 0.438 * INCH, 0.1 * INCH, 7.5 * INCH, 52_000 * PSI)
    assert burst / PSI == pytest.approx(1498.9, abs=0.05)


def test_an_endless_defect_is_a_pipe_with_a_thinner_wall():
    thinner = 2 * (WALL - 0.85 * 0.006) / DIAMETER * 1.1 * SMYS
    assert burst_pressure(DIAMETER, WALL, 0.006, 1e3, SMYS) == pytest.approx(thinner, rel=1e-5)


@pytest.mark.parametrize(
    ("share", "length", "pressure", "growth", "years", "scatter"),
    [
        (0.45, 0.40, 5.5e6, 2e-4, 1, Scatter()),
        (0.65, 0.08, 5.5e6, 2e-4, 1, Scatter()),
        (0.60, 0.02, 5.5e6, 3e-4, 3, Scatter()),
        (0.20, 1.50, 6.0e6, 2e-4, 12, Scatter()),
        (0.10, 0.10, 4.0e6, 3e-4, 20, Scatter(depth=0.02, growth=1.0)),
        (0.53, 0.50, 5.5e6, 1e-4, 2, Scatter(0.01, 0.0, 0.0, 0.01, 0.0)),
        (0.30, 0.20, 7.0e6, 1e-4, 5, Scatter(0.15, 0.5, 0.3, 0.1, 0.15)),
    ],
)
def test_quadrature_agrees_with_monte_carlo(share, length, pressure, growth, years, scatter):
    inspected, before, after = simulated(share, length, pressure, growth, years, scatter)
    expected = inspected + (1 - inspected.sum()) * (after - before) / (1 - before.sum())
    found = chance(share, length, pressure, growth, years=years, scatter=scatter)
    assert expected.sum() > 1e-3
    errors = np.sqrt((expected + 1e-6) / 1e6 / (1 - before.sum()))
    assert (abs(np.array(found[:2]) - expected) < 4 * errors).all()


def test_a_pit_far_in_the_tail_leaks_as_the_normal_law_says():
    found = chance(0.3, 0.005, growth=0.0012, scatter=Scatter(growth=0))
    assert found.leak == pytest.approx(stats.norm.sf(0.8, 0.3 + 0.1, 0.078), rel=1e-6, abs=0)
    assert found.burst < 1e-6 * found.leak


@pytest.mark.parametrize(("growth", "years"), [(0.0, 1), (0.0, 10), (5e-4, 1), (5e-4, 50)])
def test_a_defect_that_should_have_failed_is_not_safe(growth, years):
    long, pit = chance(0.78, 2.0, growth=growth, years=years), chance(0.98, 0.01, growth=growth, years=years)
    assert min(long.burst, pit.leak) > 0.98
    assert long.overdue
    assert pit.overdue


def test_a_long_defect_past_the_formula_is_a_burst_even_at_low_pressure():
    assert burst_pressure(DIAMETER, WALL, 0.8 * WALL, 2.0, SMYS) > 2.3e6
    assert chance(0.98, 2.0, 2.3e6).burst > 0.98


def test_chances_are_probabilities_that_grow_with_depth_and_pressure():
    random = np.random.default_rng(2)
    share, length = random.uniform(0, 0.9, 1500), 10 ** random.uniform(-2.5, 0.7, 1500)
    pressure, growth = random.uniform(0.5e6, 11e6, 1500), random.uniform(0, 1e-3, 1500)
    base, deeper, harder = (
        sum(chance(share + more, length, pressure * factor, growth, years=4)[:2])
        for more, factor in [(0, 1), (0.05, 1), (0, 1.1)]
    )
    assert ((base >= 0) & (base <= 1 + 1e-12)).all()
    assert (np.minimum(deeper, harder) >= base * (1 - 1e-9)).all()
    assert base[-1] == pytest.approx(sum(chance(share[-1], length[-1], pressure[-1], growth[-1], years=4)[:2]))


def test_impossible_arguments_are_refused():
    with pytest.raises(ValueError, match="exceed the wall"):
        burst_pressure(DIAMETER, WALL, 2 * WALL, 0.1, SMYS)
    with pytest.raises(ValueError, match="years"):
        chance(0.3, 0.1, years=0)
    with pytest.raises(ValueError, match="scatter"):
        Scatter(depth=0.001)
