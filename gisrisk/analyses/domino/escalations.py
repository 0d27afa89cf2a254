"""Chains of failures with their frequencies, and what they do at any place."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.gathering import EXACT, Gathered
from gisrisk.analyses.sources.sources import Sources
from gisrisk.hazards.base.loads import Blast
from gisrisk.hazards.base.tables import Floats
from gisrisk.hazards.registry import EFFECTS
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.scenarios.attack import fire_table
from gisrisk.scenarios.effects import Effect, Harm, fire_harm
from gisrisk.spatial.frames import Frame, Indices, metres_per_degree

_AT_ONCE = 1_500_000  # pairs of a chain or an effect and a spot
_FIRST_SAMPLE, _FEWEST, _MORE = 2000, 4, 4  # runs in all, of any group, and times as many in each sample after that
_LEVEL_BITS = 12  # a chain has fewer blasts than two to this power


@dataclass(frozen=True)
class Escalations:
    """As `Gathered`, and each chain has a ``frequency`` a year."""

    sources: Sources
    chains: pd.DataFrame
    runs: Indices  # of each group
    first_runs: Indices  # and how many of those its first sample takes
    effects: pd.DataFrame
    first: Any
    every: Any

    @classmethod
    def of(cls, sources: Sources, found: Gathered, frequency: FloatArray) -> "Escalations":
        """A rare group gets more runs than its frequency would earn, since it may be all that reaches a place."""
        chains, (runs, places) = found.chains.assign(frequency=frequency), found.groups.to_numpy(np.intp).T
        weight = np.sqrt(np.bincount(chains["group"] + 1, frequency, len(runs) + 1)[1:])
        first_runs = np.maximum(
            np.round(_FIRST_SAMPLE * weight / (weight.sum() or 1)), np.maximum(places, runs // _MORE**3).clip(_FEWEST)
        )
        return cls(sources, chains, runs, first_runs.astype(np.intp), found.effects, found.first, found.every)

    def sample(self, size: int, *, with_exact: bool = True) -> "Escalations":
        """With fewer of the sampled chains. The ``size`` is 0 for the smallest. The chains keep their index."""
        runs, group = np.minimum(self.runs, self.first_runs * _MORE**size), self.chains["group"].to_numpy()
        rows = np.flatnonzero(self.chains["number"] < np.append(runs, with_exact)[group])
        chains, scale = self.chains.iloc[rows], np.append(self.runs / runs, 1)[group[rows]]
        chains = chains.assign(frequency=chains["frequency"] * scale, chance=chains["chance"] * scale)
        return replace(self, chains=chains, runs=runs, every=self.every[rows])

    @cached_property
    def exact(self) -> "Escalations":
        rows = np.flatnonzero(self.chains["group"] == EXACT)
        return replace(self, chains=self.chains.iloc[rows], every=self.every[rows])

    @cached_property
    def samples(self) -> list["Escalations"]:
        """Ever larger ones of the sampled chains, up to them all."""
        sizes = int(np.ceil(np.log(np.max(self.runs / self.first_runs, initial=1)) / np.log(_MORE)))
        return [self.sample(size, with_exact=False) for size in range(sizes + 1)]

    def variance(self, rows: Indices, values: np.ndarray) -> FloatArray:
        """Of the sum of ``values``, [chain, ...], over some chains. The others count as 0."""
        from scipy import sparse

        group = self.chains["group"].to_numpy()[rows]
        used, which = np.unique(group, return_inverse=True)
        sums = sparse.csr_array(
            ((group != EXACT).astype(float), (which, np.arange(len(rows)))), shape=(len(used), len(rows))
        )
        mean_part = (1 / np.append(self.runs, 1)[used]) @ (sums @ values) ** 2
        return np.asarray(np.maximum((group != EXACT) @ np.square(values, dtype=float) - mean_part, 0))

    def seen_from(
        self, frame: Frame, spots: FloatArray, size: FloatArray | None = None, farther: float = 1
    ) -> Iterator[tuple[Indices, "Seen"]]:
        """Batches of receivers, which are [receiver, spot, x and y], with the chains that may reach them.

        A spot with a ``size`` is taken that much nearer to each effect. ``farther`` widens the chains' reach.
        """
        from scipy.spatial import cKDTree

        if not (len(spots) and len(self.chains)):
            return
        (lonlat, radius, by_origin), lows, highs = self._origins, spots.min(axis=1), spots.max(axis=1)
        radius = farther * radius + (0 if size is None else size.max())
        (lon,), (lat,) = frame.lonlat((lows.min(axis=0) + highs.max(axis=0))[None] / 2)
        apart = np.hypot(*((lonlat - (lon, lat)) * metres_per_degree(lat)).T)
        near = np.flatnonzero(apart <= 1.1 * (radius + np.hypot(*(highs.max(axis=0) - lows.min(axis=0))) / 2))
        if not len(near):
            return
        origins, radius = frame.xy(*lonlat[near].T), radius[near]
        cell = ((lows - lows.min(axis=0)) // radius.max()).astype(np.intp)
        within = radius.max() + np.hypot(*(highs - lows).T).max()
        reached = np.flatnonzero(np.isfinite(cKDTree(origins).query(lows, distance_upper_bound=within)[0]))
        for rows in positions_by((cell[:, 0] * (cell[:, 1].max() + 1) + cell[:, 1])[reached]).values():
            own = reached[rows]
            outside = np.maximum(np.maximum(lows[own].min(axis=0) - origins, origins - highs[own].max(axis=0)), 0)
            if len(rows := by_origin[near[np.hypot(*outside.T) <= radius]].indices):
                reaching = _Reaching.of(self, rows, frame)
                for batch in np.array_split(
                    own, min(1 + len(own) * spots.shape[1] * reaching.size // _AT_ONCE, len(own))
                ):
                    yield batch, Seen(reaching, spots[batch], None if size is None else size[batch])

    @cached_property
    def placed(self) -> tuple[FloatArray, Indices, list[tuple[int, str, float, float]]]:
        """The effects' places and azimuths, each one's table, and each table's pipe, effect, share and wind."""
        table, about = pd.MultiIndex.from_frame(self.effects[["pipe", "effect", "share", "wind"]]).factorize()
        return self.effects[["lon", "lat", "azimuth"]].to_numpy().T, table, list(about)

    @cached_property
    def _origins(self) -> tuple[FloatArray, FloatArray, Any]:
        """Where chains start, how far those reach, and sparse [origin, chain]."""
        from scipy import sparse

        origin, count = pd.factorize(self.chains["place"])[0], len(self.chains)
        about = self.chains[["lon", "lat", "radius"]].groupby(origin).max().to_numpy()
        return about[:, :2], about[:, 2], sparse.csr_array((np.ones(count, dtype=bool), (origin, np.arange(count))))


