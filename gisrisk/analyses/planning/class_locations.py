"""US class locations and high-consequence areas, from the buildings beside each route."""

from dataclasses import dataclass
from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.planning.setbacks import impact_radii
from gisrisk.analyses.sources import Sources
from gisrisk.inputs.rules import ClassLocations
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.chainage import Track
from gisrisk.spatial.frames import WGS84, Indices
from gisrisk.spatial.routes import chain

_HAIR = 1e-3  # m
Spans = tuple[FloatArray, FloatArray]  # their starts and their ends
Stretch = tuple[int, float, float]  # a source, and chainages on it


def classified(sources: Sources, near: pd.DataFrame | None, rules: ClassLocations) -> dict[str, gpd.GeoDataFrame]:
    """Both layers, from the rows of `neighbours`; None if no building is near."""
    lines = np.flatnonzero((sources.table["layer"] == "pipelines") & (sources.lengths > 0))
    rows_of = {} if near is None else near.groupby("source").indices
    impact = impact_radii(sources)
    classes: list[tuple[Stretch, tuple[object, ...]]] = []
    areas: list[tuple[Stretch, tuple[object, ...]]] = []
    for members in chain(sources.geometry[lines], through_junctions=True) if len(lines) else []:
        route = _Route.of(sources, lines, members)
        rows = [rows_of[source] for source in route.source if source in rows_of]
        if near is None or not rows:
            classes += [(part, (1, 0)) for part in route.parts(0, route.edges[-1])]
            continue
        beside = route.placed(near.iloc[np.concatenate(rows)])
        classes += _classes(route, beside, rules)
        for reason, (starts, ends) in _consequences(route, beside, impact, rules).items():
            areas += [(part, (reason,)) for span in zip(starts, ends, strict=True) for part in route.parts(*span)]
    return {
        "class_locations": _layer(sources, classes, ["class_location", "dwellings"]),
        "high_consequence_areas": _layer(sources, areas, ["reason"]),
    }


@dataclass(frozen=True)
class _Route:
    source: Indices
    forward: np.ndarray
    edges: FloatArray  # where each source starts along the route, and where the last ends
    segments: Indices  # the same, counted in straight segments

    @classmethod
    def of(cls, sources: Sources, lines: Indices, members: list[tuple[int, bool]]) -> "_Route":
        source, forward = lines[[line for line, _ in members]], np.array([way for _, way in members])
        counts = [len(sources.tracks[at].start) for at in source]
        return cls(source, forward, np.cumsum([0, *sources.lengths[source]]), np.cumsum([0, *counts]))

    def placed(self, near: pd.DataFrame) -> pd.DataFrame:
        """With spans and segments counted along the route."""
        at = pd.Index(self.source).get_indexer(near["source"])
        forward, segment = self.forward[at], near["segment"].to_numpy()
        moved = {"segment": np.where(forward, self.segments[at] + segment, self.segments[at + 1] - 1 - segment)}
        for name in ("abreast", "crowd", "impact"):
            low, high = near[f"{name}_from"].to_numpy(), near[f"{name}_to"].to_numpy()
            moved[f"{name}_from"] = np.where(forward, self.edges[at] + low, self.edges[at + 1] - high)
            moved[f"{name}_to"] = np.where(forward, self.edges[at] + high, self.edges[at + 1] - low)
        return near.assign(**moved).sort_values(["building", "segment"], ignore_index=True)

    def member_at(self, places: FloatArray) -> Indices:
        return np.clip(np.searchsorted(self.edges, places) - 1, 0, len(self.source) - 1)

    def parts(self, start: float, end: float) -> list[Stretch]:
        found, (first, last) = [], self.member_at(np.array([start, end]))
        for at in range(first, last + 1):
            low, high = np.clip([start, end], self.edges[at], self.edges[at + 1])
            if high - low > 10 * _HAIR:
                ends = (low, high) - self.edges[at] if self.forward[at] else self.edges[at + 1] - (high, low)
                found.append((int(self.source[at]), float(ends[0]), float(ends[1])))
        return found


