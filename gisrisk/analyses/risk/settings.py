"""The keys of a study that say where risk is wanted."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from gisrisk.analyses.frequency.settings import FrequencySettings
from gisrisk.inputs import units
from gisrisk.inputs.schema import Many, Table, quantity


class Transect(Table):
    source: Annotated[str, BeforeValidator(str)]
    chainage: Annotated[float, *quantity(units.CHAINAGE)]


class RiskPoint(Table):
    name: str = ""
    lon: Annotated[float, Field(ge=-180, le=180)]
    lat: Annotated[float, Field(ge=-88, le=88)]


class RiskSettings(FrequencySettings):
    cell_size: Annotated[float, *quantity(units.CELL_SIZE)] | None = None
    transects: Annotated[tuple[Transect, ...], Many] = ()
    risk_points: Annotated[tuple[RiskPoint, ...], Many] = ()
