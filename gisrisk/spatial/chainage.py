"""Distance along a line on the ellipsoid, and points spaced along it."""

from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import GEOD

# A last stretch shorter than this share of the spacing is rounding, and joins the one before it.
_SLIVER = 1e-3


class Stops(NamedTuple):
    """Points along a line, each in the middle of the stretch it stands for."""

    lon: FloatArray
    lat: FloatArray
    chainage: FloatArray  # m from the start
    length: FloatArray  # m
    azimuth: FloatArray  # of the line, degrees clockwise from north


def ground_length(geometry: shapely.Geometry) -> float:
    """Length of the lines in a geometry [m]. Points and areas have none."""
    lines = [part for part in shapely.get_parts(geometry) if part.geom_type == "LineString"]
    return float(sum(GEOD.line_length(*shapely.get_coordinates(line).T) for line in lines))


def stops_along(line: shapely.Geometry, spacing: float) -> Stops:
    """Cut a line into stretches of ``spacing`` metres; the last of each part takes what is left.

    Chainage runs on from part to part and does not count the gaps between them.
    """
    parts: list[Stops] = []
    start = 0.0
    for part in shapely.get_parts(line):
        lon, lat = shapely.get_coordinates(part).T
        azimuths, _, lengths = GEOD.inv(lon[:-1], lat[:-1], lon[1:], lat[1:])
        at_vertex = np.concatenate([[0], np.cumsum(lengths)])
        count = max(1, int(np.ceil(at_vertex[-1] / spacing - _SLIVER)))
        edges = np.append(np.arange(count) * spacing, at_vertex[-1])
        middle = (edges[:-1] + edges[1:]) / 2
        segment = np.minimum(np.searchsorted(at_vertex, middle, side="right"), len(lengths)) - 1
        x, y = np.interp(middle, at_vertex, lon), np.interp(middle, at_vertex, lat)
        parts.append(Stops(x, y, start + middle, np.diff(edges), azimuths[segment] % 360))
        start += at_vertex[-1]
    return Stops(*(np.concatenate(column) for column in zip(*parts, strict=True)))
