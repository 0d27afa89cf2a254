"""What the wind does to the crater fire."""

from dataclasses import dataclass
from typing import ClassVar

from gisrisk.results.summary import Figures


@dataclass(frozen=True)
class FireInWind:
    wind_m_s: float
    tilt_deg: float
    radii_m: dict[str, list[float]]  # by level of heat: at even angles from downwind to upwind


@dataclass(frozen=True)
class WeatherFigures(Figures):
    KEY: ClassVar[str] = "weather"

    kind: str  # "cases", "rose" or "records"
    records: int
    strongest_m_s: float  # that the zones cover
    crater_fires: list[list[FireInWind]]  # for each of the summary's pipes, from still air to the strongest wind
