"""The map of the zones, and how far each level reaches."""

from typing import Any

import numpy as np

from gisrisk.outputs.report.context import Report, Section
from gisrisk.outputs.report.site_map import Key, Picture, pale
from gisrisk.outputs.tables import worst_level
from gisrisk.outputs.theme import COLOURS, LEVELS, SHOWN_AT_FIRST


def build(report: Report) -> Section:
    levels, wording = report.summary["levels"], report.wording
    shown = [level for level in levels if level["hazard"] in SHOWN_AT_FIRST] or levels
    findings = [
        report.say(
            f"found_{level['hazard']}_{level['level']}", radius=level["most_radius_m"], threshold=level["threshold"]
        )
        for level in levels
        if f"found_{level['hazard']}_{level['level']}" in wording.text["report"]
    ]
    widest = max(levels, key=lambda level: level["most_radius_m"])
    names = {"hazard": wording.word("hazard", widest["hazard"]), "level": wording.level(widest)}
    findings.append(report.say("found_widest", radius=widest["most_radius_m"], **names))
    content = {"overview": report.ground.overview(), "map": _map(report, shown), "levels": report.tables.levels()}
    return Section(content, [" ".join(findings)])


def _map(report: Report, levels: list[dict[str, Any]]) -> Picture:
    wording, sheet = report.wording, report.ground.sheet(max(level["most_radius_m"] for level in levels))
    zones, keys = sheet.rows("zones"), {}
    for level in levels:
        colour, dash = LEVELS[level["hazard"], level["level"]]
        label = wording.level(level)
        keys[level["hazard"], level["level"]] = (
            Key(label, pale(colour)) if dash is None else Key(label, line=colour, dash=dash)
        )
    widest_first = list(keys.items())[::-1]
    for (hazard, name), key in sorted(widest_first, key=lambda item: item[1].fill == "none"):
        sheet.add(key, zones[(zones["hazard"] == hazard) & (zones["level"] == name)], 1.2, merged=True)
    hazards = list(dict.fromkeys(hazard for hazard, _ in keys))
    sheet.legend = [
        entry
        for hazard in hazards
        for entry in (Key(wording.word("hazard", hazard)), *(key for (of, _), key in keys.items() if of == hazard))
    ]
    buildings = sheet.buildings()
    colours = np.array([*(look.colour for look in LEVELS.values()), "#ffffff"])
    sheet.site(buildings, colours[worst_level(buildings, hazards)])
    if len(buildings):
        spots = [(each["lon"], each["lat"], each["hot_spot"]) for each in report.summary["worst_ruptures"]]
        sheet.spots(wording.word("map", "worst"), spots, COLOURS["pipeline"])
        sheet.notes.append(report.say("map_colours"))
    return sheet.picture()
