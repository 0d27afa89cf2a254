"""The keys of a study that decide what a rupture does."""

from typing import Annotated, Literal, get_args

from pydantic import Field, field_validator

from gisrisk.errors import suggest
from gisrisk.inputs import units
from gisrisk.inputs.schema import Folded, FoldedKeys, Names, Table, quantity
from gisrisk.physics.constants import AMBIENT, CONSTANTS, DEFAULTS
from gisrisk.physics.mixtures import natural_gas

Hazard = Literal["destruction", "lel", "jet_fire", "thermal", "pir", "primary_wave", "fragments"]


class Models(Table):
    jet_fire: Annotated[Literal["dstu", "multipoint"], Folded] = "dstu"
    thermal_probit: Annotated[Literal["tsao_perry", "eisenberg"], Folded] = "tsao_perry"
    ignition: Annotated[Literal["phmsa", "table"], Folded] = "phmsa"


class GasSpec(Table):
    composition: Annotated[dict[str, float], FoldedKeys] = {"methane": 1.0}
    temperature: Annotated[float, *quantity(units.TEMPERATURE)] = AMBIENT

    @field_validator("composition")
    @classmethod
    def _is_natural_gas(cls, composition: dict[str, float]) -> dict[str, float]:
        natural_gas(composition)
        return composition


class AirSpec(Table):
    temperature: Annotated[float, *quantity(units.TEMPERATURE)] = AMBIENT
    humidity: Annotated[float, *quantity(units.HUMIDITY)] = 0.7


class Conditions(Table):
    """The part of a study that decides what a rupture does, wherever it is."""

    hazards: Annotated[tuple[Hazard, ...], Names] = get_args(Hazard)
    models: Models = Field(default_factory=Models)
    gas: GasSpec = Field(default_factory=GasSpec)
    air: AirSpec = Field(default_factory=AirSpec)
    constants: Annotated[dict[str, float], FoldedKeys] = {}

    @field_validator("hazards")
    @classmethod
    def _in_catalogue_order(cls, hazards: tuple[Hazard, ...]) -> tuple[Hazard, ...]:
        if not hazards:
            raise ValueError("Name at least one hazard, or remove the key to get them all.")
        return tuple(hazard for hazard in get_args(Hazard) if hazard in hazards)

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
