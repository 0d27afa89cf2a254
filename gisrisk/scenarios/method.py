"""The choices that hold for a whole study: gas, air, models and constants."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from gisrisk.physics.gas import Gas
from gisrisk.physics.mixtures import natural_gas
from gisrisk.physics.radiation import HOLE_SOURCES, Air, Burning
from gisrisk.scenarios.conditions import Conditions, Models


@dataclass(frozen=True)
class Method:
    hazards: tuple[str, ...]
    models: Models
    gas: Gas
    air: Air
    constants: Mapping[str, float]

    @classmethod
    def of(cls, conditions: Conditions) -> "Method":
        gas = natural_gas(conditions.gas.composition, temperature=conditions.gas.temperature)
        air = Air(conditions.air.temperature, conditions.air.humidity)
        return cls(conditions.hazards, conditions.models, gas, air, conditions.all_constants)

    def burning(self, release: Literal["rupture", "hole"]) -> Burning:
        usual = Burning(
            self.gas, self.air, self.constants[f"{release}_radiant_fraction"], self.constants["flux_cap_w_m2"]
        )
        return usual if release == "rupture" else replace(usual, sources=HOLE_SOURCES)
