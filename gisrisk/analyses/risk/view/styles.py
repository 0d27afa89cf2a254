"""The colours of risk."""

from gisrisk.outputs.qgis import Rule, Style, one_look, ramp_rules
from gisrisk.outputs.theme import VIRIDIS, ZONE_OPACITY, Ramp

CONTOURS = Ramp((1e-7, 1e-6, 1e-5, 1e-4), ("#e3eef7", "#a9c6e3", "#8c8fc6", "#8a3f9c", "#4d004b"))
KILOMETRES = Ramp((1e-6, 1e-5, 1e-4, 1e-3), VIRIDIS)
HOT_SPOT = "#b2182b"

STYLES = one_look("risk_hot_spots", Rule(fill=HOT_SPOT, line="#ffffff", width=0.4, size=4)) | {
    "risk_contours": lambda _: Style(ramp_rules("level_per_year", CONTOURS, 1e-8)[::-1], ZONE_OPACITY)
}
