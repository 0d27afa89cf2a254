"""The headline figures of planning."""

from dataclasses import dataclass
from typing import ClassVar

from gisrisk.results.summary import Figures, optional


@dataclass(frozen=True)
class RuleText:
    text: str
    status: str
    risk_above: float | None = optional()
    within_m: float | None = optional()
    overpressure_kpa: float | None = optional()
    inside: str | None = optional()
    fn_verdict: str | None = optional()  # the strictest that an F-N rule gives


@dataclass(frozen=True)
class Chainage:
    source_id: str
    chainage_m: float


@dataclass(frozen=True)
class FnCriterion:
    """The highest F · N**exponent of any kilometre, against the ``constant``."""

    constant: float
    exponent: float
    from_n: float
    highest: float
    met: bool
    n: float | None
    around: Chainage | None


@dataclass(frozen=True)
class ParcelTotals:
    count: int
    use: str
    area_m2: float
    restricted_m2: float
    free_m2: float


@dataclass(frozen=True)
class PlanningFigures(Figures):
    KEY: ClassVar[str] = "landuse"

    rules: str
    title: str
    source: str
    rule_texts: dict[str, RuleText]
    harm: str
    risk_criteria: list[float]
    disclaimer: str
    breaches: dict[str, int]  # by verdict
    buildings_assessed: bool
    fn_criterion: FnCriterion | None
    parcels: ParcelTotals | None = optional()
    class_lengths_m: dict[str, float] | None = optional()
    high_consequence_m: float | None = optional()
