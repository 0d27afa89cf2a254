"""How escalation is shown."""

import pandas as pd

from gisrisk.analyses.domino.figures import DominoFigures
from gisrisk.analyses.domino.layers import LAYERS
from gisrisk.analyses.domino.view.report import WALL_COLOUR, added_risk, chains_in_words, draw_walls, section
from gisrisk.analyses.domino.view.terminal import print_domino
from gisrisk.outputs.display import Display
from gisrisk.outputs.qgis import Rule, Style, one_look
from gisrisk.outputs.view import MapLayer, View, highest
from gisrisk.results.summary import plain

_COLOUR = "#00443d"
_WIDTHS = ((0.5, 2, 0.9), (0.1, 0.5, 0.45), (0.01, 0.1, 0.15))  # from a probability, up to one, in mm
_STYLE = Style(
    [
        Rule(f"≥ {low:.0%}", f"probability >= {low} AND probability < {high}", line=_COLOUR, width=width)
        for low, high, width in _WIDTHS
    ]
)
_ON_MAP = ["source_id", "target_id", "probability", "chain"]


def _for_the_map(chains: pd.DataFrame, display: Display) -> pd.DataFrame:
    return chains.assign(chain=chains_in_words(chains, display.wording, "{}, {}"))


VIEW = View(
    LAYERS,
    orders={
        "domino_links": highest("probability"),
        "domino_chains": highest("probability"),
        "domino_buildings": highest("p_added"),
    },
    texts={"chain": chains_in_words},
    styles=dict.fromkeys(("domino_links", "domino_chains"), lambda _: _STYLE)
    | one_look("walls", Rule(line=WALL_COLOUR, width=1.0)),
    sheets={90: ["fn_curve_domino", "domino_remedies", "domino_links", "domino_chains", "domino_buildings"]},
    without_sheet=["walls"],
    backdrop={35: draw_walls},
    sections={"domino": (40, section)},
    scripts=["arrows", "domino"],
    map_data=lambda display: {
        "domino": plain(display.outcome.figures(DominoFigures)),
        "colour": _COLOUR,
        "wall": WALL_COLOUR,
    },
    map_layers={
        "walls": MapLayer(),
        "domino_remedies": None,
        "domino_links": MapLayer(80, says_if_thinned=False, columns=_ON_MAP),
        "domino_chains": MapLayer(10_000, prepare=_for_the_map, columns=_ON_MAP),
    },
    terminal=print_domino,
    offers=added_risk,
)
