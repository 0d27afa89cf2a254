"""Gives each chain one wind, in which all of its upright flames lean."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.weather import Weather, Wind
from gisrisk.spatial.frames import Indices

_STRIDE = np.sqrt(2) - 1  # spreads any run of numbers evenly, and has no part in the choice of the chains
_COPIES, _FEWEST = 2, 400  # of an enumerated chain on average, and of all those of one item


@dataclass(frozen=True)
class ChainWinds:
    weather: Weather

    @cached_property
    def cases(self) -> list[Wind]:
        """Round the compass from the weather's bearing, so that they turn with it."""
        bearing = self.weather.bearing
        return sorted(self.weather.cases, key=lambda w: (round(w.towards - bearing, 6) % 360 * (w.speed > 0), w.speed))

    def drawn(self, number: Indices) -> Indices:
        """For sampled chains, each wind as often as it blows."""
        return self._at((number + 0.5) * _STRIDE % 1)

    def spread(self, chance: FloatArray, leans: np.ndarray) -> tuple[Indices, Indices, FloatArray]:
        """Copies of enumerated chains: each one's chain, wind and share. A likely chain has every wind.

        The others share the winds out between them, which keeps their number in bounds.
        """
        count, weight = len(self.cases), chance * leans
        copies = np.ceil(max(_COPIES * leans.sum(), _FEWEST) * weight / (weight.sum() or 1) - 1e-6).clip(1, count)
        row = np.repeat(np.arange(len(chance)), copies.astype(np.intp))
        copy, has_all = np.arange(len(row)) - np.searchsorted(row, row), copies[row] == count
        wind = np.where(has_all, copy, self._at((copy + (np.cumsum(leans)[row] - 0.5) * _STRIDE % 1) / copies[row]))
        return row, wind, np.where(has_all, self._shares[wind], 1 / copies[row])

    @cached_property
    def _shares(self) -> FloatArray:
        return np.array([each.share for each in self.cases])

    def _at(self, quantile: FloatArray) -> Indices:
        return np.searchsorted(np.cumsum(self._shares)[:-1], quantile)
