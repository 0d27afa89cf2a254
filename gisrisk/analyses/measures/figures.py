"""The headline figures of the measures."""

from dataclasses import dataclass
from typing import ClassVar

from gisrisk.results.summary import Figures


@dataclass(frozen=True, kw_only=True)
class MeasureFigures(Figures):
    """Of all the measures together. What needs people, the risk analysis or every measure's cost is None without."""

    KEY: ClassVar[str] = "measures"

    count: int
    cost: float | None
    ruptures_per_year_before: float  # on the stretches that they cover
    ruptures_per_year_after: float
    risk_per_year_before: float | None  # the highest in the profile
    risk_per_year_after: float | None
    deaths_per_year_before: float | None  # of the whole study
    deaths_per_year_after: float | None
    cost_per_death_averted: float | None
    excavation_share: float | None  # of ruptures, if a measure guards against digging
