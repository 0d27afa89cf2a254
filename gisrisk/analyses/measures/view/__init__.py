"""How measures are shown."""

from typing import Any

from gisrisk.analyses.measures.layers import LAYERS
from gisrisk.analyses.measures.view.report import COLOUR, chosen_profile, section, sentences
from gisrisk.analyses.measures.view.terminal import print_measures
from gisrisk.outputs.display import Display
from gisrisk.outputs.qgis import Rule, one_look
from gisrisk.outputs.report.blocks import Key
from gisrisk.outputs.report.charts import Plot
from gisrisk.outputs.report.site_map import Sheet
from gisrisk.outputs.view import MapLayer, View, highest


def _draw(sheet: Sheet) -> None:
    sheet.add(Key(sheet.ground.wording.word("layer", "measures"), line=COLOUR, shape="line"), sheet.rows("measures"), 5)


def _map_data(display: Display) -> dict[str, Any]:
    return {"sentences": sentences(display), "colour": COLOUR}


VIEW = View(
    LAYERS,
    orders={"measures": highest("deaths_averted_per_year")},
    styles=one_look("measures", Rule(line=COLOUR, width=2.5, size=5)),
    sheets={98: ["measures", "measure_profile", "fn_curve_before"]},
    sections={"measures": (38, section)},
    backdrop={25: _draw},
    plots={"measures": Plot(chosen_profile, "[[measures]] on a line, and the analysis 'risk'")},
    scripts=["measures"],
    map_data=_map_data,
    map_layers={"measures": MapLayer()},
    terminal=print_measures,
)
