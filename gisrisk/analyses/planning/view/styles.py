"""How planning is drawn, in QGIS and on the web map."""

from typing import Any

import pandas as pd

from gisrisk.analyses.planning.figures import PlanningFigures
from gisrisk.analyses.planning.view.verdict import fn_gap
from gisrisk.analyses.zones.view.shapes import ZoneShapes
from gisrisk.hazards.base.model import Look
from gisrisk.outputs.display import Display
from gisrisk.outputs.qgis import Rule, Style, one_look
from gisrisk.outputs.theme import ZONE_OPACITY
from gisrisk.results.summary import plain

_PROTECTION = {"pipeline": Look("#c1121f", "10 4"), "station": Look("#780000", "10 4")}
VERDICT_COLOURS = {"refused": "#b2182b", "conditional": "#f2b134", "allowed": "#d9ecd0"}
_CLASSES = {1: "#fde725", 2: "#35b779", 3: "#31688e", 4: "#440154"}  # of US class locations
_OTHER_USES, _PARCEL, _CONSEQUENCE = "#fbe7b2", "#1b5e20", "#e7298a"


def is_protection(zones: pd.DataFrame) -> pd.Series:
    return zones["hazard"] == "protection"


def _protection(display: Display) -> Style:
    zones, word, rules = display.outcome.layers.columns("zones", ["hazard", "level"]), display.wording.word, []
    for level in zones["level"][is_protection(zones)].unique():
        colour, dash, _ = _PROTECTION[level]
        label = f"{word('hazard', 'protection')}: {word('level', level)}"
        rules.append(Rule(label, f"hazard = 'protection' AND level = '{level}'", None, colour, 0.6, dash or ""))
    return Style(rules)


def _areas(display: Display) -> Style:
    """Coloured for housing. Where only other uses are restricted, it says so."""
    text = display.wording.text
    others = " OR ".join(f"{use} <> 'allowed'" for use in text["use"])
    looks = [
        (f"{text['use']['housing']}: {text['verdict'][key]}", f"housing = '{key}'", colour)
        for key, colour in VERDICT_COLOURS.items()
    ]
    looks[-1:] = [
        (text["planning"]["other_uses"], f"housing = 'allowed' AND ({others})", _OTHER_USES),
        (text["verdict"]["allowed"], f"NOT ({others})", VERDICT_COLOURS["allowed"]),
    ]
    return Style([Rule(label, condition, colour, colour, 0.05) for label, condition, colour in looks], ZONE_OPACITY)


def _breaches(display: Display) -> Style:
    names = display.wording.text["verdict"]
    return Style([Rule(names[key], f"verdict = '{key}'", VERDICT_COLOURS[key]) for key in ("refused", "conditional")])


def _classes(display: Display) -> Style:
    label = display.wording.word("planning", "class").format
    return Style(
        [Rule(label(grade), f"class_location = {grade}", line=_CLASSES[grade], width=1.6) for grade in _CLASSES]
    )


STYLES = {
    "zones": _protection,
    "planning": _areas,
    "planning_breaches": _breaches,
    "class_locations": _classes,
    **one_look("parcels", Rule(line=_PARCEL, width=0.5)),
    **one_look("high_consequence_areas", Rule(line=_CONSEQUENCE, width=3)),
}


def map_data(display: Display) -> dict[str, Any]:
    if not (landuse := display.outcome.figures(PlanningFigures)):
        return {}
    zones, protection = ZoneShapes(display.outcome), []
    for name, radii in zones.table[is_protection(zones.table)].groupby("level")["radius_m"]:
        level = {"hazard": "protection", "level": name, "radii_m": [min(radii), max(radii)]}
        # A station's zone lies around its fence.
        protection.append(zones.level(level | _PROTECTION[str(name)]._asdict(), around_sources=name != "station"))
    colours = {"verdict": VERDICT_COLOURS, "class": _CLASSES, "parcel": _PARCEL, "consequence": _CONSEQUENCE}
    return {"landuse": plain(landuse), "fn_gap": fn_gap(display, landuse), "protection": protection, "colours": colours}
