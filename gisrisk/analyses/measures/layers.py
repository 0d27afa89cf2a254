"""The layers of the measures."""

from gisrisk.analyses.frequency.layers import PER_YEAR, PLACE
from gisrisk.analyses.risk.layers import FN_CURVE, RISK
from gisrisk.analyses.sources.layers import LABELS
from gisrisk.inputs.read_back import BEFORE_MEASURES
from gisrisk.results.schema import AddedColumns, Declared, ResultLayer, real, text

LAYERS: Declared = [
    *(AddedColumns(name, [real(BEFORE_MEASURES, "MPa")]) for name in ("pipelines", "equipment")),
    ResultLayer(
        "measures",
        "measure",
        [
            *LABELS,
            text("kind", words="measure"),
            text("value"),
            text("causes", words="cause", listed=True),
            text("source_id"),
            real("from_m", "m"),
            real("to_m", "m"),
            real("length_m", "m"),
            real("cost"),
            real("years", "year"),
            real("ruptures_removed", percent=True),
            real("deaths_averted_per_year", PER_YEAR),
            real("cost_per_death_averted"),
        ],
        "LineString",
    ),
    ResultLayer(
        "measure_profile",
        "rupture point within reach of a measure, on its line",
        [
            *PLACE,
            real("risk_before_per_year", PER_YEAR),
            RISK,
            real("deaths_before_per_km", "1/(km year)"),
            real("deaths_per_km", "1/(km year)"),
        ],
    ),
    ResultLayer("fn_curve_before", "number of deaths", FN_CURVE),
]
