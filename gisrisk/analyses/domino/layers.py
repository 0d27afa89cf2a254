"""The layers of escalation."""

from gisrisk.analyses.frequency.layers import PER_YEAR
from gisrisk.analyses.risk.layers import FN_CURVE
from gisrisk.analyses.sources.layers import LABELS
from gisrisk.results.schema import AddedColumns, Declared, ResultLayer, boolean, integer, real, text

_ITEMS = [
    real("items_lost"),
    real("items_lost_error"),
    real("items_lost_per_year", PER_YEAR),
    real("domino_per_year", PER_YEAR),
    real("domino_error_per_year", PER_YEAR, shown="in tables"),
    real("with_domino_per_year", PER_YEAR),
    real("domino_deaths_per_year", PER_YEAR),
    real("victim_deaths_per_year", PER_YEAR),
    integer("spread_rank", shown="in tables"),
    integer("exposure_rank", shown="in tables"),
    integer("harm_rank"),
    integer("victim_rank"),
]
_PAIR = [text("source_id"), text("target_id")]

LAYERS: Declared = [
    *(AddedColumns(name, _ITEMS) for name in ("pipelines", "equipment")),
    AddedColumns(
        "buildings",
        [
            real(f"{name}_per_year", PER_YEAR)
            for name in ("damage", "damage_with_domino", "risk_domino", "risk_domino_error")
        ],
    ),
    ResultLayer("fn_curve_domino", "number of deaths", FN_CURVE),
    ResultLayer(
        "domino_links",
        "pair of items and vector",
        [
            *_PAIR,
            text("vector", words="vector"),
            real("probability"),
            real("probability_of_leak"),
            real("probability_of_burst"),
            real("distance_m", "m"),
            real("overpressure_kpa", "kPa"),
            real("heat_flux_kw_m2", "kW/m²"),
            real("fire_minutes", "min"),
            real("separation_m", "m"),
            real("protection"),
        ],
        "LineString",
    ),
    ResultLayer(
        "domino_remedies",
        "one of the strongest links",
        [
            *_PAIR,
            text("vectors", words="vector", listed=True),
            real("probability"),
            real("frequency_per_year", PER_YEAR),
            real("distance_m", "m"),
            real("separation_m", "m"),
            *(
                real(f"{name}_saved{part}_per_year", PER_YEAR)
                for name in ("items", "deaths")
                for part in ("", "_error")
            ),
        ],
        "LineString",
    ),
    ResultLayer("walls", "feature", [*LABELS, real("height_m", "m"), real("blast_factor")], "LineString"),
    ResultLayer(
        "domino_chains",
        "source and item that it draws in",
        [
            *_PAIR,
            real("probability"),
            real("standard_error"),
            text("chain"),
            text("chain_steps", shown="nowhere"),
            real("chain_probability"),
            text("via"),
        ],
        "LineString",
    ),
    ResultLayer(
        "domino_buildings",
        "source and building",
        [text("source_id"), text("building_id"), real("p_added"), boolean("only_by_domino")],
    ),
]
