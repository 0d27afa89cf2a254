"""The buildings and people in the zones, and the ruptures that reach the most."""

from gisrisk.outputs.report.context import MOST_ROWS, Report, Section
from gisrisk.outputs.theme import SHOWN_AT_FIRST

_RUPTURE_COLUMNS = ["hot_spot", "source_id", "chainage_m", "buildings", "heavily_damaged", "fatalities"]


def build(report: Report) -> Section | None:
    summary, tables, say = report.summary, report.tables, report.say
    if "exposure" not in summary["analyses"]:
        return None
    counts, findings = summary["counts"], []
    if counts["buildings"] is not None:
        findings.append(say("found_buildings", count=counts["buildings"], total=counts["buildings_read"]))
    if peopled := [level for level in summary["levels"] if level["people_night"] is not None]:
        widest = max(peopled, key=lambda level: level["most_radius_m"])
        day, night = round(widest["people_day"]), round(widest["people_night"])
        findings.append(say("found_people", day=day, night=night))
    ruptures = summary["worst_ruptures"] if counts["buildings"] else []
    if ruptures:
        worst = ruptures[0]
        findings.append(
            say("found_rupture", source=worst["source_id"], chainage=worst["chainage_m"], count=worst["buildings"])
        )
    hazards = summary["settings"]["hazards"]
    shown = [hazard for hazard in hazards if hazard in SHOWN_AT_FIRST] or hazards[:3]
    columns = ["id", "name", "distance_m", *shown, "overpressure_kpa", "heat_flux_kw_m2", "people_night"]
    content = {
        "sentences": " ".join(findings),
        "buildings": tables.layer("buildings", MOST_ROWS, columns),
        "ruptures": tables.of("worst_ruptures", ruptures, _RUPTURE_COLUMNS),
    }
    return Section(content, [" ".join(findings)])
