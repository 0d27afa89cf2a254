"""The public entry points. The commands are thin calls to these."""

from gisrisk.api.answers import Calculation, Comparison, RepairPlan, Sensitivity, SiteVerdict
from gisrisk.api.calculation import calc
from gisrisk.api.comparison import compare
from gisrisk.api.results import Results
from gisrisk.api.session import Session, repair, run, sensitivity, site
from gisrisk.api.study import Study

__all__ = [
    "Calculation",
    "Comparison",
    "RepairPlan",
    "Results",
    "Sensitivity",
    "Session",
    "SiteVerdict",
    "Study",
    "calc",
    "compare",
    "repair",
    "run",
    "sensitivity",
    "site",
]
