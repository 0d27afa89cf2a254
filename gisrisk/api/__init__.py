"""The public entry points. The commands are thin calls to these."""

from gisrisk.api.answers import Calculation, Comparison, RepairPlan, SiteVerdict
from gisrisk.api.calculation import calc
from gisrisk.api.comparison import compare
from gisrisk.api.results import Results
from gisrisk.api.session import Session, repair, run, site
from gisrisk.api.study import Study

__all__ = [
    "Calculation",
    "Comparison",
    "RepairPlan",
    "Results",
    "Session",
    "SiteVerdict",
    "Study",
    "calc",
    "compare",
    "repair",
    "run",
    "site",
]
