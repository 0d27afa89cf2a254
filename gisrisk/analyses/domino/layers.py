"""The layers of escalation."""

from gisrisk.analyses.frequency.layers import PER_YEAR
from gisrisk.analyses.risk.layers import FN_CURVE
from gisrisk.results.schema import AddedColumns, Declared, ResultLayer, boolean, integer, real, text

_ITEMS = [
    real("items_lost"),
    real("items_lost_error"),
    real("domino_per_year", PER_YEAR),
    real("with_domino_per_year", PER_YEAR),
    integer("spread_rank"),
    integer("exposure_rank"),
]
_PAIR = [text("source_id"), text("target_id")]

LAYERS: Declared = [
    *(AddedColumns(name, _ITEMS) for name in ("pipelines", "equipment")),
    AddedColumns(
        "buildings", [real(f"{name}_per_year", PER_YEAR) for name in ("damage", "damage_with_domino", "risk_domino")]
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
            real("distance_m", "m"),
            real("overpressure_kpa", "kPa"),
            real("heat_flux_kw_m2", "kW/m²"),
            real("fire_minutes", "min"),
            real("separation_m", "m"),
        ],
        "LineString",
    ),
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
