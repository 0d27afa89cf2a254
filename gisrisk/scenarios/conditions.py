"""The keys of a study that decide what a rupture does."""

from typing import Annotated

from pydantic import BeforeValidator, Field, field_validator

from gisrisk.errors import suggest
from gisrisk.hazards.base.method import AirSpec, GasSpec, Models
from gisrisk.hazards.registry import DEFAULT_HAZARDS, HAZARDS
from gisrisk.inputs.schema import FoldedKeys, Names, Table
from gisrisk.physics.constants import CONSTANTS, DEFAULTS


def _known_hazard(name: object) -> object:
    if not (isinstance(name, str) and name in HAZARDS):
        raise ValueError(f"{name!r} is not available. {suggest(str(name), list(HAZARDS))}")
    return name


Hazard = Annotated[str, BeforeValidator(_known_hazard)]


class Conditions(Table):
    """The part of a study that decides what a rupture does, wherever it is."""

    hazards: Annotated[tuple[Hazard, ...], Names] = DEFAULT_HAZARDS
    models: Models = Field(default_factory=Models)
    gas: GasSpec = Field(default_factory=GasSpec)
    air: AirSpec = Field(default_factory=AirSpec)
    constants: Annotated[dict[str, float], FoldedKeys] = {}

    @field_validator("hazards")
    @classmethod
    def _in_catalogue_order(cls, hazards: tuple[Hazard, ...]) -> tuple[Hazard, ...]:
        if not hazards:
            raise ValueError("Name at least one hazard, or remove the key to get the usual ones.")
        return tuple(hazard for hazard in HAZARDS if hazard in hazards)

    @field_validator("constants")
    @classmethod
    def _known_constants(cls, values: dict[str, float]) -> dict[str, float]:
        for name, value in values.items():
            if name not in CONSTANTS:
                raise ValueError(f"{name!r} is not a constant. {suggest(name, CONSTANTS)}")
            constant = CONSTANTS[name]
            if not (constant.least <= value <= constant.most):
                raise ValueError(f"{name} must be from {constant.least:g} to {constant.most:g}, not {value:g}.")
        return values

    @property
    def all_constants(self) -> dict[str, float]:
        return DEFAULTS | self.constants
