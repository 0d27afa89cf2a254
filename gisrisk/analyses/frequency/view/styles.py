"""How ruptures, defects and ignition sources are drawn."""

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.ruptures import worst_first
from gisrisk.outputs.display import Display
from gisrisk.outputs.qgis import Rule, Style, one_look, ramp_rules
from gisrisk.outputs.theme import COLOURS, VIRIDIS, Ramp

IGNITION = Ramp((0.03, 0.3, 1, 10), ("#d9f0d3", "#a1d99b", "#41ab5d", "#177245", "#00331a"))
DELAYED = Ramp((0.1, 0.3, 0.6, 0.9), VIRIDIS)
DEFECT = "#d55e00"


def _ruptures(display: Display) -> Style:
    word, pipe = display.wording.word, COLOURS["pipeline"]
    worst = Rule(word("map", "worst"), "hot_spot IS NOT NULL", fill=pipe, line="#ffffff", width=0.4, size=3.5)
    return Style([worst, Rule(word("layer", "ruptures"), "hot_spot IS NULL", fill="#ffffff", line=pipe, size=0.9)])


STYLES = one_look("defects", Rule(fill=DEFECT)) | {
    "ruptures": _ruptures,
    "ignition_grid": lambda _: Style(ramp_rules("sources_per_ha", IGNITION)),
}


def worst_of_neighbours(ruptures: pd.DataFrame, count: int) -> np.ndarray:
    """The worst of each run of neighbours, and those that the map numbers."""
    rank = pd.Series(worst_first(ruptures), ruptures.index)
    worst = rank.groupby(np.arange(len(ruptures)) * count // len(ruptures)).transform("min")
    return ((rank == worst) | ruptures["hot_spot"].notna()).to_numpy()


def with_one_rank(ruptures: pd.DataFrame, _: Display) -> pd.DataFrame:
    by_deaths = "deaths_rank" in ruptures and not ruptures["deaths_rank"].hasnans
    return ruptures.drop(columns="rank") if by_deaths else ruptures
