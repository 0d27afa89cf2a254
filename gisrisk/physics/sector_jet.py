"""The jet fire of the Ukrainian method: a level flame that fills a sector. All values are the Krasyliv paper's."""

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, finite, positive

SECTOR_ANGLE = np.radians(30)
LENGTH_EXPONENT = 0.4  # of the release rate
WIDTH_RATIO = 0.15  # flame width over length
RADIATION_RATIO = 1.5  # reach of RADIATION_FLUX over flame length
FLAME_FLUX = 100e3  # W/m²
RADIATION_FLUX = 10e3  # W/m²


def jet_length(release_rate: ArrayLike) -> FloatArray:
    """Length of a compressed-gas jet flame [m].

    ``L = 12.5 G**0.4`` with the release rate G in kg/s. Wind and direction are ignored.

    Valid for a jet of compressed gas; the paper states no range, and uses it at 374 and 1504 kg/s.
    Source: `dstu`.

    >>> round(float(jet_length(1504)))
    233
    """
    return 12.5 * positive(release_rate, "release_rate") ** LENGTH_EXPONENT


def sector_flux(release_rate: ArrayLike, along: ArrayLike, across: ArrayLike) -> FloatArray:
    """Heat flux [W/m²] at offsets [m] from one jet [kg/s] that points along the first axis.

    100 kW/m² in the 30° sector of radius L, and 10 kW/m² everywhere else within 1.5 L. The paper speaks only of the
    ring from L to 1.5 L; filling the disc is the cautious reading (ours).

    Valid for a level jet, where `jet_length` is.
    Source: `dstu`.
    """
    length, x, y = jet_length(release_rate), finite(along, "along"), finite(across, "across")
    distance = np.hypot(x, y)
    in_flame = (distance <= length) & (np.abs(y) <= x * np.tan(SECTOR_ANGLE / 2))
    return np.where(in_flame, FLAME_FLUX, RADIATION_FLUX * (distance <= RADIATION_RATIO * length))
