"""The constants that a study may override, each with its status.

Coefficients printed in a paper or a regulation stand in their formulas, whose docstrings give the status.
"""

from dataclasses import dataclass
from math import inf
from types import MappingProxyType
from typing import Literal

ATMOSPHERE = 101_325.0  # Pa
GAS_CONSTANT = 8314.462618  # J/(kmol K)
ZERO_CELSIUS = 273.15  # K
AMBIENT = ZERO_CELSIUS + 15


@dataclass(frozen=True)
class Constant:
    """``provisional`` was not compared with a source; ``ours`` is this project's assumption or fit."""

    value: float
    status: Literal["provisional", "ours"]
    meaning: str
    used_by: tuple[str, ...] = ()  # the hazards and analyses that rest on it; empty for every study
    most: float = inf


CONSTANTS = MappingProxyType(
    {
        "flow_decay_factor": Constant(0.33, "ours", "design flow over the first flow", most=1),
        "discharge_coefficient": Constant(0.62, "ours", "of an open pipe end", most=1),
        "overpressure_cap_pa": Constant(900e3, "ours", "ceiling on overpressure, which is singular at 0 m"),
        "impulse_nearest_m": Constant(1.0, "ours", "impulse is taken no nearer than this"),
        "class_energy_divisor": Constant(16.534, "provisional", "hazard class: scales the energy potential"),
        "class_1_potential": Constant(37.0, "provisional", "hazard class I above this energy potential"),
        "class_2_potential": Constant(27.0, "provisional", "hazard class II from this energy potential"),
        "class_1_mass_kg": Constant(5000.0, "provisional", "hazard class I above this mass at 46 MJ/kg"),
        "class_2_mass_kg": Constant(2000.0, "provisional", "hazard class II from this mass at 46 MJ/kg"),
    }
)

DEFAULTS = MappingProxyType({name: constant.value for name, constant in CONSTANTS.items()})
