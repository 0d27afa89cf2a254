"""The territory: what stands on it, its past emergencies, and a labelled plan of each station."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.outputs.report.blocks import Picture, Text
from gisrisk.outputs.report.context import Report, Section, joined, note
from gisrisk.outputs.theme import COLOURS
from gisrisk.results.spool import around
from gisrisk.spatial.frames import Geometries, grown_boxes

_MOST_PLANS = 3
_ONE_STATION = 75.0  # m around an item or a fence; those whose boxes meet share a plan


def site_section(report: Report) -> Section:
    say, stations = report.say, _stations(report)
    plans = [_plan(report, shapes) for shapes in stations[:_MOST_PLANS]]
    told = report.summary.settings.get("document", {}).get("past_emergencies")
    unknown = "past_in_records" if "failure_records" in report.summary.settings else "past_unknown"
    return Section(
        [
            Text(_territory(report)),
            Text(told or say(unknown), lead=say("past_emergencies")),
            _overview(report),
            *plans,
            note(say("plans_cut", shown=len(plans), total=len(stations)) if len(plans) < len(stations) else ""),
        ]
    )


def _territory(report: Report) -> str:
    layers, pipes, wording = report.outcome.layers, report.summary.pipes, report.wording
    shapes = np.concatenate([layers[name]["geometry"].to_numpy() for name in ("pipelines", "equipment")])
    south, north = shapely.total_bounds(shapes)[1::2]

    def span(key: str) -> str:
        values = [pipe[key] for pipe in pipes]
        return "–".join(dict.fromkeys(wording.number(each) for each in (min(values), max(values))))

    place = {"lat": wording.fixed((south + north) / 2, 3), "lon": wording.fixed(_middle(report, shapes), 3)}
    return joined(
        report.say("territory", pipelines=layers.count("pipelines"), items=layers.count("equipment"), **place),
        report.say("territory_pipes", diameters=span("diameter_mm"), pressures=span("pressure_mpa")),
    )


def _middle(report: Report, shapes: Geometries) -> float:
    west, east = shapely.total_bounds(_in_one_piece(report, shapes))[::2]
    return float(((west + east) / 2 + 180) % 360 - 180)


def _in_one_piece(report: Report, shapes: Geometries) -> Geometries:
    return around(pd.DataFrame({"geometry": shapes}), report.outcome.middle)["geometry"].to_numpy()


def _stations(report: Report) -> list[Geometries]:
    """The equipment and fences of each, from the one with the most."""
    layers = report.outcome.layers
    shapes = np.concatenate(
        [layers[name]["geometry"].to_numpy() for name in ("equipment", "stations") if name in layers]
    )
    if not len(shapes):
        return []
    shapes = _in_one_piece(report, shapes)
    areas, tree = shapely.get_parts(shapely.union_all(grown_boxes(shapes, _ONE_STATION))), shapely.STRtree(shapes)
    return sorted((shapes[np.sort(tree.query(area, "intersects"))] for area in areas), key=len, reverse=True)


def _plan(report: Report, shapes: Geometries) -> Picture:
    sheet = report.ground.close_up(shapes)
    sheet.site()
    equipment = sheet.rows("equipment")
    for name, shape in zip(equipment.get("id", []), equipment.get("geometry", []), strict=True):
        sheet.canvas.name(shape, name)
    fences = sheet.rows("stations")
    names = fences["name"].dropna().tolist() if len(fences) == 1 else []
    return sheet.picture("station", report.say("map_station_of", name=names[0]) if names else report.say("map_station"))


def _overview(report: Report) -> Picture | None:
    if (sheet := report.ground.overview()) is None:
        return None
    spots = [(each["lon"], each["lat"], each["hot_spot"]) for each in report.summary.worst_ruptures]
    sheet.spots(report.wording.word("map", "worst"), spots, COLOURS["pipeline"])
    return sheet.picture("overview", report.say("map_overview"))
