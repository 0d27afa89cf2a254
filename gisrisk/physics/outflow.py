"""How the flow from a ruptured pipe falls with time, and how much gas is lost.

Diameters and lengths are in m, pressures are gauge, in Pa, and times are in s.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative, positive
from gisrisk.physics.constants import ATMOSPHERE, DEFAULTS
from gisrisk.physics.gas import METHANE, Gas
from gisrisk.physics.release import bore_area, choked_flow, gas_content

INERTIA = 0.5  # Γ (ifntung_2018)
LONG_PIPE = 10.0  # the least f L / D for which the time constant holds


def friction_factor(diameter: ArrayLike, *, roughness: float = DEFAULTS["pipe_roughness_m"]) -> FloatArray:
    """Darcy friction factor [-] of a pipe, from its diameter and roughness [m] (provisional).

    ``f = 0.25 / (0.57 - lg(roughness / D))**2``.

    Valid for fully rough flow.
    Source: `wall_friction`.
    """
    return np.asarray(0.25 / (0.57 - np.log10(roughness / positive(diameter, "diameter"))) ** 2)


@dataclass(frozen=True)
class Outflow:
    """Flow from one open end of a pipe that is shut at its other, by Bell's model.

    ``G(t) = G1 / (1 + eta) (exp(-t / (eta**2 eps)) + eta exp(-t / eps))``, which integrates to the content.

    Valid where `bell_outflow` is.
    Source: `bell`.
    """

    first_rate: FloatArray  # G1 = Γ G0 [kg/s]
    time_constant: FloatArray  # eps [s]
    content: FloatArray  # M [kg]

    @property
    def mass_ratio(self) -> FloatArray:
        """``eta = M / (G1 eps)``."""
        return self.content / (self.first_rate * self.time_constant)

    def rate(self, time: ArrayLike) -> FloatArray:
        """[kg/s]"""
        eta, scaled = self.mass_ratio, non_negative(time, "time") / self.time_constant
        return np.asarray(self.first_rate / (1 + eta) * (np.exp(-scaled / eta**2) + eta * np.exp(-scaled)))

    def released(self, time: ArrayLike) -> FloatArray:
        """The mass that has left by a time [kg]."""
        eta, scaled = self.mass_ratio, non_negative(time, "time") / self.time_constant
        return np.asarray(-self.content / (1 + eta) * (eta * np.expm1(-scaled / eta**2) + np.expm1(-scaled)))


def bell_outflow(
    diameter: ArrayLike,
    pressure: ArrayLike,
    length: ArrayLike,
    *,
    gas: Gas = METHANE,
    friction: ArrayLike | None = None,
    compressibility: ArrayLike | None = None,
    inertia: float = INERTIA,
) -> Outflow:
    """The outflow of a ``length`` [m] of pipe through one end, from its diameter [m] and gauge pressure [Pa].

    ``eps = (2/3) (L / a) sqrt(k f L / D)`` with a the speed of sound.

    Valid for a long pipe, with ``f L / D`` of 10 or more.
    Source: `bell`.

    >>> round(float(bell_outflow(1.0, 5.5e6, 8000).rate(0)))
    4026
    """
    bore, reach = positive(diameter, "diameter"), positive(length, "length")
    real = gas.compressibility(pressure)
    z = real if compressibility is None else positive(compressibility, "compressibility")
    f = friction_factor(bore) if friction is None else positive(friction, "friction")
    k = gas.heat_capacity_ratio
    sound = np.sqrt(k * z * gas.specific_gas_constant * gas.temperature)
    return Outflow(
        first_rate=inertia * choked_flow(bore, pressure, gas=gas, compressibility=z),
        time_constant=2 / 3 * reach / sound * np.sqrt(k * f * reach / bore),
        content=gas_content(bore, pressure, reach, gas=gas) * real / z,
    )


def feed_rate(
    diameter: ArrayLike,
    pressure: ArrayLike,
    length: ArrayLike,
    *,
    gas: Gas = METHANE,
    friction: ArrayLike | None = None,
) -> FloatArray:
    """Steady isothermal flow [kg/s] to an open pipe end [m] from a gauge pressure [Pa] a ``length`` [m] away.

    ``G = A sqrt((p1**2 - p2**2) / (Z Rs T (f L / D + 2 ln(p1 / p2))))``. The pressure p2 at the end is the one that
    gives the most flow, where the end chokes, but not below the atmosphere's.

    Valid while the line keeps that pressure.
    Source: `bell`.
    """
    bore, start = positive(diameter, "diameter"), positive(pressure, "pressure") + ATMOSPHERE
    f = friction_factor(bore) if friction is None else positive(friction, "friction")
    resistance = f * positive(length, "length") / bore
    ratio = np.sqrt(2 + resistance)  # p1 / p2; at choking, ratio**2 = 1 + f L / D + 2 ln(ratio)
    for _ in range(30):
        ratio = np.sqrt(1 + resistance + 2 * np.log(ratio))
    ratio = np.minimum(ratio, start / ATMOSPHERE)
    state = gas.compressibility(pressure) * gas.specific_gas_constant * gas.temperature
    return np.asarray(bore_area(bore) * start * np.sqrt((1 - ratio**-2) / (state * (resistance + 2 * np.log(ratio)))))


def gas_lost(
    diameter: ArrayLike,
    pressure: ArrayLike,
    isolated_length: ArrayLike,
    isolation_time: ArrayLike,
    *,
    gas: Gas = METHANE,
    friction: ArrayLike | None = None,
) -> FloatArray:
    """The content of the section between two valves, and the feed through both until they shut [kg].

    The diameter and the length are in m, the gauge pressure in Pa and the time in s.

    The rupture is in the middle, and the line beyond each valve keeps its pressure (ours).

    Valid to an order of magnitude only, since a real line sags.
    Source: `bell`.
    """
    half = positive(isolated_length, "isolated_length") / 2
    fed = feed_rate(diameter, pressure, half, gas=gas, friction=friction) * non_negative(
        isolation_time, "isolation_time"
    )
    return 2 * (gas_content(diameter, pressure, half, gas=gas) + fed)
