"""Explosion of the cloud in the open: the DSTU B V.1.1-36 pressure wave and the TNT rules.

The two are separate rules and disagree. For 2232 kg of methane, `destruction_radii` puts 14 kPa at
199 m and `overpressure` puts it at 115 m. Masses are in kg and distances in m.
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative, positive
from gisrisk.physics.constants import DEFAULTS
from gisrisk.physics.gas import METHANE, Gas


class DestructionLevel(NamedTuple):
    factor: float  # K
    overpressure: float  # Pa


LARGE_CLOUD = 5000.0  # kg; above it, the radii follow the cube root alone
DESTRUCTION_LEVELS = MappingProxyType(
    {  # the Krasyliv paper
        "total": DestructionLevel(3.8, 100e3),
        "severe": DestructionLevel(5.6, 70e3),
        "medium": DestructionLevel(9.6, 28e3),
        "moderate": DestructionLevel(28, 14e3),
        "minor": DestructionLevel(56, 2e3),
    }
)


def reduced_mass(cloud_mass: ArrayLike, *, gas: Gas = METHANE) -> FloatArray:
    """Reduced mass [kg] of a cloud [kg], ``m_r = (Hc / 4.52 MJ/kg) 0.1 m``: a tenth takes part in the blast.

    Valid for an unconfined cloud; no range is recorded.
    Source: `cloud_blast`.
    """
    return gas.heat_of_combustion / 4.52e6 * 0.1 * positive(cloud_mass, "cloud_mass")


def overpressure(
    cloud_mass: ArrayLike, distance: ArrayLike, *, gas: Gas = METHANE, cap: float = DEFAULTS["overpressure_cap_pa"]
) -> FloatArray:
    """Peak overpressure [Pa] at a distance [m] from the centre of a cloud [kg].

    ``dP = 101 kPa (0.8 m_r**0.33 / r + 3 m_r**0.66 / r**2 + 5 m_r / r**3)``. It is singular at r = 0, so it stops at
    ``cap`` (ours).

    Valid in the open, below the cap; congestion is ignored.
    Source: `cloud_blast`.

    >>> round(float(overpressure(2232, 20)) / 1e3, 1)
    340.4
    """
    mass, r = reduced_mass(cloud_mass, gas=gas), non_negative(distance, "distance")
    with np.errstate(divide="ignore", over="ignore"):
        return np.minimum(101e3 * (0.8 * mass**0.33 / r + 3 * mass**0.66 / r**2 + 5 * mass / r**3), cap)


def impulse(
    cloud_mass: ArrayLike, distance: ArrayLike, *, gas: Gas = METHANE, nearest: float = DEFAULTS["impulse_nearest_m"]
) -> FloatArray:
    """Impulse of the pressure wave [Pa s] at a distance [m] from the centre of a cloud [kg].

    ``i = 123 m_r**0.66 / r``. It is singular at r = 0, so r is at least ``nearest`` (ours).

    Valid in the open, beyond ``nearest``.
    Source: `cloud_blast`.

    >>> round(float(impulse(2232, 20)), 1)
    1066.5
    """
    r = np.maximum(non_negative(distance, "distance"), nearest)
    return np.asarray(123 * reduced_mass(cloud_mass, gas=gas) ** 0.66 / r)


def standoff(to_wall: ArrayLike, height: ArrayLike, *, inside: ArrayLike) -> FloatArray:
    """The distance [m] at which a building of some height [m] takes the load of a blast on the ground.

    It is that to the nearest wall, or from inside to the roof if that is nearer. A wall takes it at half its height at
    the least.

    Valid for any height above 0.
    Source: `standoff`.

    >>> standoff([150, 6, 0, 150], 8, inside=[True, True, False, False]).tolist()
    [8.0, 6.0, 4.0, 150.0]
    """
    roof = positive(height, "height")
    return np.asarray(np.clip(non_negative(to_wall, "to_wall"), roof / 2, np.where(inside, roof, np.inf)))


def tnt_mass(cloud_mass: ArrayLike, *, gas: Gas = METHANE) -> FloatArray:
    """TNT equivalent [kg] of a cloud [kg], ``W = (0.4 / 0.9) m_r``.

    The Krasyliv paper applies the reduction twice, which makes its W 1.106 times as large.

    Valid for an unconfined cloud; no range is recorded.
    Source: `tnt_zones`.

    >>> round(float(tnt_mass(2232)), 1)
    1097.3
    """
    return 0.4 / 0.9 * reduced_mass(cloud_mass, gas=gas)


def destruction_radii(cloud_mass: ArrayLike, *, gas: Gas = METHANE) -> dict[str, FloatArray]:
    """Radius ``K R0`` [m] of each destruction zone of a cloud [kg], worst first.

    ``R0 = W**(1/3) / (1 + (3180 / W)**2)**(1/6)``, or ``W**(1/3)`` for a cloud above 5000 kg.

    Valid for an unconfined cloud; the radii step up at 5000 kg.
    Source: `tnt_zones`.

    >>> round(float(destruction_radii(2232)["minor"]), 1)
    397.6
    """
    tnt = tnt_mass(cloud_mass, gas=gas)
    small_cloud = (1 + (3180 / tnt) ** 2) ** (1 / 6)
    base = np.cbrt(tnt) / np.where(np.asarray(cloud_mass) > LARGE_CLOUD, 1, small_cloud)
    return {name: level.factor * base for name, level in DESTRUCTION_LEVELS.items()}


def hazard_class(cloud_mass: float, *, gas: Gas = METHANE, constants: Mapping[str, float] = DEFAULTS) -> str:
    """Explosion hazard class of a cloud [kg], from I (worst) to III (provisional).

    The worse of two readings: the energy potential ``(m Hc in kJ)**(1/3) / 16.534``, and the mass of a 46 MJ/kg fuel
    with the same energy.

    Valid for any mass above 0.
    Source: `hazard_class`.
    """
    energy = float(positive(cloud_mass, "cloud_mass")) * gas.heat_of_combustion
    potential = (energy / 1e3) ** (1 / 3) / constants["class_energy_divisor"]
    mass = energy / 46e6
    if potential > constants["class_1_potential"] or mass > constants["class_1_mass_kg"]:
        return "I"
    if potential >= constants["class_2_potential"] or mass >= constants["class_2_mass_kg"]:
        return "II"
    return "III"
