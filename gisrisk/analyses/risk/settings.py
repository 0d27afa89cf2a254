"""The keys of a study that say where risk is wanted."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from gisrisk.inputs import units
from gisrisk.inputs.schema import Table, quantity


class Transect(Table):
    source: Annotated[str, BeforeValidator(str)]
    chainage: Annotated[float, *quantity(units.CHAINAGE)]


class RiskPoint(Table):
    name: str = ""
    lon: Annotated[float, Field(ge=-180, le=180)]
    lat: Annotated[float, Field(ge=-88, le=88)]
