"""The layers of individual and societal risk."""

from gisrisk.analyses.frequency.layers import PER_YEAR, PLACE, SCENARIO
from gisrisk.results.schema import AddedColumns, Declared, ResultLayer, integer, real, text

RISK, DEATHS = real("risk_per_year", PER_YEAR), real("deaths_per_year", PER_YEAR)
FN_CURVE = [real("n"), real("frequency_per_year", PER_YEAR)]

LAYERS: Declared = [
    *(AddedColumns(name, [DEATHS]) for name in ("pipelines", "equipment")),
    AddedColumns(
        "ruptures",
        [
            real("fatalities"),
            real("burst_fatalities"),
            DEATHS,
            real("loss_per_year", PER_YEAR),
            real("km_deaths_per_year", PER_YEAR),
        ],
    ),
    AddedColumns("buildings", [RISK]),
    ResultLayer("risk_contours", "level of risk", [real("level_per_year", PER_YEAR)], "Polygon"),
    ResultLayer(
        "risk_hot_spots", "hot spot", [integer("rank"), integer("rupture_id"), *PLACE, DEATHS, real("share")], "Point"
    ),
    ResultLayer(
        "risk_shares",
        "place, source and scenario",
        [text("place"), real("lon", "°"), real("lat", "°"), text("source_id"), SCENARIO, RISK, real("share")],
    ),
    ResultLayer(
        "transects", "point across a line", [*PLACE, real("offset_m", "m"), RISK, real("lon", "°"), real("lat", "°")]
    ),
    ResultLayer("fn_curve", "number of deaths", FN_CURVE),
    ResultLayer("fn_curve_worst_km", "number of deaths", FN_CURVE),
    ResultLayer(
        "rupture_scenarios",
        "rupture and scenario that harms anybody",
        [
            integer("rupture_id"),
            SCENARIO,
            real("direction_deg", "°"),
            real("wind_m_s", "m/s"),
            real("wind_from_deg", "°"),
            real("frequency_per_year", PER_YEAR),
            real("deaths_day"),
            real("deaths_night"),
            real("loss"),
        ],
    ),
]
