"""The shapes of a single rupture's zones, as (along, across) offsets from the rupture."""

import numpy as np
import shapely

from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.envelope import pen
from gisrisk.spatial.frames import GEOD, Geometries, metres_per_degree, near

_ARC_STEPS = 16
_DISC_CORNERS = 64


def outline(radius: float, sector: float | None) -> list[FloatArray]:
    """Rings [m] of a circle, or of two opposite sectors along the pipe that span ``sector`` radians."""
    if sector is None:
        return [pen(radius)]
    angles = np.linspace(-sector / 2, sector / 2, _ARC_STEPS + 1)
    reach = radius / np.cos(sector / _ARC_STEPS / 2)
    ring = np.vstack([[0, 0], reach * np.column_stack([np.cos(angles), np.sin(angles)])])
    return [ring, -ring]


def place(rings: list[FloatArray], points: Geometries, azimuth: FloatArray) -> Geometries:
    """An outline set down at each point and turned to its azimuth, as multipolygons in degrees."""
    lon, lat = shapely.get_coordinates(points).T
    polygons = []
    for along, across in (ring.T for ring in rings):
        bearing = azimuth[:, None] - np.degrees(np.arctan2(across, along))
        distance = np.hypot(along, across)
        start_lon, start_lat, reach, _ = np.broadcast_arrays(lon[:, None], lat[:, None], distance, bearing)
        x, y, _ = GEOD.fwd(start_lon.copy(), start_lat.copy(), bearing, reach.copy())
        x = near(x, start_lon)
        # Sectors must meet in exactly one point, or they overlap and the shape is invalid.
        x[:, distance == 0], y[:, distance == 0] = lon[:, None], lat[:, None]
        polygons.append(np.asarray(shapely.polygons(np.stack([x, y], axis=-1))))
    return np.asarray(shapely.multipolygons(np.stack(polygons, axis=-1)))


def discs(points: Geometries, radius: FloatArray) -> Geometries:
    """Polygons in degrees with the area of true circles, for sums over what lies under them."""
    angles = np.arange(_DISC_CORNERS) * (step := 2 * np.pi / _DISC_CORNERS)
    lon, lat = shapely.get_coordinates(points).T
    east, north = (radius * np.sqrt(step / np.sin(step)) / scale for scale in metres_per_degree(lat))
    x, y = lon[:, None] + np.outer(east, np.cos(angles)), lat[:, None] + np.outer(north, np.sin(angles))
    return np.asarray(np.asarray(shapely.polygons(np.stack([x, y], axis=-1))))
