"""Remedies in the proposal: the most people, the nearest place, and the part of the plot that is free."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import takewhile
from math import ceil

import geopandas as gpd
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gisrisk.analyses.planning.grounds import restricted_ground
from gisrisk.analyses.planning.nearest import Shift, moved
from gisrisk.analyses.planning.proposal import Proposal, read_proposal
from gisrisk.analyses.planning.remedies.offers import blocked, offered
from gisrisk.analyses.planning.remedies.search import least_step
from gisrisk.analyses.planning.site_verdict import Obstacle, Remedy
from gisrisk.analyses.planning.siting import Siting
from gisrisk.inputs.longitudes import wrapped
from gisrisk.spatial.envelope import envelope
from gisrisk.spatial.frames import WGS84

_MARGINS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0)  # m, that are tried in turn: a place at the very edge fails by rounding
_LEAST_PART = 25.0  # m²
_MOST_STEPS = 300  # across a plot


def fewer_people(siting: Siting) -> Iterator[Remedy | Obstacle]:
    counts = range(ceil(siting.most_people) - 1, 0, -1)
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
    areas = shapely.union_all(siting.plot.shapes[shapely.get_dimensions(siting.plot.shapes) == 2])
    if areas.area >= _LEAST_PART:
        found = [part for severity in range(siting.severity) if (part := _free_part(siting, use, areas, severity))]
        yield from found
        if not found:
            yield Obstacle(kinds=["part"], reason="no_part")


def _free_part(siting: Siting, use: str, areas: BaseGeometry, severity: int) -> Remedy | None:
    plot = siting.plot

    @cache
    def on(part: BaseGeometry) -> Siting:
        drawn = gpd.GeoDataFrame(geometry=wrapped(np.array([plot.frame.to_degrees(part)])), crs=WGS84)
        layer = read_proposal(siting.context.variant(), Proposal(drawn, use, siting.most_people))
        return siting.changed(siting.most_people, layer)

    restricted = restricted_ground(plot, areas.bounds, severity)
    parts = (_without(areas, shapely.buffer(restricted, margin)) for margin in _MARGINS)
    if (free := next((each for each in parts if each.area and on(each).plot.is_within(severity)), None)) is None:
        return None
    sources = shapely.GeometryCollection(list(plot.check.vicinity.stretches))
    if not on(free).is_within(severity):  # the F-N criterion has no area, so the people draw back from the sources
        size, nearest = 2 * shapely.minimum_bounding_radius(free), free.distance(sources)
        near = sources.intersection(free.envelope.buffer(nearest + size))
        parts = (
            _without(free, envelope(near, nearest + back)) for back in np.arange(1, size, max(1, size / _MOST_STEPS))
        )
        ladder = list(takewhile(lambda each: each.area, parts))
        if not (ladder and on(ladder[-1]).is_within(severity)):
            return None
        free = least_step(ladder, lambda each: on(each).is_within(severity))
    if on(free).severity != severity:
        return None
    area = json.loads(shapely.to_geojson(wrapped(on(free).layer.geometry)[0]))
    change = {"area": area, "area_m2": free.area, "distance_m": free.distance(sources)}
    return offered("part", on(free), people=siting.most_people, **change)


def _without(areas: BaseGeometry, other: shapely.Geometry) -> BaseGeometry:
    parts = shapely.get_parts(areas.difference(other))
    return shapely.union_all(parts[shapely.area(parts) >= _LEAST_PART])
