"""The flammable cloud, by DSTU B V.1.1-36."""

from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, positive
from gisrisk.physics.constants import AMBIENT, ZERO_CELSIUS
from gisrisk.physics.gas import METHANE, Gas

FLASH_FIRE_RATIO = 1.2  # flash-fire radius over LEL radius; see `lel_cloud` in models.toml
HEIGHT_RATIO = 2.0  # cloud height over LEL radius, as in the Krasyliv paper


def free_density(gas: Gas, air_temperature: float) -> float:
    """Density [kg/m³] of the gas in air of some temperature [K], ``M / (22.413 (1 + 0.00367 t))`` with t in °C.

    Valid at atmospheric pressure.
    Source: `lel_cloud`.
    """
    return gas.molar_mass / (22.413 * (1 + 0.00367 * (air_temperature - ZERO_CELSIUS)))


def lel_radius(cloud_mass: ArrayLike, *, gas: Gas = METHANE, air_temperature: float = AMBIENT) -> FloatArray:
    """Radius within which the cloud is above its lower explosive limit [m].

    ``R = 14.5632 (m / (rho C))**0.333`` with m in kg, C in % by volume and rho the density of the gas at air
    temperature [K]. The air is still: a wind would stretch the cloud.

    Valid in the open and in still air; it does not bound a level jet.
    Source: `lel_cloud`.

    >>> round(float(lel_radius(2232)), 1)
    126.4
    """
    density = free_density(gas, air_temperature)
    return 14.5632 * (positive(cloud_mass, "cloud_mass") / (density * 100 * gas.lel)) ** 0.333