def _reached(levels: FloatArray, load: Floats) -> np.ndarray:
    count = np.zeros(load.shape, dtype=np.int8)
    for level in levels.astype(np.float32):
        count += load >= level
    return count


@dataclass(frozen=True)
class _Effects:
    """Either the fires of some chains, or their other effects."""

    tables: list[tuple[str, Effect, Indices]]
    places: FloatArray  # in metres
    turn: FloatArray  # radians from the y axis
    first: Any
    every: Any


@dataclass(frozen=True)
class _Reaching:
    sources: Sources
    rows: Indices
    first: Indices  # each chain's row in the effects' `first`
    fires: _Effects
    others: _Effects

    @classmethod
    def of(cls, chains: Escalations, rows: Indices, frame: Frame) -> "_Reaching":
        firsts, which = np.unique(chains.chains["first"].to_numpy()[rows], return_inverse=True)
        first, every, kinds = chains.first[firsts], chains.every[rows], []
        is_used = np.bincount(np.append(first.indices, every.indices), minlength=len(chains.effects)) > 0
        (lon, lat, azimuth), table, about = chains.placed
        for is_fire in (True, False):
            used, tables = np.flatnonzero(is_used & (chains.effects["is_fire"].to_numpy() == is_fire)), []
            for number, own in positions_by(table[used]).items():
                pipe, name, share, wind = about[number]
                scenarios = chains.sources.scenarios[pipe]
                tables.append(
                    (name, fire_table(scenarios, name, share, wind) if is_fire else scenarios.effect(name), own)
                )
            turn = np.radians(azimuth[used] - frame.convergence(lon[used], lat[used]))
            kinds.append(_Effects(tables, frame.xy(lon[used], lat[used]), turn, first[:, used], every[:, used]))
        return cls(chains.sources, rows, which, *kinds)

    @property
    def size(self) -> int:
        return max(len(self.rows), len(self.fires.turn), len(self.others.turn))


