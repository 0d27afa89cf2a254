"""Individual and societal risk, against the criteria of the planning rules if the study has any."""

from bisect import bisect_right
from typing import Any

from gisrisk.outputs.big_layers import select
from gisrisk.outputs.report.charts import fn_chart, transect_chart
from gisrisk.outputs.report.context import Report, Section
from gisrisk.outputs.report.site_map import Key, Picture, pale
from gisrisk.outputs.theme import RAMPS

_MOST_TRANSECTS, _MOST_SHARES = 3, 6
_NAMED_LEVEL = 1e-6  # a year: the findings count the buildings from this contour on


def build(report: Report) -> Section | None:
    if not (risk := report.summary.get("risk")):
        return None
    outcome, tables, wording = report.outcome, report.tables, report.wording
    landuse = report.summary.get("landuse") or {}
    of_dose = landuse.get("harm") == "dose"  # such criteria cannot be held against the risk of death
    criteria = [] if of_dose else landuse.get("risk_criteria") or []
    remark = "criteria_help" if criteria or landuse.get("fn_criterion") else "no_criteria"
    rows = select(outcome, "transects").rows
    cuts = list(rows.groupby(["source_id", "chainage_m"], sort=False)) if len(rows) else []
    transects = [
        (
            transect_chart(cut, criteria, wording),
            report.say("transect", source=source, chainage=at),
        )
        for (source, at), cut in cuts[:_MOST_TRANSECTS]
    ]
    curves = {name: select(outcome, name).rows for name in ("fn_curve", "fn_curve_worst_km", "fn_curve_domino")}
    curves = {name: curve for name, curve in curves.items() if len(curve)}
    content = {
        "map": _map(report),
        "levels": tables.risk_levels(),
        "transects": transects,
        "transects_cut": report.cut_note(len(transects), len(cuts), "transects"),
        "shares": tables.layer(
            "risk_shares", _MOST_SHARES, ["place", "source_id", "scenario", "risk_per_year", "share"]
        ),
        "fn": fn_chart(curves, landuse.get("fn_criterion"), wording) if curves else None,
        "worst_km": _worst_km(report, (risk["societal"] or {}).get("worst_km")),
        "hot_spots": tables.layer(
            "risk_hot_spots", 10, ["rank", "source_id", "chainage_m", "deaths_per_year", "share"]
        ),
        "criteria": report.say("dose_criteria" if of_dose else remark),
    }
    return Section(content, [" ".join(_findings(report, risk))])


def _findings(report: Report, risk: dict[str, Any]) -> list[str]:
    say, rate = report.say, report.wording.rate
    findings = [say("found_risk", risk=rate(risk["highest_per_year"]))]
    findings += [
        say("found_risk_buildings", level=rate(_NAMED_LEVEL), count=level["buildings"])
        for level in risk["levels"]
        if level["level_per_year"] == _NAMED_LEVEL
    ]
    if societal := risk["societal"]:
        findings.append(say("found_deaths", deaths=rate(societal["deaths_per_year"])))
        if societal["loss_per_year"] is not None:
            findings.append(say("found_loss", loss=societal["loss_per_year"]))
    if (domino := report.summary.get("domino")) and domino["by_spread"]:
        findings.append(say("risk_with_domino" if domino["in_risk"] else "risk_without_domino"))
    return findings


def _worst_km(report: Report, worst: dict[str, Any] | None) -> str:
    if not worst:
        return ""
    parts = [
        report.say("stretch", source=each["source_id"], start=each["from_m"], end=each["to_m"])
        for each in worst["stretches"]
    ]
    return report.say(
        "worst_km",
        stretches=report.wording.listing(parts, len(parts)),
        deaths=report.wording.rate(worst["deaths_per_year"]),
    )


def _map(report: Report) -> Picture:
    wording, ramp = report.wording, RAMPS["level_per_year"]
    sheet = report.ground.sheet(_reach(report))
    contours = sheet.rows("risk_contours")
    for level in sorted(contours["level_per_year"].unique()) if len(contours) else ():
        colour = pale(ramp.colours[bisect_right(ramp.bounds, level * 1.001)])
        key = Key(wording.word("map", "per_year").format(wording.rate(level)), colour, "#55607a")
        sheet.add(key, contours[contours["level_per_year"] == level], 0.3)
    sheet.legend = [Key(wording.word("layer", "risk_contours")), *reversed(sheet.legend)]
    sheet.site(sheet.buildings())
    spots = select(report.outcome, "risk_hot_spots").rows
    places = [(spot.geometry.x, spot.geometry.y, int(spot.rank)) for spot in spots.itertuples()]
    sheet.spots(wording.word("layer", "risk_hot_spots"), places, "#b2182b")
    return sheet.picture()


def _reach(report: Report) -> float:
    """The study may have asked only for zones that are narrower than the contours."""
    transects = select(report.outcome, "transects").rows
    offsets = transects["offset_m"][transects["risk_per_year"] >= 1e-8].abs() if len(transects) else []
    return float(max([*offsets, *(level["most_radius_m"] for level in report.summary["levels"])]))
