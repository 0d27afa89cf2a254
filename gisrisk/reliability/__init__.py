"""Fault trees, event trees, failure statistics, corrosion and networks. No GIS and no files."""

from gisrisk.reliability.corrosion import Scatter, burst_pressure, defect_failure
from gisrisk.reliability.failure_rates import poisson_rate
from gisrisk.reliability.lifetimes import fit_lifetime
from gisrisk.reliability.tree_parts import Branch, Event, EventSequence, Gate
from gisrisk.reliability.trees import TreeModel

__all__ = [
    "Branch",
    "Event",
    "EventSequence",
    "Gate",
    "Scatter",
    "TreeModel",
    "burst_pressure",
    "defect_failure",
    "fit_lifetime",
    "poisson_rate",
]
