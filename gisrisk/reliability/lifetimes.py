"""Laws of the time to failure, fitted by maximum likelihood to lives that may not have ended. Times are in years."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gamma, log_ndtr, ndtri

from gisrisk.physics.arrays import FloatArray, non_negative, positive
from gisrisk.reliability.failure_rates import Estimate, Phase, poisson_rate, tail

FEWEST_AGES = 3  # distinct ages at failure, for a law with two parameters
_LOG_MEANS = (-12.0, 25.0)  # where the mean is sought, around the longest life


class _Law(NamedTuple):
    """A law with a scale of 1. Its one other parameter, the form, is stretched so that it is easy to search."""

    cumulative_hazard: Callable[[FloatArray, float], FloatArray]
    log_hazard: Callable[[FloatArray, float], FloatArray]
    mean: Callable[[float], float]
    parameters: Callable[[float, float], dict[str, float]]  # as they are usually given, from the scale and the form
    forms: tuple[float, float]


def _normal_log_hazard(age: FloatArray | float, form: float) -> FloatArray:
    score = age - math.sinh(form)
    return np.asarray(-(score**2) / 2 - math.log(2 * math.pi) / 2 - log_ndtr(-score))


LAWS = {
    "exponential": _Law(
        lambda age, _: age, lambda age, _: 0 * age, lambda _: 1.0, lambda scale, _: {"scale": scale}, (0.0, 0.0)
    ),
    "weibull": _Law(  # the form is the logarithm of the shape
        lambda age, form: age ** math.exp(form),
        lambda age, form: form + math.expm1(form) * np.log(age),
        lambda form: float(gamma(1 + math.exp(-form))),
        lambda scale, form: {"shape": math.exp(form), "scale": scale},
        (math.log(0.1), math.log(30)),
    ),
    "truncated_normal": _Law(  # cut off at 0; the form is asinh(mu / sigma)
        lambda age, form: log_ndtr(math.sinh(form)) - log_ndtr(math.sinh(form) - age),
        _normal_log_hazard,
        lambda form: math.sinh(form) + math.exp(_normal_log_hazard(0.0, form)),
        lambda scale, form: {"mu": scale * math.sinh(form), "sigma": scale},
        (math.asinh(-10), math.asinh(100)),
    ),
}


class FirstFailure(NamedTuple):
    mean: float
    median: float
    low: float  # 5 % of such lines fail sooner
    high: float  # 5 % last longer


@dataclass(frozen=True)
class Lifetime:
    """A fitted law. ``shape`` is Weibull's, and None for the others."""

    law: str
    mean: Estimate
    shape: Estimate | None
    log_likelihood: float
    scale: float
    form: float

    @property
    def parameters(self) -> dict[str, float]:
        return LAWS[self.law].parameters(self.scale, self.form)

    @property
    def aic(self) -> float:
        """Akaike's criterion: the least is the best."""
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    @property
    def at_limit(self) -> bool:
        """Whether the fit ran to the end of the forms that are searched, so that the law does not suit the data."""
        low, high = LAWS[self.law].forms
        return low < high and min(self.form - low, high - self.form) < 1e-3

    @property
    def phase(self) -> Phase | None:
        if self.shape is None:
            return None
        return "wearing out" if self.shape.low > 1 else "running in" if self.shape.high < 1 else "steady"

    def survival(self, age: ArrayLike) -> FloatArray:
        return np.exp(-LAWS[self.law].cumulative_hazard(non_negative(age, "age") / self.scale, self.form))

    def first_failure(self, elements: int) -> FirstFailure:
        """The time to the first failure among new elements that fail independently: survival is ``S(t)**elements``."""
        from scipy import integrate, optimize

        count, law = float(positive(elements, "elements")), LAWS[self.law]

        def hazard(log_age: float) -> float:
            with np.errstate(over="ignore"):
                return count * float(law.cumulative_hazard(np.exp(log_age), self.form))

        def log_age(surviving: float) -> float:
            return float(optimize.bisect(lambda at: hazard(at) + math.log(surviving), -600, 100))

        start, low, median, high, end = map(log_age, (1 - 1e-9, 0.95, 0.5, 0.05, 1e-30))
        rest = integrate.quad(lambda at: math.exp(at - hazard(at)), start, end, points=[low, median, high], epsabs=0)[0]
        return FirstFailure(
            *(self.scale * age for age in (math.exp(start) + rest, *map(math.exp, (median, low, high))))
        )


