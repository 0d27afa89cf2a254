"""The gas in the pipe and its real-gas state."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyaga8
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative
from gisrisk.physics.constants import AMBIENT, ATMOSPHERE, GAS_CONSTANT


@dataclass(frozen=True)
class Gas:
    """A natural gas, hydrogen or a blend of them, at its temperature in the pipe. The default is methane at 15 °C."""

    composition: tuple[tuple[str, float], ...] = (("methane", 1.0),)  # mole fractions
    temperature: float = AMBIENT  # K
    molar_mass: float = 16.043  # kg/kmol
    heat_capacity_ratio: float = 1.31
    heat_of_combustion: float = 50e6  # J/kg, lower
    lel: float = 0.05  # lower explosive limit, fraction by volume

    @property
    def specific_gas_constant(self) -> float:
        """Rs [J/(kg K)]."""
        return GAS_CONSTANT / self.molar_mass

    @property
    def hydrogen(self) -> float:
        """Its share of hydrogen by volume."""
        return dict(self.composition).get("hydrogen", 0.0)

    def compressibility(self, pressure: ArrayLike) -> FloatArray:
        """Z from GERG-2008 at a gauge pressure [Pa].

        Valid for a single phase of gas; `natural_gas` keeps the composition in range.
        Source: `gas`.

        >>> round(float(Gas().compressibility(5.5e6)), 4)
        0.8949
        """
        absolute = non_negative(pressure, "pressure") + ATMOSPHERE
        distinct, where = np.unique(absolute, return_inverse=True)
        return np.array([_state(self, float(value))[0] for value in distinct])[where].reshape(absolute.shape)

    def ideal_heat_capacity_ratio(self) -> float:
        """cp / cv [-] from GERG-2008.

        Valid at low pressure.
        Source: `gas`.
        """
        return _state(self, 100.0)[1]

    def density(self, pressure: ArrayLike) -> FloatArray:
        """Density [kg/m³] at a gauge pressure [Pa].

        Valid where `compressibility` is.
        Source: `gas`.
        """
        absolute = non_negative(pressure, "pressure") + ATMOSPHERE
        return absolute / (self.compressibility(pressure) * self.specific_gas_constant * self.temperature)


@lru_cache(maxsize=4096)
def _state(gas: Gas, absolute_pressure: float) -> tuple[float, float]:
    """Z and cp/cv. Setting GERG up takes longer than the rest of a pipe's physics, hence the cache."""
    state, mixture = pyaga8.Gerg2008(), pyaga8.Composition()
    for component, fraction in gas.composition:
        setattr(mixture, component, fraction)
    state.set_composition(mixture)
    state.temperature, state.pressure = gas.temperature, absolute_pressure / 1e3
    try:
        state.calc_density(0)
    except RuntimeError as error:
        raise ValueError(f"GERG-2008 finds no gas at {absolute_pressure:g} Pa and {gas.temperature:g} K") from error
    state.calc_properties()
    return state.z, state.cp / state.cv


METHANE = Gas()
