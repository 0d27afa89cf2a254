"""The outflow of a ruptured line: a closed form of isothermal flow with inertia and wall friction.

Diameters and lengths are in m, pressures are gauge, in Pa, and times are in s.
"""

from dataclasses import dataclass
from math import e, inf

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative, positive
from gisrisk.physics.constants import ATMOSPHERE
from gisrisk.physics.gas import METHANE, Gas
from gisrisk.physics.outflow import friction_factor
from gisrisk.physics.release import bore_area

LEAST_RESISTANCE, LEAST_PRESSURE = 7.0, 3e5  # f L / D and Pa, of the pipes that it was fitted to


@dataclass(frozen=True)
class FrictionOutflow:
    """Flow from one open end. It sags as an endless line's does, and from ``decays`` on it falls exponentially.

    Valid where `friction_outflow` is.
    Source: `friction`.
    """

    first_rate: FloatArray  # G1 [kg/s]
    sag_time: FloatArray  # t0 [s]
    decays: tuple[tuple[FloatArray, FloatArray], ...]  # from when [s], and how fast [1/s]; the earliest first

    def rate(self, time: ArrayLike) -> FloatArray:
        """[kg/s]"""
        return self._until(non_negative(time, "time"))[0]

    def released(self, time: ArrayLike) -> FloatArray:
        """The mass that has left by a time [kg]."""
        return self._until(non_negative(time, "time"))[1]

    @property
    def lost(self) -> FloatArray:
        """All that ever leaves [kg]."""
        start, decay = self.decays[-1]
        rate, mass = self._until(start)
        return mass + rate / decay

    @property
    def duration(self) -> FloatArray:
        """Until the last decay has taken the flow down by a factor of e [s]."""
        start, decay = self.decays[-1]
        return start + 1 / decay

    def _until(self, time: FloatArray) -> tuple[FloatArray, FloatArray]:
        sag = np.cbrt(1 + np.minimum(time, self.decays[0][0]) / self.sag_time)
        rate, mass = self.first_rate / sag, 1.5 * self.first_rate * self.sag_time * (sag**2 - 1)
        ends: list[ArrayLike] = [*(start for start, _ in self.decays[1:]), inf]
        for (start, decay), end in zip(self.decays, ends, strict=True):
            exponent = -decay * (np.clip(time, start, end) - start)
            rate, mass = rate * np.exp(exponent), mass - rate * np.expm1(exponent) / decay
        return np.asarray(rate), np.asarray(mass)


def friction_outflow(
    diameter: ArrayLike,
    pressure: ArrayLike,
    valve_distance: ArrayLike,
    isolation_time: ArrayLike = 0.0,
    *,
    gas: Gas = METHANE,
    friction: ArrayLike | None = None,
    line_length: ArrayLike | None = None,
) -> FrictionOutflow:
    """The outflow through one end of a full-bore break, whose valve shuts at ``isolation_time`` [s].

    The diameter and the lengths are in m and the gauge pressure in Pa. ``friction`` is Darcy's factor.

    ``G = G1 (1 + t / t0)**(-1/3)`` with ``G1 = A rho c / e``, ``t0 = 7 D / (f c)`` and ``c = sqrt(p / rho)``. Once a
    closed end at L is felt, it falls at ``k = c / (L sqrt(2.9 + 0.29 f L / D))``. The line beyond the valve is endless,
    unless it ends at ``line_length`` from the break.

    Valid for ``f L / D`` of 7 or more, and from 3 bar. The flow before the break is ignored.
    Source: `friction`.

    >>> round(float(friction_outflow(1.0, 5.5e6, 8000).rate(20)))
    1945
    """
    bore, absolute = positive(diameter, "diameter"), positive(pressure, "pressure") + ATMOSPHERE
    f, density = friction_factor(bore) if friction is None else positive(friction, "friction"), gas.density(pressure)
    sound = np.sqrt(absolute / density)
    sag_time = 7 * bore / (f * sound)

    def closed_at(length: FloatArray) -> tuple[FloatArray, FloatArray]:
        decay = sound / (length * np.sqrt(2.9 + 0.29 * f * length / bore))
        content = e * length * (1 - ATMOSPHERE / absolute) / sound  # over the first rate
        return _felt_from(content / sag_time, 1 / (decay * sag_time)) * sag_time, decay

    valve = positive(valve_distance, "valve_distance")
    felt, decay = closed_at(valve)
    decays = [(shut := np.maximum(non_negative(isolation_time, "isolation_time"), felt), decay)]
    if line_length is not None:
        felt, decay = closed_at(np.maximum(positive(line_length, "line_length"), valve))
        decays.insert(0, (np.minimum(felt, shut), decay))
    return FrictionOutflow(bore_area(bore) * density * sound / e, sag_time, tuple(decays))


def _felt_from(content: FloatArray, decay_time: FloatArray) -> FloatArray:
    """When an exponential tail would just let out the rest of the content. All are in units of t0.

    It is ``y**3 - 1`` for the largest root of ``1.5 y**3 - (1.5 + content) y + decay_time``. In a long line every tail
    lets out too much, so the roots are complex, and y is their real part. The excess is the gas that should stay at the
    air's pressure, and a little more: 2 % at 55 bar, and 35 % at 3 bar.
    """
    scale = np.sqrt((1.5 + content) / 4.5)
    root = 2 * scale * np.cos(np.arccos(-decay_time / (3 * scale**3) + 0j) / 3).real
    return np.asarray(np.maximum(root**3 - 1, 0))
