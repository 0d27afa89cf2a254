"""The length and the shape of a jet flame. Release rates are in kg/s, speeds in m/s and lengths in m.

A flame's axis runs from the nozzle at the origin to a bend, and on to its tip. The wind is that at 10 m.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, finite, non_negative, positive
from gisrisk.physics.constants import AIR_DENSITY, ATMOSPHERE, GRAVITY
from gisrisk.physics.gas import METHANE, Gas
from gisrisk.physics.release import bore_area

MOST_TILT = 85.0  # degrees


class FlameAxis(NamedTuple):
    """Each point is [x, y and z] on its last axis, and z is up."""

    bend: FloatArray
    tip: FloatArray


def jet_speed(pressure: ArrayLike, *, gas: Gas = METHANE) -> FloatArray:
    """Speed [m/s] of a jet that has expanded from a gauge pressure at rest [Pa] to that of the air.

    Valid for an ideal gas, from 0 Pa.
    Source: `nozzle`.

    >>> round(float(jet_speed(60e5)), 1)
    885.2
    """
    k, ratio = gas.heat_capacity_ratio, ATMOSPHERE / (non_negative(pressure, "pressure") + ATMOSPHERE)
    return np.sqrt(2 * k / (k - 1) * gas.specific_gas_constant * gas.temperature * (1 - ratio ** ((k - 1) / k)))


def end_pressure(release_rate: ArrayLike, diameter: ArrayLike, *, gas: Gas = METHANE) -> FloatArray:
    """The absolute pressure at rest [Pa] that would choke the flow [kg/s] of one open pipe end [m].

    Valid for an ideal gas.
    Source: `nozzle`.
    """
    k, flux = gas.heat_capacity_ratio, positive(release_rate, "release_rate") / bore_area(diameter)
    throat = ((k + 1) / 2) ** ((k + 1) / (2 * (k - 1)))
    return np.asarray(flux * np.sqrt(gas.specific_gas_constant * gas.temperature / k) * throat)


def end_speed(release_rate: ArrayLike, diameter: ArrayLike, *, gas: Gas = METHANE) -> FloatArray:
    """The `jet_speed` [m/s] of a flow [kg/s] from a pipe end [m]. One too weak to choke has its speed in the bore.

    Valid for an ideal gas.
    Source: `nozzle`.
    """
    choked = jet_speed(np.maximum(end_pressure(release_rate, diameter, gas=gas) - ATMOSPHERE, 0), gas=gas)
    volume = positive(release_rate, "release_rate") * gas.specific_gas_constant * gas.temperature / ATMOSPHERE
    return np.maximum(choked, np.minimum(volume / bore_area(diameter), jet_speed(ATMOSPHERE, gas=gas)))


class _Jet(NamedTuple):
    diameter: FloatArray  # Ds, of a jet of air with the same flow and momentum
    length: FloatArray  # L0
    richardson: FloatArray  # xi


def _jet(release_rate: ArrayLike, speed: ArrayLike, gas: Gas) -> _Jet:
    u = positive(speed, "speed")
    diameter = np.sqrt(4 * positive(release_rate, "release_rate") / (np.pi * AIR_DENSITY * u))
    buoyancy = np.cbrt(GRAVITY / (diameter * u) ** 2)
    # Methane's constants and hydrogen's: the air that each needs adds by mass, and the other mixes by volume.
    by_mass = gas.hydrogen * 2.016 / gas.molar_mass
    scale = (2.85 + (3.13 - 2.85) * gas.hydrogen) * diameter * ((1 - by_mass) / 0.0547 + by_mass / 0.0285)
    length = scale / 0.2**1.5
    for _ in range(30):  # each round takes at least half of the error in its logarithm
        length = np.sqrt(length * scale / (0.2 + 0.024 * buoyancy * length) ** 1.5)
    return _Jet(diameter, length, buoyancy * length)


def still_air_length(release_rate: ArrayLike, speed: ArrayLike, *, gas: Gas = METHANE) -> FloatArray:
    """Kalghatgi's length L0 [m] of the flame of a jet with some flow [kg/s] and speed [m/s].

    It solves ``(beta Ds / (W L0))**(2/3) = 0.2 + 0.024 N L0``.

    Valid for a free jet in still air, and not for a crater; it was checked from 2.9 to 19.5 kg/s.
    Source: `kalghatgi`.

    >>> round(float(still_air_length(9.6, jet_speed(60e5))), 1)
    35.7
    """
    return _jet(release_rate, speed, gas).length


def hole_radiant_fraction(release_rate: ArrayLike, *, gas: Gas = METHANE) -> FloatArray:
    """The share [0 to 1] of its heat that a jet [kg/s] radiates: ``0.137 (Q / 140 MW)**0.2``, from 0.13 to 0.20.

    Valid as far as it was fitted, for natural gas from 2.9 to 19.5 kg/s.
    Source: `kalghatgi`.
    """
    heat = positive(release_rate, "release_rate") * gas.heat_of_combustion
    return np.clip(0.137 * (heat / 140e6) ** 0.2, 0.13, 0.20)


def tilt(release_rate: ArrayLike, speed: ArrayLike, wind: ArrayLike, *, gas: Gas = METHANE) -> FloatArray:
    """Chamberlain's angle from the vertical [degrees] of an upright flame [kg/s]. Speed and wind are in m/s.

    Valid up to 85 degrees, where it is held (ours).
    Source: `wind`.

    >>> round(float(tilt(5144, 794.2 / 4, 9)), 1)
    25.5
    """
    ratio = non_negative(wind, "wind") / positive(speed, "speed")
    angle = np.where(ratio <= 0.05, 8000 * ratio, 134 + 1726 * np.sqrt(np.maximum(ratio - 0.026, 0)))
    return np.minimum(angle / _jet(release_rate, speed, gas).richardson, MOST_TILT)


def upright_axis(release_rate: float, speed: float, length: float, wind: float, *, gas: Gas = METHANE) -> FlameAxis:
    """Chamberlain's shape [m] of an upright flame [kg/s] whose tip is ``length`` [m] from the nozzle.

    The jet's speed and the wind, which blows along x, are in m/s.

    Valid where `tilt` is.
    Source: `wind`.
    """
    angle, share = np.radians(tilt(release_rate, speed, wind, gas=gas)), 0.185 * np.exp(-20 * wind / speed) + 0.015
    lift = length * (np.sin(share * angle) / np.sin(angle) if angle else share)
    rest = np.sqrt(length**2 - (lift * np.sin(angle)) ** 2) - lift * np.cos(angle)
    return FlameAxis(np.array([0, 0, lift]), np.array([rest * np.sin(angle), 0, lift + rest * np.cos(angle)]))


def level_axis(
    release_rate: ArrayLike, speed: ArrayLike, wind: tuple[ArrayLike, ArrayLike], *, gas: Gas = METHANE
) -> FlameAxis:
    """Johnson's shape [m] of a level flame [kg/s] along x, scaled to Kalghatgi's length (provisional).

    The jet's speed and the wind, along x and along y, are in m/s.

    Valid as far as it was checked, up to 20 kg/s and in winds within 27 degrees of the jet.
    Source: `level_flame`.

    >>> level_axis(9.6, jet_speed(60e5), (5, -3)).tip.round(1).tolist()
    [35.2, -3.6, 4.5]
    """
    (diameter, length, xi), u = _jet(release_rate, speed, gas), np.asarray(speed)
    ahead, aside = (finite(each, "wind") * length / (diameter * u) for each in wind)
    in_still_air = 0.55 + 0.45 * np.exp(-0.168 * xi - 0.3 * np.maximum(xi - 5.11, 0) ** 2)
    x = length * np.clip(in_still_air * (1 - 0.082 * np.expm1(-0.5 * np.maximum(xi - 3.3, 0)) * ahead), 1e-3, 1)
    z = length * np.clip((1 + 1 / xi) ** -8.78 * (1 - 0.02 * xi * ahead), 0, 1)
    lift = np.minimum(0.141 * np.sqrt(np.asarray(release_rate) * u * AIR_DENSITY), x)
    tip = np.stack(np.broadcast_arrays(x, 0.178 * aside * (x - lift), z), axis=-1)
    scale = (length / np.linalg.norm(tip, axis=-1))[..., None]
    return FlameAxis(lift[..., None] * (1, 0, 0) * scale, tip * scale)
