"""F-N curves."""

import numpy as np
import pandas as pd

from gisrisk.physics.arrays import FloatArray

_PER_DECADE, _LOWEST, _DECADES = 100, -3, 10
_BINS = _PER_DECADE * _DECADES


def day_and_night(events: pd.DataFrame, day_share: float) -> tuple[FloatArray, FloatArray]:
    """The deaths and the frequency of each event by day, then of each by night."""
    frequency = events["frequency_per_year"].to_numpy()
    deaths = np.concatenate([events["deaths_day"], events["deaths_night"]])
    return deaths, np.concatenate([frequency * day_share, frequency * (1 - day_share)])


def histogram(deaths: FloatArray, frequency: FloatArray) -> FloatArray:
    """Frequency and expected deaths in narrow classes of N. Histograms of pieces add up."""
    some = deaths > 0
    # A hair over, so that 10 deaths are not counted as 9.9999999.
    position = (np.log10(deaths[some] * (1 + 1e-6)) - _LOWEST) * _PER_DECADE
    classes = position.clip(0, _BINS - 1).astype(np.intp)
    return np.array([np.bincount(classes, weights[some], _BINS) for weights in (frequency, frequency * deaths)])


def curve(classes: FloatArray) -> pd.DataFrame:
    """Each step stands at the mean N of its class, so the area under the curve is exactly the expected deaths."""
    frequency, deaths = classes[:, classes[0] > 0]
    return pd.DataFrame({"n": deaths / frequency, "frequency_per_year": np.cumsum(frequency[::-1])[::-1]})


def curve_with(direct: FloatArray, before: FloatArray, after: FloatArray) -> pd.DataFrame:
    """The curve once some accidents, which ``direct`` counts as ``before``, have grown into ``after``.

    The two are sampled, so they can take more from a class than it holds; the curve is then kept from rising.
    """
    frequency, deaths = direct + after
    beyond = np.cumsum((direct[0] + after[0] - before[0])[::-1])
    table = pd.DataFrame(
        {"n": deaths / np.maximum(frequency, 1e-300), "frequency_per_year": np.maximum.accumulate(beyond)[::-1]}
    )
    return table.iloc[np.flatnonzero(frequency > 0)].reset_index(drop=True)
