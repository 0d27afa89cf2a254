"""Which stretches of some lines another line runs along."""

from collections.abc import Mapping

import numpy as np
import shapely

from gisrisk.spatial.chainage import Track, joined_spans
from gisrisk.spatial.frames import Frame

_STEP = 1.0  # m
_LEAST_COSINE = 0.7  # of the angle between the two: at a steeper one they only cross


def spans_alongside(
    line: shapely.Geometry, tracks: Mapping[int, Track], within: float
) -> tuple[dict[int, list[list[float]]], float]:
    """By track, the chainages that are nearest to some part of ``line``; and its length with none ``within`` [m]."""
    frame = Frame(*shapely.get_coordinates(shapely.centroid(line))[0])
    points, part = shapely.get_coordinates(
        shapely.get_parts(shapely.segmentize(frame.to_metres(line), _STEP)), return_index=True
    )
    real = (np.diff(part) == 0) & np.diff(points, axis=0).any(axis=1)
    step, middle = np.diff(points, axis=0)[real], ((points[1:] + points[:-1]) / 2)[real]
    size = np.hypot(*step.T)
    if not tracks:
        return {}, float(size.sum())

    owner = np.concatenate([np.full(len(track.start), key) for key, track in tracks.items()])
    start, end = (frame.xy(*np.vstack([getattr(each, at) for each in tracks.values()]).T) for at in ("start", "end"))
    low, high = np.hstack([[each.edges[:-1], each.edges[1:]] for each in tracks.values()])
    segments, spots = (
        np.asarray(shapely.linestrings(np.stack([start, end], axis=1))),
        np.asarray(shapely.points(middle)),
    )
    piece, segment = shapely.STRtree(segments).query(spots, "dwithin", distance=within)
    length = np.maximum(np.hypot(*(end - start).T), 1e-9)[segment]
    axis = (end - start)[segment] / length[:, None]
    along, forward = ((middle[piece] - start[segment]) * axis).sum(axis=1), np.abs((step[piece] * axis).sum(axis=1))
    aligned = np.flatnonzero(forward >= _LEAST_COSINE * size[piece])
    aligned = aligned[np.argsort(shapely.distance(spots[piece], segments[segment])[aligned])]
    best = aligned[np.unique(piece[aligned], return_index=True)[1]]

    at = segment[best]
    shares = ((along[best] + np.array([[-0.5], [0.5]]) * forward[best]) / length[best]).clip(0, 1)
    spans = (low[at] + shares * (high - low)[at]).T
    # Beside a bend or a vertex, the pieces leave small gaps on the track.
    found = {key: joined_spans(spans[owner[at] == key], 2 * within) for key in np.unique(owner[at]).tolist()}
    return found, float(size.sum() - size[piece[best]].sum())
