import math

import numpy as np
import pytest
from scipy import optimize, stats

from gisrisk.reliability.failure_rates import flow_trend, poisson_rate
from gisrisk.reliability.lifetimes import fit_lifetime, observed_survival


def censored(law, size=300, seed=1):
    random = np.random.default_rng(seed)
    lives, watched = law.rvs(size, random_state=random), random.uniform(10, 60, size)
    return np.minimum(lives, watched), lives <= watched


def log_likelihood(law, ages, failed):
    return law.logpdf(ages[failed]).sum() + law.logsf(ages[~failed]).sum()


@pytest.mark.parametrize("count", [1, 7, 151])
def test_each_end_of_a_poisson_interval_leaves_its_tail(count):
    rate = poisson_rate(count, 20, confidence=0.9)
    assert stats.poisson.sf(count - 1, 20 * rate.low) == pytest.approx(0.05)
    assert stats.poisson.cdf(count, 20 * rate.high) == pytest.approx(0.05)


def test_no_failures_still_bound_the_rate():
    assert poisson_rate(0, 10) == pytest.approx((0, 0, -math.log(0.025) / 10))


def test_a_growing_network_is_called_steady_nineteen_times_in_twenty():
    exposure, random = np.linspace(1, 10, 15), np.random.default_rng(3)
    phases = [flow_trend(range(15), random.poisson(exposure), exposure).phase for _ in range(2000)]
    assert phases.count("steady") / 2000 == pytest.approx(0.95, abs=0.015)


def test_the_trend_of_two_intervals_is_the_binomial_score():
    assert flow_trend([0, 1], [30, 10], [1, 1])[:2] == ("running in", pytest.approx(-10 / math.sqrt(40 / 4)))


def test_a_censored_weibull_fit_matches_scipy():
    ages, failed = censored(stats.weibull_min(2.5, scale=40))
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(ages, ~failed), floc=0)
    fit, expected = fit_lifetime("weibull", ages, failed), stats.weibull_min(shape, scale=scale)
    assert fit.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)
    assert fit.mean.value == pytest.approx(expected.mean(), rel=1e-4)
    assert fit.log_likelihood == pytest.approx(log_likelihood(expected, ages, failed))


def test_a_censored_truncated_normal_fit_matches_a_direct_search():
    def law(mu, sigma):
        return stats.truncnorm(-mu / sigma, np.inf, mu, sigma)

    ages, failed = censored(law(25, 20))
    best = optimize.minimize(lambda x: -log_likelihood(law(*x), ages, failed), [25, 20], method="Nelder-Mead")
    fit = fit_lifetime("truncated_normal", ages, failed)
    assert list(fit.parameters.values()) == pytest.approx(best.x, rel=1e-4)
    assert fit.mean.value == pytest.approx(law(*best.x).mean(), rel=1e-4)


def test_far_from_zero_the_normal_mean_has_its_likelihood_ratio_interval():
    ages = np.random.default_rng(4).normal(50, 4, 40)
    half = ages.std() * math.sqrt(math.expm1(stats.chi2.ppf(0.95, 1) / 40))
    assert fit_lifetime("truncated_normal", ages).mean == pytest.approx(ages.mean() + np.array([0, -half, half]))


@pytest.mark.parametrize(("shape", "phase"), [(0.6, "running in"), (1, "steady"), (3, "wearing out")])
def test_the_weibull_shape_tells_the_phase(shape, phase):
    assert fit_lifetime("weibull", *censored(stats.weibull_min(shape, scale=40))).phase == phase


def test_elements_that_come_under_watch_late_give_the_true_law():
    random, law = np.random.default_rng(6), stats.weibull_min(2, scale=40)
    lives, entry = law.rvs(4000, random_state=random), random.uniform(0, 40, 4000)
    lives, entry = lives[lives > entry], entry[lives > entry]
    ages, failed = np.minimum(lives, entry + 12), lives < entry + 12
    assert fit_lifetime("weibull", ages, failed, entry=entry).parameters == pytest.approx(
        {"shape": 2, "scale": 40}, rel=0.1
    )
    steps, share = observed_survival(ages, failed, entry=entry)
    assert share == pytest.approx(law.sf(steps), abs=0.04)


def test_observed_survival_matches_scipy_with_ties():
    ages, failed = censored(stats.expon(scale=30))
    steps, share = observed_survival(np.ceil(ages), failed)
    assert share == pytest.approx(
        stats.ecdf(stats.CensoredData.right_censored(np.ceil(ages), ~failed)).sf.evaluate(steps)
    )


@pytest.mark.parametrize("shape", [0.4, 1, 8])
@pytest.mark.parametrize("elements", [1, 100_000])
def test_the_first_of_many_weibull_failures_is_weibull(shape, elements):
    fit = fit_lifetime("weibull", *censored(stats.weibull_min(shape, scale=40)))
    first = stats.weibull_min(fit.shape.value, scale=fit.scale * elements ** (-1 / fit.shape.value))
    assert fit.first_failure(elements) == pytest.approx([first.mean(), *first.ppf([0.5, 0.05, 0.95])], rel=1e-6, abs=0)


def test_the_first_of_many_normal_failures_matches_simulation():
    random = np.random.default_rng(7)
    fit = fit_lifetime("truncated_normal", abs(random.normal(30, 15, 200)))
    mu, sigma = fit.parameters.values()
    firsts = stats.truncnorm(-mu / sigma, np.inf, mu, sigma).rvs((20_000, 10), random_state=random).min(axis=1)
    assert fit.first_failure(10)[:2] == pytest.approx([firsts.mean(), np.median(firsts)], rel=0.02)


@pytest.mark.parametrize("seed", range(12))
def test_small_odd_samples_fit_no_worse_than_the_exponential(seed):
    random = np.random.default_rng(seed)
    ages = 10 ** random.uniform(-1, 2) * random.weibull(10 ** random.uniform(-0.6, 1.8), random.integers(3, 40))
    failed = np.arange(len(ages)) < random.integers(3, 10)
    entry = ages * random.uniform(0, 0.9, len(ages)) * (seed % 2)
    steady, weibull, normal = (
        fit_lifetime(law, ages, failed, entry=entry) for law in ("exponential", "weibull", "truncated_normal")
    )
    assert weibull.log_likelihood >= steady.log_likelihood - 1e-9
    assert normal.at_limit or normal.log_likelihood >= steady.log_likelihood - 1e-9
    for fit in (weibull, normal):
        assert fit.mean.low < fit.mean.value < fit.mean.high
        assert 0 < fit.first_failure(1000).mean < fit.mean.value


def test_two_failures_are_too_few_for_two_parameters():
    with pytest.raises(ValueError, match="distinct ages"):
        fit_lifetime("weibull", [3, 5, 5, 9], [True, True, True, False])
