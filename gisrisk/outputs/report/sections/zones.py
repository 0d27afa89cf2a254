"""The map of the zones, and how far each level reaches."""

from typing import Any

import numpy as np

from gisrisk.outputs.heat_notes import heat_notes
from gisrisk.outputs.report.context import Report, Section
from gisrisk.outputs.report.site_map import Key, Picture, pale
from gisrisk.outputs.tables import worst_level
from gisrisk.outputs.theme import COLOURS, FAINT, LEVELS, RAMPS, SHOWN_AT_FIRST


def build(report: Report) -> Section:
    levels, wording = report.summary["levels"], report.wording
    shown = [each for each in levels if each["hazard"] in SHOWN_AT_FIRST and each["level"] not in FAINT] or levels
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
        colour, dash, _ = LEVELS[level["hazard"], level["level"]]
        label = wording.level(level)
        keys[level["hazard"], level["level"]] = (
            Key(label, pale(colour)) if dash is None else Key(label, line=colour, dash=dash)
        )
    widest_first = list(keys.items())[::-1]
    for (hazard, name), key in sorted(widest_first, key=lambda item: item[1].fill == "none"):
        own = zones[(zones["hazard"] == hazard) & (zones["level"] == name)]
        sheet.add(key, own, 1.2 * LEVELS[hazard, name].weight, merged=True)
    hazards = list(dict.fromkeys(hazard for hazard, _ in keys))
    sheet.legend = [
        entry
        for hazard in hazards
        for entry in (Key(wording.word("hazard", hazard)), *(key for (of, _), key in keys.items() if of == hazard))
    ]
    buildings = sheet.buildings()
    if "lethality" in buildings and len(buildings):
        bounds, colours = RAMPS["lethality"]
        labels = [
            f"{sign} {wording.number(100 * bound)} %" for sign, bound in zip("<≥≥≥≥", (bounds[0], *bounds), strict=True)
        ]
        sheet.legend.append(Key(wording.word("column", "lethality")))
        sheet.legend += [Key(label, colour, COLOURS["outline"]) for label, colour in zip(labels, colours, strict=True)]
        sheet.site(
            buildings, np.array(colours)[np.searchsorted(bounds, buildings["lethality"], side="right")], keyed=True
        )
        sheet.notes.append(wording.word("map", "lethality_help"))
    else:
        looks = np.array([*(look.colour for look in LEVELS.values()), "#ffffff"])
        sheet.site(buildings, looks[worst_level(buildings, hazards)])
        sheet.notes += [report.say("map_colours")] * bool(len(buildings))
    if len(buildings) or any(each.get("fatalities") for each in report.summary["worst_ruptures"]):
        spots = [(each["lon"], each["lat"], each["hot_spot"]) for each in report.summary["worst_ruptures"]]
        sheet.spots(wording.word("map", "worst"), spots, COLOURS["pipeline"])
    sheet.notes += heat_notes(report.summary, wording)
    return sheet.picture()
