"""The headline figures of supply and repairs."""

from dataclasses import dataclass
from typing import ClassVar

from gisrisk.results.summary import Figures, Row


@dataclass(frozen=True)
class SupplyFigures(Figures):
    KEY: ClassVar[str] = "supply"

    exact: bool
    supply_risk: float
    total_risk: float
    consumers: int
    below_requirement: list[str]
    loose_ends: int
    worst_consumers: list[Row]
    worst_elements: list[Row]


@dataclass(frozen=True)
class Unmet:
    """A consumer that a plan leaves short."""

    consumer: str
    required_availability: float
    availability: float
    budget_needed: float | None  # for it alone; None where no repairs would do


@dataclass(frozen=True, kw_only=True)
class RepairFigures(Figures):
    KEY: ClassVar[str] = "repair"

    budget: float
    repairs: list[str]
    cost: float
    risk_before: float
    supply_risk_before: float | None
    deaths_per_year_before: float | None
    risk_after: float
    supply_risk_after: float | None
    deaths_per_year_after: float | None
    proven_optimal: bool
    least_possible_risk: float | None
    meets_requirements: bool
    budget_needed: float | None
    unmet: list[Unmet]
