"""Which stretches of some lines another line runs along."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from gisrisk.spatial.chainage import Track, joined_spans
from gisrisk.spatial.frames import Frame

_STEP = 1.0  # m
_LEAST_COSINE = 0.7  # of the angle between the two: at a steeper one they only cross


class Alongside(NamedTuple):
    spans: dict[int, list[list[float]]]  # by track: the chainages that are nearest to some part of the line
    astray: float  # m of the line that have no track beside them
    in_doubt: float  # m that have a second one nearly as near


def spans_alongside(line: shapely.Geometry, tracks: Mapping[int, Track], within: float) -> Alongside:
    """A track is beside the line where it is ``within`` so many metres."""
    frame = Frame(*shapely.get_coordinates(shapely.centroid(line))[0])
    points, part = shapely.get_coordinates(
        shapely.get_parts(shapely.segmentize(frame.to_metres(line), _STEP)), return_index=True
    )
    real = (np.diff(part) == 0) & np.diff(points, axis=0).any(axis=1)
    step, middle = np.diff(points, axis=0)[real], ((points[1:] + points[:-1]) / 2)[real]
    size = np.hypot(*step.T)
    if not tracks:
        return Alongside({}, float(size.sum()), 0.0)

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
    pairs = pd.DataFrame(
        {"piece": piece, "track": owner[segment], "off": shapely.distance(spots[piece], segments[segment])}
    )
    shares = ((along + np.array([[-0.5], [0.5]]) * forward) / length).clip(0, 1)
    pairs["start"], pairs["end"] = low[segment] + shares * (high - low)[segment]
    pairs = pairs[forward >= _LEAST_COSINE * size[piece]].sort_values(["piece", "off"], kind="stable")
    best = pairs.drop_duplicates("piece")
    rivals = pairs[pairs["end"] > pairs["start"]].merge(best, on="piece", suffixes=("", "_best"))
    rivals = rivals[(rivals["track"] != rivals["track_best"]) & (rivals["off"] < 2 * rivals["off_best"] + _STEP)]

    # Inside a bend the pieces leave a gap on the track, which is closed only where the line itself runs on.
    position = np.flatnonzero(real)[best["piece"]]
    runs = np.cumsum((np.diff(position, prepend=-2) > 1) | (best["track"].diff() != 0))
    found: dict[int, list[list[float]]] = defaultdict(list)
    for _, run in best.groupby(runs):
        found[int(run["track"].iloc[0])] += joined_spans(run[["start", "end"]].to_numpy(), 2 * within)
    spans = {key: joined_spans(own, _STEP / 2) for key, own in found.items()}
    return Alongside(spans, float(size.sum() - size[best["piece"]].sum()), float(size[rivals["piece"].unique()].sum()))
