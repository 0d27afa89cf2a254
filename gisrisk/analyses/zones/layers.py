"""The layers of zones."""

from gisrisk.results.schema import Declared, ResultLayer, integer, real, text

_ZONE = [
    text("source_id"),
    text("hazard", words="hazard"),
    text("level", words="level"),
    real("radius_m", "m"),
    text("model", words="model"),
    real("threshold"),
    text("unit", words="unit"),
    real("sector_deg", "°"),
    real("half_width_m", "m"),
]

LAYERS: Declared = [
    ResultLayer("zones", "source, hazard and level", _ZONE, "Polygon"),
    ResultLayer("rupture_zones", "zone of a hot spot, or of every rupture", [integer("rupture_id"), *_ZONE], "Polygon"),
]
