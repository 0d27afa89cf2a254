"""The fire of one pipe's rupture: an upright flame in the crater, or two level jets along the pipe."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.hazards.base.blowdown import Blowdown
from gisrisk.physics import fireball, flames, harm
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.radiation import Burning

Mode = Literal["crater", "jets"]
MODES: tuple[Mode, ...] = ("crater", "jets")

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
class Fire:
    outflow: Blowdown
    burning: Burning
    wind: float = 0.0  # m/s. It leans the crater fire along the first axis, and leaves the jets.

    @cached_property
    def mean_rate(self) -> float:
        """Of one end, over the time of exposure [kg/s]."""
        return self.outflow.released(harm.EXPOSURE_TIME) / harm.EXPOSURE_TIME

    def length(self, mode: Mode, rate: float | None = None) -> float:
        """Of a flame [m]. ``rate`` is that of one end, here and below; the default is the mean."""
        ends = 2 if mode == "crater" else 1
        return float(self.burning.length(ends * (rate or self.mean_rate)))

    def flux(self, mode: Mode, along: ArrayLike, across: ArrayLike, rate: float | None = None) -> FloatArray:
        """[W/m²]"""
        rate = rate or self.mean_rate
        if mode == "jets":
            return self.burning.twin_jet_flux(rate, along, across)
        if not self.wind:
            return self.burning.crater_flux(2 * rate, np.hypot(along, across))
        return self.burning.upright_flux(2 * rate, self._crater_speed(rate), self.wind, along, across)

    @property
    def tilt(self) -> float:
        """Of the crater fire [degrees]."""
        speed = self._crater_speed(self.mean_rate)
        return float(flames.tilt(2 * self.mean_rate, speed, self.wind, gas=self.burning.gas))

    def _crater_speed(self, rate: float) -> float:
        """The two jets collide, and lose most of their speed."""
        speed = flames.end_speed(rate, self.outflow.diameter, gas=self.burning.gas)
        return self.outflow.method.constants["crater_speed_share"] * float(speed)

    def dose(self, mode: Mode, along: ArrayLike, across: ArrayLike, start: float = 0.0) -> FloatArray:
        """The integral of ``q**(4/3)`` as the flow falls, from a ``start`` to the end of the time of exposure."""
        # Time is stretched at the start, where the flow of a short or narrow pipe falls fastest.
        root, left = (_NODES + 1) / 2, harm.EXPOSURE_TIME - start
        rates = np.maximum(self.outflow.rate(start + left * root**2), 1e-12)
        steps = zip(rates, left * root * _WEIGHTS, strict=True)
        return np.asarray(sum(harm.thermal_dose(self.flux(mode, along, across, rate), span) for rate, span in steps))

    @cached_property
    def ball_mass(self) -> float:
        """Of the first fireball, which holds what leaves both ends while it burns; as methane [kg]."""
        gas = self.burning.gas
        return fireball.first_mass(lambda time: float(fireball.as_methane(2 * self.outflow.released(time), gas)))

    def ball_dose(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the first fireball, and then of the crater fire. Both at once would burn the gas twice."""
        surface, burnt = self.outflow.method.constants["fireball_flux_w_m2"], float(fireball.duration(self.ball_mass))
        ball = fireball.fireball_dose(
            self.ball_mass, np.hypot(along, across), air=self.burning.air, surface_flux=surface
        )
        return ball + self.dose("crater", along, across, burnt) if burnt < harm.EXPOSURE_TIME else ball

    def ball_flux(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """The steady flux that gives that dose [W/m²]."""
        return harm.equal_dose_flux(self.ball_dose(along, across))

    def profile(self, *modes: Mode, rate: float | None = None) -> Profile:
        """The flux by distance, for the worst of the modes and in the worst direction, which is the first axis."""
        distance = self.distances(rate)
        return Profile.of(distance, np.max([self.flux(mode, distance, 0, rate) for mode in modes], axis=0))

    def distances(self, rate: float | None = None) -> FloatArray:
        """For a table of its heat [m]."""
        return _RADII * max(self.length("crater", rate), 1.0)

    @cached_property
    def worst(self) -> Profile:
        return self.profile(*MODES)
