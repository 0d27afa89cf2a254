"""How the site is drawn: in QGIS, on the web map and on printed maps."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.outputs.display import Display
from gisrisk.outputs.qgis import Rule, Style, one_look
from gisrisk.outputs.report.blocks import Key
from gisrisk.outputs.report.site_map import MOST_FEATURES, Sheet
from gisrisk.outputs.theme import COLOURS

_MOST_NAMES = 8
_FEW_LINES = 50  # more roads than these are drawn thin, so that they do not hide the zones
_PIPE = COLOURS["pipeline"]


def _equipment(display: Display) -> Style:
    label = display.wording.word("layer", "equipment")
    pipes = Rule(label, "kind = 'pipe'", line=_PIPE, fill=_PIPE, width=0.5)
    others = Rule(label, "kind NOT IN ('pipe', 'building')", fill=COLOURS["equipment"])
    return Style([pipes, Rule(label, "kind = 'building'", width=0.4), others])


def _context(display: Display) -> Style:
    rules = [Rule(kind, f"kind = '{kind}'", line=COLOURS[kind], width=0.6) for kind in ("rail", "water")]
    return Style([*rules, Rule(display.wording.word("layer", "context"), "ELSE", line=COLOURS["road"], width=0.6)])


STYLES = {
    **one_look("pipelines", Rule(line=_PIPE, fill=_PIPE, width=0.8)),
    **one_look("stations", Rule(line=COLOURS["fence"], width=0.4, dash="6 3")),
    "equipment": _equipment,
    "context": _context,
}


def halls_as_outlines(equipment: pd.DataFrame, _: Display) -> pd.DataFrame:
    """So that what stands in a hall and under it can be clicked."""
    shapes = equipment["geometry"].to_numpy()
    halls = (equipment["kind"] == "building") & (shapely.get_dimensions(shapes) == 2)
    return pd.DataFrame(equipment).assign(geometry=np.where(halls, shapely.boundary(shapes), shapes))


def draw_context(sheet: Sheet) -> None:
    context = sheet.rows("context", MOST_FEATURES)
    for kind in ("water", "road", "rail") if len(context) else ():
        key = Key(sheet.ground.wording.word("kind", kind).capitalize(), line=COLOURS[kind], shape="line")
        sheet.add(key, context[context["kind"] == kind], 1.3 if len(context) <= _FEW_LINES else 0.4)


def draw_sources(sheet: Sheet) -> None:
    names = sheet.ground.wording.text["layer"]
    sheet.add(Key(names["stations"], line=COLOURS["fence"], dash="5 2"), sheet.rows("stations"), 0.8)
    if len(equipment := sheet.rows("equipment")):
        is_hall = equipment["kind"] == "building"
        sheet.add(Key(sheet.ground.wording.say("map_halls"), line=_PIPE), equipment[is_hall], 0.5)
        sheet.add(
            Key(names["equipment"], COLOURS["equipment"], _PIPE), equipment[~is_hall], 0.9 if sheet.is_close else 0.4
        )
        sheet.canvas.keep_clear(equipment["geometry"].to_numpy())
    pipelines = sheet.rows("pipelines")
    sheet.add(Key(names["pipelines"], line=_PIPE, shape="line"), pipelines, 1.5)
    if 0 < len(pipelines) <= _MOST_NAMES and sheet.names_sources:
        for name, line in zip(pipelines["id"], pipelines["geometry"], strict=True):
            sheet.canvas.name(line, name, least=1 / 7)
