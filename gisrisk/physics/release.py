"""The design release: how much gas a full-bore rupture puts in the cloud, and how fast it flows.

Diameters are in m and pressures are gauge, in Pa.
"""

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, positive
from gisrisk.physics.constants import ATMOSPHERE, DEFAULTS
from gisrisk.physics.gas import METHANE, Gas


def bore_area(diameter: ArrayLike) -> FloatArray:
    """Cross-section [m²] of a diameter [m].

    Valid for a round bore.
    Source: `nozzle`.
    """
    return np.pi / 4 * positive(diameter, "diameter") ** 2


def rupture_length(diameter: ArrayLike) -> FloatArray:
    """Length of pipe [m] that a rupture tears open, from the diameter [m].

    16 m at DN500 and 70 m at DN1000 (the Krasyliv paper); linear between them and proportional to the diameter outside
    (ours).

    Valid from DN500 to DN1000, and extrapolated outside.
    Source: `design_release`.

    >>> rupture_length([0.25, 0.75, 1.4]).round(1).tolist()
    [8.0, 43.0, 98.0]
    """
    bore = positive(diameter, "diameter")
    return np.where(bore > 1, 70 * bore, np.interp(bore, [0, 0.5, 1], [0, 16, 70]))


def gas_content(diameter: ArrayLike, pressure: ArrayLike, length: ArrayLike, *, gas: Gas = METHANE) -> FloatArray:
    """Gas [kg] held in a pipe of some diameter [m], gauge pressure [Pa] and length [m].

    The content of the rupture length is taken as the mass of the cloud (ours).

    Valid at a uniform pressure and temperature.
    Source: `design_release`, `gas`.

    >>> round(float(gas_content(1.0, 5.5e6, 70)))
    2304
    """
    return bore_area(diameter) * positive(length, "length") * gas.density(positive(pressure, "pressure"))


def choked_flow(
    diameter: ArrayLike, pressure: ArrayLike, *, gas: Gas = METHANE, compressibility: ArrayLike | None = None
) -> FloatArray:
    """Sonic flow [kg/s] through an opening of some diameter [m], from a gauge pressure [Pa].

    ``G0 = A p sqrt(k / (Z Rs T)) (2 / (k + 1))**((k + 1) / (2 (k - 1)))`` with p absolute. Z is the gas's own unless
    given.

    Valid from `choking_pressure`. Below it the flow is subsonic and this overstates it.
    Source: `nozzle`.
    """
    gauge, k = positive(pressure, "pressure"), gas.heat_capacity_ratio
    z = gas.compressibility(gauge) if compressibility is None else positive(compressibility, "compressibility")
    throat = (2 / (k + 1)) ** ((k + 1) / (2 * (k - 1)))
    flux = (gauge + ATMOSPHERE) * np.sqrt(k / (z * gas.specific_gas_constant * gas.temperature)) * throat
    return np.asarray(bore_area(diameter) * flux)


def choking_pressure(gas: Gas = METHANE) -> float:
    """The lowest gauge pressure at which a release is sonic [Pa].

    Valid for an ideal gas.
    Source: `nozzle`.
    """
    k = gas.heat_capacity_ratio
    return float(ATMOSPHERE * (((k + 1) / 2) ** (k / (k - 1)) - 1))


def design_release_rate(
    diameter: ArrayLike,
    pressure: ArrayLike,
    *,
    gas: Gas = METHANE,
    decay_factor: float = DEFAULTS["flow_decay_factor"],
    discharge_coefficient: float = DEFAULTS["discharge_coefficient"],
) -> FloatArray:
    """Steady flow [kg/s] that stands for one end of a ruptured pipe [m] at a gauge pressure [Pa].

    The ideal-gas choked flow times C-FER's decay factor and discharge coefficient (ours).

    Valid for a choked full-bore break; it was compared at DN500 and DN1000, at 5.5 MPa.
    Source: `design_release`.

    >>> round(float(design_release_rate(1.0, 5.5e6)))
    1558
    """
    return decay_factor * discharge_coefficient * choked_flow(diameter, pressure, gas=gas, compressibility=1)


def hole_flow(
    hole_diameter: ArrayLike,
    pressure: ArrayLike,
    *,
    gas: Gas = METHANE,
    discharge_coefficient: float = DEFAULTS["discharge_coefficient"],
) -> FloatArray:
    """Flow [kg/s] through a hole of some diameter [m], from a gauge pressure [Pa].

    Isentropic nozzle flow, sonic or not, times a discharge coefficient (ours).

    Valid for a hole that is small enough to leave the pipe's pressure as it is.
    Source: `nozzle`.

    >>> round(float(hole_flow(0.05, 5.5e6)), 1)
    12.5
    """
    k, absolute = gas.heat_capacity_ratio, positive(pressure, "pressure") + ATMOSPHERE
    ratio = ATMOSPHERE / np.minimum(absolute, choking_pressure(gas) + ATMOSPHERE)  # throat over pipe
    flux = np.sqrt(2 * k / (k - 1) * absolute * gas.density(pressure) * (ratio ** (2 / k) - ratio ** ((k + 1) / k)))
    return np.asarray(discharge_coefficient * bore_area(hole_diameter) * flux)


def potential_impact_radius(diameter: ArrayLike, pressure: ArrayLike) -> FloatArray:
    """The US potential impact radius [m], from the nominal diameter [m] and the gauge pressure [Pa].

    ``0.69 d sqrt(p)`` feet, with d in inches and p in psig (49 CFR 192.903). It is no safe boundary: ruptures have
    damaged buildings beyond it.

    Valid for natural gas.
    Source: `pir`.

    >>> round(float(potential_impact_radius(30 * 0.0254, 1000 * 6894.757)) / 0.3048)
    655
    """
    inches, psig = positive(diameter, "diameter") / 0.0254, positive(pressure, "pressure") / 6894.757293168
    return np.asarray(0.69 * inches * np.sqrt(psig) * 0.3048)


def evacuation_distance(diameter: ArrayLike, pressure: ArrayLike) -> FloatArray:
    """How far US responders evacuate [m], from the nominal diameter [m] and the gauge pressure [Pa].

    ``2.28 d sqrt(p)`` feet, with d in inches and p in psig.

    Valid for natural gas.
    Source: `evacuation`.

    >>> round(float(evacuation_distance(30 * 0.0254, 1000 * 6894.757)) / 0.3048)
    2163
    """
    return potential_impact_radius(diameter, pressure) * (2.28 / 0.69)
