"""The headline figures of escalation."""

from dataclasses import dataclass
from typing import ClassVar

from gisrisk.results.summary import Figures, Row, optional


@dataclass(frozen=True)
class DominoFigures(Figures):
    KEY: ClassVar[str] = "domino"

    runs: int | None  # the fewest of any source
    threshold: float
    in_risk: bool
    chains: list[Row]
    by_spread: list[Row]
    by_exposure: list[Row]
    by_harm: list[Row] | None = optional()
    by_victim: list[Row] | None = optional()
    added_deaths_per_year: float | None = optional()
    added_deaths_error_per_year: float | None = optional()
