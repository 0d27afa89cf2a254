"""Individual and societal risk, against the criteria that a later analysis offers."""

from bisect import bisect_right

import pandas as pd

from gisrisk.analyses.risk.figures import RiskFigures, WorstKilometre
from gisrisk.analyses.risk.view.charts import fn_chart, transect_chart, transects
from gisrisk.analyses.risk.view.offers import AddedRisk, criteria_of
from gisrisk.analyses.risk.view.styles import CONTOURS, HOT_SPOT
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.report.charts import embedded
from gisrisk.outputs.report.context import Report, Section
from gisrisk.outputs.report.site_map import Key, Picture, pale
from gisrisk.outputs.tables import Table, Tables

_MOST_TRANSECTS, _MOST_SHARES = 3, 6
_NAMED_LEVEL = 1e-6  # a year: the findings count the buildings from this contour on


def levels_table(tables: Tables) -> Table:
    risk = tables.display.outcome.figures(RiskFigures)
    rows = pd.DataFrame(risk.levels if risk else [])
    return tables.of("risk_levels", rows.rename(columns={"buildings": "buildings_at_risk"}))


def section(report: Report) -> Section | None:
    if not (risk := report.outcome.figures(RiskFigures)):
        return None
    tables, cuts, fn = report.tables, transects(report), fn_chart(report)
    drawn = [
        (
            embedded(transect_chart(cut, report)),
            report.say("transect", source=cut["source_id"].iloc[0], chainage=cut["chainage_m"].iloc[0]),
        )
        for cut in cuts[:_MOST_TRANSECTS]
    ]
    content = {
        "map": _map(report),
        "cell": risk.cell_size_m,
        "levels": levels_table(tables),
        "transects": drawn,
        "transects_cut": report.cut_note(len(drawn), len(cuts), "transects"),
        "shares": tables.layer(
            "risk_shares", _MOST_SHARES, ["place", "source_id", "scenario", "risk_per_year", "share"]
        ),
        "fn": fn and embedded(fn),
        "worst_km": _worst_km(report, risk.societal.worst_km if risk.societal else None),
        "hot_spots": tables.layer(
            "risk_hot_spots", 10, ["rank", "source_id", "chainage_m", "deaths_per_year", "share"]
        ),
        "criteria": criteria_of(report).remark,
    }
    return Section(content, [" ".join(_findings(report, risk))])


def _findings(report: Report, risk: RiskFigures) -> list[str]:
    say, rate = report.say, report.wording.rate
    findings = [say("found_risk", risk=rate(risk.highest_per_year))]
    findings += [
        say("found_risk_buildings", level=rate(_NAMED_LEVEL), count=level.buildings)
        for level in risk.levels
        if level.level_per_year == _NAMED_LEVEL
    ]
    if societal := risk.societal:
        findings.append(say("found_deaths", deaths=rate(societal.deaths_per_year)))
        if societal.loss_per_year is not None:
            findings.append(say("found_loss", loss=societal.loss_per_year))
    return findings + [finding for added in report.offered(AddedRisk) for finding in added.findings]


def _worst_km(report: Report, worst: WorstKilometre | None) -> str:
    if not worst:
        return ""
    parts = [report.say("stretch", source=each.source_id, start=each.from_m, end=each.to_m) for each in worst.stretches]
    return report.say(
        "worst_km",
        stretches=report.wording.listing(parts, len(parts)),
        deaths=report.wording.rate(worst.deaths_per_year),
    )


def _map(report: Report) -> Picture:
    wording = report.wording
    sheet = report.ground.sheet(_reach(report))
    contours = sheet.rows("risk_contours")
    for level in sorted(contours["level_per_year"].unique()) if len(contours) else ():
        colour = pale(CONTOURS.colours[bisect_right(CONTOURS.bounds, level * 1.001)])
        key = Key(wording.word("map", "per_year").format(wording.rate(level)), colour, "#55607a")
        sheet.add(key, contours[contours["level_per_year"] == level], 0.3)
    sheet.legend = [Key(wording.word("layer", "risk_contours")), *reversed(sheet.legend)]
    sheet.site()
    spots = select(report.outcome, "risk_hot_spots").rows
    places = [(spot["geometry"].x, spot["geometry"].y, int(spot["rank"])) for _, spot in spots.iterrows()]
    sheet.spots(wording.word("layer", "risk_hot_spots"), places, HOT_SPOT)
    return sheet.picture()


def _reach(report: Report) -> float:
    """The study may have asked only for zones that are narrower than the contours."""
    rows = select(report.outcome, "transects").rows
    offsets = rows["offset_m"][rows["risk_per_year"] >= 1e-8].abs().tolist() if len(rows) else []
    return float(max([*offsets, *(level.most_radius_m for level in report.summary.levels)]))
