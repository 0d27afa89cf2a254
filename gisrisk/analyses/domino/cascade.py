"""Follows failures from item to item by seeded sampling. A run draws one scenario for each item that fails."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gisrisk.analyses.domino.links import SURE, Board
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import BLOWS
from gisrisk.scenarios.outcomes import CASES
from gisrisk.scenarios.tables import Floats
from gisrisk.spatial.frames import Indices, metres_per_degree

_UNLIT, _DELAYED, _LEAK, _LIT = range(len(CASES))
_FEW = 3  # places of an item, up to which comparing them all beats a search tree
_FIRST_WAVE = 16  # blows of one run that are dealt at once
_DENSE_UP_TO = 60_000_000  # entries


@dataclass(frozen=True)
class Runs:
    """Runs that start at one source. They stand for the ``share`` of its failures that can hit anything."""

    share: float
    drawn_in: Floats  # [run, item]: its chance of failing in that run, which has less scatter than yes or no
    failures: Indices  # [run, place, state and generation; failure], of those that release gas
    escalated: np.ndarray  # for each run, whether another source failed


@dataclass(frozen=True)
class Cluster:
    """Items that can bring one another down."""

    board: Board
    items: Indices  # targets
    places: Indices
    spared: Any  # [place * BLOWS + blow, then one row for each item's own fall; item]

    @classmethod
    def of(cls, board: Board, spared: Any, items: Indices) -> "Cluster":
        from scipy import sparse

        places = np.flatnonzero(np.isin(board.target_of[board.places["source"].to_numpy()], items))
        house = board.targets.table["house"].to_numpy()[items]
        inside = np.flatnonzero(house >= 0)
        falls = (np.full(len(inside), SURE, dtype=np.float32), (np.searchsorted(items, house[inside]), inside))
        rows = (places[:, None] * BLOWS + np.arange(BLOWS)).ravel()
        matrix = sparse.vstack([spared[rows][:, items], sparse.csr_array(falls, shape=(len(items),) * 2)], format="csr")
        return cls(board, items, places, matrix.toarray() if np.prod(matrix.shape) <= _DENSE_UP_TO else matrix)

    @cached_property
    def item_of(self) -> Indices:
        """Each place's position in `items`."""
        source = self.board.places["source"].to_numpy()[self.places]
        return np.asarray(np.searchsorted(self.items, self.board.target_of[source]))

    @cached_property
    def places_by_item(self) -> dict[int, Indices]:
        return {item: np.flatnonzero(self.item_of == item) for item in np.unique(self.item_of).tolist()}

    @cached_property
    def p_delayed(self) -> FloatArray:
        return np.asarray(self.board.places["p_delayed"].to_numpy(float)[self.places])

    @cached_property
    def lonlat(self) -> FloatArray:
        return np.asarray(self.board.places[["lon", "lat"]].to_numpy()[self.places])

    @cached_property
    def _tables(self) -> tuple[Indices, FloatArray, Indices, np.ndarray]:
        """Each place's kind of attack; and by kind, the states' running chances, blows and fires, padded alike."""
        keys, kind = np.unique(self.board.attack_of[self.places], return_inverse=True)
        states = [self.board.attacks[key].states for key in keys.tolist()]
        count, width = np.max([each.blows.shape for each in states], axis=0) + np.array(
            [1, 0]
        )  # the last state does nothing
        running = np.ones((len(keys), len(CASES), count))
        blows, burns = np.full((len(keys), count, width), -1), np.zeros((len(keys), count), dtype=bool)
        for at, each in enumerate(states):
            used = len(each.blows)
            running[at, :, :used] = np.minimum(np.cumsum(each.chances, axis=1), 1)
            blows[at, :used, : each.blows.shape[1]], burns[at, :used] = each.blows, each.burns
        return kind, running, blows, burns

    def struck_at(self, origins: Indices) -> Indices:
        """[origin, item]: the item's place that is nearest to the start of the chain, or -1 if it releases nothing."""
        from scipy.spatial import cKDTree

        metres = self.lonlat * np.array(metres_per_degree(self.lonlat[origins[0], 1]))
        nearest = np.full((len(origins), len(self.items)), -1)
        few = {item: places for item, places in self.places_by_item.items() if len(places) <= _FEW}
        if few:
            choices = self._few_places
            apart = np.linalg.norm(metres[origins, None, None] - metres[choices], axis=-1)
            nearest[:, list(few)] = choices[np.arange(len(few)), apart.argmin(axis=-1)]
        for item in self.places_by_item.keys() - few.keys():
            places = self.places_by_item[item]
            nearest[:, item] = places[cKDTree(metres[places]).query(metres[origins])[1]]
        return nearest

    @cached_property
    def _few_places(self) -> Indices:
        return np.array([np.resize(places, _FEW) for places in self.places_by_item.values() if len(places) <= _FEW])

    def rows_of(self, rows: Indices) -> FloatArray:
        found = self.spared[rows]
        return np.asarray(found if isinstance(found, np.ndarray) else found.toarray())

    def run(self, item: int, release: str, count: int, rng: np.random.Generator) -> Runs:
        """``release`` names the column that says how the source's failures are spread over its places."""
        kind, _, blows, burns = self._tables
        origins = self.places_by_item[item]
        struck = self.struck_at(origins)
        origin, state, share = self._starts(origins, release, count, rng)
        run, place = np.arange(len(origin)), origins[origin]
        standing, drawn_in = (
            np.ones((len(run), len(self.items)), dtype=bool),
            np.zeros((len(run), len(self.items)), dtype=np.float32),
        )
        standing[:, item] = False
        alight, fallen = np.zeros(len(run), dtype=bool), (run[:0], run[:0])
        failures: list[Indices] = []
        runs, rows = run[:0], run[:0]  # the blows that wait to be dealt
        while len(run) or len(fallen[0]) or len(runs):
            failures.append(np.array([run, place, state, np.full(len(run), len(failures))]))
            alight[run[burns[kind[place], state]]] = True
            struck_by = blows[kind[place], state]
            hitting, slot = np.nonzero(struck_by >= 0)
            runs = np.concatenate([runs, run[hitting], fallen[0]])
            new_rows = place[hitting] * BLOWS + struck_by[hitting, slot], len(self.places) * BLOWS + fallen[1]
            rows = np.concatenate([rows, *new_rows])
            # Blows are dealt in growing waves. Their order does not matter, and most are never needed in a dense
            # station, where the first few leave nothing standing.
            waiting = np.flatnonzero(np.asarray(standing.any(axis=1))[runs] & self._can_hit[rows])
            waiting = waiting[np.argsort(runs[waiting], kind="stable")]
            runs, rows = runs[waiting], rows[waiting]
            now = np.arange(len(runs)) - np.searchsorted(runs, runs) < _FIRST_WAVE * len(failures)
            active, chance = self._hits(runs[now], rows[now])
            runs, rows = runs[~now], rows[~now]
            chance *= standing[active]
            drawn_in[active] += chance
            which, victim = np.nonzero(rng.random(chance.shape, dtype=np.float32) < chance)
            fallen = active[which], victim
            standing[fallen] = False
            place = struck[origin[fallen[0]], victim]
            run, place = fallen[0][place >= 0], place[place >= 0]
            state = self._draw_states(place, alight[run], rng)
        every = np.concatenate(failures, axis=1) if failures else np.zeros((4, 0), dtype=np.intp)
        return Runs(share, drawn_in, every, np.bincount(every[0], every[3] > 0, len(origin)) > 0)

    def _draw_states(self, place: Indices, alight: np.ndarray, rng: np.random.Generator) -> Indices:
        """A fire that already burns ignites the next release at once."""
        kind, running, _, _ = self._tables
        case = np.where(alight, _LIT, np.where(rng.random(len(place)) < self.p_delayed[place], _DELAYED, _UNLIT))
        table, count = kind[place] * len(CASES) + case, running.shape[2]
        # Each table is lifted by its number, so that one search serves them all.
        ladder = (running + np.arange(running[..., 0].size).reshape(*running.shape[:2], 1)).ravel()
        found: Indices = np.minimum(
            np.searchsorted(ladder, table + rng.random(len(place)), side="right") - table * count, count - 1
        )
        return found

    def start_chances(self, origins: Indices, release: str) -> FloatArray:
        """[origin, state]: the share of the source's failures that happen there and go that way."""
        kind, running, _, _ = self._tables
        chances, delayed = np.diff(running[kind[origins]], axis=2, prepend=0), self.p_delayed[origins, None]
        by_state = (
            chances[:, _LEAK]
            if release == "leak_per_year"
            else (1 - delayed) * chances[:, _UNLIT] + delayed * chances[:, _DELAYED]
        )
        return np.asarray(self.board.places[release].to_numpy()[self.places[origins], None] * by_state)

    def _starts(
        self, origins: Indices, release: str, count: int, rng: np.random.Generator
    ) -> tuple[Indices, Indices, float]:
        """Evenly spread over the ways of failing that hit something, and the share of failures that those are."""
        kind, _, blows, _ = self._tables
        can_hit = self._can_hit[origins[:, None, None] * BLOWS + blows[kind[origins]]] & (blows[kind[origins]] >= 0)
        weights = self.start_chances(origins, release) * can_hit.any(axis=2)
        if not (share := float(weights.sum())):
            return origins[:0], origins[:0], 0.0
        chosen = np.searchsorted(
            np.cumsum(weights), (np.arange(count) + rng.random()) / count * share * (1 - 1e-12), side="right"
        )
        origin, state = np.divmod(rng.permutation(chosen), weights.shape[1])
        return origin, state, share

    @cached_property
    def _can_hit(self) -> np.ndarray:
        return np.asarray(self.spared.sum(axis=1) < 0)

    def _hits(self, runs: Indices, rows: Indices) -> tuple[Indices, FloatArray]:
        """The runs in which something strikes, and for each the chance that it brings down each item."""
        from scipy import sparse

        active, which = np.unique(runs, return_inverse=True)
        striking = sparse.csr_array(
            (np.ones(len(rows), dtype=np.float32), (which, rows)), shape=(len(active), self.spared.shape[0])
        )
        logs = striking @ self.spared
        return active, -np.expm1(logs if isinstance(logs, np.ndarray) else logs.toarray())
