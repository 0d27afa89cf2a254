"""Geometry at the 180th meridian.

A study is computed in longitudes that run on unbroken around its middle, so 179.99° W may be 180.01. `wrapped` brings
its layers there, and with a middle of 0 brings its results back.
"""

from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gisrisk.inputs.fields import ANY_SHAPE
from gisrisk.inputs.geometry import MULTI, Geometries, Mask, simple_parts
from gisrisk.physics.arrays import FloatArray

_ON_MERIDIAN = 1e-7  # degrees: a centimetre, which is how a projected system rounds a cut at 180°
_WORLD_HEIGHT = 60.0  # degrees. An area that is so tall and over half the globe wide is meant to be.


def turned(lon: Any, middle: Any = 0.0) -> Any:
    """The same longitudes, within 180° of ``middle``.

    >>> float(turned(-179.5, 179)), float(turned(180.5))
    (180.5, -179.5)
    """
    return lon - 360 * np.round(np.nan_to_num(lon - middle, posinf=0, neginf=0) / 360)


def middle_of(shapes: Geometries) -> float:
    """The longitude opposite the widest stretch of the globe that holds none of the shapes."""
    west, _, east, _ = shapely.bounds(shapely.get_parts(shapes)).T
    known = np.isfinite(west) & np.isfinite(east)
    if not known.any():
        return 0.0
    start, width = turned(west[known]), (east - west)[known]
    order = np.argsort(start)
    start, end = start[order], (start + width)[order]
    reached = np.maximum(np.maximum.accumulate(end), end.max() - 360)
    following = np.append(start[1:], start[0] + 360)
    widest = np.argmax(following - reached)
    return float(turned((reached[widest] + following[widest]) / 2 - 180))


