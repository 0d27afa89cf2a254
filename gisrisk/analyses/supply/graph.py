"""The network that the pipelines form. Lines join where an end meets another line; a mere crossing is no joint."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.chainage import Track
from gisrisk.spatial.frames import Geometries, Indices, grown_boxes, metres_per_degree


@dataclass(frozen=True)
class Graph:
    stretches: pd.DataFrame  # `source`, `from_m`, `to_m`, and the nodes `start` and `end`
    geometry: Geometries
    feature_nodes: Indices  # of each supply, consumer, station and valve; -1 for one that is on no line
    loose_ends: pd.DataFrame  # `source`, `chainage`

    @property
    def through_stretches(self) -> pd.DataFrame:
        """Without those that lead to nothing."""
        left = self.stretches
        while True:
            degree = pd.Series([*left["start"], *left["end"], *self.feature_nodes]).value_counts()
            if (through := (left["start"].map(degree) > 1) & (left["end"].map(degree) > 1)).all():
                return left
            left = left[through]


def build_graph(sources: Sources, features: Geometries, tolerance: float) -> Graph:
    """A feature joins every line within the tolerance of it, and an area every line that ends in it or crosses it."""
    from scipy.cluster.hierarchy import DisjointSet

    lines = np.flatnonzero((sources.table["layer"] == "pipelines") & (sources.lengths > 0))
    parts = [(int(source), first, last) for source in lines for first, last in _parts(sources.tracks[source])]
    segments = pd.concat(
        _segments(sources.tracks[source], part, first, last) for part, (source, first, last) in enumerate(parts)
    )
    ends = [
        (part, at)
        for part, (source, first, last) in enumerate(parts)
        for at in sources.tracks[source].edges[[first, last]]
    ]
    tips = np.array(
        [
            point
            for source, first, last in parts
            for point in (sources.tracks[source].start[first], sources.tracks[source].end[last - 1])
        ]
    )

    joints = DisjointSet([*ends, *range(len(features))])
    cuts = [{at for _, at in ends[2 * part : 2 * part + 2]} for part in range(len(parts))]
    things = [*ends, *range(len(features))]
    entered = set()
    for feature, end in (
        shapely.STRtree(np.asarray(shapely.points(tips))).query(features, predicate="intersects").T.tolist()
    ):
        joints.merge(feature, ends[end])
        entered.add((len(ends) + feature, ends[end][0]))
    for thing, part, chainage in _touching(np.concatenate([shapely.points(tips), features]), ends, segments, tolerance):
        if (thing, part) in entered:
            continue
        at = min(cuts[part], key=lambda cut: abs(cut - chainage))
        if abs(at - chainage) > tolerance:
            cuts[part].add(at := chainage)
            joints.add((part, at))
        joints.merge(things[thing], (part, at))

    numbers: dict[object, int] = {}
    rows, shapes = [], []
    for part, (source, first, last) in enumerate(parts):
        track = sources.tracks[source]
        for start, end in pairwise(sorted(cuts[part])):
            rows.append(
                (source, start, end, *(numbers.setdefault(joints[part, at], len(numbers)) for at in (start, end)))
            )
            along = np.array([start, *track.edges[(track.edges > start) & (track.edges < end)], end])
            shapes.append(shapely.LineString(track.point_at(along, track.segment_at(along).clip(first, last - 1))))
    stretches = pd.DataFrame(rows, columns=["source", "from_m", "to_m", "start", "end"])
    feature_nodes = np.array([numbers.get(joints[feature], -1) for feature in range(len(features))], dtype=np.intp)
    degree = Counter([*stretches["start"], *stretches["end"], *feature_nodes])
    loose = [(parts[part][0], at) for part, at in ends if degree[numbers[joints[part, at]]] == 1]
    return Graph(
        stretches, np.array(shapes, dtype=object), feature_nodes, pd.DataFrame(loose, columns=["source", "chainage"])
    )


def _parts(track: Track) -> list[tuple[int, int]]:
    """The first segment of each unbroken part, and the one after its last."""
    return list(pairwise([0, *track.gaps.tolist(), len(track.start)]))


def _segments(track: Track, part: int, first: int, last: int) -> pd.DataFrame:
    columns = {"geometry": track.segments, "from_m": track.edges[:-1], "length_m": np.diff(track.edges)}
    return pd.DataFrame(columns).iloc[first:last].assign(part=part)


def _touching(
    shapes: Geometries, ends: list[tuple[int, float]], segments: pd.DataFrame, tolerance: float
) -> list[tuple[int, int, float]]:
    """Each shape and each part of a line within the tolerance of it, with the chainage that is nearest.

    The first shapes are the ``ends``. One touches its own line only where that comes back to it, as in a ring.
    """
    lines = segments["geometry"].to_numpy()
    shape, segment = shapely.STRtree(lines).query(grown_boxes(shapes, tolerance), predicate="intersects")
    scale: FloatArray = np.column_stack(metres_per_degree(shapely.bounds(shapes[shape])[:, 1]))

    def in_metres(each: Geometries) -> Geometries:
        return shapely.transform(each, lambda xy: xy * np.repeat(scale, shapely.get_num_coordinates(each), axis=0))

    here, line = in_metres(shapes[shape]), in_metres(lines[segment])
    nearest = shapely.get_point(shapely.shortest_line(line, here), 0)
    found = segments.iloc[segment].assign(shape=shape, distance=shapely.distance(here, line))
    found["at"] = found["from_m"] + found["length_m"] * shapely.line_locate_point(line, nearest, normalized=True)
    own_part, own_at = np.array([*ends, *[(-1, 0)] * (len(shapes) - len(ends))])[shape].T
    itself = (found["part"] == own_part) & ((found["at"] - own_at).abs() <= 3 * tolerance)
    found = found[(found["distance"] <= tolerance) & ~itself].sort_values("distance", kind="stable")
    found = found.drop_duplicates(["shape", "part"])
    return list(found.sort_values(["shape", "part"])[["shape", "part", "at"]].itertuples(index=False, name=None))
