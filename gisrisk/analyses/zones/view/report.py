"""How far each level reaches."""

import pandas as pd

from gisrisk.analyses.sources.worked import WorkedPipe
from gisrisk.analyses.zones.view.printed_maps import heat_map, other_zones_map
from gisrisk.analyses.zones.view.zone_notes import zone_notes
from gisrisk.hazards.registry import ALWAYS_COUNTED
from gisrisk.outputs.report.blocks import Text
from gisrisk.outputs.report.context import Report, Section, joined, note
from gisrisk.outputs.tables import Table, Tables


def levels_table(tables: Tables) -> Table:
    renamed = {"buildings": "buildings_at_level", "people_day": "inside_day", "people_night": "inside_night"}
    rows = pd.DataFrame(tables.summary.levels).rename(columns=renamed)
    rows["threshold"] = rows["threshold"].where(rows["threshold"] > 0)
    return tables.of("levels", rows, list(rows.columns))


def _not_drawn(report: Report, drawn: float) -> str:
    """So that the counts for a few chosen hazards are not read as all who are exposed."""
    if not (pipe := report.outcome.figures(WorkedPipe)):
        return "" if "thermal" in report.hazards else report.say("heat_not_drawn")
    if (farthest := pipe.reached[0]).radius_m <= drawn * (1 + 1e-6):
        return ""
    hazard = report.wording.word("hazard", farthest.hazard)
    is_listed = "risk" in report.summary.analyses and farthest.hazard in ALWAYS_COUNTED
    return joined(
        report.say("not_drawn", hazard=hazard, radius=farthest.radius_m),
        report.say("not_drawn_listed" if is_listed else "not_drawn_missed"),
    )


def section(report: Report) -> Section:
    levels, wording = report.summary.levels, report.wording
    findings = {
        key: report.say(key, radius=level.most_radius_m, threshold=level.threshold)
        for level in levels
        if (key := f"found_{level.hazard}_{level.level}") in wording.text["report"]
    }
    widest = max(levels, key=lambda level: level.most_radius_m)
    names = {"hazard": wording.word("hazard", widest.hazard), "level": wording.level(widest)}
    farthest = report.say("found_widest", radius=widest.most_radius_m, **names)
    farthest = joined(farthest, _not_drawn(report, widest.most_radius_m))
    has_counts = "exposure" in report.summary.analyses
    heat = (findings.get(f"found_thermal_{level}") for level in ("35_kw", "10_kw"))
    blocks = [
        Text(joined(report.say("map_zones"), *findings.values(), farthest)),
        report.listing(levels_table(report.tables), report.say("levels_help") if has_counts else ""),
        note(*zone_notes(report)),
        heat_map(report, report.say("map_heat")),
        other_zones_map(report),
    ]
    return Section(blocks, {"exposed": joined(*heat, farthest, "" if has_counts else report.say("people_not_counted"))})
