"""The choices that hold for a whole study: gas, models and constants."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gisrisk.inputs.settings import Conditions, Models
from gisrisk.physics.constants import DEFAULTS
from gisrisk.physics.gas import METHANE, Gas


@dataclass(frozen=True)
class Method:
    hazards: tuple[str, ...]
    models: Models
    gas: Gas = METHANE
    constants: Mapping[str, float] = field(default_factory=DEFAULTS.copy)

    @classmethod
    def of(cls, conditions: Conditions) -> "Method":
        return cls(conditions.hazards, conditions.models, constants=DEFAULTS | conditions.constants)