@dataclass(frozen=True)
class Seen:
    """What some chains do at some receivers. Each answer is two arrays, [chain, receiver], at the worst spot of each:
    from the first failure alone, and from them all.

    The first fire burns at its full flow before the others share it, so a chain never does less than that.
    """

    _reaching: _Reaching
    spots: FloatArray
    size: FloatArray | None

    @property
    def rows(self) -> Indices:
        """The positions of the chains."""
        return self._reaching.rows

    def harm(self, kind: Harm) -> tuple[Floats, Floats]:
        """Nobody dies twice, however many effects reach them."""
        others, method = self._reaching.others, self._reaching.sources.method
        chances = self._each(others, 1, lambda _, effect, along, across: effect(along, across, kind))[0]
        logs, found = np.log1p(-np.minimum(chances, np.float32(1 - 1e-7))), []
        for stage, matrix in enumerate((others.first, others.every)):
            by_fire = fire_harm(method, lambda load, stage=stage: self._heat(load)[stage], kind)  # type: ignore[misc]
            found.append(by_fire - np.expm1(matrix @ logs) * (1 - by_fire))
        return self._worst(*found)

    def heat_levels(self, levels: FloatArray) -> tuple[Floats, Floats]:
        """How many of some rising fluxes are reached."""
        return self._worst(*(_reached(levels, each) for each in self._heat(0)))

    def overpressure_levels(self, levels: FloatArray) -> tuple[Floats, Floats]:
        """How many of some rising overpressures any blast reaches. There may be up to ten."""

        def marks(name: str, effect: Effect, along: Floats, across: Floats) -> list[Floats]:
            distance = np.maximum(
                np.hypot(along, across), self._reaching.sources.method.constants["least_height_m"] / 2
            )
            load = effect.loads(distance, 0 * distance)[0] if isinstance(EFFECTS[name], Blast) else 0 * distance
            return [np.ldexp(np.float32(1), _LEVEL_BITS * _reached(levels, load).astype(np.int32))]

        # Each level's mark outweighs all that lie below it, so the sum over a chain gives the highest.
        others = self._reaching.others
        sums = (matrix @ self._each(others, 1, marks)[0] for matrix in (others.first, others.every))
        return self._worst(*((np.frexp(each)[1] - 1).clip(0) // _LEVEL_BITS for each in sums))

    def _worst(self, first: np.ndarray, every: np.ndarray) -> tuple[Floats, Floats]:
        if (count := self.spots.shape[1]) > 1:
            first, every = (each.reshape(len(each), -1, count).max(axis=2) for each in (first, every))
        first = first[self._reaching.first]
        return first, np.maximum(every, first)

    def _heat(self, load: int) -> tuple[Floats, Floats]:
        """Either of `Effect.loads`, for each first failure and for each chain."""
        if load not in self._sums:
            fires, own = self._reaching.fires, self._fire_loads[load]
            first = fires.first @ own
            self._sums[load] = first, np.maximum(fires.every @ own, first[self._reaching.first])
        return self._sums[load]

    @cached_property
    def _sums(self) -> dict[int, tuple[Floats, Floats]]:
        return {}

    @cached_property
    def _fire_loads(self) -> Floats:
        return self._each(self._reaching.fires, 2, lambda _, effect, along, across: effect.loads(along, across))

    def _each(
        self, effects: _Effects, layers: int, of: Callable[[str, Effect, Floats, Floats], list[Floats]]
    ) -> Floats:
        """[layer, effect, spot]."""
        points = self.spots.reshape(-1, 2)
        found = np.zeros((layers, len(effects.turn), len(points)), dtype=np.float32)
        for name, table, rows in effects.tables:
            east, north = ((points[:, axis] - effects.places[rows, axis, None]).astype(np.float32) for axis in (0, 1))
            if self.size is not None:
                size = np.repeat(self.size, self.spots.shape[1]).astype(np.float32)
                nearer = np.maximum(1 - size / np.maximum(np.hypot(east, north), np.float32(1e-6)), 0)
                east, north = east * nearer, north * nearer
            if not table.is_round:
                sin, cos = (part(effects.turn[rows, None]).astype(np.float32) for part in (np.sin, np.cos))
                east, north = east * sin + north * cos, east * cos - north * sin
            found[:, rows] = of(name, table, east, north)
        return found