def _classes(route: _Route, near: pd.DataFrame, rules: ClassLocations) -> list[tuple[Stretch, tuple[object, ...]]]:
    """A place has the highest class of any mile that holds it."""
    length, mile = route.edges[-1], rules.window
    # A building stands abreast of the place where the route passes nearest. A route that turns back passes it twice.
    follows = (near["building"].diff() == 0) & (near["segment"].diff() == 1)
    closer = near["distance"].diff()
    passing = near[~(follows & (closer > 0)) & ~(follows & (closer < 0)).shift(-1, fill_value=False)]
    passing = passing.dropna(subset="abreast_from")
    last = max(length - mile, 0) + _HAIR
    low, high = (passing[f"abreast_{end}"].clip(0, length).to_numpy() for end in ("from", "to"))
    spans = np.clip(low - mile - _HAIR, 0, last), np.clip(high + _HAIR, 0, last)
    edges, totals = _totals(passing.assign(one=1), spans, ["dwellings", "tall", "one"], last)
    dwellings, tall, count = totals
    tests = [(tall > 0) & (tall >= rules.tall_share * count), dwellings >= rules.class_3_from]
    grade = np.select([*tests, dwellings >= rules.class_2_from], [4, 3, 2], 1)

    reached = {level: (edges[:-1][grade >= level], edges[1:][grade >= level] + mile) for level in (2, 3, 4)}
    crowds = near[near["crowded"]].dropna(subset="crowd_from")
    reached[3] = np.append(reached[3][0], crowds["crowd_from"]), np.append(reached[3][1], crowds["crowd_to"])
    reached = {level: _joined(spans) for level, spans in reached.items()}
    cuts = np.unique(
        np.clip(np.concatenate([[0, length], *(end for two in reached.values() for end in two)]), 0, length)
    )
    middle, level_at = (cuts[:-1] + cuts[1:]) / 2, np.ones(len(cuts) - 1, dtype=int)
    for level, (starts, ends) in reached.items():
        level_at[np.searchsorted(starts, middle) > np.searchsorted(ends, middle)] = level

    found: list[tuple[Stretch, tuple[object, ...]]] = []
    for first, beyond in pairwise([*np.flatnonzero(np.diff(level_at, prepend=0)), len(level_at)]):
        inner = route.edges[(route.edges > cuts[first]) & (route.edges < cuts[beyond])]
        for start, end in pairwise([cuts[first], *inner, cuts[beyond]]):
            miles = slice(np.searchsorted(edges[1:], start - mile + _HAIR), np.searchsorted(edges[:-1], end - _HAIR))
            most = int(np.ceil(dwellings[miles].max(initial=0)))
            found += [(part, (int(level_at[first]), most)) for part in route.parts(start, end)]
    return found


def _consequences(route: _Route, near: pd.DataFrame, impact: FloatArray, rules: ClassLocations) -> dict[str, Spans]:
    """By reason: from one impact radius before the first circle that qualifies to one after the last."""
    near = near.dropna(subset="impact_from")
    spans = near["impact_from"].to_numpy() - _HAIR, near["impact_to"].to_numpy() + _HAIR
    edges, (dwellings, sites) = _totals(near, spans, ["dwellings", "identified"], route.edges[-1])
    found = {}
    for reason, meets in (("buildings", dwellings >= rules.consequence_from), ("identified_site", sites > 0)):
        starts, ends = edges[:-1][meets], edges[1:][meets]
        before, after = (impact[route.source[route.member_at(at)]] for at in (starts + 2 * _HAIR, ends - 2 * _HAIR))
        found[reason] = _joined((starts - np.maximum(before, after), ends + np.maximum(before, after)))
    return found


def _totals(near: pd.DataFrame, spans: Spans, columns: list[str], last: float) -> tuple[FloatArray, list[FloatArray]]:
    """Edges from 0 to ``last``, and between them the sums over the buildings whose spans lie there, each once."""
    table = near.assign(low=spans[0], high=spans[1]).sort_values(["building", "low"])
    covered = table.groupby("building")["high"].cummax().groupby(table["building"]).shift().fillna(-np.inf)
    low = np.maximum(table["low"], covered).to_numpy(float).clip(0, last)
    high = np.maximum(table["high"].to_numpy(float).clip(0, last), low)
    edges = np.unique([0, last, *low, *high])
    first, beyond = np.searchsorted(edges, low), np.searchsorted(edges, high)
    steps = (
        np.bincount(first, weights, len(edges)) - np.bincount(beyond, weights, len(edges))
        for weights in table[columns].to_numpy(float).T
    )
    return edges, [np.cumsum(step)[:-1].round(6) for step in steps]


def _joined(spans: Spans) -> Spans:
    """In order, with those that touch as one."""
    order = np.argsort(spans[0])
    starts, ends = spans[0][order], np.maximum.accumulate(spans[1][order])
    apart = starts[1:] > ends[:-1] + _HAIR
    return (starts[np.append(True, apart)], ends[np.append(apart, True)]) if len(order) else spans


def _layer(sources: Sources, rows: list[tuple[Stretch, tuple[object, ...]]], columns: list[str]) -> gpd.GeoDataFrame:
    rows = sorted(rows, key=lambda row: row[0])
    table = [(sources.ids[source], round(start, 1), round(end, 1), *more) for (source, start, end), more in rows]
    lines = [_line(sources.tracks[source], start, end) for (source, start, end), _ in rows]
    frame = pd.DataFrame(table, columns=["source_id", "from_m", "to_m", *columns])
    return gpd.GeoDataFrame(frame.astype({"from_m": float, "to_m": float}), geometry=gpd.GeoSeries(lines, crs=WGS84))


def _line(track: Track, start: float, end: float) -> shapely.Geometry:
    first, last = track.segment_at(np.array([start + _HAIR, end - _HAIR]))
    at = np.arange(first, last + 1)
    ends = [track.point_at(np.clip(track.edges[edge], start, end), at) for edge in (at, at + 1)]
    ends[0][1:], ends[1][:-1] = track.start[at[1:]], track.end[at[:-1]]
    return shapely.line_merge(shapely.multilinestrings(np.stack(ends, axis=1)), directed=True)
