"""Remedies in the proposal: the most people, the nearest place, and the part of the plot that is free."""

import json
from collections.abc import Iterator
from dataclasses import replace
from math import ceil

import geopandas as gpd
import numpy as np
import shapely

from gisrisk.analyses.planning.grounds import restricted_ground
from gisrisk.analyses.planning.nearest import Shift, moved
from gisrisk.analyses.planning.proposal import Proposal, read_proposal
from gisrisk.analyses.planning.remedies.offers import blocked, offered
from gisrisk.analyses.planning.remedies.search import least_step
from gisrisk.analyses.planning.site_verdict import Obstacle, Remedy
from gisrisk.analyses.planning.siting import Siting
from gisrisk.inputs.longitudes import wrapped
from gisrisk.spatial.frames import WGS84

_MARGINS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0)  # m, that are tried in turn: a place at the very edge fails by rounding
_LEAST_PART = 25.0  # m²


def _people(siting: Siting) -> float:
    return float(siting.table[["people_day", "people_night"]].max(axis=1).sum())


def fewer_people(siting: Siting) -> Iterator[Remedy | Obstacle]:
    if siting.people is None and _people(siting) <= 1:
        counts = range(0)
    else:
        counts = range(ceil(_people(siting) if siting.people is None else siting.people) - 1, 0, -1)
    if not siting.plot.is_within(siting.severity - 1) or not counts:
        yield blocked("people", siting, otherwise="no_people")
    elif (best := siting.changed(1)).severity >= siting.severity:
        yield blocked("people", best, most=1)
    else:
        most = least_step(counts, lambda count: siting.changed(count).is_within(best.severity))
        yield offered("people", siting.changed(most), people=most)


def nearest_places(siting: Siting) -> Iterator[Remedy | Obstacle]:
    """For each better verdict. If the best lies in a lethal zone, or the proposal itself does, one outside as well."""
    places = [place for severity in range(siting.severity) if (place := _moved(siting, severity, "move"))]
    if places and not places[0].lethal_zones:
        yield from places
        return
    clear = _moved(siting, 0, "move_clear") if places or siting.plot.lethal_zones() else None
    yield from [*places, *filter(None, [clear])]
    if siting.severity and not places:
        yield Obstacle(kinds=["move"], reason="no_place")


def _moved(siting: Siting, severity: int, kind: str) -> Remedy | None:
    plot = siting.plot
    if (shift := plot.nearest(siting.changes, severity, clear=kind == "move_clear")) is None:
        return None
    for margin in _MARGINS:
        east, north = np.multiply(shift, 1 + margin / np.hypot(*shift))
        onward: Shift = float(east), float(north)
        there = plot.frame.to_degrees(moved(plot.shapes, np.array([onward])))
        trial = siting.changed(siting.people, replace(siting.layer, shapes=there))
        if trial.severity < severity:
            return None
        if trial.severity == severity and not (kind == "move_clear" and trial.plot.lethal_zones()):
            place = plot.place_at(onward)
            way = {"distance_m": place.distance_m, "azimuth_deg": place.azimuth_deg}
            return offered(kind, trial, move_to=(place.lon, place.lat), **way)
    return None


def free_parts(siting: Siting, use: str) -> Iterator[Remedy | Obstacle]:
    """With all the proposal's people on it."""
    plot, found = siting.plot, list[Remedy | Obstacle]()
    areas = shapely.union_all(plot.shapes[shapely.get_dimensions(plot.shapes) == 2])
    if areas.area < _LEAST_PART:
        return
    people = _people(siting) if siting.people is None else siting.people
    for severity in range(siting.severity):
        restricted = restricted_ground(plot, areas.bounds, severity)
        for margin in _MARGINS:
            parts = shapely.get_parts(areas.difference(shapely.buffer(restricted, margin)))
            if not len(parts := parts[shapely.area(parts) >= _LEAST_PART]):
                break
            part = wrapped(np.array([plot.frame.to_degrees(shapely.union_all(parts))]))[0]
            context, drawn = siting.context.variant(), gpd.GeoDataFrame(geometry=[part], crs=WGS84)
            trial = siting.changed(people, read_proposal(context, Proposal(drawn, use, people)))
            if trial.plot.is_within(severity):
                if trial.severity == severity:
                    change = {"area": json.loads(shapely.to_geojson(part)), "area_m2": float(shapely.area(parts).sum())}
                    found.append(offered("part", trial, people=people, **change))
                break
    yield from found or [Obstacle(kinds=["part"], reason="no_part")]
