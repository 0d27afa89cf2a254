"""The buildings and people in the zones, and the worst ruptures."""

import pandas as pd

from gisrisk.analyses.exposure.view.vulnerable import names_of, vulnerable
from gisrisk.analyses.zones.view.printed_maps import heat_map
from gisrisk.outputs.big_layers import Selection
from gisrisk.outputs.report.blocks import Picture, Text
from gisrisk.outputs.report.context import MOST_ROWS, Question, Report, Section, joined
from gisrisk.outputs.theme import SHOWN_AT_FIRST

_RUPTURE_COLUMNS = ["hot_spot", "source_id", "chainage_m", "fatalities", "buildings", "heavily_damaged"]
_PEOPLE = ["people_day", "people_night"]
_VULNERABLE_COLUMNS = ["id", "name", "use_class", *_PEOPLE, "source_id", "distance_m", "thermal", "lethality"]
_MOST_NAMED = 5
_DEADLY = 0.01  # a chance of death


def section(report: Report) -> Section | None:
    summary, tables, say = report.summary, report.tables, report.say
    if "exposure" not in summary.analyses:
        return None
    found, worst, hazards = vulnerable(report), _worst_rupture(report), summary.settings["hazards"]
    shown = ([hazard for hazard in hazards if hazard in SHOWN_AT_FIRST] or hazards)[:4]
    columns = ["id", "name", *_PEOPLE, "distance_m", "lethality", *shown, "overpressure_kpa", "heat_flux_kw_m2"]
    listed = tables.of("buildings", found.rows, [*_VULNERABLE_COLUMNS, "risk_per_year"], found.total)
    counted = joined(*_counts(report), _named(report, found))
    blocks = [
        Text(joined(counted, worst)),
        report.listing(listed, say("lethality_help"), called="vulnerable_buildings"),
        _around_the_first(report, found.rows),
        report.listing(
            tables.layer("buildings", MOST_ROWS, columns),
            report.wording.word("map", "heat_envelope"),
            say("loads_differ"),
        ),
        report.listing(
            tables.of("worst_ruptures", summary.worst_ruptures if worst else [], _RUPTURE_COLUMNS), say("ruptures_help")
        ),
    ]
    is_deadly = "lethality" in found.rows and (found.rows["lethality"] >= _DEADLY).any()
    answers: dict[Question, str] = {
        "exposed": counted,
        "drivers": worst,
        "actions": say("do_warn") if found.total else "",
    }
    return Section(blocks, answers, doubt=say("vulnerable_doubt") if is_deadly else "")


def _around_the_first(report: Report, buildings: pd.DataFrame) -> Picture | None:
    """Where the other maps show only a part of the study."""
    if buildings.empty or report.ground.worst_place is None:
        return None
    caption = report.say("map_vulnerable", name=names_of(buildings.head(1), report)[0])
    return heat_map(report, caption, buildings["geometry"].iloc[0].representative_point())


def _counts(report: Report) -> list[str]:
    say, counts, levels, people = report.say, report.summary.counts, report.summary.levels, report.wording.people
    said = (
        []
        if counts.buildings is None
        else [say("found_buildings", count=counts.buildings, total=counts.buildings_read)]
    )
    if peopled := [level for level in levels if level.people_night is not None]:
        widest = max(peopled, key=lambda level: level.most_radius_m)
        heat = [level for level in peopled if level.hazard == "thermal" and level.level in ("35_kw", "10_kw")]
        for key, level in [("found_people_in_heat", each) for each in heat] or [("found_people", widest)]:
            day, night = people(level.people_day or 0), people(level.people_night or 0)
            said.append(say(key, day=day, night=night, threshold=level.threshold))
    if any(each.code == "zones_past_buildings" for each in report.summary.notices):
        said.append(say("counts_past_buildings"))
    return said


def _named(report: Report, found: Selection) -> str:
    if not found.total:
        return report.say("vulnerable_unknown" if report.summary.counts.buildings is None else "vulnerable_none")
    rows, people = found.rows.head(_MOST_NAMED), report.wording.people
    told = [
        report.say(
            "vulnerable_one" if pd.isna(row.get("lethality")) else "vulnerable_lethal",
            name=name,
            day="≈" * pd.notna(row.get("computed_people_day")) + people(row["people_day"]),
            night="≈" * pd.notna(row.get("computed_people_night")) + people(row["people_night"]),
            distance=round(row["distance_m"]),
            chance=report.percent(row.get("lethality", 0)),
        )
        for name, (_, row) in zip(names_of(rows, report), rows.iterrows(), strict=True)
    ]
    return report.say(
        "vulnerable_with_chance" if "lethality" in rows else "vulnerable_found",
        count=found.total,
        names=report.wording.listing(told, found.total, _MOST_NAMED),
    )


def _worst_rupture(report: Report) -> str:
    worst = report.summary.worst_ruptures[0]
    place = report.place(worst)
    if worst.get("deaths_rank") and worst["fatalities"]:
        return report.say("found_deadliest", deaths=report.wording.people(worst["fatalities"]), place=place)
    return report.say("found_rupture", count=worst["buildings"], place=place) if worst["buildings"] else ""
