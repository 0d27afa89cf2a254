"""Failures as a Poisson flow: rates with exact intervals, and whether the flow has a trend."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv, ndtr

from gisrisk.physics.arrays import finite, non_negative, positive

Phase = Literal["running in", "steady", "wearing out"]


class Estimate(NamedTuple):
    """A value and its two-sided confidence interval. An end that the data do not bound is 0 or infinite."""

    value: float
    low: float
    high: float

    def times(self, factor: float) -> "Estimate":
        return Estimate(*(factor * number for number in self))

    def inverse(self) -> "Estimate":
        return Estimate(*(1 / number if number else math.inf for number in (self.value, self.high, self.low)))


class Trend(NamedTuple):
    phase: Phase
    score: float  # standard normal if the flow is steady; positive if it rises
    p_value: float


def tail(confidence: float) -> float:
    """The chance left beyond each end of an interval."""
    if not 0 < confidence < 1:
        raise ValueError(f"confidence must be between 0 and 1, got {confidence}")
    return (1 - confidence) / 2


def poisson_rate(failures: int, exposure: float, *, confidence: float = 0.95) -> Estimate:
    """Failures for each unit of exposure, with Garwood's exact interval.

    >>> [round(number, 3) for number in poisson_rate(10, 100)]
    [0.1, 0.048, 0.184]
    """
    count, beyond = float(non_negative(failures, "failures")), tail(confidence)
    low = float(gammaincinv(count, beyond)) if count else 0.0
    high = float(gammaincinv(count + 1, 1 - beyond))
    return Estimate(count, low, high).times(1 / float(positive(exposure, "exposure")))


def flow_trend(times: ArrayLike, failures: ArrayLike, exposure: ArrayLike, *, confidence: float = 0.95) -> Trend:
    """Laplace's test, for failures counted in intervals with the given middle ``times`` and ``exposure``.

    If the flow is steady, failures fall in the intervals in proportion to exposure. The score is how far their mean
    time is from that, in standard errors. It needs about five failures. "Steady" means that no trend shows.

    >>> flow_trend([0, 1, 2], [2, 10, 25], [1, 1, 1]).phase
    'wearing out'
    """
    counts, weights = non_negative(failures, "failures"), positive(exposure, "exposure")
    offsets = finite(times, "times") - np.average(finite(times, "times"), weights=weights)
    variance = counts.sum() * np.average(offsets**2, weights=weights)
    if len(offsets) < 2 or not variance:
        raise ValueError("a trend needs a failure and at least two intervals")
    score = float(counts @ offsets / np.sqrt(variance))
    beyond = float(ndtr(-abs(score)))
    return Trend(
        "steady" if beyond > tail(confidence) else "wearing out" if score > 0 else "running in", score, 2 * beyond
    )
