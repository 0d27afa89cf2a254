"""The keys of a study that say how often its sources fail and ignite."""

from typing import Annotated

from pydantic import Field

from gisrisk.analyses.frequency.causes import Causes
from gisrisk.engine.settings import Settings
from gisrisk.inputs import units
from gisrisk.inputs.defects import DefectsSpec
from gisrisk.inputs.ignition_sources import IgnitionSpec
from gisrisk.inputs.schema import Many, Table, quantity

Factor = Annotated[float, Field(ge=0, le=1e6)]


class Factors(Table):
    """On the failure rates of flagged stretches. The papers name the stretches and give no numbers."""

    near_compressor: Factor = 1.0
    stress_corrosion: Factor = 1.0
    road: Factor = 1.0
    rail: Factor = 1.0
    water: Factor = 1.0


class FrequencySettings(Settings):
    spacing: Annotated[float, *quantity(units.SPACING)] = 10.0
    ignition: Annotated[tuple[IgnitionSpec, ...], Many] = ()
    defects: DefectsSpec | None = None
    causes: Causes = Field(default_factory=Causes)
    factors: Factors = Field(default_factory=Factors)
