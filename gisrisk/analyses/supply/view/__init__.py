"""How supply and repairs are shown."""

from typing import Any

from gisrisk.analyses.supply.figures import SupplyFigures
from gisrisk.analyses.supply.layers import LAYERS
from gisrisk.analyses.supply.view.report import budget_chart, section
from gisrisk.analyses.supply.view.sentences import summary_sentences
from gisrisk.analyses.supply.view.terminal import print_supply
from gisrisk.outputs.display import Display
from gisrisk.outputs.qgis import Rule, Style, one_look
from gisrisk.outputs.report.charts import Plot
from gisrisk.outputs.theme import COLOURS, VIRIDIS, Ramp
from gisrisk.outputs.view import MapLayer, View, highest
from gisrisk.results.summary import plain

_SHARES = Ramp((0.001, 0.01, 0.1, 0.3), VIRIDIS)
_COLOURS = {"supplied": "#1b7f4b", "short": "#b2182b", "repair": "#00a6d6"}


def _consumers(display: Display) -> Style:
    conditions = {"short": "NOT meets_requirement", "supplied": "meets_requirement"}
    return Style([Rule(display.wording.word("map", key), conditions[key], _COLOURS[key], size=4) for key in conditions])


def _map_data(display: Display) -> dict[str, Any]:
    supply = plain(display.outcome.figures(SupplyFigures))
    return {"supply": supply, "sentences": summary_sentences(display), "shares": _SHARES._asdict(), "colours": _COLOURS}


VIEW = View(
    LAYERS,
    orders={
        "consumers": highest("supply_risk"),
        "network": highest("supply_risk"),
        "repairs": lambda rows, _: [~rows["chosen"].to_numpy(bool)],
    },
    styles={
        "consumers": _consumers,
        **one_look("network", Rule(line=COLOURS["pipeline"], fill=COLOURS["pipeline"], width=0.8)),
        **one_look("repairs", Rule(condition="chosen", line=_COLOURS["repair"], width=2.5, size=5)),
    },
    sheets={110: ["consumers", "network", "repairs", "repair_curve"]},
    sections={"supply": (50, section)},
    plots={"budget": Plot(budget_chart, "the analysis 'supply', and [repairs] with a candidate that lowers risk")},
    scripts=["supply"],
    map_data=_map_data,
    map_layers={
        "network": MapLayer(10_000),
        "consumers": MapLayer(),
        "repairs": MapLayer(prepare=lambda rows, _: rows[rows["chosen"]]),
    },
    terminal=print_supply,
)
