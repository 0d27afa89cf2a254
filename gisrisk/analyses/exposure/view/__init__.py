"""How the exposed buildings and the worst ruptures are shown."""

from gisrisk.analyses.exposure.layers import LAYERS
from gisrisk.analyses.exposure.view.report import section
from gisrisk.analyses.exposure.view.styles import (
    LETHALITY,
    STYLES,
    draw_buildings,
    draw_worst_ruptures,
    most_harmed_first,
)
from gisrisk.analyses.exposure.view.terminal import print_exposure
from gisrisk.outputs.view import MapLayer, View

VIEW = View(
    LAYERS,
    orders={"buildings": most_harmed_first},
    styles=STYLES,
    sheets={60: ["buildings"]},
    without_sheet=["buildings_nearby"],
    sections={"exposure": (20, section)},
    headcounts=["people_day", "people_night", "heavily_damaged"],
    backdrop={20: draw_buildings, 40: draw_worst_ruptures},
    scripts=["buildings", "building_harm"],
    map_data=lambda _: {"lethality": LETHALITY._asdict()},
    map_layers={
        "buildings": MapLayer(20_000, simplified=False),
        "buildings_nearby": MapLayer(10_000, simplified=False),
    },
    terminal=print_exposure,
)
