"""Everything within a distance of a geometry, as a polygon that is never too small.

`shapely.buffer` will not do for this. Its arcs are chords, so they fall short, and it straightens
bends of up to 1 % of the radius before it starts. Here a regular polygon that encloses the circle
is swept along the line, which is exact but for that polygon's corners.
"""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gisrisk.physics.arrays import FloatArray

# How far a corner may stick out beyond the true circle: a share of the radius plus a length [m].
_EXCESS_SHARE, _EXCESS = 4e-4, 0.1
# An edge that is straight in metres bows by a centimetre or two once it is stored in degrees.
_MARGIN = 0.03


def pen(radius: float) -> FloatArray:
    """Corners of a regular polygon, anticlockwise, whose edges lie just outside a circle."""
    half_step = np.arccos(radius / (radius * (1 + _EXCESS_SHARE) + _EXCESS))
    corners = 4 * max(4, int(np.ceil(np.pi / half_step / 4)))
    angles = np.arange(corners) * (2 * np.pi / corners)
    reach = (radius + _MARGIN) / np.cos(np.pi / corners)
    return np.asarray(reach * np.column_stack([np.cos(angles), np.sin(angles)]))


def envelope(geometry: shapely.Geometry, radius: float) -> shapely.Geometry:
    """The area within ``radius`` of a point, line or area. Coordinates are in metres."""
    corners = pen(radius)
    areas = []
    for part in shapely.get_parts(geometry):
        paths = [part]
        if part.geom_type == "Polygon":
            areas.append(part)
            paths = list(shapely.get_rings(part))
        areas += [_sweep(shapely.get_coordinates(path), corners, radius) for path in paths]
    return areas[0] if len(areas) == 1 else shapely.union_all(areas)


def _sweep(path: FloatArray, corners: FloatArray, radius: float) -> shapely.Geometry:
    path = path[np.append(True, np.diff(path, axis=0).any(axis=1))]
    if len(path) == 1:
        return shapely.Polygon(path + corners)
    area: BaseGeometry = shapely.Polygon(_outline(path, corners))
    if area.is_valid:
        return area
    # The outline loops on the inside of bends; the swept area is whatever it winds around.
    area = shapely.make_valid(area, method="structure", keep_collapsed=False)
    line = shapely.LineString(path)
    shapely.prepare(line)
    if area.is_valid and line.intersects(area) and not line.dwithin(area.boundary, radius):
        return area
    # GEOS leaves holes where a line doubles back on itself. A convex piece for each segment is slow but safe.
    ends = np.concatenate([path[:-1, None] + corners, path[1:, None] + corners], axis=1)
    return shapely.union_all(shapely.convex_hull(shapely.multipoints(ends)))


def _outline(path: FloatArray, corners: FloatArray) -> FloatArray:
    """The track of the pen's right-hand corner, out along the path and back."""
    count = len(corners)
    dx, dy = np.diff(path, axis=0).T
    right = np.rint((np.arctan2(dy, dx) - np.pi / 2) * count / (2 * np.pi)).astype(int)
    turns = (np.diff(right) + count // 2) % count - count // 2
    # At each vertex the pen turns from the corner it came with to the corner it leaves with.
    vertices = np.concatenate([path[1:], path[-2::-1]])
    turn = np.concatenate([turns, [count // 2], -turns[::-1], [count // 2]])
    arriving = right[0] + np.cumsum(turn) - turn
    steps = np.abs(turn) + 1
    within = np.arange(steps.sum()) - np.repeat(np.cumsum(steps) - steps, steps)
    corner = np.repeat(arriving, steps) + within * np.repeat(np.sign(turn), steps)
    return np.asarray(np.repeat(vertices, steps, axis=0) + corners[corner % count])
