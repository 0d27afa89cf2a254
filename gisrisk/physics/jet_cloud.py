"""The flammable gas in an unlit, unobstructed jet. Release rates are in kg/s and lengths in m.

Buoyancy and wind are ignored. Both shorten the jet, and hydrogen's a great deal.
"""

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative, positive
from gisrisk.physics.constants import AIR_DENSITY, AIR_MOLAR_MASS, ATMOSPHERE
from gisrisk.physics.gas import METHANE, Gas

ALONG_GROUND = np.sqrt(2)  # times a free jet's reach: the ground is a mirror that doubles the flow
_DECAY, _SPREAD = 5.4, 73.6
WIDEST = float(np.sqrt(0.5 / (np.e * _SPREAD)))  # half width, as a share of the reach
_EXPLODES_FROM = 0.10  # by volume


def _mass_fraction(by_volume: ArrayLike, gas: Gas) -> FloatArray:
    share = positive(by_volume, "concentration")
    if (share > 1).any():
        raise ValueError(f"concentration is a fraction by volume, at most 1, got {share.max()}")
    return np.asarray(share * gas.molar_mass / (share * gas.molar_mass + (1 - share) * AIR_MOLAR_MASS))


def jet_cloud_length(
    release_rate: ArrayLike, pressure: ArrayLike, *, gas: Gas = METHANE, concentration: ArrayLike | None = None
) -> FloatArray:
    """How far [m] a free jet [kg/s] stays above a ``concentration`` by volume, by default the LEL.

    ``x = 5.4 sqrt(4 G / (pi rho_air v)) / Y``, with Y that concentration by mass and v the speed of the jet once it has
    expanded from its gauge ``pressure`` at rest [Pa]. Along the ground it reaches 1.41 times as far.

    Valid for a choked jet, while its momentum outweighs its buoyancy.
    Source: `jet_cloud`.

    >>> round(float(jet_cloud_length(12.5, 5.5e6)), 1)
    25.7
    """
    k = gas.heat_capacity_ratio
    throat = (non_negative(pressure, "pressure") + ATMOSPHERE) * (2 / (k + 1)) ** (k / (k - 1))
    sonic = np.sqrt(2 * k / (k + 1) * gas.specific_gas_constant * gas.temperature)
    speed = sonic * (1 + np.maximum(1 - ATMOSPHERE / throat, 0) / k)
    diameter = np.sqrt(4 * positive(release_rate, "release_rate") / (np.pi * AIR_DENSITY * speed))
    return np.asarray(_DECAY * diameter / _mass_fraction(gas.lel if concentration is None else concentration, gas))


def half_width(along: ArrayLike, length: float) -> FloatArray:
    """Half width [m] of a jet of some length [m]: ``x sqrt(ln(length / x) / 73.6)`` at x [m], and 0 beyond its ends.

    Valid where `jet_cloud_length` is; the width was not checked.
    Source: `jet_cloud`.
    """
    x = np.clip(along, 1e-12 * length, length)
    return np.asarray(x * np.sqrt(np.log(length / x) / _SPREAD))


def exploding_mass(release_rate: ArrayLike, pressure: ArrayLike, *, gas: Gas) -> FloatArray:
    """The gas [kg] above 10 % by volume in a free jet [kg/s] from a gauge pressure [Pa] (provisional).

    ``m = pi rho_air Y x**3 / (6 * 73.6)``.

    Valid for hydrogen; a DN1000 rupture has 74 times the largest flow that was tested.
    Source: `hydrogen`, `jet_cloud`.
    """
    length = jet_cloud_length(release_rate, pressure, gas=gas, concentration=_EXPLODES_FROM)
    return np.asarray(np.pi * AIR_DENSITY * _mass_fraction(_EXPLODES_FROM, gas) * length**3 / (6 * _SPREAD))
