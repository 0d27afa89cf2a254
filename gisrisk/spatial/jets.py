"""The ground that unlit jets cover, when each points either way along its pipe. Coordinates are in metres."""

import numpy as np
import shapely

from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.jet_cloud import half_width
from gisrisk.reuse import kept
from gisrisk.spatial.envelope import envelope
from gisrisk.spatial.frames import Geometries

_NODES = np.sin(np.linspace(0, np.pi / 2, 25)) ** 2  # closest at both ends, where the outline bends most
_WIDER, _MARGIN = 1.004, 0.05  # so that the chords lie outside the true outline; m
_STRAIGHT = 0.002  # m


def jet_outline(length: float) -> FloatArray:
    """A convex ring of (along, across), from the rupture."""
    along = _NODES[1:-1] * length
    side = np.column_stack([along, _WIDER * half_width(along, length) + _MARGIN])
    return np.vstack([[0, 0], side * (1, -1), [1.002 * length + _MARGIN, 0], side[::-1]])


def jets_from(start: FloatArray, end: FloatArray, axis: FloatArray, length: float) -> Geometries:
    """[stretch, ahead and behind], from anywhere on straight stretches with a unit ``axis``."""
    ring = jet_outline(length) @ np.stack([axis, axis[:, ::-1] * (-1, 1)], axis=1)
    both = [np.hstack([start[:, None] + way * ring, end[:, None] + way * ring]) for way in (1, -1)]
    return np.asarray(shapely.convex_hull(shapely.linestrings(np.stack(both, axis=1))))


@kept
def jet_envelope(pipe: shapely.Geometry, length: float) -> shapely.Geometry:
    """At a corner the jets follow the two directions that are drawn. What has no direction is covered all round."""
    path = shapely.get_coordinates(shapely.simplify(pipe, _STRAIGHT))
    step = np.diff(path, axis=0)
    size = np.hypot(*step.T)
    if not isinstance(pipe, shapely.LineString) or not (real := size > 0).any():
        return envelope(pipe, length)
    return shapely.union_all(jets_from(path[:-1][real], path[1:][real], step[real] / size[real, None], length).ravel())
