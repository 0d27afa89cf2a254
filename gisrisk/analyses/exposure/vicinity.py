"""The sources around some place, and where on a footprint to look for the most that they do."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.frequency.emitters import DEFECT
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.physics.blast import standoff
from gisrisk.spatial.frames import Frame, Geometries, Indices, points_of
from gisrisk.spatial.jets import jet_envelope

_STEP = 10.0  # m between the places on a footprint
_MOST_STEPS = 40  # across a large one


@dataclass(frozen=True)
class Samples:
    """Places on some shapes, in the order of the shapes. A shape that no source can harm has none."""

    points: FloatArray
    shape: Indices
    count: int  # of the shapes

    def highest(self, values: FloatArray) -> FloatArray:
        """For each shape, of values at the points."""
        found = np.zeros(self.count)
        np.maximum.at(found, self.shape, values)
        return found

    def worst(self, values: FloatArray) -> Indices:
        """For each shape that has points, the one with the highest value."""
        order = np.lexsort([-values, self.shape])
        return np.asarray(order[np.unique(self.shape[order], return_index=True)[1]])


@dataclass(frozen=True)
class Vicinity:
    """All shapes are in the metres of ``frame``."""

    sources: Sources
    frame: Frame
    source: Indices  # of each stretch
    stretches: Geometries
    emitters: pd.DataFrame | None
    risk_reach: FloatArray  # how far from each source its failure, or a chain that it joins, can kill

    def near(self, shapes: Geometries, reach: FloatArray) -> pd.DataFrame:
        """Pairs of a ``shape`` and a ``stretch`` within its ``source``'s reach, with their ``distance``.

        The shape is ``in_jet`` if an unlit jet from the stretch can touch it.
        """
        stretch, shape = shapely.STRtree(shapes).query(self.stretches, "dwithin", distance=reach[self.source])
        distance = shapely.distance(self.stretches[stretch], shapes[shape])
        length, in_jet = self.sources.jet_reach[self.source[stretch]], np.zeros(len(shape), dtype=bool)
        close = np.flatnonzero((distance <= length) & (length > 0))
        for at, rows in positions_by(stretch[close]).items():
            in_jet[close[rows]] = shapely.intersects(self._jet_zone(at), shapes[shape[close[rows]]])
        pairs = {"shape": shape, "stretch": stretch, "source": self.source[stretch], "distance": distance}
        return pd.DataFrame(pairs | {"in_jet": in_jet})

    def _jet_zone(self, at: int) -> shapely.Geometry:
        if at not in self._jet_zones:
            self._jet_zones[at] = jet_envelope(self.stretches[at], self.sources.jet_reach[self.source[at]])
            shapely.prepare(self._jet_zones[at])
        return self._jet_zones[at]

    @cached_property
    def _jet_zones(self) -> dict[int, shapely.Geometry]:
        return {}

    def samples(self, shapes: Geometries, pairs: pd.DataFrame) -> Samples:
        """Along each outline, inside it, nearest to each source and defect, and on those that run through it.

        ``pairs`` are as `near` gives them, for `risk_reach` or more.
        """
        pairs = pairs[pairs["distance"] <= self.risk_reach[pairs["source"]]]
        shape, stretches = pairs["shape"].to_numpy(), self.stretches[pairs["stretch"].to_numpy()]
        reached, under = np.unique(shape), pairs["distance"].to_numpy() == 0
        common = shapely.intersection(shapes[shape[under]], stretches[under])
        defects, reach = self._defects
        defect, beside = shapely.STRtree(shapes[reached] if len(defects) else []).query(
            defects, "dwithin", distance=reach
        )
        found = [
            *(_nearest(shapes, shape, stretches), _nearest(shapes, reached[beside], defects[defect])),
            *(_outlines(shapes[reached], reached), _outlines(common, shape[under])),
            _outlines(shapely.point_on_surface(common), shape[under]),
            *(*_insides(shapes[reached], reached), *_insides(common, shape[under])),
        ]
        points, owner = map(np.concatenate, zip(*found, strict=True))
        # Many sources have the same corner as their nearest point.
        distinct = np.flatnonzero(~pd.DataFrame(points.round(3)).assign(shape=owner).duplicated())
        order = distinct[np.argsort(owner[distinct], kind="stable")]
        return Samples(points[order], owner[order], len(shapes))

    @cached_property
    def _defects(self) -> tuple[Geometries, FloatArray]:
        if self.emitters is None:
            return np.zeros(0, dtype=object), np.zeros(0)
        own = self.emitters[self.emitters["kind"] == DEFECT]
        return self.frame.to_metres(points_of(own)), self.sources.harm_reach[own["source"].to_numpy()]


def standoffs(sources: Geometries, buildings: Geometries, distance: FloatArray, height: FloatArray) -> FloatArray:
    """For pairs of shapes that are ``distance`` apart, the distance at which the building takes the source's blast."""
    inside, to_wall = (distance == 0) & (shapely.get_dimensions(buildings) == 2), distance.copy()
    to_wall[inside] = np.nan_to_num(shapely.distance(sources[inside], shapely.boundary(buildings[inside])))
    return standoff(to_wall, height, inside=inside)


def _nearest(shapes: Geometries, shape: Indices, others: Geometries) -> tuple[FloatArray, Indices]:
    return shapely.get_coordinates(shapely.shortest_line(shapes[shape], others))[::2], shape


def _outlines(shapes: Geometries, owner: Indices) -> tuple[FloatArray, Indices]:
    points, shape = shapely.get_coordinates(shapely.segmentize(shapes, _STEP), return_index=True)
    return points, owner[shape]


def _insides(shapes: Geometries, owner: Indices) -> list[tuple[FloatArray, Indices]]:
    found = []
    for at in np.flatnonzero(shapely.area(shapes) > (2 * _STEP) ** 2):
        west, south, east, north = shapes[at].bounds
        step = max(_STEP, max(east - west, north - south) / _MOST_STEPS)
        x, y = (axis.ravel() for axis in np.meshgrid(np.arange(west, east, step), np.arange(south, north, step)))
        inside = shapely.contains_xy(shapes[at], x, y)
        found.append((np.column_stack([x[inside], y[inside]]), np.full(inside.sum(), owner[at])))
    return found
