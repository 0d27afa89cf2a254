"""The places at which chains start and go on. On piping they are laid along whole pipes, and not along features."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino.sightlines import Sightlines, from_crater, near_pieces
from gisrisk.analyses.domino.targets import Targets
from gisrisk.analyses.frequency import rates as frequency
from gisrisk.analyses.frequency.rates import FAILURES, Rates
from gisrisk.analyses.frequency.ruptures import place_ruptures
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.scenarios.attack import Attack
from gisrisk.spatial.frames import Indices, metres_per_degree

STEP = 10.0  # m between the places on a line, whatever the study's spacing
_MOST_PLACES = 100_000
_DEGREE, _TIE = 111_200.0, 0.01  # m
_FEW = 16  # places, up to which comparing them all beats a search tree
_TRIED = 40  # places on a stretch, to find where its crater begins to reach something

_OnStrokes = dict[tuple[int, int], FloatArray]  # positions, by item and the number of its stroke


class Places(NamedTuple):
    table: pd.DataFrame  # item by item: `item`, `source`, `attack`, `lon`, `lat`, `azimuth`, `length` and `reach`
    shares: (
        pd.DataFrame
    )  # `place`, `source`, `chainage_m`, `length_m`, and its share of each of the source's `FAILURES`
    attacks: list[Attack]
    step: float


def places_of(sources: Sources, rates: Rates, targets: Targets) -> Places:
    """Those that have a target within reach, and those at which such a target would break."""
    plan = _Plan(sources, targets)
    strokes, step = plan.near_others()
    edges = {key: _even(targets.strokes[key[0]][key[1]].length, step) for key in strokes}
    if not len(table := plan.laid(edges, {})):
        return Places(table, table, plan.attacks, step)
    for key, cuts in plan.crater_edges(table):
        edges[key] = np.union1d(edges[key], cuts)
    table = plan.laid(edges, dict(plan.feet(table)))
    kept = plan.involved(table)
    shares = _shares(sources, rates, pd.concat(plan.stretches(table, edges)))
    shares = shares[shares["place"].isin(kept)].reset_index(drop=True)
    shares["place"] = np.searchsorted(kept, shares["place"])
    columns = ["item", "source", "attack", "lon", "lat", "azimuth", "length", "reach"]
    return Places(table.iloc[kept][columns].reset_index(drop=True), shares, plan.attacks, step)


def nearest_places(lonlat: FloatArray, among: Indices, origins: Indices) -> Indices:
    """For each of the ``origins``. Of two that are equally near it is the first, whatever the rounding."""
    if len(among) == 1:
        return np.repeat(among, len(origins))
    scale = np.array([np.cos(np.radians(lonlat[among[0], 1])), 1]) * _DEGREE
    if len(among) <= _FEW:
        apart = np.hypot(*((lonlat[among, None] - lonlat[origins]) * scale).T)
        return np.asarray(among[(apart < apart.min(axis=1, keepdims=True) + _TIE).argmax(axis=1)])
    from scipy.spatial import cKDTree

    apart, found = map(np.asarray, cKDTree(lonlat[among] * scale).query(lonlat[origins] * scale, k=2))
    return np.asarray(among[np.where(apart[:, 1] - apart[:, 0] < _TIE, found.min(axis=1), found[:, 0])])


def _even(length: float, step: float) -> FloatArray:
    return np.linspace(0, length, max(int(np.ceil(length / step - 0.03)), 1) + 1)


@dataclass(frozen=True)
class _Plan:
    sources: Sources
    targets: Targets

    @cached_property
    def _kinds(self) -> tuple[Indices, Indices]:
        buried = self.sources.table["buried"].to_numpy(bool)
        keys, attack = np.unique(2 * self.sources.pipe + (buried & self.sources.is_piping), return_inverse=True)
        return keys, attack

    @cached_property
    def attacks(self) -> list[Attack]:
        return [Attack(self.sources.scenarios[key // 2], bool(key % 2)) for key in self._kinds[0].tolist()]

    @cached_property
    def source_of(self) -> Indices:
        """Of each item: one of its sources, which are alike, or -1."""
        return np.asarray(self.targets.source[self.targets.table["feature"].to_numpy()[: len(self.targets.strokes)]])

    @cached_property
    def reach(self) -> FloatArray:
        """Of each source, on what stands above ground."""
        return np.maximum(self.sources.harm_reach, self.sources.method.constants["fragment_range_m"])

    def near_others(self) -> tuple[list[tuple[int, int]], float]:
        """The strokes of the pipes that may hit something or be hit, each as its item and number; and the step."""
        (owner, ends), pipe = self.targets.segments, self.targets.table["pipe"].to_numpy()
        own = np.flatnonzero(owner < len(self.source_of))
        own = own[self.source_of[owner[own]] >= 0]
        source = self.source_of[owner[own]]
        crater = np.array([sum(each.crater) for each in self.attacks])[self._kinds[1][source]]
        near, piece = near_pieces(self.targets, np.asarray(shapely.linestrings(ends[own])), crater, self.reach[source])
        pieces = np.unique(np.array([own[near], piece])[:, owner[own[near]] != self.targets.item[owner[piece]]])
        pieces = pieces[pipe[owner[pieces]] >= 0]
        sides = np.diff(ends[pieces], axis=1)[:, 0] * np.column_stack(metres_per_degree(ends[pieces, 0, 1]))
        strokes = [
            (item, at) for item in np.unique(owner[pieces]).tolist() for at in range(len(self.targets.strokes[item]))
        ]
        return strokes, max(STEP, float(np.hypot(*sides.T).sum()) / _MOST_PLACES)

    def laid(self, edges: _OnStrokes, feet: _OnStrokes) -> pd.DataFrame:
        """Places in the middle of each stretch of the strokes, at their ``feet``, and on all other sources."""
        alone = np.flatnonzero(~self.sources.is_piping)
        parts = []
        if len(alone):
            found = place_ruptures(self.sources, alone, STEP).drop(columns="source_id")
            item = found["source"].map({source: at for at, source in enumerate(self.source_of.tolist())})
            parts.append(found.assign(item=item, stroke=-1, middle=0.0, length=found["length_m"], azimuth=0.0))
        for (number, at), bounds in edges.items():
            stroke, more = self.targets.strokes[number][at], feet.get((number, at), np.zeros(0))
            middle = np.append((bounds[:-1] + bounds[1:]) / 2, more)
            points = pd.DataFrame(stroke.points(middle), columns=["lon", "lat", "azimuth"])
            points = points.assign(source=stroke.locate(middle)[0], item=number, stroke=at)
            parts.append(points.assign(middle=middle, length=np.append(np.diff(bounds), 0 * more)))
        if not parts:
            return pd.DataFrame()
        table = pd.concat(parts, ignore_index=True).sort_values("item", kind="stable", ignore_index=True)
        attack = self._kinds[1][table["source"]]
        aimed = np.array([each.aimed for each in self.attacks])[attack]
        return table.assign(attack=attack, azimuth=table["azimuth"] * aimed, reach=self.reach[table["source"]])

    def crater_edges(self, table: pd.DataFrame) -> Iterator[tuple[tuple[int, int], FloatArray]]:
        """By stroke, the positions at which the crater begins or ceases to reach a target."""
        lines, (owner, lonlat) = Sightlines(self.targets, self.attacks, table), self.targets.segments
        place, piece = lines.pairs(table["reach"].to_numpy(), only_craters=True)
        on_pipe = table["stroke"].to_numpy()[place] >= 0
        if not len(place := place[on_pipe]):
            return
        piece, about = piece[on_pipe], table.iloc[place]
        ends, (width, longer) = (
            lines.offsets(place, lonlat[piece]),
            np.array([each.crater for each in self.attacks])[about["attack"]].T,
        )
        first = np.flatnonzero((np.diff(place, prepend=-1) != 0) | (np.diff(owner[piece], prepend=-1) != 0))
        shifts = np.outer((np.arange(_TRIED) + 0.5) / _TRIED - 0.5, about["length"])
        hit = [from_crater(ends - shift[:, None, None] * (1, 0), longer) <= width for shift in shifts]
        tried, pair = np.nonzero(np.diff(np.logical_or.reduceat(hit, first, axis=1), axis=0))
        cut, offset = about.iloc[first[pair]], ((tried + 1) / _TRIED - 0.5) * about["length"].to_numpy()[first[pair]]
        for key, rows in cut.groupby(["item", "stroke"]).indices.items():
            item, at = np.asarray(key).tolist()
            stroke, middle = self.targets.strokes[item][at], cut["middle"].to_numpy()[rows]
            ahead = np.sign(np.diff(stroke.chainage))[np.searchsorted(stroke.offsets[1:-1], middle), 0]
            yield (item, at), np.unique((middle + ahead * offset[rows]).round(6))

    def feet(self, table: pd.DataFrame) -> Iterator[tuple[tuple[int, int], FloatArray]]:
        """By stroke, its nearest point to an item, or to a pipe that points at it.

        It would break there, and a place a few metres on would favour one side. Along a twin that evens out.
        Such a place stands for no stretch, so no chain starts there.
        """
        _, origin, near = self._breaks(table)
        lonlat, on_pipe = table[["lon", "lat"]].to_numpy(), table["stroke"].to_numpy() >= 0
        origin, about = origin[on_pipe[near]], table.iloc[near[on_pipe[near]]]
        for key, rows in about.groupby(["item", "stroke"]).indices.items():
            (item, at), own = np.asarray(key).tolist(), about.iloc[rows]
            stroke, middle = self.targets.strokes[item][at], own["middle"].to_numpy()
            tried = middle[:, None] + np.outer(own["length"], np.linspace(-0.5, 0.5, _TRIED + 1))
            apart = stroke.points(tried.ravel())[:, :2].reshape(*tried.shape, 2) - lonlat[origin[rows], None]
            best = np.hypot(apart[..., 0] * np.cos(np.radians(lonlat[origin[rows], 1:])), apart[..., 1]).argmin(axis=1)
            foot = tried[np.arange(len(rows)), best].round(3)
            _, which, count = np.unique(foot, return_inverse=True, return_counts=True)
            yield (
                (item, at),
                np.unique(foot[(np.abs(foot - middle) > 0.1) & (~on_pipe[origin[rows]] | (count[which] > 2))]),
            )

    def involved(self, table: pd.DataFrame) -> Indices:
        return np.unique(np.concatenate([*self._breaks(table), np.flatnonzero(table["stroke"] < 0)]))

    def _breaks(self, table: pd.DataFrame) -> tuple[Indices, Indices, Indices]:
        """The places that have any target in reach; and pairs of such a place and one where a target would break."""
        place, piece = Sightlines(self.targets, self.attacks, table).pairs(table["reach"].to_numpy())
        rows, hit = positions_by(table["item"]), positions_by(self.targets.item[self.targets.segments[0][piece]])
        lonlat, origins = (
            table[["lon", "lat"]].to_numpy(),
            {item: np.unique(place[hit[item]]) for item in hit.keys() & rows},
        )
        breaks = [nearest_places(lonlat, rows[item], own) for item, own in origins.items()]
        return place, np.concatenate([*origins.values(), place[:0]]), np.concatenate([*breaks, place[:0]])

    def stretches(self, table: pd.DataFrame, edges: _OnStrokes) -> Iterator[pd.DataFrame]:
        """What each place stands for, feature by feature."""
        columns = ["source", "chainage_m", "length_m", "share"]
        if len(alone := table[table["stroke"] < 0]):
            yield alone[columns].assign(place=alone.index)
        rows = table.groupby(["item", "stroke"]).indices
        for (item, at), bounds in edges.items():
            stroke = self.targets.strokes[item][at]
            cuts = np.union1d(bounds, stroke.offsets)
            middle, length = (cuts[:-1] + cuts[1:]) / 2, np.diff(cuts)
            found = pd.DataFrame(dict(zip(columns, (*stroke.locate(middle), length, 0.0), strict=True)))
            yield found.assign(place=np.asarray(rows[item, at])[np.searchsorted(bounds[1:-1], middle)])[length > 1e-3]


def _shares(sources: Sources, rates: Rates, stretches: pd.DataFrame) -> pd.DataFrame:
    table = stretches.sort_values(["source", "chainage_m"], kind="stable", ignore_index=True)
    source, found = table["source"].to_numpy(), frequency.of_ruptures(sources, rates, table)[FAILURES].to_numpy()
    totals = frequency.totals(sources, rates)[FAILURES].to_numpy()[source]
    # One that never fails can still be asked "what if".
    evenly = table["length_m"] + table["share"]
    evenly /= np.where(sources.is_piping[source], sources.lengths[source], evenly.groupby(source).transform("sum"))
    shares = np.divide(found, totals, out=np.outer(evenly, np.ones(len(FAILURES))), where=totals > 0)
    # Rounded, to be the same at any total rate.
    return table.drop(columns="share").assign(
        **dict(zip(FAILURES, shares.T.astype(np.float32).astype(float), strict=True))
    )
