"""The fireball of gas that is released and lit at once: a sphere that rests on the ground. Masses are in kg."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative, positive
from gisrisk.physics.constants import DEFAULTS
from gisrisk.physics.gas import METHANE, Gas
from gisrisk.physics.harm import EXPOSURE_TIME, thermal_dose
from gisrisk.physics.radiation import AIR, RECEIVER_HEIGHT, Air


def radius(mass: ArrayLike) -> FloatArray:
    """Radius [m] of a ball of methane [kg], ``R = 2.9 M**(1/3)``.

    Valid as far as it was checked, for 0.7 to 1.3 t.
    Source: `sphere`.

    >>> round(float(radius(92_648)), 1)
    131.2
    """
    return 2.9 * np.cbrt(positive(mass, "mass"))


def duration(mass: ArrayLike) -> FloatArray:
    """How long [s] a ball of methane [kg] burns, ``t = min(0.45 M**(1/3), 2.59 M**(1/6))``.

    Valid as far as it was checked, for 0.7 to 1.3 t.
    Source: `sphere`.

    >>> round(float(duration(92_648)), 2)
    17.42
    """
    root = np.cbrt(positive(mass, "mass"))
    return np.minimum(0.45 * root, 2.59 * np.sqrt(root))


def as_methane(mass: ArrayLike, gas: Gas) -> FloatArray:
    """The mass of methane [kg] with the heat of a mass of gas [kg], which is what the other functions take.

    Valid for natural gas; for hydrogen it is an assumption.
    Source: `sphere`, `hydrogen`.
    """
    return non_negative(mass, "mass") * (gas.heat_of_combustion / METHANE.heat_of_combustion)


def first_mass(released: Callable[[float], float]) -> float:
    """Mass [kg] of a rupture's fireball: all that is released by the time that a ball of that much has burnt.

    ``released`` gives the mass [kg] that has left by a time [s].

    Valid for a flow that does not grow.
    Source: `sphere`.
    """
    mass = released(30.0)
    for _ in range(20):  # each round takes at least two thirds of the error in its logarithm
        mass = released(float(duration(mass)))
    return mass


def fireball_dose(
    mass: ArrayLike, distance: ArrayLike, *, air: Air = AIR, surface_flux: float = DEFAULTS["fireball_flux_w_m2"]
) -> FloatArray:
    """The `thermal_dose` [(W/m²)**(4/3) s] of a ball of methane [kg], at a distance along the ground [m].

    The ball gives ``q = E min(R / s, 1)**2 tau(s - R)`` at s from its centre, for as long as it burns but no more than
    20 s. Measured peaks are higher and shorter, so only the dose is offered.

    Valid as far as it was checked, for 0.7 to 1.3 t; a large rupture's ball is 70 times that.
    Source: `sphere`, `transmissivity`.

    >>> round(float(fireball_dose(92_648, 300)) / 1e4)
    1503
    """
    size = radius(mass)
    slant = np.hypot(non_negative(distance, "distance"), size - RECEIVER_HEIGHT)
    flux = surface_flux * (size / np.maximum(slant, size)) ** 2 * air.transmissivity(np.maximum(slant - size, 0))
    return thermal_dose(flux, np.minimum(duration(mass), EXPOSURE_TIME))
