"""The layers of buildings."""

from gisrisk.analyses.sources.layers import LABELS
from gisrisk.results.schema import AddedColumns, Declared, ResultLayer, integer, real, text

LAYERS: Declared = [
    AddedColumns(
        "ruptures", [integer("buildings"), integer("buildings_{hazard}", shown="in tables"), real("heavily_damaged")]
    ),
    ResultLayer(
        "buildings",
        "building in any zone",
        [
            *LABELS,
            real("lethality", percent=True),
            text("source_id"),
            real("distance_m", "m"),
            text("{hazard}", words="level"),
            real("overpressure_kpa", "kPa"),
            real("impulse_pa_s", "Pa·s"),
            real("p_heavy_damage", percent=True),
            real("p_collapse", percent=True),
            real("heat_flux_kw_m2", "kW/m²"),
            text("{hazard}_source_id", shown="in tables"),
            text("use_class", words="use"),
            real("people_day"),
            real("people_night"),
            real("computed_people_day"),
            real("computed_people_night"),
        ],
        "Polygon",
        keeps_users_columns=True,
    ),
    ResultLayer("buildings_nearby", "building just outside the zones", LABELS, "Polygon"),
]
