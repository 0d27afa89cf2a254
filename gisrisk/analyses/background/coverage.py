"""Where a background is wanted, and how much of that a raster has. Areas are in Web Mercator."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gisrisk.inputs.longitudes import wrapped
from gisrisk.inputs.rasters import Raster
from gisrisk.spatial.frames import Geometries
from gisrisk.spatial.warping import HIGHEST_LATITUDE, from_mercator, to_mercator

_SITE_MARGIN = 60.0  # m
_LEAST_REACH = 50.0  # m
_AROUND = 2.0  # times the study's longer side: a window of any usual shape is filled when it shows the whole study
_VERTICES = 400  # along an outline, before it goes into another system


class Areas(NamedTuple):
    """From where it must be sharpest."""

    site: BaseGeometry  # stations and equipment
    near: BaseGeometry  # all that the zones reach
    around: BaseGeometry


def areas_around(site: Geometries, sources: Geometries, reach: Any) -> Areas:
    """Of shapes in degrees, with the reach [m] of each source."""
    close, near = _grown(shapely.convex_hull(site), _SITE_MARGIN), _grown(sources, np.maximum(reach, _LEAST_REACH))
    west, south, east, north = shapely.total_bounds([close, near])
    x, y, half = (west + east) / 2, (south + north) / 2, _AROUND * max(east - west, north - south) / 2
    return Areas(close, near, shapely.box(x - half, y - half, x + half, y + half))


def covered(raster: Raster, area: BaseGeometry) -> BaseGeometry:
    """The part of an area that lies within a raster's edges."""
    if area.is_empty:
        return area
    found, middle = [], from_mercator(*shapely.get_coordinates(area.envelope.centroid)[0])[0]
    for cells in in_cells(raster, area):
        found += list(_mercator(wrapped(raster.to_degrees(_detailed(np.array([cells]))), float(middle))))
    return shapely.union_all(shapely.make_valid(np.array(found, dtype=object)))


def in_cells(raster: Raster, area: BaseGeometry) -> list[BaseGeometry]:
    """The same part in (column, row): in two pieces, where it lies across the edge of a raster of the world."""
    (west, south), (east, north) = np.transpose(to_mercator([-720, 720], np.array([-1, 1]) * HIGHEST_LATITUDE))
    shown = _detailed(shapely.intersection(np.array([area]), shapely.box(west, south, east, north)))
    degrees = shapely.transform(shown, from_mercator, interleaved=False)  # type: ignore[arg-type]
    sides = (raster.in_cells(raster.side(degrees, turn))[0] for turn in raster.turns(degrees))
    pieces = (shapely.make_valid(side).intersection(shapely.box(0, 0, *raster.shape[::-1])) for side in sides)
    return [piece for piece in pieces if piece.area > 0]


def _detailed(areas: Geometries) -> Geometries:
    return np.asarray(shapely.segmentize(areas, max(shapely.length(areas).sum() / _VERTICES, 1e-9)))


def _mercator(shapes: Geometries) -> Geometries:
    return np.asarray(shapely.transform(shapes, to_mercator, interleaved=False))  # type: ignore[arg-type]


def _grown(shapes: Geometries, metres: Any) -> BaseGeometry:
    margin = metres / np.cos(np.radians(np.abs(shapely.bounds(shapes)[:, 1::2]).max(axis=1)))
    return shapely.union_all(shapely.buffer(shapely.simplify(_mercator(shapes), margin / 50), margin, quad_segs=6))
