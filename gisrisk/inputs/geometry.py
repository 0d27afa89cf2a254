"""Makes each feature's geometry usable. What is safe to repair is repaired, and noticed."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from gisrisk.inputs.fields import ANY_SHAPE, Role, Shape
from gisrisk.inputs.log import Log

Geometries = NDArray[np.object_]
Mask = NDArray[np.bool_]

MULTI: dict[Shape, Callable[[list[Any]], BaseGeometry]] = {
    "point": shapely.MultiPoint,
    "line": shapely.MultiLineString,
    "area": shapely.MultiPolygon,
}
_COLLECTION = shapely.GeometryType.GEOMETRYCOLLECTION
_MULTILINE = shapely.GeometryType.MULTILINESTRING


def usable(geometry: Geometries, ids: pd.Series, role: Role, log: Log) -> Geometries:
    """Valid 2D geometry, and None for a feature that has none."""
    geometry = geometry.copy()
    if (raised := shapely.has_z(geometry) | shapely.has_m(geometry)).any():
        geometry[raised] = shapely.force_2d(geometry[raised])
        log.note(
            "heights_ignored", "Heights and measures in the geometry were ignored: distances are taken on the map."
        )

    for position in np.flatnonzero(shapely.get_type_id(geometry) == shapely.GeometryType.LINEARRING):
        geometry[position] = shapely.LineString(geometry[position].coords)  # no file format has bare rings

    coordinates, owner = shapely.get_coordinates(geometry, return_index=True)
    absent = np.ones(len(geometry), dtype=bool)
    absent[owner] = False
    absent[owner[~np.isfinite(coordinates).all(axis=1)]] = True
    geometry[absent] = None
    if role.essential:
        log.problem("The geometry is missing, empty or unreadable. Draw it, or delete the feature.", ids[absent])
    else:
        log.warn("no_geometry", "Left out: the geometry is missing, empty or unreadable.", ids[absent])

    for position in np.flatnonzero(shapely.get_type_id(geometry) == _COLLECTION):
        geometry[position] = _unpacked(geometry[position])
    if "line" not in role.shapes:
        geometry = closed_as_areas(geometry, np.ones(len(geometry), dtype=bool), log)
    _repair(geometry, ids, log)
    return geometry


def lines_only(geometry: Geometries, drawn: Geometries, ids: pd.Series, log: Log) -> Geometries:
    """The lines of each feature, with parts that touch end to end joined. None where it has no line."""
    geometry = geometry.copy()
    geometry[~has_line(drawn)] = None
    mixed = (shapely.get_type_id(geometry) == _COLLECTION) & (shapely.get_type_id(drawn) == _COLLECTION)
    for position in np.flatnonzero(mixed):
        parts = simple_parts(geometry[position])
        if lines := [part for part in parts if isinstance(part, shapely.LineString)]:
            geometry[position] = shapely.MultiLineString(lines)
            log.note(
                "only_lines_used",
                "The feature has points or areas beside its lines. The lines were used.",
                ids.iloc[[int(position)]],
            )
    for position in np.flatnonzero(shapely.get_type_id(geometry) == _MULTILINE):
        geometry[position] = _joined(geometry[position])
    return geometry


def has_line(geometry: Geometries) -> Mask:
    found = np.asarray(shapely.get_dimensions(geometry) == 1)
    for position in np.flatnonzero(shapely.get_type_id(geometry) == _COLLECTION):
        found[position] = any(part.geom_type == "LineString" for part in simple_parts(geometry[position]))
    return found


def simple_parts(geometry: BaseGeometry) -> list[BaseGeometry]:
    if not hasattr(geometry, "geoms"):
        return [] if geometry.is_empty else [geometry]
    return [part for member in geometry.geoms for part in simple_parts(member)]


def _unpacked(collection: BaseGeometry) -> BaseGeometry:
    """A collection as the plainest type that holds all its parts."""
    parts = simple_parts(collection)
    if len(parts) == 1:
        return parts[0]
    kinds = {ANY_SHAPE[shapely.get_dimensions(part)] for part in parts}
    return MULTI[kinds.pop()](parts) if len(kinds) == 1 else shapely.GeometryCollection(parts)


def closed_as_areas(geometry: Geometries, among: Mask, log: Log) -> Geometries:
    """CAD programs draw a footprint as a closed line."""
    geometry, closed = geometry.copy(), []
    for position in np.flatnonzero(among & (shapely.get_dimensions(geometry) == 1)):
        rings = simple_parts(shapely.line_merge(geometry[position]))
        if rings and all(ring.is_closed and len(ring.coords) > 3 for ring in rings):
            areas = [shapely.Polygon(ring.coords) for ring in rings]
            geometry[position] = _unpacked(shapely.union_all(shapely.make_valid(areas, method="structure")))
            closed.append(position)
    if closed:
        log.note(
            "closed_lines_as_areas", "{count:,} closed lines were read as the outlines of areas.", count=len(closed)
        )
    return geometry


def _repair(geometry: Geometries, ids: pd.Series, log: Log) -> None:
    for position in np.flatnonzero(~shapely.is_valid(geometry) & ~shapely.is_missing(geometry)):
        broken, feature = geometry[position], ids.iloc[[int(position)]]
        if shapely.get_dimensions(broken) == 1:
            geometry[position] = _unpacked(shapely.GeometryCollection(_without_collapse(broken)))
            log.warn("zero_length_line", "A line, or a part of it, has zero length. It was taken as a point.", feature)
        else:
            reason = shapely.is_valid_reason(broken).split("[")[0].lower()
            geometry[position] = _unpacked(shapely.make_valid(broken, method="structure"))
            log.note(
                "geometry_repaired",
                "The geometry was not valid ({reason}) and was repaired, keeping all of its area.",
                feature,
                reason=reason,
            )


def _without_collapse(line: BaseGeometry) -> list[BaseGeometry]:
    parts = simple_parts(line)
    lines = [part for part in parts if part.length]
    points = [shapely.Point(part.coords[0]) for part in parts if not part.length]
    return lines + [point for point in points if not any(map(point.intersects, lines))]


def _joined(lines: shapely.MultiLineString) -> BaseGeometry:
    """Parts joined end to end if that makes one line, which runs the way the first part was drawn."""
    parts = simple_parts(lines)
    merged = shapely.line_merge(lines)
    if len(parts) == 1 or merged.geom_type != "LineString":
        return parts[0] if len(parts) == 1 else MULTI["line"](parts)
    first, second = (merged.project(parts[0].interpolate(share, normalized=True)) for share in (0.25, 0.75))
    return merged if first <= second else merged.reverse()
