"""The zones on printed maps: heat on one, and the other hazards on another."""

import shapely

from gisrisk.outputs.report.blocks import Key, Picture
from gisrisk.outputs.report.context import Report
from gisrisk.outputs.report.site_map import Sheet, pale
from gisrisk.outputs.theme import FAINT, LEVELS, SHOWN_AT_FIRST
from gisrisk.results.summary import LevelFigures

_HEAT = {"35_kw": "#f0946f", "10_kw": "#fbcd96", "4_kw": "#fdf0cf"}
_HEIGHT = 3.6  # inches, so that two fit on a page


def heat_map(report: Report, caption: str, around: shapely.Point | None = None) -> Picture | None:
    if not (levels := [each for each in report.summary.levels if each.hazard == "thermal" and each.level in _HEAT]):
        return None
    ground, reach = report.ground, max(level.most_radius_m for level in levels)
    sheet = ground.sheet(reach, _HEIGHT) if around is None else ground.around(around.x, around.y, reach, _HEIGHT)
    return _drawn(sheet, levels, _HEAT).picture("heat", caption)


def other_zones_map(report: Report) -> Picture | None:
    others = [each for each in report.summary.levels if each.hazard != "thermal"]
    if not (levels := [each for each in others if each.hazard in SHOWN_AT_FIRST and each.level not in FAINT] or others):
        return None
    sheet = report.ground.sheet(max(level.most_radius_m for level in levels), _HEIGHT)
    return _drawn(sheet, levels, {}).picture("zones", report.say("map_other_zones"))


def _drawn(sheet: Sheet, levels: list[LevelFigures], fills: dict[str, str]) -> Sheet:
    wording = sheet.ground.wording
    zones, keys = sheet.rows("zones"), {}
    for level in levels:
        colour, dash, _ = LEVELS[level.hazard, level.level]
        label = wording.level(level)
        keys[level.hazard, level.level] = (
            Key(label, fills.get(level.level) or pale(colour))
            if fills or dash is None
            else Key(label, line=colour, dash=dash)
        )
    widest_first = list(keys.items())[::-1]
    for (hazard, name), key in sorted(widest_first, key=lambda item: item[1].fill == "none"):
        own = zones[(zones["hazard"] == hazard) & (zones["level"] == name)]
        sheet.add(key, own, 1.2 * LEVELS[hazard, name].weight, merged=True)
    sheet.hazards = list(dict.fromkeys(hazard for hazard, _ in keys))
    sheet.legend = [
        entry
        for hazard in sheet.hazards
        for entry in (Key(wording.word("hazard", hazard)), *(key for (of, _), key in keys.items() if of == hazard))
    ]
    sheet.site()
    return sheet
