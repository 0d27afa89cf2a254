"""The chance that equipment fails under blast, heat or fragments. Pressures are in Pa and fluxes in W/m²."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative, positive
from gisrisk.physics.constants import DEFAULTS
from gisrisk.physics.harm import probit_chance

TANK_HEAT_FROM = 15e3  # W/m²
_ROOM_RISE = 605e3  # Pa: a closed room full of a stoichiometric mixture
_STOICHIOMETRIC = 0.0936  # share of methane by volume


def blast_failure(overpressure: ArrayLike, build: str, *, constants: Mapping[str, float] = DEFAULTS) -> FloatArray:
    """The chance [0 to 1] that equipment fails under an overpressure [Pa] (provisional).

    ``Pr = a + b ln dP`` for a ``tank``, a ``vessel``, or ``slender`` or ``small`` equipment.

    Valid for one pressure wave; no range is recorded.
    Source: `blast_escalation`.
    """
    return probit_chance(constants[f"{build}_blast_a"], constants[f"{build}_blast_b"], overpressure)


def time_to_failure(
    flux: ArrayLike, volume: ArrayLike, *, atmospheric: bool, constants: Mapping[str, float] = DEFAULTS
) -> FloatArray:
    """How long [s] a tank or vessel [m³] lasts under a flux [W/m²]; for ever below the flux that it can bear.

    ``ln t = -1.128 ln I - 2.667e-5 V + 9.877`` from 15 kW/m² for an atmospheric tank, and
    ``ln t = -0.947 ln I + 8.835 V**0.032`` from 45 kW/m² for all else (provisional).

    Valid for unprotected steel under a steady flux; no range of volumes is recorded.
    Source: `heat_escalation`.
    """
    heat, size = non_negative(flux, "flux"), positive(volume, "volume")
    log_flux = np.log(np.maximum(heat, 1) / 1e3)
    if atmospheric:
        return np.where(heat >= TANK_HEAT_FROM, np.exp(-1.128 * log_flux - 2.667e-5 * size + 9.877), np.inf)
    seconds = np.exp(-constants["vessel_heat_exponent"] * log_flux + constants["vessel_heat_factor"] * size**0.032)
    return np.where(heat >= constants["vessel_heat_from_w_m2"], seconds, np.inf)


def heat_failure(seconds: FloatArray, duration: ArrayLike, *, constants: Mapping[str, float] = DEFAULTS) -> FloatArray:
    """The chance [0 to 1] of failure in a fire, from the `time_to_failure` and the fire's duration [s].

    ``Pr = 9.25 - 1.847 ln(minutes to failure)``, if the fire lasts that long (provisional).

    Valid as far as it was checked, for atmospheric tanks.
    Source: `heat_escalation`.
    """
    lasts = np.isfinite(seconds) & (seconds <= np.asarray(duration))
    chance = np.zeros(seconds.shape)
    chance[lasts] = probit_chance(constants["heat_probit_a"], -constants["heat_probit_b"], seconds[lasts] / 60)
    return chance


def fragment_hit(distance: ArrayLike, area: ArrayLike, *, constants: Mapping[str, float] = DEFAULTS) -> FloatArray:
    """The chance [0 to 1] that a piece lands on an area [m²] at a distance [m].

    Each flies any way, and equally likely any distance (ours).

    Valid for an area that is small beside the range.
    Source: `fragments`.
    """
    r, size, farthest = non_negative(distance, "distance"), positive(area, "area"), constants["fragment_range_m"]
    one = np.minimum(size / (2 * np.pi * farthest * np.maximum(r, np.sqrt(size / np.pi) / 2)), 1)
    return np.where(r <= farthest, 1 - (1 - one) ** constants["fragment_count"], 0)


def room_overpressure(
    gas_mass: ArrayLike, free_volume: ArrayLike, gas_density: float, *, constants: Mapping[str, float] = DEFAULTS
) -> FloatArray:
    """Overpressure [Pa] of gas [kg] that explodes in a room's free volume [m³] (provisional).

    ``dP = 605 kPa (0.5 m / (V rho)) / 0.0936 / 3``, at most 605 kPa. rho [kg/m³] is at room pressure.

    Valid for methane in a closed room.
    Source: `room_explosion`.

    >>> round(float(room_overpressure(127, 13_440, 0.68)) / 1e3, 1)
    15.0
    """
    share = (
        constants["room_share_burning"]
        * positive(gas_mass, "gas_mass")
        / (positive(free_volume, "free_volume") * gas_density)
    )
    return np.minimum(_ROOM_RISE * share / _STOICHIOMETRIC / constants["room_leakiness"], _ROOM_RISE)
