"""The choices that hold for a whole study: gas, air, models and constants."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Annotated, Literal, NamedTuple, Protocol

from pydantic import field_validator

from gisrisk.inputs import units
from gisrisk.inputs.schema import Folded, FoldedKeys, Table, quantity
from gisrisk.physics.constants import AMBIENT
from gisrisk.physics.gas import Gas
from gisrisk.physics.mixtures import natural_gas
from gisrisk.physics.radiation import HOLE_SOURCES, Air, Burning


class Words(NamedTuple):
    en: str
    uk: str


MODEL_WORDS = MappingProxyType(
    {
        "dstu": Words("DSTU B V.1.1-36", "ДСТУ Б В.1.1-36"),
        "multipoint": Words("multi-point source", "багатоточкове джерело"),
        "tsao_perry": Words("Tsao and Perry's probit", "пробіт-функція Цао і Перрі"),
        "eisenberg": Words("Eisenberg's probit", "пробіт-функція Айзенберга"),
        "phmsa": Words("fitted to US accident reports (PHMSA)", "підібрано за звітами про аварії у США (PHMSA)"),
        "table": Words("provisional table by diameter", "попередня таблиця за діаметром"),
        "bell": Words("Bell's model", "модель Белла"),
    }
)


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


class _Conditions(Protocol):
    hazards: tuple[str, ...]
    models: Models
    gas: GasSpec
    air: AirSpec

    @property
    def all_constants(self) -> dict[str, float]: ...


@dataclass(frozen=True)
class Method:
    hazards: tuple[str, ...]
    models: Models
    gas: Gas
    air: Air
    constants: Mapping[str, float]

    @classmethod
    def of(cls, conditions: _Conditions) -> "Method":
        gas = natural_gas(conditions.gas.composition, temperature=conditions.gas.temperature)
        air = Air(conditions.air.temperature, conditions.air.humidity)
        return cls(conditions.hazards, conditions.models, gas, air, conditions.all_constants)

    def burning(self, release: Literal["rupture", "hole"]) -> Burning:
        usual = Burning(
            self.gas, self.air, self.constants[f"{release}_radiant_fraction"], self.constants["flux_cap_w_m2"]
        )
        return usual if release == "rupture" else replace(usual, sources=HOLE_SOURCES)
