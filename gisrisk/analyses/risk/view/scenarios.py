"""The worst accidents, each told in a few sentences."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.view.vulnerable import names_of, vulnerable
from gisrisk.analyses.sources.view.charts import pipe_of
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.report.blocks import Text
from gisrisk.outputs.report.context import Report, Section, joined, note
from gisrisk.results.summary import Row
from gisrisk.spatial.frames import Frame

_MOST_TOLD, _MOST_NAMED, _MOST_SEARCHED = 3, 3, 10_000


def scenarios_section(report: Report) -> Section | None:
    ruptures = [each for each in report.summary.worst_ruptures if each.get("fatalities")][:_MOST_TOLD]
    ids = [each["rupture_id"] for each in ruptures]
    events = select(report.outcome, "rupture_scenarios", where=lambda rows: rows["rupture_id"].isin(ids)).rows
    if events.empty:
        return None
    buildings = vulnerable(report, _MOST_SEARCHED).rows
    told = [
        Text(
            joined(_release(report, each), *_outcomes(report, each, own), _neighbours(report, each, buildings)),
            lead=report.say("told_lead", number=each["hot_spot"], place=report.place(each)),
        )
        for each in ruptures
        if len(own := events[(events["rupture_id"] == each["rupture_id"]) & (events["frequency_per_year"] > 0)])
    ]
    if not told:
        return None
    most = _most_deaths(report)
    return Section([Text(most), *told, note(report.say("told_help"))], {"drivers": most})


def _deaths(events: pd.DataFrame) -> pd.Series:
    return events[["deaths_day", "deaths_night"]].max(axis=1)


def _most_deaths(report: Report) -> str:
    """It need not be among those that are told, which are ranked by their mean."""
    worst = select(
        report.outcome,
        "rupture_scenarios",
        1,
        where=lambda rows: rows["frequency_per_year"] > 0,
        order=lambda rows: [-_deaths(rows)],
    ).rows
    rupture = select(report.outcome, "ruptures", where=lambda rows: rows["rupture_id"] == worst["rupture_id"][0]).rows
    place, deaths = report.place(dict(rupture.iloc[0])), report.wording.people(_deaths(worst)[0])
    return report.say("found_most_deaths", place=place, deaths=deaths)


def _release(report: Report, rupture: Row) -> str:
    pipe = pipe_of(report.summary, rupture["source_id"])
    radii = {
        (level.hazard, level.level): each for level, each in zip(report.summary.levels, pipe["radii_m"], strict=True)
    }
    heat = [radii[level] for level in (("thermal", "35_kw"), ("thermal", "10_kw")) if level in radii]
    return joined(
        report.say("told_vessel", mass=pipe["inventory_kg"]) if pipe.get("inventory_kg") else "",
        report.say(
            "told_release",
            diameter=pipe["diameter_mm"],
            pressure=pipe["pressure_mpa"],
            flow=pipe["first_outflow_kg_s"],
            chance=report.percent(pipe["p_prompt_ignition"]),
        ),
        report.say("told_heat", lethal=heat[0], burns=heat[1]) if heat else "",
    )


def _outcomes(report: Report, rupture: Row, events: pd.DataFrame) -> list[str]:
    """The scenario that kills the most, and the one that adds the most to the expected deaths."""
    wording, deaths = report.wording, _deaths(events)
    by_scenario = events.groupby("scenario", sort=False)
    expected = (deaths * events["frequency_per_year"]).groupby(events["scenario"]).sum()
    chosen = {str(expected.idxmax()): "told_main", str(events["scenario"].iloc[int(deaths.argmax())]): "told_worst"}
    return [
        report.say(
            key,
            scenario=wording.word("scenario", name),
            day=wording.people(by_scenario["deaths_day"].max()[name]),
            night=wording.people(by_scenario["deaths_night"].max()[name]),
            rate=wording.rate(by_scenario["frequency_per_year"].sum()[name]),
            at=report.say("told_stretch", length=rupture["length_m"])
            if rupture["length_m"]
            else report.say("told_item"),
        )
        for name, key in reversed(chosen.items())
    ]


def _neighbours(report: Report, rupture: Row, buildings: pd.DataFrame) -> str:
    said = [report.say("told_buildings", count=rupture["buildings"])] if rupture["buildings"] else []
    if len(buildings):
        shapes = Frame(rupture["lon"], rupture["lat"]).to_metres(buildings["geometry"].to_numpy())
        distance, reach = (
            shapely.distance(shapes, shapely.Point(0, 0)),
            max(pipe_of(report.summary, rupture["source_id"])["radii_m"]),
        )
        near = np.argsort(distance)[: (distance <= reach).sum()]
        names = names_of(buildings.iloc[near], report)
        told = [
            report.say("told_away", name=name, distance=round(far))
            for name, far in zip(names, distance[near], strict=True)
        ]
        said += [report.say("told_vulnerable", names=report.wording.listing(told, len(told), _MOST_NAMED))] * bool(told)
    return joined(*said)
