"""The gas in the pipe and its real-gas state."""

from dataclasses import dataclass

import numpy as np
import pyaga8
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative
from gisrisk.physics.constants import AMBIENT, ATMOSPHERE, GAS_CONSTANT


@dataclass(frozen=True)
class Gas:
    """A natural gas at its temperature in the pipe. The default is methane at 15 °C."""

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

    def compressibility(self, pressure: ArrayLike) -> FloatArray:
        """Z from GERG-2008 at a gauge pressure [Pa].

        >>> round(float(Gas().compressibility(5.5e6)), 4)
        0.8949
        """
        absolute = non_negative(pressure, "pressure") + ATMOSPHERE
        state = pyaga8.Gerg2008()
        mixture = pyaga8.Composition()
        for component, fraction in self.composition:
            setattr(mixture, component, fraction)
        state.set_composition(mixture)
        state.temperature = self.temperature
        z = np.empty(absolute.shape)
        for index, value in np.ndenumerate(absolute):
            state.pressure = value / 1e3
            state.calc_density(0)
            state.calc_properties()
            z[index] = state.z
        return z

    def density(self, pressure: ArrayLike) -> FloatArray:
        """Density [kg/m³] at a gauge pressure [Pa]."""
        absolute = non_negative(pressure, "pressure") + ATMOSPHERE
        return absolute / (self.compressibility(pressure) * self.specific_gas_constant * self.temperature)


METHANE = Gas()
