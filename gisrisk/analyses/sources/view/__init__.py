"""How the site, its damage factors and its effects are shown."""

from gisrisk.analyses.sources.layers import LAYERS
from gisrisk.analyses.sources.view.charts import chosen_effects_chart
from gisrisk.analyses.sources.view.method_section import method_section
from gisrisk.analyses.sources.view.report import effects_section, factors_section, factors_sheet
from gisrisk.analyses.sources.view.site_section import site_section
from gisrisk.analyses.sources.view.styles import STYLES, draw_context, draw_sources, halls_as_outlines
from gisrisk.outputs.report.charts import Plot
from gisrisk.outputs.terminal import print_nothing
from gisrisk.outputs.view import MapLayer, View

VIEW = View(
    LAYERS,
    styles=STYLES,
    sheets={10: [factors_sheet], 40: ["pipelines", "equipment"]},
    without_sheet=["stations", "context"],
    sections={
        "site": (5, site_section),
        "method": (60, method_section),
        "factors": (62, factors_section),
        "effects": (64, effects_section),
    },
    backdrop={10: draw_context, 30: draw_sources},
    plots={"effects": Plot(chosen_effects_chart, "'report' among its outputs, and a hazard of blast or fire")},
    scripts=["site"],
    map_layers={
        "pipelines": MapLayer(),
        "equipment": MapLayer(prepare=halls_as_outlines),
        "stations": MapLayer(),
        "context": MapLayer(10_000),
    },
    terminal=print_nothing,
)