def fit_lifetime(
    law: str, ages: ArrayLike, failed: ArrayLike = True, *, entry: ArrayLike = 0.0, confidence: float = 0.95
) -> Lifetime:
    """Fit ``exponential``, ``weibull`` or ``truncated_normal`` to ages at failure or, if not ``failed``, last seen.

    ``entry`` is the age at which an element came under watch. The interval of the exponential mean is that of a
    Poisson count; the others come from the profile likelihood, and are somewhat narrow below about 20 failures.

    >>> fit_lifetime("exponential", [10, 20, 30], [True, True, False]).mean.value
    30.0
    """
    if law not in LAWS:
        raise ValueError(f"law must be one of {', '.join(LAWS)}, got {law!r}")
    ends, is_failure, starts = _lives(ages, failed, entry)
    needed = 1 if law == "exponential" else FEWEST_AGES
    if len(np.unique(ends[is_failure])) < needed:
        raise ValueError(f"the {law} law needs failures at {needed} or more distinct ages")
    model, likelihood = LAWS[law], _log_likelihood(LAWS[law], ends, is_failure, starts)
    if law == "exponential":
        mean = poisson_rate(int(is_failure.sum()), float((ends - starts).sum()), confidence=confidence).inverse()
        return Lifetime(law, mean, None, likelihood(math.log(mean.value), 0.0), mean.value, 0.0)

    log_means = (math.log(ends.max()) + _LOG_MEANS[0], math.log(ends.max()) + _LOG_MEANS[1])

    def by_form(form: float) -> float:
        return _peak(lambda log_mean: likelihood(log_mean, form), log_means)[1]

    def by_mean(log_mean: float) -> float:
        return _peak(lambda form: likelihood(log_mean, form), model.forms)[1]

    form, best = _peak(by_form, model.forms)
    log_mean = _peak(lambda log_mean: likelihood(log_mean, form), log_means)[0]
    floor = best - float(ndtri(tail(confidence))) ** 2 / 2
    mean = _profile_interval(by_mean, log_mean, log_means, floor)
    shape = _profile_interval(by_form, form, model.forms, floor) if law == "weibull" else None
    return Lifetime(law, mean, shape, best, mean.value / model.mean(form), form)


def observed_survival(
    ages: ArrayLike, failed: ArrayLike = True, *, entry: ArrayLike = 0.0
) -> tuple[FloatArray, FloatArray]:
    """Kaplan and Meier's estimate: the ages at failure, and the share that outlives each."""
    ends, is_failure, starts = _lives(ages, failed, entry)
    steps, failures = np.unique(ends[is_failure], return_counts=True)
    watched = np.searchsorted(np.sort(starts), steps) - np.searchsorted(np.sort(ends), steps)
    return steps, np.cumprod(1 - failures / watched)


def _lives(ages: ArrayLike, failed: ArrayLike, entry: ArrayLike) -> tuple[FloatArray, NDArray[np.bool_], FloatArray]:
    ends = np.atleast_1d(positive(ages, "ages"))
    starts = np.broadcast_to(non_negative(entry, "entry"), ends.shape)
    if (starts >= ends).any():
        raise ValueError("entry must be below the age")
    return ends, np.broadcast_to(np.asarray(failed, dtype=bool), ends.shape), starts


def _log_likelihood(
    law: _Law, ends: FloatArray, failed: NDArray[np.bool_], starts: FloatArray
) -> Callable[[float, float], float]:
    """As a function of the logarithm of the mean, and of the form."""
    deaths, exits, entries = (np.unique(ages, return_counts=True) for ages in (ends[failed], ends, starts[starts > 0]))

    def likelihood(log_mean: float, form: float) -> float:
        scale = math.exp(log_mean) / law.mean(form)
        total = (deaths[1] * (law.log_hazard(deaths[0] / scale, form) - math.log(scale))).sum()
        total -= (exits[1] * law.cumulative_hazard(exits[0] / scale, form)).sum()
        return float(total + (entries[1] * law.cumulative_hazard(entries[0] / scale, form)).sum())

    return likelihood


def _peak(function: Callable[[float], float], bounds: tuple[float, float]) -> tuple[float, float]:
    from scipy import optimize

    found = optimize.minimize_scalar(lambda x: -function(x), bounds=bounds, method="bounded", options={"xatol": 1e-7})
    return float(found.x), -float(found.fun)


def _profile_interval(
    profile: Callable[[float], float], peak: float, bounds: tuple[float, float], floor: float
) -> Estimate:
    """A quantity and where its profile likelihood, a function of its logarithm, is above ``floor``."""
    from scipy import optimize

    low, high = (
        math.exp(optimize.brentq(lambda x: profile(x) - floor, peak, end, xtol=1e-7, maxiter=500))
        if profile(end) < floor
        else unbounded
        for end, unbounded in zip(bounds, (0.0, math.inf), strict=True)
    )
    return Estimate(math.exp(peak), low, high)
