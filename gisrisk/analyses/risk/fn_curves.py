"""F-N curves."""

import numpy as np
import pandas as pd

from gisrisk.physics.arrays import FloatArray

_PER_DECADE, _LOWEST, _DECADES = 100, -3, 10
_BINS = _PER_DECADE * _DECADES
_AHEAD = 1.002


def day_and_night(events: pd.DataFrame, day_share: float) -> tuple[FloatArray, FloatArray]:
    """The deaths and the frequency of each event by day, then of each by night."""
    frequency = events["frequency_per_year"].to_numpy()
    deaths = np.concatenate([events["deaths_day"], events["deaths_night"]])
    return deaths, np.concatenate([frequency * day_share, frequency * (1 - day_share)])


def in_steps(events: pd.DataFrame, day_share: float) -> tuple[FloatArray, FloatArray]:
    """`day_and_night`, for a running total from the largest N.

    An event whose frequency is negative takes back another, which has grown. Its deaths were found apart from that
    one's, so it is put a little higher: in a tie, the accident must never count in both its sizes.
    """
    deaths, frequency = day_and_night(events, day_share)
    return deaths * np.where(frequency < 0, _AHEAD, 1), frequency


def weighted(events: pd.DataFrame, share: pd.Series) -> pd.DataFrame:
    """Those of some ruptures, with a ``share`` of their frequency. Its index is the ruptures' positions."""
    own = (events["rupture_id"] - 1).map(share)
    return events.assign(frequency_per_year=events["frequency_per_year"] * own)[own.notna()]


def _histogram(deaths: FloatArray, frequency: FloatArray) -> FloatArray:
    """Frequency and expected deaths in narrow classes of N."""
    some = deaths > 0
    # A hair over, so that 10 deaths are not counted as 9.9999999.
    position = (np.log10(deaths[some] * (1 + 1e-6)) - _LOWEST) * _PER_DECADE
    classes = position.clip(0, _BINS - 1).astype(np.intp)
    return np.array([np.bincount(classes, weights[some], _BINS) for weights in (frequency, frequency * deaths)])


def of_events(events: pd.DataFrame, day_share: float) -> pd.DataFrame:
    """Each step stands at the mean N of its class, so the area under the curve is the expected deaths.

    Events that are taken back may take more from a class than it holds. The curve is then kept from rising.
    """
    deaths, frequency = in_steps(events, day_share)
    held, expected = _histogram(deaths, frequency.clip(0))
    beyond = np.maximum.accumulate(np.cumsum(_histogram(deaths, frequency)[0][::-1]))[::-1]
    return pd.DataFrame({"n": expected[held > 0] / held[held > 0], "frequency_per_year": beyond[held > 0]})


def frequency_of(curve: pd.DataFrame, n: float) -> float:
    """Of ``n`` or more deaths, from an F-N curve."""
    return float(np.max(curve["frequency_per_year"].to_numpy(float)[curve["n"] >= n * (1 - 1e-6)], initial=0))
