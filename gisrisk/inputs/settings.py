"""The schema of a study: every key, its type and its default."""

from typing import Annotated, Literal, get_args

from pydantic import (
    BeforeValidator,
    Field,
    field_validator,
    model_validator,
)

from gisrisk.errors import suggest
from gisrisk.inputs import units
from gisrisk.inputs.defects import DefectsSpec
from gisrisk.inputs.records import RecordsSpec
from gisrisk.inputs.rules import LandUse
from gisrisk.inputs.schema import FilePath, Folded, FoldedKeys, LayerSpec, Many, Names, Table, quantity
from gisrisk.inputs.supply_settings import RepairsSpec, SupplySpec
from gisrisk.physics.constants import AMBIENT, CONSTANTS, DEFAULTS
from gisrisk.physics.mixtures import natural_gas

FORMAT = 1  # of study files and results


Hazard = Literal["destruction", "lel", "jet_fire", "thermal", "pir", "primary_wave", "fragments"]
Analysis = Literal["zones", "exposure", "risk", "domino", "landuse", "supply"]
Output = Literal["geopackage", "map", "report", "workbook"]


class IgnitionSpec(LayerSpec):
    """One kind of ignition source."""

    name: str | None = None
    potential: Annotated[float, *quantity(units.SHARE)] | None = None
    active: Annotated[float, *quantity(units.ACTIVE_TIME)] | None = None
    idle: Annotated[float, *quantity(units.DURATION)] | None = None


class PopulationSpec(LayerSpec):
    values: Annotated[Literal["per_cell", "per_ha", "per_km2"], Folded] = "per_cell"


class EventTrees(Table):
    buried: FilePath | None = None
    above_ground: FilePath | None = None


Factor = Annotated[float, Field(ge=0, le=1e6)]


class Factors(Table):
    """On the failure rates of flagged stretches. The papers name the stretches and give no numbers."""

    near_compressor: Factor = 1.0
    stress_corrosion: Factor = 1.0
    road: Factor = 1.0
    rail: Factor = 1.0
    water: Factor = 1.0


Share = Annotated[float, Field(ge=0, le=1)]


class Protection(Table):
    """What is left of the chance of each way of escalation."""

    overpressure: Share = 1.0
    heat: Share = 1.0
    flame: Share = 1.0
    fragments: Share = 1.0
    crater: Share = 1.0
    room_explosion: Share = 1.0


class Domino(Table):
    in_risk: bool = False
    threshold: Annotated[float, Field(gt=0, lt=1)] = 0.01
    runs: Annotated[int, Field(ge=100, le=1_000_000)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0
    protected: dict[str, Protection] = {}


class Transect(Table):
    source: Annotated[str, BeforeValidator(str)]
    chainage: Annotated[float, *quantity(units.CHAINAGE)]


class RiskPoint(Table):
    name: str = ""
    lon: Annotated[float, Field(ge=-180, le=180)]
    lat: Annotated[float, Field(ge=-88, le=88)]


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


class Settings(Conditions):
    """Everything a study says."""

    format: Annotated[Literal[1], BeforeValidator(lambda number: 1 if number == "1" else number)] = 1
    name: str = "Untitled study"
    description: str = ""
    language: Annotated[Literal["en", "uk"], Folded] = "en"
    spacing: Annotated[float, *quantity(units.SPACING)] = 10.0
    cell_size: Annotated[float, *quantity(units.CELL_SIZE)] | None = None
    analyses: Annotated[tuple[Analysis, ...] | None, Names] = None
    outputs: Annotated[tuple[Output, ...], Names] = get_args(Output)
    rupture_zones: Annotated[Literal["worst", "all"], Folded] = "worst"

    pipelines: LayerSpec | None = None
    equipment: LayerSpec | None = None
    buildings: LayerSpec | None = None
    stations: LayerSpec | None = None
    parcels: LayerSpec | None = None
    context: Annotated[tuple[LayerSpec, ...], Many] = ()
    ignition: Annotated[tuple[IgnitionSpec, ...], Many] = ()
    population: PopulationSpec | None = None
    failure_records: RecordsSpec | None = None
    defects: DefectsSpec | None = None
    supply: SupplySpec | None = None
    repairs: RepairsSpec | None = None

    event_trees: EventTrees = Field(default_factory=EventTrees)
    factors: Factors = Field(default_factory=Factors)
    domino: Domino = Field(default_factory=Domino)
    landuse: LandUse = Field(default_factory=LandUse)
    transects: Annotated[tuple[Transect, ...], Many] = ()
    risk_points: Annotated[tuple[RiskPoint, ...], Many] = ()

    @model_validator(mode="after")
    def _is_complete(self) -> "Settings":
        if self.pipelines is None and self.equipment is None:
            raise ValueError("A study needs [pipelines] or [equipment].")
        if "exposure" in (self.analyses or ()) and self.buildings is None and self.population is None:
            raise ValueError(
                "The exposure analysis needs [buildings] or [population]. Add one, or take it out of analyses."
            )
        if self.supply is not None and self.pipelines is None:
            raise ValueError("[supply] needs [pipelines] to carry the gas. Add them.")
        if "supply" in (self.analyses or ()) and self.supply is None and self.repairs is None:
            raise ValueError("The supply analysis needs [supply] or [repairs]. Add one, or take it out of analyses.")
        return self

    def without_layers(self) -> "Settings":
        """For workers, since a layer may be a whole data frame."""
        tables = {
            name: value for name, value in self if isinstance(value, LayerSpec) or name in ("context", "ignition")
        }
        return self.model_copy(
            update={name: () if isinstance(value, tuple) else None for name, value in tables.items()}
        )

    def wants(self, analysis: str) -> bool:
        """Whether to run an analysis that the inputs allow."""
        return self.analyses is None or analysis in self.analyses
