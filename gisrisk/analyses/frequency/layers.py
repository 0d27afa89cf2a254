"""The layers of ruptures, their frequencies and their scenarios."""

from gisrisk.results.schema import AddedColumns, Declared, ResultLayer, integer, real, text

PER_YEAR = "1/year"
PLACE = [text("source_id"), real("chainage_m", "m")]
SCENARIO = text("scenario", words="scenario")
_RATES = [real("rupture_per_year", PER_YEAR), real("leak_per_year", PER_YEAR)]
_BURSTS = real("burst_per_year", PER_YEAR)
_ORIGINS = [
    text(f"{release}_{part}", shown="nowhere") for part in ("origin", "defect") for release in ("rupture", "leak")
]

LAYERS: Declared = [
    *(
        AddedColumns(name, [*_RATES, _BURSTS, text("rate_origin"), *_ORIGINS, real("hoop_stress_share", percent=True)])
        for name in ("pipelines", "equipment")
    ),
    ResultLayer("causes", "pipeline and cause of failure", [text("source_id"), text("cause", words="cause"), *_RATES]),
    ResultLayer(
        "ruptures",
        "rupture point",
        [
            integer("rupture_id"),
            *PLACE,
            real("length_m", "m"),
            real("azimuth_deg", "°"),
            *_RATES,
            _BURSTS,
            text("flags", words="flag", listed=True),
            real("p_delayed_ignition", percent=True),
            real("p_delayed_cautious", percent=True),
            real("ignition_coverage", shown="in tables"),
            integer("rank"),
            integer("deaths_rank"),
            integer("hot_spot"),
        ],
        "Point",
    ),
    ResultLayer(
        "scenarios",
        "source and sequence",
        [
            text("source_id"),
            SCENARIO,
            text("effects", words="effect", listed=True),
            real("probability"),
            real("frequency_per_year", PER_YEAR),
        ],
    ),
    ResultLayer(
        "defects",
        "corrosion defect",
        [text("id"), *PLACE, real("depth_share"), real("burst_pressure_mpa", "MPa"), *_RATES],
        "Point",
    ),
    ResultLayer("ignition_grid", "cell near a source", [real("sources_per_ha", "1/ha")], "Polygon"),
]
