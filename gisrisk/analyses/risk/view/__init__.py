"""How individual and societal risk are shown."""

from typing import Any

from gisrisk.analyses.risk.figures import RiskFigures
from gisrisk.analyses.risk.layers import LAYERS
from gisrisk.analyses.risk.view.charts import chosen_transect_chart, fn_chart
from gisrisk.analyses.risk.view.report import levels_table, section
from gisrisk.analyses.risk.view.scenarios import scenarios_section
from gisrisk.analyses.risk.view.styles import CONTOURS, KILOMETRES, STYLES
from gisrisk.analyses.risk.view.terminal import print_risk
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.charts import Plot
from gisrisk.outputs.view import MapLayer, View, highest
from gisrisk.results.outcome import Outcome
from gisrisk.results.summary import plain
from gisrisk.spatial.grids import Grid


def _map_data(display: Display) -> dict[str, Any]:
    return {
        "risk": plain(display.outcome.figures(RiskFigures)),
        "probit": display.summary.models.get("thermal_probit"),
        "contours": CONTOURS._asdict(),
        "kilometres": KILOMETRES._asdict(),
    }


def _grid(outcome: Outcome) -> Grid | None:
    risk = outcome.figures(RiskFigures)
    return Grid(risk.crs, risk.cell_size_m) if risk else None


VIEW = View(
    LAYERS,
    orders={"risk_shares": highest("share")},
    styles=STYLES,
    sheets={30: [levels_table], 80: ["risk_hot_spots", "risk_shares", "transects", "fn_curve", "fn_curve_worst_km"]},
    without_sheet=["risk_contours", "rupture_scenarios"],
    sections={"scenarios": (25, scenarios_section), "risk": (30, section)},
    headcounts=["fatalities", "burst_fatalities", "deaths_day", "deaths_night"],
    plots={
        "fn": Plot(fn_chart, "the analysis 'risk', and [buildings] or [population] within reach of an accident"),
        "transect": Plot(chosen_transect_chart, "the analysis 'risk', and a pipeline"),
    },
    scripts=["risk"],
    map_data=_map_data,
    map_layers={"risk_contours": MapLayer(), "risk_hot_spots": MapLayer(points_to=("ruptures", "rupture_id"))},
    terminal=print_risk,
    grid=_grid,
)
