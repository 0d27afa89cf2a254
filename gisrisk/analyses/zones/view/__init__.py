"""How the zones are shown."""

from dataclasses import replace

from gisrisk.analyses.zones.layers import LAYERS
from gisrisk.analyses.zones.view.report import levels_table, section
from gisrisk.analyses.zones.view.shapes import map_data
from gisrisk.analyses.zones.view.styles import zone_style
from gisrisk.analyses.zones.view.terminal import print_zones
from gisrisk.outputs.view import View, highest

VIEW = View(
    LAYERS,
    orders={"zones": highest("radius_m")},
    styles={"zones": lambda display: replace(zone_style(display), merged=True), "rupture_zones": zone_style},
    sheets={20: [levels_table], 50: ["zones"]},
    without_sheet=["rupture_zones"],
    sections={"zones": (10, section)},
    headcounts=["inside_day", "inside_night"],
    scripts=["strokes", "zones", "footprints", "harm", "method", "zones_here", "rupture_zones"],
    map_data=map_data,
    map_layers={"zones": None, "rupture_zones": None},
    terminal=print_zones,
)
