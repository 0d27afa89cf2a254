"""The harm of a fire that leans with the wind: in each of the weather's cases, and over them all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gisrisk.hazards.base.method import Method
from gisrisk.hazards.base.tables import Floats, Polar
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Effect, Harm, fire_harm

DISTANCES = 769  # nodes from the fire to its reach. Angles are whole degrees.
TURN = 360


@dataclass(frozen=True, eq=False)
class LeaningFire:
    """Angles run clockwise from the weather's bearing, so that nothing depends on where north is."""

    fires: Mapping[float, Sequence[Effect]]  # by wind speed: those whose heat adds up
    reach: float
    method: Method
    _tables: dict[tuple[float, Harm], Floats] = field(default_factory=dict, repr=False)
    _means: dict[Harm, Floats] = field(default_factory=dict, repr=False)

    def mean(self, kind: Harm) -> Floats:
        """[distance, angle], weighted by the shares of the winds."""
        if kind not in self._means:
            total = np.zeros((DISTANCES, TURN), dtype=np.float32)
            for wind, start in zip(self.method.weather.cases, self._starts, strict=True):
                total += np.float32(wind.share) * self._table(wind.speed, kind)[:, start : start + TURN]
            self._means[kind] = np.minimum(total, 1)
        return self._means[kind]

    def in_each_wind(self, east: Floats, north: Floats, *kinds: Harm) -> list[Floats]:
        """[wind, place], at places within its reach."""
        degrees = np.rint(np.degrees(np.arctan2(east, north)) - np.float32(self.method.weather.bearing))
        row = np.rint(np.hypot(east, north) * np.float32((DISTANCES - 1) / self.reach)).clip(max=DISTANCES - 1)
        cell = row.astype(np.intp) * 2 * TURN + degrees.astype(np.intp) % TURN
        winds = list(zip(self.method.weather.cases, self._starts, strict=True))
        return [
            np.array([self._table(wind.speed, kind).ravel()[start:].take(cell) for wind, start in winds])
            for kind in kinds
        ]

    @cached_property
    def _starts(self) -> NDArray[np.intp]:
        """For each wind, the angle of the weather's bearing from its own."""
        weather = self.method.weather
        turns = np.array([weather.bearing - wind.towards for wind in weather.cases])
        return np.asarray(np.rint(turns.round(6) % TURN).astype(np.intp) % TURN)

    def _table(self, speed: float, kind: Harm) -> Floats:
        """[distance, angle from downwind], twice round."""
        key: tuple[float, Harm] = speed, "indoors" if kind == "damage" else kind
        if key not in self._tables:
            nodes = Polar.nodes(self.reach, DISTANCES, TURN // 2 + 1)
            heat = np.sum([each.loads(*nodes) for each in self.fires[speed]], axis=0)
            half = fire_harm(self.method, heat.__getitem__, kind)
            self._tables[key] = np.tile(np.hstack([half, half[:, -2:0:-1]]), 2)
        return self._tables[key]


def distances(reach: float) -> FloatArray:
    return np.linspace(0, reach, DISTANCES)
