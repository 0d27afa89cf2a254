"""The fireball of gas that is released and lit at once: a sphere that rests on the ground. Masses are in kg."""

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative, positive
from gisrisk.physics.constants import DEFAULTS
from gisrisk.physics.harm import EXPOSURE_TIME
from gisrisk.physics.radiation import AIR, RECEIVER_HEIGHT, Air


def radius(mass: ArrayLike) -> FloatArray:
    """``R = 2.9 M**(1/3)`` [m] (checked against an implementation of the CCPS guidelines).

    >>> round(float(radius(92_648)), 1)
    131.2
    """
    return 2.9 * np.cbrt(positive(mass, "mass"))


def duration(mass: ArrayLike) -> FloatArray:
    """``t = min(0.45 M**(1/3), 2.59 M**(1/6))`` [s] (checked likewise).

    >>> round(float(duration(92_648)), 2)
    17.42
    """
    root = np.cbrt(positive(mass, "mass"))
    return np.minimum(0.45 * root, 2.59 * np.sqrt(root))


def equivalent_flux(
    mass: ArrayLike, distance: ArrayLike, *, air: Air = AIR, surface_flux: float = DEFAULTS["fireball_flux_w_m2"]
) -> FloatArray:
    """The steady flux that gives a person the ball's dose in the time of exposure [W/m²].

    The ball gives ``q = E min(R / s, 1)**2 tau(s - R)`` at s from its centre, for as long as it burns. Measured
    peaks are higher and shorter, so only the dose is used.
    """
    size = radius(mass)
    slant = np.hypot(non_negative(distance, "distance"), size - RECEIVER_HEIGHT)
    flux = surface_flux * (size / np.maximum(slant, size)) ** 2 * air.transmissivity(np.maximum(slant - size, 0))
    return np.asarray(flux * np.minimum(duration(mass) / EXPOSURE_TIME, 1) ** 0.75)
