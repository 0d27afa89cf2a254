"""US class locations and high-consequence areas, from the buildings beside the network."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import cast

import geopandas as gpd
import numpy as np
import pandas as pd

from gisrisk.analyses.planning.rules import ClassLocations
from gisrisk.analyses.planning.setbacks import impact_radii
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import WGS84, Indices
from gisrisk.spatial.network import Network
from gisrisk.spatial.routes import Walk

_HAIR = 1e-3  # m
_SLIVER = 0.01  # m: a shorter stretch is rounding
Spans = tuple[FloatArray, FloatArray]  # their starts and their ends
Row = tuple[int, float, float, tuple[object, ...]]  # a source, chainages on it, and what holds there


def classified(sources: Sources, near: pd.DataFrame | None, rules: ClassLocations) -> dict[str, gpd.GeoDataFrame]:
    """Both layers, from the rows of `neighbours`; None if no building is near."""
    network = sources.network
    graded: dict[int, list[FloatArray]] = defaultdict(list)  # by source: [start, end, class and dwellings, span]
    areas: list[Row] = []
    if near is not None and len(near):
        near = near.sort_values("segment", kind="stable")
        for edge, spans in [*_miles(sources, near, rules), *_crowds(network, near)]:
            for source, which, chainage in network.on_lines(edge, spans[0], spans[1]):
                graded[source].append(np.vstack([chainage, spans[2:, which]]))
        areas = _consequences(sources, near, rules)
    classes = [row for source in network.tracks for row in _classes(source, sources.lengths[source], graded[source])]
    return {
        "class_locations": _layer(sources, classes, ["class_location", "dwellings"]),
        "high_consequence_areas": _layer(sources, areas, ["reason"]),
    }


def _miles(sources: Sources, near: pd.DataFrame, rules: ClassLocations) -> Iterator[tuple[int, FloatArray]]:
    """Edges, each with spans of it that some mile covers, and that mile's class and dwellings."""
    near, mile = near.dropna(subset="abreast_from"), rules.window
    building, segment = (near[name].to_numpy() for name in ("building", "segment"))
    abreast = near[["abreast_from", "abreast_to", "side"]].to_numpy(float)
    weights = near[["dwellings", "tall"]].assign(one=1).to_numpy(float)
    for walk in sources.walks(mile)[0]:
        row, low, high = _passed(sources.network, walk, building, segment, abreast)
        if not len(row):
            continue
        last = max(walk.length - mile, 0) + _HAIR
        edges, (dwellings, tall, count) = _totals(building[row], (low - mile - _HAIR, high + _HAIR), weights[row], last)
        tests = [(tall > 0) & (tall >= rules.tall_share * count), dwellings >= rules.class_3_from]
        grade = np.select([*tests, dwellings >= rules.class_2_from], [4, 3, 2], 1)
        for edge, first, beyond, origin, sign in walk.sections:
            ends = np.sort(sign * (np.array([edges[:-1], edges[1:] + mile]) - origin), axis=0).clip(first, beyond)
            yield edge, np.vstack([ends, grade, dwellings])[:, count > 0]


def _passed(
    network: Network, walk: Walk, building: Indices, segment: Indices, abreast: FloatArray
) -> tuple[Indices, FloatArray, FloatArray]:
    """The rows of the buildings that a walk passes, and from where to where along it."""
    rows, places, steps, count, position = [], [], [], 0, network.segments.position
    for edge, low, high, origin, sign in walk.sections:
        own = network.segments.of_edge(edge)
        first = own.start + np.searchsorted(position[own.start : own.stop, 1], low - 1)
        beyond = own.start + np.searchsorted(position[own.start : own.stop, 0], high + 1)
        rows.append(np.arange(*np.searchsorted(segment, [first, beyond])))
        places.append(abreast[rows[-1]] * sign + [origin, origin, 0])
        steps.append(count + (segment[rows[-1]] - first if sign > 0 else beyond - 1 - segment[rows[-1]]))
        count += int(beyond - first)
    row, (one, other, side) = np.concatenate(rows), np.concatenate(places).T
    key = building[row] * (count + 2) + np.concatenate(steps)
    # One that lies past the end of a segment counts there only if the next does not take it over:
    # on the outside of a bend, in a gap, or beyond a dead end.
    taken = ((side > 0) & np.isin(key + 1, key[side >= 0])) | ((side < 0) & np.isin(key - 1, key[side <= 0]))
    start, end = np.minimum(one, other), np.maximum(one, other)
    kept = ~taken & (end >= -_HAIR) & (start <= walk.length + _HAIR)
    return row[kept], start[kept].clip(0, walk.length), end[kept].clip(0, walk.length)


def _by_edge(network: Network, near: pd.DataFrame) -> Iterable[tuple[int, pd.DataFrame]]:
    # The stubs take the keys of an array for tuples.
    return cast(Iterable[tuple[int, pd.DataFrame]], near.groupby(network.segments.edge[near["segment"]]))


