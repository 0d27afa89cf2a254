"""Individual and societal risk, against the criteria that a later analysis offers."""

from bisect import bisect_right
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.risk.figures import RiskFigures, WorstKilometre
from gisrisk.analyses.risk.hot_spots import RADIUS
from gisrisk.analyses.risk.view import drivers
from gisrisk.analyses.risk.view.charts import fn_chart, fn_curves, from_one_death, transect_chart, transects
from gisrisk.analyses.risk.view.offers import criteria_of
from gisrisk.analyses.risk.view.styles import CONTOURS, HOT_SPOT
from gisrisk.inputs.longitudes import turned
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.report.blocks import Block, Key, Picture, Text
from gisrisk.outputs.report.context import Report, Section, joined, note
from gisrisk.outputs.report.site_map import Sheet, pale
from gisrisk.outputs.tables import Table, Tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_TRANSECTS, _MOST_SHARES, _MOST_NAMED = 3, 6, 3


def levels_table(tables: Tables) -> Table:
    risk = tables.display.outcome.figures(RiskFigures)
    rows = pd.DataFrame(risk.levels if risk else [])
    return tables.of("risk_levels", rows.rename(columns={"buildings": "buildings_at_risk"}))


def section(report: Report) -> Section | None:
    if not (risk := report.outcome.figures(RiskFigures)):
        return None
    tables, say, cuts, fn = report.tables, report.say, transects(report), fn_chart(report)
    drawn = dict(zip(report.wording.word("report", "transect_letters"), cuts[:_MOST_TRANSECTS], strict=False))
    sources, scenarios = drivers.by_source(report), drivers.by_scenario(report)
    findings = joined(*_findings(report, risk))
    shares = tables.layer("risk_shares", _MOST_SHARES, ["place", "source_id", "scenario", "risk_per_year", "share"])
    hot_spots = tables.layer("risk_hot_spots", 10, ["rank", "source_id", "chainage_m", "deaths_per_year", "share"])
    blocks = [
        Text(joined(findings, criteria_of(report).remark)),
        _map(report, drawn).picture("risk", say("map_risk", cell=risk.cell_size_m)),
        report.listing(levels_table(tables)),
        *(
            Picture(
                "transect",
                transect_chart(cut, report),
                say("transect_lettered", letter=letter, place=report.place(dict(cut.iloc[0]))),
            )
            for letter, cut in drawn.items()
        ),
        note(report.cut_note(len(drawn), len(cuts), "transects")),
        report.listing(shares),
        _societal(report, risk, fn),
        report.listing(hot_spots, say("hot_spots_help", radius=RADIUS)),
        *(
            report.listing(
                tables.of(name, rows.head(_MOST_SHARES)),
                say("largest_of", count=len(rows)) if len(rows) > _MOST_SHARES else "",
            )
            for name, rows in (("deaths_by_source", sources), ("deaths_by_scenario", scenarios))
        ),
    ]
    spots = risk.societal.hot_spots if risk.societal else []
    first = {"place": report.place(spots[0]), "share": report.percent(spots[0]["share"])} if spots else {}
    action = say("do_hot_spot", radius=RADIUS, **first) if first else ""
    return Section(blocks, {"drivers": joined(findings, _largest(report, sources, scenarios)), "actions": action})


def _findings(report: Report, risk: RiskFigures) -> list[str]:
    say, rate = report.say, report.wording.rate
    findings = [say("found_risk", risk=rate(risk.highest_per_year))]
    if societal := risk.societal:
        findings.append(say("found_deaths", deaths=rate(societal.deaths_per_year)))
        if societal.loss_per_year is not None:
            findings.append(say("found_loss", loss=societal.loss_per_year))
    return findings


def _largest(report: Report, sources: pd.DataFrame, scenarios: pd.DataFrame) -> str:
    if sources.empty or scenarios.empty:
        return ""
    named = [
        report.say("share_of", name=name, share=report.percent(share))
        for name, share in sources[["source_id", "share"]].head(_MOST_NAMED).to_numpy()
    ]
    scenario, share = report.wording.word("scenario", scenarios["scenario"][0]), report.percent(scenarios["share"][0])
    return report.say("found_drivers", sources=", ".join(named), scenario=scenario, share=share)


def _societal(report: Report, risk: RiskFigures, chart: "Figure | None") -> Block | None:
    if chart is None or risk.societal is None:
        return None
    worst = _worst_km(report, risk.societal.worst_km)
    if not any(len(from_one_death(curve)) for curve in fn_curves(report).values()):
        return Text(joined(report.say("fn_below_one"), worst))
    return Picture("fn", chart, report.say("fn"), worst)


def _worst_km(report: Report, worst: WorstKilometre | None) -> str:
    if not worst:
        return ""
    parts = [report.say("stretch", source=each.source_id, start=each.from_m, end=each.to_m) for each in worst.stretches]
    return report.say(
        "worst_km",
        stretches=report.wording.listing(parts, len(parts)),
        deaths=report.wording.rate(worst.deaths_per_year),
    )


def _map(report: Report, cuts: dict[str, pd.DataFrame]) -> Sheet:
    wording = report.wording
    sheet = report.ground.sheet(_reach(report), 3.8)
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
    for letter, cut in cuts.items():
        if "lon" in cut:  # results of 0.1.0 do not say where it lies
            _draw_transect(sheet, letter, np.column_stack([turned(cut["lon"], cut["lon"].iloc[0]), cut["lat"]]))
    return sheet


def _draw_transect(sheet: Sheet, letter: str, places: np.ndarray) -> None:
    points = np.asarray(shapely.points(places))
    if len(seen := points[sheet.canvas.sees(points)]) > 8:
        key = Key(sheet.ground.wording.title("transects"), line="#111111", dash="5 3", shape="line")
        sheet.add(key, pd.DataFrame({"geometry": [shapely.LineString(places)]}), 0.7)
        sheet.canvas.name(seen[3], letter)
        sheet.canvas.name(seen[-4], f"{letter}′")


def _reach(report: Report) -> float:
    """The study may have asked only for zones that are narrower than the contours."""
    rows = select(report.outcome, "transects").rows
    offsets = rows["offset_m"][rows["risk_per_year"] >= 1e-8].abs().tolist() if len(rows) else []
    return float(max([*offsets, *(level.most_radius_m for level in report.summary.levels)]))
