"""The keys of a study that say what can fail, and what stands around it."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from gisrisk.engine.settings import Settings
from gisrisk.inputs.measures import MeasureSpec
from gisrisk.inputs.overrides import Override
from gisrisk.inputs.records_spec import RecordsSpec
from gisrisk.inputs.schema import LayerSpec, Many
from gisrisk.inputs.weather import WeatherSpec
from gisrisk.scenarios.conditions import Conditions
from gisrisk.scenarios.event_trees import EventTrees


class SourceSettings(Conditions, Settings):
    pipelines: LayerSpec | None = None
    equipment: LayerSpec | None = None
    overrides: Annotated[tuple[Override, ...], Many] = ()
    measures: Annotated[tuple[MeasureSpec, ...], Many] = ()
    stations: LayerSpec | None = None
    context: Annotated[tuple[LayerSpec, ...], Many] = ()
    event_trees: EventTrees = Field(default_factory=EventTrees)
    failure_records: RecordsSpec | None = None
    weather: WeatherSpec | None = None

    @model_validator(mode="after")
    def _has_sources(self) -> Self:
        if self.pipelines is None and self.equipment is None:
            raise ValueError("A study needs [pipelines] or [equipment].")
        return self