def _crowds(network: Network, near: pd.DataFrame) -> Iterator[tuple[int, FloatArray]]:
    crowds = near[near["crowded"]].dropna(subset="crowd_from")
    for edge, rows in _by_edge(network, crowds):
        yield edge, rows[["crowd_from", "crowd_to"]].assign(grade=3, dwellings=0).to_numpy(float).T


def _classes(source: int, length: float, graded: list[FloatArray]) -> Iterator[Row]:
    """A place has the highest class of any mile that holds it."""
    start, end, grade, dwellings = np.hstack([np.zeros((4, 0)), *graded])
    reached = {level: _joined((start[grade >= level], end[grade >= level])) for level in (2, 3, 4)}
    cuts = np.unique(np.concatenate([[0, length], *(ends for spans in reached.values() for ends in spans)]))
    middle, level_at = (cuts[:-1] + cuts[1:]) / 2, np.ones(len(cuts) - 1, dtype=int)
    for level, (starts, ends) in reached.items():
        level_at[np.searchsorted(starts, middle) > np.searchsorted(ends, middle)] = level
    for first, beyond in pairwise([*np.flatnonzero(np.diff(level_at, prepend=0)), len(level_at)]):
        meeting = (start < cuts[beyond] - _SLIVER) & (end > cuts[first] + _SLIVER)
        yield source, cuts[first], cuts[beyond], (int(level_at[first]), int(np.ceil(dwellings[meeting].max(initial=0))))


def _consequences(sources: Sources, near: pd.DataFrame, rules: ClassLocations) -> list[Row]:
    """From one impact radius before the first circle that qualifies to one after the last, along every branch."""
    network, near, impact = sources.network, near.dropna(subset="impact_from"), impact_radii(sources)
    found: dict[tuple[int, str], list[tuple[float, float]]] = defaultdict(list)
    for edge, rows in _by_edge(network, near):
        spans = rows["impact_from"].to_numpy() - _HAIR, rows["impact_to"].to_numpy() + _HAIR
        weights = rows[["dwellings", "identified"]].to_numpy(float)
        edges, (dwellings, sites) = _totals(rows["building"].to_numpy(), spans, weights, network.lengths[edge])
        radii, joints = impact[[leg.line for leg in network.edges[edge]]], network.offsets[edge][1:-1]
        for reason, meets in (("buildings", dwellings >= rules.consequence_from), ("identified_site", sites > 0)):
            for start, end in zip(*_joined((edges[:-1][meets], edges[1:][meets])), strict=True):
                first, last = np.searchsorted(joints, [start + 2 * _HAIR, end - 2 * _HAIR])
                for leg in range(min(first, last), max(first, last) + 1):
                    low, high = np.clip([start, end], *network.offsets[edge][leg : leg + 2])
                    for source, *span in network.spread(edge, low - radii[leg], high + radii[leg]):
                        found[source, reason].append((span[0], span[1]))
    return [
        (source, start, end, (reason,))
        for (source, reason), own in found.items()
        for start, end in zip(*_joined(tuple(np.array(own).T)), strict=True)
    ]


def _totals(building: Indices, spans: Spans, weights: FloatArray, last: float) -> tuple[FloatArray, list[FloatArray]]:
    """Edges from 0 to ``last``, and between them the sums over the buildings whose spans lie there, each once."""
    place, step = np.concatenate(spans).clip(0, last), np.repeat([1, -1], len(building))
    order = np.lexsort([-step, place, np.tile(building, 2)])
    order = order[np.cumsum(step[order]) == (step[order] > 0)]  # where its first span opens, or its last closes
    edges, at = np.unique(np.append(place[order], [0, last]), return_inverse=True)
    changes = step[order, None] * weights[order % len(building)]
    return edges, [np.cumsum(np.bincount(at[:-2], each, len(edges)), dtype=float)[:-1].round(6) for each in changes.T]


def _joined(spans: Spans) -> Spans:
    """In order, with those that touch as one."""
    order = np.argsort(spans[0])
    starts, ends = spans[0][order], np.maximum.accumulate(spans[1][order])
    apart = starts[1:] > ends[:-1] + _HAIR
    return (starts[np.append(True, apart)], ends[np.append(apart, True)]) if len(order) else spans


def _layer(sources: Sources, rows: list[Row], columns: list[str]) -> gpd.GeoDataFrame:
    rows = sorted((row for row in rows if row[2] - row[1] > _SLIVER), key=lambda row: row[:3])
    table = [(sources.ids[source], round(start, 1), round(end, 1), *more) for source, start, end, more in rows]
    lines = [sources.tracks[source].between(start, end) for source, start, end, _ in rows]
    frame = pd.DataFrame(table, columns=["source_id", "from_m", "to_m", *columns])
    return gpd.GeoDataFrame(frame.astype({"from_m": float, "to_m": float}), geometry=gpd.GeoSeries(lines, crs=WGS84))
