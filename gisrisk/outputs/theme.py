"""How things look, on the map and in QGIS alike.

Levels of one hazard differ in lightness and hazards differ in line pattern, so nothing rests on hue alone.
"""

from typing import NamedTuple

from gisrisk.hazards import registry

LEVELS, SHOWN_AT_FIRST, FAINT = registry.looks(), registry.shown_at_first(), registry.faint()
ZONE_OPACITY = 0.7

COLOURS = {
    "pipeline": "#14213d",
    "equipment": "#8fb8c9",
    "building": "#d5d5d5",
    "outline": "#333333",
    "plain": "#0072b2",  # of a layer that has no look of its own
    "fence": "#4d4d4d",
    "road": "#b0aca4",
    "rail": "#6b6b6b",
    "water": "#8cc4e8",
}


class Ramp(NamedTuple):
    """Classes of a value: one colour below the first bound, and one from each bound on."""

    bounds: tuple[float, ...]
    colours: tuple[str, ...]


VIRIDIS = ("#fde725", "#5ec962", "#21918c", "#3b528b", "#440154")
