"""The choices that hold for a whole study: gas, air, weather, models and constants."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Annotated, Literal, NamedTuple, Protocol

from pydantic import field_validator

from gisrisk.inputs import units
from gisrisk.inputs.schema import Folded, FoldedKeys, Table, quantity
from gisrisk.physics.constants import AMBIENT
from gisrisk.physics.gas import Gas
from gisrisk.physics.mixtures import natural_gas
from gisrisk.physics.radiation import Air
from gisrisk.physics.weather import STILL_AIR, Weather


class Words(NamedTuple):
    en: str
    uk: str


MODEL_WORDS = MappingProxyType(
    {
        "dstu": Words("the Ukrainian method", "українська методика"),
        "multipoint": Words("multi-point source", "багатоточкове джерело"),
        "tsao_perry": Words("Tsao and Perry's probit", "пробіт-функція Цао і Перрі"),
        "eisenberg": Words("Eisenberg's probit", "пробіт-функція Айзенберга"),
        "phmsa": Words("fitted to US accident reports (PHMSA)", "підібрано за звітами про аварії у США (PHMSA)"),
        "table": Words("provisional table by diameter", "неперевірена таблиця за діаметром"),
        "friction": Words("isothermal flow with friction", "ізотермічна течія з тертям"),
        "bell": Words("Bell's model", "модель Белла"),
        "sphere": Words("a sphere on the ground", "сфера на поверхні землі"),
        "none": Words("left out", "не враховано"),
        "stress": Words("by hoop stress, where that is known", "за кільцевим напруженням, якщо воно відоме"),
        "constant": Words("the same for every pipe", "однакова для всіх труб"),
        "kalghatgi": Words("Kalghatgi's length", "довжина за Калгатгі"),
        "power_law": Words("a power of the heat release", "степенева залежність від тепловиділення"),
    }
)


class Models(Table):
    jet_fire: Annotated[Literal["dstu", "multipoint"], Folded] = "dstu"
    thermal_probit: Annotated[Literal["tsao_perry", "eisenberg"], Folded] = "tsao_perry"
    ignition: Annotated[Literal["phmsa", "table"], Folded] = "phmsa"
    outflow: Annotated[Literal["friction", "bell"], Folded] = "friction"
    fireball: Annotated[Literal["sphere", "none"], Folded] = "sphere"
    leak_flame: Annotated[Literal["kalghatgi", "power_law"] | None, Folded] = None  # goes with the outflow
    rupture_share: Annotated[Literal["stress", "constant"], Folded] = "stress"

    def completed(self) -> "Models":
        """Bell's outflow brings the flame that it came with, so that two keys give the figures of release 0.1."""
        usual = "power_law" if self.outflow == "bell" else "kalghatgi"
        return self.model_copy(update={"leak_flame": self.leak_flame or usual})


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
    constants: dict[str, float]

    @property
    def all_constants(self) -> dict[str, float]: ...


@dataclass(frozen=True)
class Method:
    hazards: tuple[str, ...]
    models: Models
    gas: Gas
    air: Air
    constants: Mapping[str, float]
    stated: tuple[str, ...] = ()  # the constants that the study sets
    weather: Weather = STILL_AIR

    @classmethod
    def of(cls, conditions: _Conditions, weather: Weather = STILL_AIR) -> "Method":
        gas = natural_gas(conditions.gas.composition, temperature=conditions.gas.temperature)
        air, stated = Air(conditions.air.temperature, conditions.air.humidity), tuple(sorted(conditions.constants))
        return cls(
            conditions.hazards, conditions.models.completed(), gas, air, conditions.all_constants, stated, weather
        )
