"""How planning is shown."""

import numpy as np
import pandas as pd

from gisrisk.analyses.planning.figures import PlanningFigures
from gisrisk.analyses.planning.layers import LAYERS
from gisrisk.analyses.planning.view.report import criteria, rules_table, section, verdicts_table
from gisrisk.analyses.planning.view.styles import STYLES, map_data
from gisrisk.analyses.planning.view.terminal import print_planning
from gisrisk.analyses.planning.view.zoning import contents_section
from gisrisk.outputs.display import Display
from gisrisk.outputs.view import MapLayer, View, highest
from gisrisk.outputs.webmap.thinning import evenly


def _refused_first(breaches: pd.DataFrame, _: Display) -> list[np.ndarray]:
    return [(breaches["verdict"] != "refused").to_numpy(), breaches["distance_m"].to_numpy(float)]


def _disclaimer(display: Display) -> str | None:
    landuse = display.outcome.figures(PlanningFigures)
    return landuse.disclaimer if landuse else None


VIEW = View(
    LAYERS,
    orders={"planning_breaches": _refused_first, "parcels": highest("restricted_m2")},
    styles=STYLES,
    sheets={
        100: ["planning_breaches", "parcels", "class_locations", "high_consequence_areas"],
        120: [rules_table, verdicts_table],
    },
    without_sheet=["planning"],
    caveat=_disclaimer,
    sections={"order_611": (900, contents_section), "planning": (35, section)},
    scripts=["planning"],
    map_data=map_data,
    map_layers={
        "planning": MapLayer(),
        "planning_breaches": MapLayer(10_000, simplified=False),
        "parcels": MapLayer(10_000, sample=evenly),
        "class_locations": MapLayer(),
        "high_consequence_areas": MapLayer(),
    },
    terminal=print_planning,
    offers=criteria,
)
