"""The layers of planning. It also adds rows to ``zones``, with the hazard ``protection``."""

from gisrisk.analyses.risk.layers import RISK
from gisrisk.analyses.sources.layers import LABELS
from gisrisk.results.schema import Declared, ResultLayer, integer, real, text

_USES = ("housing", "school", "hospital", "workplace", "gathering", "unoccupied")
_RULE = text("rule", words="rule")  # the map makes that table from the study's rules
_STRETCH = [text("source_id"), real("from_m", "m"), real("to_m", "m")]
_AREAS = [real(f"{name}_m2", "m²") for name in ("area", "restricted", "refused", "conditional", "free")]

LAYERS: Declared = [
    ResultLayer(
        "planning",
        "area with the same verdicts",
        [_RULE, text("rules"), *(text(use, words="verdict") for use in _USES)],
        "Polygon",
    ),
    ResultLayer(
        "planning_breaches",
        "building that would be refused or conditional",
        [
            *LABELS,
            text("use_class", words="use"),
            text("verdict", words="verdict"),
            _RULE,
            text("source_id"),
            real("distance_m", "m"),
            RISK,
        ],
        "Polygon",
    ),
    ResultLayer("parcels", "feature", [*LABELS, *_AREAS], "Polygon", keeps_users_columns=True),
    ResultLayer(
        "class_locations",
        "stretch of one class",
        [*_STRETCH, integer("class_location"), integer("dwellings")],
        "LineString",
    ),
    ResultLayer("high_consequence_areas", "stretch", [*_STRETCH, text("reason", words="reason")], "LineString"),
]
