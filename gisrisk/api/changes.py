"""The parts of a comparison of two results."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from gisrisk.analyses.planning.figures import FnCriterion

Value = TypeVar("Value")


@dataclass(frozen=True)
class Pair(Generic[Value]):
    before: Value
    after: Value


@dataclass(frozen=True)
class Land:
    """A moved route can keep its area, so the land gained and lost is given too."""

    area_ha: Pair[float]
    gained_ha: float
    lost_ha: float


@dataclass(frozen=True)
class Moves:
    """Ids of buildings. One that is worse in one hazard and better in another is in both lists."""

    entered: list[str]
    left: list[str]
    worse: list[str]
    better: list[str]


@dataclass(frozen=True)
class SettingChange(Pair[Any]):
    key: str  # like "landuse.rules"


@dataclass(frozen=True)
class ZoneChange(Land):
    hazard: str
    level: str
    most_radius_m: Pair[float | None]


@dataclass(frozen=True)
class LevelChange:
    hazard: str
    level: str
    buildings: Pair[int | None]
    people_day: Pair[float | None]
    people_night: Pair[float | None]


@dataclass(frozen=True)
class BuildingChange(Moves):
    in_zones: Pair[int]
    levels: list[LevelChange]


@dataclass(frozen=True)
class ContourChange(Land):
    level_per_year: float
    buildings: Pair[int | None]


@dataclass(frozen=True)
class FrequencyChange(Pair[float]):
    """Accidents a year with ``n`` or more deaths."""

    n: int


@dataclass(frozen=True)
class RiskChange:
    highest_per_year: Pair[float]
    levels: list[ContourChange]
    deaths_per_year: Pair[float] | None
    fn: list[FrequencyChange]


@dataclass(frozen=True)
class BreachChange(Moves):
    before: dict[str, int]  # existing buildings, by verdict
    after: dict[str, int]


@dataclass(frozen=True)
class PlanningChange:
    rules: Pair[str]
    housing_refused: Land
    fn_criterion: Pair[FnCriterion | None]
    breaches: BreachChange | None


@dataclass(frozen=True, kw_only=True)
class Changes:
    """A part that only one of the two computed is None, with a warning: not computed is not zero."""

    names: Pair[str]
    settings: list[SettingChange]
    inputs_changed: list[str]
    zones: list[ZoneChange]
    buildings: BuildingChange | None
    risk: RiskChange | None
    planning: PlanningChange | None
    warnings: list[str]
