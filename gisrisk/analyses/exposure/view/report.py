"""The buildings and people in the zones, and the worst ruptures."""

from gisrisk.outputs.report.context import MOST_ROWS, Report, Section
from gisrisk.outputs.theme import SHOWN_AT_FIRST

_RUPTURE_COLUMNS = ["hot_spot", "source_id", "chainage_m", "fatalities", "buildings", "heavily_damaged"]


def section(report: Report) -> Section | None:
    summary, tables, say = report.summary, report.tables, report.say
    if "exposure" not in summary.analyses:
        return None
    counts, findings = summary.counts, []
    if counts.buildings is not None:
        findings.append(say("found_buildings", count=counts.buildings, total=counts.buildings_read))
    if peopled := [level for level in summary.levels if level.people_night is not None]:
        widest = max(peopled, key=lambda level: level.most_radius_m)
        day, night = round(widest.people_day or 0), round(widest.people_night or 0)
        findings.append(say("found_people", day=day, night=night))
    ruptures = summary.worst_ruptures
    worst, place = ruptures[0], {"source": ruptures[0]["source_id"], "chainage": ruptures[0]["chainage_m"]}
    if worst.get("deaths_rank") and worst["fatalities"]:
        findings.append(say("found_deadliest", deaths=worst["fatalities"], **place))
    elif worst["buildings"]:
        findings.append(say("found_rupture", count=worst["buildings"], **place))
    else:
        ruptures = []
    hazards = summary.settings["hazards"]
    shown = [hazard for hazard in hazards if hazard in SHOWN_AT_FIRST] or hazards[:3]
    columns = ["id", "name", "distance_m", "lethality", *shown, "overpressure_kpa", "heat_flux_kw_m2", "people_night"]
    content = {
        "sentences": " ".join(findings),
        "buildings": tables.layer("buildings", MOST_ROWS, columns),
        "ruptures": tables.of("worst_ruptures", ruptures, _RUPTURE_COLUMNS),
    }
    return Section(content, [" ".join(findings)])