def is_torn(bounds: FloatArray) -> Mask:
    """Which shapes span over half the globe, as those do that have vertices on both sides of 180°."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.isfinite(bounds).all(axis=1) & (bounds[:, 2] - bounds[:, 0] > 180))


def short_way(shapes: Geometries) -> Geometries:
    """Each edge goes the short way round the globe, past ±180 if need be."""
    shapes = shapes.copy()
    for at in np.flatnonzero(is_torn(shapely.bounds(shapes))):
        shapes[at] = _gathered([_unbroken(part) for part in simple_parts(shapes[at])])
    return shapes


def sticks_out(bounds: FloatArray, middle: float) -> Mask:
    """Which shapes reach over 180° from ``middle``."""
    return np.asarray(np.isfinite(bounds).all(axis=1) & ((bounds[:, 0] < middle - 180) | (bounds[:, 2] > middle + 180)))


def wrapped(shapes: Geometries, middle: float = 0.0) -> Geometries:
    """The same shapes within 180° of ``middle``: cut at that limit, and joined where an earlier cut now lies inside."""
    bounds = shapely.bounds(shapes)
    if not len(rows := np.flatnonzero(sticks_out(bounds, middle))):
        return shapes
    shapes, (first, last) = shapes.copy(), _turns(bounds[rows], middle)
    whole = first == last
    for turn in np.unique(first[whole]):
        shapes[rows[whole & (first == turn)]] = _shifted(shapes[rows[whole & (first == turn)]], turn)
    for at in rows[~whole]:
        shapes[at] = _gathered([piece for part in simple_parts(shapes[at]) for piece in _pieces(part, middle)])
    return shapes


def turns_under(shapes: Geometries, middle: float) -> range:
    """The laps of the globe that shapes lie on. Lap 0 is the one around ``middle``."""
    first, last = _turns(shapely.total_bounds(shapes)[None], middle)
    return range(int(first[0]), int(last[0]) + 1) if np.isfinite(first + last) else range(0)


def on_turn(areas: Geometries, turn: int, middle: float) -> Geometries:
    """What lies on one lap of the globe of each area, brought within 180° of ``middle``. It may be empty."""
    areas = _shifted(areas, turn)
    for at in np.flatnonzero(sticks_out(shapely.bounds(areas), middle)):
        inside = shapely.intersection(_valid(areas[at]), shapely.box(middle - 180, -91, middle + 180, 91))
        areas[at] = shapely.MultiPolygon([part for part in simple_parts(inside) if isinstance(part, shapely.Polygon)])
    return np.asarray(areas)


def _turns(bounds: FloatArray, middle: float) -> tuple[FloatArray, FloatArray]:
    first = np.floor((bounds[:, 0] - middle + 180) / 360)
    return first, np.maximum(first, np.ceil((bounds[:, 2] - middle - 180) / 360))


def _shifted(shapes: Any, turn: float) -> Any:
    return shapely.transform(shapes, lambda xy: xy - (360 * turn, 0))


def _valid(area: BaseGeometry) -> BaseGeometry:
    return area if area.is_valid else shapely.make_valid(area, method="structure", keep_collapsed=False)


def _unbroken(part: BaseGeometry) -> BaseGeometry:
    def path(line: BaseGeometry, near: float) -> FloatArray:
        lon, lat = shapely.get_coordinates(line).T
        lon = np.where(np.abs(np.abs(lon) - 180) < _ON_MERIDIAN, np.round(lon), lon)
        return np.column_stack([lon - 360 * np.cumsum(np.round(np.diff(lon, prepend=near) / 360)), lat])

    start = shapely.get_coordinates(part)[0, 0]
    if part.geom_type != "Polygon":
        return shapely.LineString(path(part, start)) if part.geom_type == "LineString" else part
    shell, *holes = (path(ring, start) for ring in shapely.get_rings(part))
    around_pole, (width, height) = shell[0, 0] != shell[-1, 0], np.ptp(shell, axis=0)
    return part if around_pole or not width or height > _WORLD_HEIGHT else _valid(shapely.Polygon(shell, holes))


def _pieces(part: BaseGeometry, middle: float) -> list[BaseGeometry]:
    """Of a point, line or area. Those of a line keep its order and direction."""
    turns = turns_under(np.array([part]), middle)
    if len(turns) == 1:
        return [_shifted(part, turns[0])]
    if part.geom_type == "Polygon":
        return [piece for turn in turns for piece in simple_parts(on_turn(np.array([part]), turn, middle)[0])]
    xy = shapely.get_coordinates(part)
    for limit in (middle - 180 + 360 * turn for turn in turns[1:]):
        at = np.flatnonzero((xy[:-1, 0] - limit) * (xy[1:, 0] - limit) < 0)
        along = xy[at + 1] - xy[at]
        lat = xy[at, 1] + (limit - xy[at, 0]) * along[:, 1] / along[:, 0]
        xy = np.insert(xy, at + 1, np.column_stack([np.full(len(at), limit), lat]), axis=0)
    turn = np.round(((xy[:-1, 0] + xy[1:, 0]) / 2 - middle) / 360)
    cuts = [0, *np.flatnonzero(np.diff(turn)) + 1, len(turn)]
    lines = [_shifted(shapely.LineString(xy[start : end + 1]), turn[start]) for start, end in pairwise(cuts)]
    return [line for line in lines if line.length]


def _gathered(pieces: list[BaseGeometry]) -> BaseGeometry:
    """As one shape. Areas that touch are joined, and so is a line that starts where the one before it ends."""
    parts = [part for piece in pieces for part in simple_parts(piece)]
    points, lines, areas = ([part for part in parts if shapely.get_dimensions(part) == each] for each in range(3))
    paths: list[FloatArray] = []
    for xy in map(shapely.get_coordinates, lines):
        paths.append(np.vstack([paths.pop(), xy[1:]]) if paths and (paths[-1][-1] == xy[0]).all() else xy)
    areas = [_valid(area) for area in areas]
    areas = simple_parts(areas[0] if len(areas) == 1 else shapely.union_all(areas))
    parts = [*points, *map(shapely.LineString, paths), *areas]
    if len(parts) == 1:
        return parts[0]
    counts = len(points), len(paths), len(areas)
    kinds = (MULTI[shape] for shape, count in zip(ANY_SHAPE, counts, strict=True) if count == len(parts))
    return next(kinds, shapely.GeometryCollection)(parts)
