"""The shortest move that takes a proposal to a place where it is allowed."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely

from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Geometries

REACH = 5000.0  # m: the search ends here
_DIRECTIONS, _STEP, _GROWTH, _FINE = 72, 10.0, 0.05, 0.25  # m, share of the distance, m
Shift = tuple[float, float]  # east and north [m]


def moved(shapes: Geometries, shifts: FloatArray) -> Geometries:
    """All the shapes at the first shift, then all at the second, and so on."""
    copies = np.tile(shapes, len(shifts))
    offsets = np.repeat(shifts, shapely.get_num_coordinates(shapes).sum(), axis=0)
    return np.asarray(shapely.transform(copies, lambda points: points + offsets))


def nearest_allowed(allowed: Callable[[FloatArray], np.ndarray]) -> Shift | None:
    """Tries wider and wider rings, so it can step over a narrow gap. What it returns has passed the test."""
    if allowed(np.zeros((1, 2)))[0]:
        return 0.0, 0.0
    angles = np.arange(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS
    return _first(np.column_stack([np.sin(angles), np.cos(angles)]), 0.0, allowed)


def onward(start: Shift, fits: Callable[[Shift], bool]) -> Shift | None:
    """The first place from ``start`` on, in the same direction, that passes a test too slow for every direction."""
    if fits(start):
        return start
    distance = float(np.hypot(*start))
    return _first(np.array([start]) / distance, distance, lambda shifts: np.array([fits(tuple(shifts[0]))]))


def _first(ways: FloatArray, start: float, allowed: Callable[[FloatArray], np.ndarray]) -> Shift | None:
    for near, far in _rings(start):
        if (passed := allowed(far * ways)).any():
            ways = ways[passed]
            while far - near > _FINE:
                middle = (near + far) / 2
                if (passed := allowed(middle * ways)).any():
                    ways, far = ways[passed], middle
                else:
                    near = middle
            east, north = far * ways[(ways @ ways.sum(axis=0)).argmax()]
            return float(east), float(north)
    return None


def _rings(near: float) -> Iterator[tuple[float, float]]:
    while near < REACH:
        far = min(near + max(_STEP, _GROWTH * near), REACH)
        yield near, far
        near = far
