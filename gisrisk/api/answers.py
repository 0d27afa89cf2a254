"""What `site`, `repair`, `calc` and `compare` return."""

from dataclasses import dataclass
from typing import Any

from gisrisk.analyses.planning.site_verdict import Verdict
from gisrisk.analyses.supply.figures import RepairFigures
from gisrisk.notices import Notice
from gisrisk.results.summary import Row, plain


class _Answer:
    def to_dict(self) -> dict[str, Any]:
        """What its command prints with ``--json``."""
        return dict(plain(self))


@dataclass(frozen=True)
class SiteVerdict(Verdict, _Answer):
    """Whether a proposal may be built, and why."""


@dataclass(frozen=True)
class RepairPlan(RepairFigures, _Answer):
    """The repairs that lower risk the most within a budget."""

    curve: list[Row]  # as the layer repair_curve
    notices: list[Notice]


Calculation = Comparison = calc = compare = None
