"""The map of the zones, and how far each level reaches."""

import pandas as pd

from gisrisk.analyses.zones.view.zone_notes import zone_notes
from gisrisk.outputs.report.blocks import Key, Text
from gisrisk.outputs.report.context import Report, Section, joined, note
from gisrisk.outputs.report.site_map import Sheet, pale
from gisrisk.outputs.tables import Table, Tables
from gisrisk.outputs.theme import FAINT, LEVELS, SHOWN_AT_FIRST
from gisrisk.results.summary import LevelFigures

_HEAT = {"35_kw": "#f0946f", "10_kw": "#fbcd96", "4_kw": "#fdf0cf"}


def levels_table(tables: Tables) -> Table:
    renamed = {"buildings": "buildings_at_level", "people_day": "inside_day", "people_night": "inside_night"}
    rows = pd.DataFrame(tables.summary.levels).rename(columns=renamed)
    rows["threshold"] = rows["threshold"].where(rows["threshold"] > 0)
    return tables.of("levels", rows, list(rows.columns))


def section(report: Report) -> Section:
    levels, wording = report.summary.levels, report.wording
    shown = [each for each in levels if each.hazard in SHOWN_AT_FIRST and each.level not in FAINT] or levels
    heat = [each for each in levels if each.hazard == "thermal" and each.level != "scorch"]
    others = [each for each in shown if each.hazard != "thermal"]
    findings = [
        report.say(f"found_{level.hazard}_{level.level}", radius=level.most_radius_m, threshold=level.threshold)
        for level in levels
        if f"found_{level.hazard}_{level.level}" in wording.text["report"]
    ]
    widest = max(levels, key=lambda level: level.most_radius_m)
    names = {"hazard": wording.word("hazard", widest.hazard), "level": wording.level(widest)}
    farthest = report.say("found_widest", radius=widest.most_radius_m, **names)
    has_counts = "exposure" in report.summary.analyses
    blocks = [
        Text(joined(report.say("map_zones"), *findings, farthest)),
        _map(report, heat, _HEAT).picture("heat", report.say("map_heat")) if heat else None,
        _map(report, others, {}).picture("zones", report.say("map_other_zones")) if others else None,
        report.listing(levels_table(report.tables), report.say("levels_help") if has_counts else ""),
        note(*zone_notes(report)),
    ]
    lethal = [
        report.say("found_thermal_35_kw", radius=each.most_radius_m, threshold=each.threshold) for each in heat[:1]
    ]
    return Section(blocks, {"exposed": joined(*lethal, farthest)})


def _map(report: Report, levels: list[LevelFigures], fills: dict[str, str]) -> Sheet:
    wording, sheet = report.wording, report.ground.sheet(max(level.most_radius_m for level in levels), 3.6)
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
