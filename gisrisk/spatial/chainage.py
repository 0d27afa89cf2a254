"""Distance along a line on the ellipsoid, and points spaced along it."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import GEOD, Geometries, Indices

# A last stretch shorter than this share of the spacing is rounding, and joins the one before it.
_SLIVER = 1e-3
_HAIR = 1e-3  # m


class Stops(NamedTuple):
    """Points along a line, each in the middle of the stretch it stands for."""

    lon: FloatArray
    lat: FloatArray
    chainage: FloatArray  # m from the start
    length: FloatArray  # m
    azimuth: FloatArray  # of the line, degrees clockwise from north


def stops_along(line: shapely.Geometry, spacing: float) -> Stops:
    """Cut a line into stretches of ``spacing`` metres; the last of each part takes what is left.

    Chainage runs on from part to part and does not count the gaps between them.
    """
    track = Track.of(line)
    starts = [
        start + spacing * np.arange(max(1, np.ceil((end - start) / spacing - _SLIVER)))
        for start, end in pairwise(track.edges[[0, *track.gaps, -1]])
    ]
    edges = np.concatenate([*starts, track.edges[-1:]])
    middle = (edges[:-1] + edges[1:]) / 2
    lon, lat = track.point_at(middle).T
    return Stops(lon, lat, middle, np.diff(edges), track.azimuth[track.segment_at(middle)])


def joined_spans(spans: Iterable[Iterable[float]], gap: float = 1e-6) -> list[list[float]]:
    """Pairs of chainages in order, with those that overlap or are at most ``gap`` apart made one."""
    joined: list[list[float]] = []
    for start, end in sorted(map(tuple, spans)):
        if joined and start <= joined[-1][1] + gap:
            joined[-1][1] = max(joined[-1][1], end)
        else:
            joined.append([start, end])
    return joined


@dataclass(frozen=True)
class Track:
    """The straight segments of a line, with the chainage at which each starts."""

    start: FloatArray  # [segment, lon and lat]
    end: FloatArray
    edges: FloatArray  # chainage [m], one more than there are segments
    azimuth: FloatArray

    @classmethod
    def of(cls, geometry: shapely.Geometry) -> "Track":
        lines = [part for part in shapely.get_parts(geometry) if part.geom_type == "LineString"]
        points, part = shapely.get_coordinates(lines, return_index=True)
        real = (part[1:] == part[:-1]) & np.diff(points, axis=0).any(axis=1)
        start, end = points[:-1][real], points[1:][real]
        azimuth, _, lengths = GEOD.inv(start[:, 0], start[:, 1], end[:, 0], end[:, 1])
        return cls(start, end, np.concatenate([[0], np.cumsum(lengths)]), np.asarray(azimuth) % 360)

    @property
    def gaps(self) -> Indices:
        """The segments that do not start where the one before ends."""
        return np.flatnonzero((self.start[1:] != self.end[:-1]).any(axis=1)) + 1

    @property
    def segments(self) -> Geometries:
        return np.asarray(shapely.linestrings(np.stack([self.start, self.end], axis=1)))

    def segment_at(self, chainage: FloatArray) -> Indices:
        return np.clip(np.searchsorted(self.edges, chainage, side="right") - 1, 0, len(self.start) - 1)

    def point_at(self, chainage: FloatArray, segment: Indices | None = None) -> FloatArray:
        """``segment`` settles a chainage that falls on a gap between parts."""
        at = self.segment_at(chainage) if segment is None else segment
        share = (chainage - self.edges[at]) / (self.edges[at + 1] - self.edges[at])
        return np.asarray(self.start[at] + share[:, None] * (self.end[at] - self.start[at]))

    def between(self, start: float, end: float) -> shapely.Geometry:
        """The line from one chainage to another."""
        first, last = self.segment_at(np.array([start + _HAIR, end - _HAIR]))
        at = np.arange(min(first, last), max(first, last) + 1)
        ends = [self.point_at(np.clip(self.edges[edge], start, end), at) for edge in (at, at + 1)]
        ends[0][1:], ends[1][:-1] = self.start[at[1:]], self.end[at[:-1]]
        return shapely.line_merge(shapely.MultiLineString(list(np.stack(ends, axis=1))), directed=True)

    def chainage_of(self, points: FloatArray, segment: Indices) -> FloatArray:
        """Of points that lie on the given segments."""
        along = self.end[segment] - self.start[segment]
        share = ((points - self.start[segment]) * along).sum(axis=1) / (along**2).sum(axis=1)
        return np.asarray(self.edges[segment] + share * np.diff(self.edges)[segment])

    def spans_in(self, shapes: shapely.STRtree) -> tuple[Indices, FloatArray, FloatArray]:
        """Where the line meets shapes: which shape, from what chainage and to what. A crossing has no length."""
        segments = self.segments
        segment, shape = shapes.query(segments, predicate="intersects")
        parts, pair = shapely.get_parts(
            shapely.intersection(segments[segment], shapes.geometries[shape]), return_index=True
        )
        points, part = shapely.get_coordinates(parts, return_index=True)
        chainage = self.chainage_of(points, segment[pair][part])
        found, first = np.unique(part, return_index=True)
        if not len(found):
            return found, chainage, chainage
        return shape[pair][found], np.minimum.reduceat(chainage, first), np.maximum.reduceat(chainage, first)
