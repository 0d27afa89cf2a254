"""How far each uncertain input moves the results."""

from dataclasses import dataclass
from typing import Any, ClassVar

from gisrisk.results.summary import Figures


@dataclass(frozen=True)
class Trial:
    """The study with one input at one end of its range."""

    value: str
    changes: dict[str, Any]  # the keys of the study that give it
    deaths_per_year: float | None
    reach_m: float


@dataclass(frozen=True)
class Swing:
    input: str
    basis: str  # of the range: "data", "part_data", "assumed" or "models"
    low: Trial
    high: Trial


@dataclass(frozen=True, kw_only=True)
class SensitivityFigures(Figures):
    KEY: ClassVar[str] = "sensitivity"

    deaths_per_year: float | None  # None if the study has no people
    level_per_year: float
    reach_m: float  # the farthest that the contour of that level lies from the nearest source
    inputs: list[Swing]  # from the one that moves the deaths most, or else the reach
