"""Cuts shapes into parts so small that each can stand at its middle."""

from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Geometries, Indices

_MOST_CELLS = 32  # on a side, in one round
_RECTANGULAR = 0.98  # an area that fills this share of its rectangle is taken as that
_SLACK = 1e-3  # of a cell, so that rounding adds no row


class Parts(NamedTuple):
    shapes: Geometries
    owner: Indices  # the position of the shape that each was cut from
    share: FloatArray  # of that shape

    @property
    def centres(self) -> FloatArray:
        return np.asarray(shapely.get_coordinates(shapely.centroid(self.shapes)))

    def where(self, chosen: np.ndarray) -> "Parts":
        return Parts(self.shapes[chosen], self.owner[chosen], self.share[chosen])


def simple_shares(shapes: Geometries, *, mixed: bool) -> Parts:
    """The points, lines and areas of each shape. Lines share by length and areas by area.

    With ``mixed``, those of a mixture share by their number. Otherwise its areas, or else its lines, take all.
    """
    parts, owner = shapely.get_parts(shapes, return_index=True)
    kept = mixed | (shapely.get_dimensions(parts) == shapely.get_dimensions(shapes)[owner])
    parts, owner = parts[kept], owner[kept]
    dimension = shapely.get_dimensions(parts)
    measure = np.choose(dimension, [np.ones(len(parts)), shapely.length(parts), shapely.area(parts)]).clip(1e-30)
    alike = 3 * owner + dimension
    within = measure / np.bincount(alike, measure)[alike]
    return Parts(parts, owner, within * np.bincount(alike)[alike] / np.bincount(owner)[owner])


def subdivided(
    shapes: Geometries, size: float, near: tuple[Geometries, FloatArray | float] | None = None, *, mixed: bool = False
) -> Parts:
    """Parts no more than ``size`` across, in the order of the shapes. All is in metres.

    An area is cut along its own sides, so turning it changes nothing. With ``near``, only what lies within those
    distances of those geometries is cut, and the rest stays in larger parts.
    """
    left, done = simple_shares(shapes, mixed=mixed), []
    while len(left.shapes):
        west, south, east, north = shapely.bounds(left.shapes).T
        large = np.hypot(east - west, north - south) > size
        if near is not None and large.any():
            reached = shapely.STRtree(left.shapes[large]).query(near[0], "dwithin", distance=near[1])[1]
            large[large] = np.isin(np.arange(large.sum()), reached)
        is_area = shapely.get_dimensions(left.shapes) == 2
        done += [left.where(~large), _segments(left.where(large & ~is_area), size)]
        cells, is_block = _cells(left.where(large & is_area), size)
        done.append(cells.where(~is_block))
        left = cells.where(is_block)
    found = Parts(*map(np.concatenate, zip(left, *done, strict=True)))
    return found.where(np.argsort(found.owner, kind="stable"))


def _segments(lines: Parts, size: float) -> Parts:
    points, line = shapely.get_coordinates(shapely.segmentize(lines.shapes, size), return_index=True)
    first = np.flatnonzero(line[1:] == line[:-1])
    shapes = np.asarray(shapely.linestrings(np.stack([points[first], points[first + 1]], axis=1)))
    whole = lines.where(line[first])
    return Parts(shapes, whole.owner, whole.share * shapely.length(shapes) / shapely.length(whole.shapes))


def _cells(areas: Parts, size: float) -> tuple[Parts, np.ndarray]:
    """And which of them are blocks of cells, to be cut again."""
    rectangles = shapely.oriented_envelope(areas.shapes)
    points, rectangle = shapely.get_coordinates(rectangles, return_index=True)
    first, last = (np.searchsorted(rectangle, np.arange(len(rectangles)), side) for side in ("left", "right"))
    origin = points[first]
    sides = points[np.minimum(first[:, None] + [1, 3], last[:, None] - 1)] - origin[:, None]  # [area, side, x and y]
    counts = np.ceil(np.linalg.norm(sides, axis=2) / size - _SLACK).clip(1).astype(np.intp)
    in_blocks = counts.max(axis=1, initial=0) > _MOST_CELLS
    counts[in_blocks] = np.minimum(-(-counts[in_blocks] // _MOST_CELLS), _MOST_CELLS)

    each = counts.prod(axis=1)
    area = np.repeat(np.arange(len(each)), each)
    place = np.column_stack(np.divmod(np.arange(len(area)) - (np.cumsum(each) - each)[area], counts[area, 1]))
    corners = (place[:, None] + [[0, 0], [1, 0], [1, 1], [0, 1]]) / counts[area, None]
    cells = shapely.polygons(origin[area, None] + corners @ sides[area])
    whole = (each == 1)[area]
    cut = ~whole & (shapely.area(areas.shapes) < _RECTANGULAR * shapely.area(rectangles))[area]
    cells[whole], cells[cut] = areas.shapes[area[whole]], shapely.intersection(cells[cut], areas.shapes[area[cut]])

    cells, cell = shapely.get_parts(cells, return_index=True)
    area, measure = area[cell], np.where(shapely.get_dimensions(cells) == 2, shapely.area(cells), -1)
    real = (measure >= 0) & ~shapely.is_empty(cells)
    area, measure = area[real], measure[real].clip(1e-30)
    share = areas.share[area] * measure / np.bincount(area, measure)[area]
    return Parts(cells[real], areas.owner[area], share), in_blocks[area]
