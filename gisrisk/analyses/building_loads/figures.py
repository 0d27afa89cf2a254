"""The buildings whose curves the report draws."""

from dataclasses import dataclass
from typing import ClassVar

from gisrisk.results.summary import Figures


@dataclass(frozen=True)
class SiteBuilding:
    layer: str
    id: str
    name: str | None
    people: float | None  # the most at any time; None for one among the equipment


@dataclass(frozen=True)
class LoadFigures(Figures):
    KEY: ClassVar[str] = "building_loads"

    on_site: list[SiteBuilding]  # the station's own that hold people, or may
