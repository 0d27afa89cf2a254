"""The layers that repeat the site."""

from gisrisk.results.schema import Declared, ResultLayer, boolean, real, text

LABELS = [text("id"), text("name")]
_DAMAGE_FACTORS = [
    real("diameter_mm", "mm"),
    real("pressure_mpa", "MPa"),
    boolean("buried"),
    real("length_m", "m"),
    real("inventory_kg", "kg"),
    real("rupture_length_m", "m"),
    real("cloud_mass_kg", "kg"),
    real("release_rate_kg_s", "kg/s"),
    real("tnt_kg", "kg"),
    text("hazard_class"),
    real("lel_height_m", "m"),
    real("flash_fire_m", "m"),
    real("jet_width_m", "m"),
    real("first_outflow_kg_s", "kg/s"),
    real("mean_outflow_kg_s", "kg/s"),
    real("gas_lost_t", "t"),
    real("crater_flame_m", "m"),
    real("fireball_mass_kg", "kg"),
    real("fireball_radius_m", "m"),
    real("fireball_duration_s", "s"),
    real("hydrogen_percent", "%"),
    real("burst_tnt_kg", "kg"),
    real("p_prompt_ignition", percent=True),
    real("reach_m", "m"),
    real("computed_rupture_length_m", "m", shown="in tables"),
    real("computed_cloud_mass_kg", "kg", shown="in tables"),
    real("computed_release_rate_kg_s", "kg/s", shown="in tables"),
    real("computed_wall_mm", "mm", shown="in tables"),
]
KIND = text("kind", words="kind")

LAYERS: Declared = [
    ResultLayer("pipelines", "feature", [*LABELS, *_DAMAGE_FACTORS], "LineString", keeps_users_columns=True),
    ResultLayer("equipment", "feature", [*LABELS, KIND, *_DAMAGE_FACTORS], "Polygon", keeps_users_columns=True),
    ResultLayer("stations", "feature", [*LABELS, KIND], "Polygon", keeps_users_columns=True),
    ResultLayer("context", "road, railway or water", [*LABELS, KIND], "LineString"),
]
