"""The layers of supply and repairs."""

from gisrisk.analyses.frequency.layers import PER_YEAR
from gisrisk.analyses.risk.layers import DEATHS
from gisrisk.analyses.sources.layers import KIND, LABELS
from gisrisk.results.schema import Declared, ResultLayer, boolean, real, text

LAYERS: Declared = [
    ResultLayer(
        "consumers",
        "consumer",
        [
            *LABELS,
            real("demand"),
            real("required_availability", shown="in tables"),  # the map would round these two to 1
            real("availability", shown="in tables"),
            real("unavailability"),
            real("least_unavailability"),
            real("hours_off_per_year", "h/year"),
            real("supply_risk"),
            boolean("meets_requirement"),
        ],
        "Point",
    ),
    ResultLayer(
        "network",
        "stretch, and feature that feeds or can fail",
        [
            text("id"),
            KIND,
            real("from_m", "m"),
            real("to_m", "m"),
            real("failures_per_year", PER_YEAR),
            real("repair_hours", "h"),
            real("unavailability"),
            real("importance"),
            real("supply_risk"),
            real("p_protection_fails", percent=True),
            real("unserved_per_failure", "demand × h"),
            real("unserved_per_year", "demand × h/year"),
        ],
        "LineString",
    ),
    ResultLayer("repairs", "candidate", [*LABELS, text("element"), real("cost"), boolean("chosen")], "LineString"),
    ResultLayer(
        "repair_curve",
        "budget",
        [real("budget"), real("cost"), real("risk"), real("supply_risk"), DEATHS, boolean("meets_requirements")],
    ),
]
