"""How the loads on buildings are shown."""

from gisrisk.analyses.building_loads.layers import LAYERS
from gisrisk.analyses.building_loads.view.report import chosen_chart, section
from gisrisk.outputs.report.charts import Plot
from gisrisk.outputs.terminal import print_nothing
from gisrisk.outputs.view import View

VIEW = View(
    LAYERS,
    sheets={95: ["building_loads"]},
    sections={"building_loads": (45, section)},
    plots={"building_loads": Plot(chosen_chart, "buildings, and risk or domino among its analyses")},
    terminal=print_nothing,
)
