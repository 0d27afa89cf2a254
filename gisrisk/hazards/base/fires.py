"""The fire of one pipe's rupture: an upright flame in the crater, or two level jets along the pipe."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics import harm
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.outflow import Outflow
from gisrisk.physics.radiation import Burning, flame_length

Mode = Literal["crater", "jets"]
MODES: tuple[Mode, ...] = ("crater", "jets")
SCORCH_TIME = 60.0  # s: the latest flow that a zone rests on

_RADII = np.geomspace(1e-3, 60, 360)  # flame lengths
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True)
class Profile:
    """An effect that falls with distance, held as a table. Zones and loads that share one always agree."""

    distance: FloatArray
    value: FloatArray

    @classmethod
    def of(cls, distance: FloatArray, value: FloatArray) -> "Profile":
        """The most that the effect reaches at each distance or beyond."""
        return cls(distance, np.maximum.accumulate(np.maximum(value, 1e-30)[::-1])[::-1])

    def at(self, distance: ArrayLike) -> FloatArray:
        where = np.log(np.maximum(distance, self.distance[0]))
        return np.asarray(np.exp(np.interp(where, np.log(self.distance), np.log(self.value), right=-np.inf)))

    def reach(self, threshold: float) -> float:
        """The distance at which the effect falls to a threshold; the table's first if it never gets there."""
        if threshold <= self.value[-1]:
            raise ValueError(f"the effect is still above {threshold:g} at the end of its table")
        return float(np.exp(np.interp(np.log(threshold), np.log(self.value[::-1]), np.log(self.distance[::-1]))))


@dataclass(frozen=True)
class Blowdown:
    """The flow of one pipe end. Until the valves shut, it does not matter where they stand.

    Afterwards it is no more than that of the isolated section, taken as still full when they shut (ours).
    """

    open_line: Outflow
    section: Outflow
    isolation_time: float
    share: float = 1.0  # that a shared feed leaves

    def rate(self, time: ArrayLike) -> FloatArray:
        """[kg/s]"""
        since_shut = np.maximum(np.asarray(time) - self.isolation_time, 0)
        return self.share * np.minimum(self.open_line.rate(time), self.section.rate(since_shut))

    def released(self, time: float) -> float:
        """The mass that has left by a time [kg]."""
        shut = min(time, self.isolation_time)
        later = shut + (time - shut) * np.linspace(0, 1, 400) ** 3  # closest where the flow falls fastest
        return float(self.share * self.open_line.released(shut) + np.trapezoid(self.rate(later), later))


@dataclass(frozen=True)
class Fire:
    outflow: Blowdown
    burning: Burning

    @cached_property
    def mean_rate(self) -> float:
        """Of one end, over the time of exposure [kg/s]."""
        return self.outflow.released(harm.EXPOSURE_TIME) / harm.EXPOSURE_TIME

    def length(self, mode: Mode, rate: float | None = None) -> float:
        """Of a flame [m]. ``rate`` is that of one end, here and below; the default is the mean."""
        ends = 2 if mode == "crater" else 1
        return float(flame_length(ends * (rate or self.mean_rate), gas=self.burning.gas))

    def flux(self, mode: Mode, along: ArrayLike, across: ArrayLike, rate: float | None = None) -> FloatArray:
        """[W/m²]"""
        if mode == "crater":
            return self.burning.crater_flux(2 * (rate or self.mean_rate), np.hypot(along, across))
        return self.burning.twin_jet_flux(rate or self.mean_rate, along, across)

    def dose(self, mode: Mode, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """The integral of ``q**(4/3)`` as the flow falls over the time of exposure."""
        # Time is stretched at the start, where the flow of a short or narrow pipe falls fastest.
        root = (_NODES + 1) / 2
        rates = np.maximum(self.outflow.rate(harm.EXPOSURE_TIME * root**2), 1e-12)
        steps = zip(rates, harm.EXPOSURE_TIME * root * _WEIGHTS, strict=True)
        return np.asarray(sum(harm.thermal_dose(self.flux(mode, along, across, rate), span) for rate, span in steps))

    def profile(self, *modes: Mode, rate: float | None = None) -> Profile:
        """The flux by distance, for the worst of the modes and in the worst direction, which is along the pipe."""
        distance = _RADII * max(self.length("crater", rate), 1.0)
        return Profile.of(distance, np.max([self.flux(mode, distance, 0, rate) for mode in modes], axis=0))

    @cached_property
    def worst(self) -> Profile:
        return self.profile(*MODES)
