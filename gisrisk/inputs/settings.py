"""The schema of a study: every key, its type and its default."""

from typing import Annotated, Literal, get_args

from pydantic import (
    BeforeValidator,
    Field,
    model_validator,
)

from gisrisk.analyses.domino.settings import Domino
from gisrisk.analyses.frequency.settings import Factors
from gisrisk.analyses.planning.rules import LandUse
from gisrisk.analyses.risk.settings import RiskPoint, Transect
from gisrisk.analyses.supply.settings import RepairsSpec, SupplySpec
from gisrisk.inputs import units
from gisrisk.inputs.defects import DefectsSpec
from gisrisk.inputs.ignition_sources import IgnitionSpec
from gisrisk.inputs.population import PopulationSpec
from gisrisk.inputs.records_spec import RecordsSpec
from gisrisk.inputs.schema import Folded, LayerSpec, Many, Names, quantity
from gisrisk.scenarios.conditions import Conditions
from gisrisk.scenarios.event_trees import EventTrees

Analysis = Literal["zones", "exposure", "risk", "domino", "landuse", "supply"]
Output = Literal["geopackage", "map", "report", "workbook"]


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
