"""The sources as straight stretches and points of even failure rate: what individual risk is summed over."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.frequency.ignition import Delayed
from gisrisk.analyses.frequency.rates import FAILURES, Rates
from gisrisk.analyses.frequency.ruptures import release_points
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import GEOD, Indices

ENDS = ["lon", "lat", "end_lon", "end_lat"]
WEIGHTS = ["unlit", "delayed", "leak", "burst"]  # a year in each case: of a metre of a stretch, or of a point
# Kinds. A defect is a point that has the direction of its pipe; an item that is drawn as a line has none.
PIPE, DEFECT, POINT, LONG_ITEM = range(4)
WITH_LENGTH, WITH_DIRECTION = (PIPE, LONG_ITEM), (PIPE, DEFECT)
_VALUES = ["source", *ENDS, *WEIGHTS, "p_delayed"]
_IGNITION_STEP = 20.0  # m, at the most, between the places where the chance of delayed ignition is taken
_STRAIGHT, _LONGEST = 0.02, 3000.0  # m


def emitters_of(sources: Sources, rates: Rates, chosen: Indices, delayed: Delayed | None) -> pd.DataFrame:
    """Rows with ``source``, `ENDS`, `WEIGHTS`, ``p_delayed`` and ``kind``.

    The far end of a defect only gives its direction.
    """
    defects = dict(iter(rates.defects.groupby("source")))
    parts = [part for source in chosen for part in _parts(sources, rates, source, defects.get(source), delayed)]
    table = pd.DataFrame(np.concatenate([rows for _, rows in parts]), columns=["source", *ENDS, "unlit", *WEIGHTS[2:]])
    table = table.astype({"source": np.intp}).assign(p_delayed=0.0)
    table["kind"] = np.repeat([kind for kind, _ in parts], [len(rows) for _, rows in parts])
    if delayed:
        table["p_delayed"] = delayed(table["source"].to_numpy(), shapely.points(ends_of(table).mean(axis=1))).round(4)
    table["delayed"] = table["unlit"] * table["p_delayed"]
    return _straightened(table.assign(unlit=table["unlit"] - table["delayed"]))


def ends_of(emitters: pd.DataFrame) -> FloatArray:
    """[emitter, start and end, lon and lat] of where they fail. Both are the same for a point or a defect."""
    ends = np.column_stack([emitters[name].to_numpy() for name in ENDS]).reshape(-1, 2, 2)
    return np.asarray(np.where(np.isin(emitters["kind"].to_numpy(), WITH_LENGTH)[:, None, None], ends, ends[:, :1]))


def _parts(
    sources: Sources, rates: Rates, source: int, defects: pd.DataFrame | None, delayed: Delayed | None
) -> list[tuple[int, FloatArray]]:
    def rows(start: FloatArray, end: FloatArray, weights: FloatArray) -> FloatArray:
        return np.column_stack([np.full(len(start), source), start, end, weights])

    track, cloud = sources.tracks[source], sources.footprints[sources.pipe[source]].lel_radius
    ignition_step = min(_IGNITION_STEP, max(cloud / 2, 1))
    places, share = release_points(sources, source, min(sources.grain[source], ignition_step))
    found = [(POINT, rows(places, places, np.outer(share, rates.of_items[source])))]
    if not len(track.start):
        return found
    steps, per_metre = rates.steps(source, track.edges[-1])
    edges = np.union1d(track.edges, steps)
    if delayed:  # equal parts of each segment, which are the same whichever way the line was drawn
        counts = np.ceil(np.diff(edges) / ignition_step - 1e-6).clip(1)
        edges = np.interp(np.arange(counts.sum() + 1), np.concatenate([[0], np.cumsum(counts)]), edges)
        edges = np.union1d(edges, delayed.jumps(source))
    real = np.diff(edges) > 1e-3
    start, end = edges[:-1][real], edges[1:][real]
    segment, step = track.segment_at((start + end) / 2), np.searchsorted(steps, (start + end) / 2) - 1
    line, defect = (PIPE, DEFECT) if sources.is_piping[source] else (LONG_ITEM, POINT)
    found.append((line, rows(track.point_at(start, segment), track.point_at(end, segment), per_metre[step])))
    if defects is not None:
        chainage = defects["chainage"].to_numpy(float)
        ahead = track.point_at(chainage + 10, track.segment_at(chainage))
        found.append(
            (
                defect,
                rows(track.point_at(chainage), ahead, defects.reindex(columns=FAILURES, fill_value=0).to_numpy(float)),
            )
        )
    return found


def _straightened(table: pd.DataFrame) -> pd.DataFrame:
    """Join neighbours that have the same rates and lie in one line, since each costs the same whatever its length."""
    kind, values = table["kind"].to_numpy(), table[_VALUES].to_numpy()
    for turn in range(12):
        lon, lat, end_lon, end_lat = values[:, 1:5].T
        leaving, back, length = GEOD.inv(lon, lat, end_lon, end_lat)
        bend = np.abs(np.radians((leaving[1:] - back[:-1]) % 360 - 180))
        both = np.maximum(length[1:] + length[:-1], 1e-9)
        joins = (bend * length[1:] * length[:-1] / both < _STRAIGHT) & (bend < 0.1) & (both < _LONGEST)
        joins &= np.isin(kind[1:], WITH_LENGTH) & (kind[1:] == kind[:-1]) & (values[1:, 0] == values[:-1, 0])
        joins &= np.isclose(values[1:, 1:3], values[:-1, 3:5], rtol=0, atol=1e-9).all(axis=1)
        joins &= (values[1:, 5:] == values[:-1, 5:]).all(axis=1)
        # Counted within each source, so that the result does not depend on which others are there.
        number = np.arange(len(values)) - np.searchsorted(values[:, 0], values[:, 0])
        first = np.flatnonzero(joins & (number[:-1] % 2 == turn % 2))
        values[first, 3:5] = values[first + 1, 3:5]
        values, kind = np.delete(values, first + 1, axis=0), np.delete(kind, first + 1)
    return pd.DataFrame(values, columns=_VALUES).astype({"source": np.intp}).assign(kind=kind)
