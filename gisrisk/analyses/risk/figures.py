"""The headline figures of risk."""

from dataclasses import dataclass
from typing import ClassVar

from gisrisk.results.summary import Figures, Row


@dataclass(frozen=True)
class RiskLevel:
    level_per_year: float
    buildings: int  # at that risk or more


@dataclass(frozen=True)
class Stretch:
    source_id: str
    from_m: float
    to_m: float


@dataclass(frozen=True)
class WorstKilometre:
    deaths_per_year: float
    stretches: list[Stretch]


@dataclass(frozen=True)
class SocietalRisk:
    deaths_per_year: float
    loss_per_year: float | None
    hot_spots: list[Row]
    worst_km: WorstKilometre | None


@dataclass(frozen=True)
class RiskFigures(Figures):
    KEY: ClassVar[str] = "risk"

    cell_size_m: float
    crs: str
    highest_per_year: float
    levels: list[RiskLevel]  # empty where buildings were not assessed
    societal: SocietalRisk | None
