"""The pressure wave of the burst itself, from the expansion of the gas and before any ignition."""

from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative, positive
from gisrisk.physics.constants import ATMOSPHERE, DEFAULTS
from gisrisk.physics.gas import METHANE, Gas

# The share of the energy that digging the crater leaves: the soils' are from ifntung_2018, the other is ours.
GROUND_FACTORS = MappingProxyType({"medium": 0.65, "clay": 0.8, "above ground": 1.0})
VALID_SCALED_DISTANCE = (1.0, 10.0)  # m/kg^(1/3)
_TERMS = (700e3, 270e3, 84e3)  # Pa, of 1/x³, 1/x² and 1/x


def burst_tnt(
    gas_mass: ArrayLike, pressure: ArrayLike, *, gas: Gas = METHANE, ground_factor: float = GROUND_FACTORS["medium"]
) -> FloatArray:
    """TNT equivalent [kg] of the burst of gas [kg] at a gauge pressure [Pa], ``2 * 0.95 s m Ag / 4.24 MJ/kg``.

    The work of expansion is ``Ag = p / ((k - 1) rho) (1 - (p0 / p)**((k - 1) / k))`` (provisional).

    Valid for a hemispherical wave; no range is recorded.
    Source: `burst_energy`.

    >>> round(float(burst_tnt(2304, 5.5e6)), 1)
    177.4
    """
    k, absolute = gas.heat_capacity_ratio, positive(pressure, "pressure") + ATMOSPHERE
    work = absolute / ((k - 1) * gas.density(pressure)) * (1 - (ATMOSPHERE / absolute) ** ((k - 1) / k))
    return np.asarray(2 * 0.95 * ground_factor * positive(gas_mass, "gas_mass") * work / 4.24e6)


def burst_overpressure(
    tnt: ArrayLike, distance: ArrayLike, *, cap: float = DEFAULTS["overpressure_cap_pa"]
) -> FloatArray:
    """Overpressure [Pa] at a distance [m] from a charge of TNT [kg].

    ``dP = 84 / x + 270 / x**2 + 700 / x**3`` kPa with ``x = r / TNT**(1/3)``.

    Valid for x from 1 to 10. It is extrapolated outside, up to ``cap`` (ours).
    Source: `primary_wave`.
    """
    with np.errstate(divide="ignore", over="ignore"):
        inverse = np.cbrt(positive(tnt, "tnt")) / non_negative(distance, "distance")
        return np.minimum(inverse * (_TERMS[2] + inverse * (_TERMS[1] + inverse * _TERMS[0])), cap)


def burst_impulse(
    tnt: ArrayLike, distance: ArrayLike, *, factor: float = DEFAULTS["burst_impulse_factor"]
) -> FloatArray:
    """Impulse [Pa s] at a distance [m] from a charge of TNT [kg], ``i = 200 TNT**(2/3) / r`` (provisional).

    Valid in the open; no range is recorded.
    Source: `primary_wave`.
    """
    return np.asarray(factor * np.cbrt(positive(tnt, "tnt")) ** 2 / positive(distance, "distance"))


def scaled_distance(overpressure: float) -> float:
    """The K [m/kg**(1/3)] of the safe distance ``K TNT**(1/3)``, for the overpressure that is allowed [Pa].

    Its paper (ifntung_2018) gives no values of K, so it is the x at which `burst_overpressure` falls to that (ours).

    Valid for K from 1 to 10.
    Source: `primary_wave`.
    """
    roots = np.roots([*_TERMS, -float(positive(overpressure, "overpressure"))])
    return float(1 / roots.real.max())
