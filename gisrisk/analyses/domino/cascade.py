"""Follows failures from item to item by seeded sampling. A run draws one scenario for each item that fails."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gisrisk.analyses.domino.layout import DominoLayout
from gisrisk.analyses.domino.links import LOG_CERTAIN_FAILURE, Links
from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import LOAD_CASES
from gisrisk.scenarios.outcomes import CASES
from gisrisk.spatial.frames import Indices, metres_per_degree

_UNLIT, _DELAYED, _LEAK, _LIT = range(len(CASES))
_FEW = 3  # places of an item, up to which comparing them all beats a search tree
_FIRST_BATCH = 16  # load cases of one run that are applied at once
_DENSE_UP_TO = 60_000_000  # entries


@dataclass(frozen=True)
class Runs:
    """Runs that start at one source. They stand for the ``share`` of its failures that can hit anything."""

    share: float
    p_failure: Floats  # [run, item]: its chance of failing in that run, which has less scatter than yes or no
    failures: Indices  # [run, place, state and generation; failure], of those that release gas
    escalated: np.ndarray  # for each run, whether another source failed


class _Releases(NamedTuple):
    """Failures that release gas."""

    run: Indices
    place: Indices
    state: Indices


class _Loads(NamedTuple):
    """Load cases that wait to be applied."""

    run: Indices
    row: Indices  # of the cluster's matrix


@dataclass(frozen=True)
class Cluster:
    """Items that can bring one another down."""

    layout: DominoLayout
    items: Indices  # targets
    places: Indices
    log_survival: (
        Any  # dense or sparse, [place * LOAD_CASES + load case, then a row for each item's own collapse; item]
    )

    @classmethod
    def of(cls, layout: DominoLayout, links: Links, items: Indices) -> "Cluster":
        from scipy import sparse

        places = np.flatnonzero(np.isin(layout.target_of[layout.places["source"].to_numpy()], items))
        house = layout.targets.table["house"].to_numpy()[items]
        inside = np.flatnonzero(house >= 0)
        collapses = (
            np.full(len(inside), LOG_CERTAIN_FAILURE, dtype=np.float32),
            (np.searchsorted(items, house[inside]), inside),
        )
        rows = (places[:, None] * LOAD_CASES + np.arange(LOAD_CASES)).ravel()
        matrix = sparse.vstack(
            [links.log_survival[rows][:, items], sparse.csr_array(collapses, shape=(len(items), len(items)))],
            format="csr",
        )
        return cls(layout, items, places, matrix.toarray() if np.prod(matrix.shape) <= _DENSE_UP_TO else matrix)

    @cached_property
    def item_of(self) -> Indices:
        """Each place's position in `items`."""
        source = self.layout.places["source"].to_numpy()[self.places]
        return np.asarray(np.searchsorted(self.items, self.layout.target_of[source]))

    @cached_property
    def places_by_item(self) -> dict[int, Indices]:
        return {item: np.flatnonzero(self.item_of == item) for item in np.unique(self.item_of).tolist()}

    @cached_property
    def p_delayed(self) -> FloatArray:
        return np.asarray(self.layout.places["p_delayed"].to_numpy(float)[self.places])

    @cached_property
    def lonlat(self) -> FloatArray:
        return np.asarray(self.layout.places[["lon", "lat"]].to_numpy()[self.places])

    @cached_property
    def _tables(self) -> tuple[Indices, FloatArray, Indices, np.ndarray]:
        """Each place's kind of attack; and by kind, cumulative chances, load cases and fires, padded alike."""
        keys, kind = np.unique(self.layout.attack_of[self.places], return_inverse=True)
        states = [self.layout.attacks[key].states for key in keys.tolist()]
        count, width = np.max([each.load_cases.shape for each in states], axis=0)
        count += 1  # the last state does nothing
        cumulative = np.ones((len(keys), len(CASES), count))
        load_cases, burns = np.full((len(keys), count, width), -1), np.zeros((len(keys), count), dtype=bool)
        for at, each in enumerate(states):
            used = len(each.load_cases)
            cumulative[at, :, :used] = np.minimum(np.cumsum(each.chances, axis=1), 1)
            load_cases[at, :used, : each.load_cases.shape[1]], burns[at, :used] = each.load_cases, each.burns
        return kind, cumulative, load_cases, burns

    def failure_places(self, origins: Indices) -> Indices:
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
        found = self.log_survival[rows]
        return np.asarray(found if isinstance(found, np.ndarray) else found.toarray())

    def run(self, item: int, release: str, count: int, rng: np.random.Generator) -> Runs:
        """``release`` names the column that says how the source's failures are spread over its places."""
        kind, _, _, burns = self._tables
        origins = self.places_by_item[item]
        fails_at = self.failure_places(origins)
        origin, state, share = self._starts(origins, release, count, rng)
        releases = _Releases(np.arange(len(origin)), origins[origin], state)
        intact = np.ones((len(origin), len(self.items)), dtype=bool)
        intact[:, item] = False
        p_failure, burning = np.zeros(intact.shape, dtype=np.float32), np.zeros(len(origin), dtype=bool)
        run = victim = origin[:0]  # the items that have just failed
        waiting = _Loads(origin[:0], origin[:0])
        generations: list[Indices] = []
        while len(releases.run) or len(run) or len(waiting.run):
            generations.append(np.array([*releases, np.full(len(releases.run), len(generations))]))
            burning[releases.run[burns[kind[releases.place], releases.state]]] = True
            waiting = self._queued(waiting, releases, run, victim)
            now, waiting = self._next_batch(waiting, intact, _FIRST_BATCH * len(generations))
            active, chance = self._failure_chances(now)
            chance *= intact[active]
            p_failure[active] += chance
            which, victim = np.nonzero(rng.random(chance.shape, dtype=np.float32) < chance)
            run = active[which]
            intact[run, victim] = False
            releases = self._releases(run, fails_at[origin[run], victim], burning, rng)
        every = np.concatenate(generations, axis=1) if generations else np.zeros((4, 0), dtype=np.intp)
        return Runs(share, p_failure, every, np.bincount(every[0], every[3] > 0, len(origin)) > 0)

    def _queued(self, waiting: _Loads, releases: _Releases, run: Indices, victim: Indices) -> _Loads:
        """With the load cases of new releases, and the collapse of each ``victim`` on what it houses."""
        kind, _, load_cases, _ = self._tables
        cases = load_cases[kind[releases.place], releases.state]
        release, slot = np.nonzero(cases >= 0)
        rows = releases.place[release] * LOAD_CASES + cases[release, slot], len(self.places) * LOAD_CASES + victim
        return _Loads(np.concatenate([waiting.run, releases.run[release], run]), np.concatenate([waiting.row, *rows]))

    def _next_batch(self, waiting: _Loads, intact: np.ndarray, size: int) -> tuple[_Loads, _Loads]:
        """Of the load cases that can still do anything, each run's first few, and the rest.

        Their order does not matter, and most are never needed in a dense station, where the first leave nothing intact.
        """
        useful = np.flatnonzero(np.asarray(intact.any(axis=1))[waiting.run] & self._can_hit[waiting.row])
        useful = useful[np.argsort(waiting.run[useful], kind="stable")]
        run, row = waiting.run[useful], waiting.row[useful]
        now = np.arange(len(run)) - np.searchsorted(run, run) < size
        return _Loads(run[now], row[now]), _Loads(run[~now], row[~now])

    def _releases(self, run: Indices, place: Indices, burning: np.ndarray, rng: np.random.Generator) -> _Releases:
        """Those of some failed items that hold gas, each with a state drawn for it."""
        run, place = run[place >= 0], place[place >= 0]
        return _Releases(run, place, self._draw_states(place, burning[run], rng))

    def _draw_states(self, place: Indices, burning: np.ndarray, rng: np.random.Generator) -> Indices:
        """A fire that already burns ignites the next release at once."""
        kind, cumulative, _, _ = self._tables
        case = np.where(burning, _LIT, np.where(rng.random(len(place)) < self.p_delayed[place], _DELAYED, _UNLIT))
        table, count = kind[place] * len(CASES) + case, cumulative.shape[2]
        # Each table is lifted by its number, so that one search serves them all.
        ladder = (cumulative + np.arange(cumulative[..., 0].size).reshape(*cumulative.shape[:2], 1)).ravel()
        found: Indices = np.minimum(
            np.searchsorted(ladder, table + rng.random(len(place)), side="right") - table * count, count - 1
        )
        return found

    def start_chances(self, origins: Indices, release: str) -> FloatArray:
        """[origin, state]: the share of the source's failures that happen there and go that way."""
        kind, cumulative, _, _ = self._tables
        chances, delayed = np.diff(cumulative[kind[origins]], axis=2, prepend=0), self.p_delayed[origins, None]
        by_state = (
            chances[:, _LEAK]
            if release == "leak_per_year"
            else (1 - delayed) * chances[:, _UNLIT] + delayed * chances[:, _DELAYED]
        )
        return np.asarray(self.layout.places[release].to_numpy()[self.places[origins], None] * by_state)

    def _starts(
        self, origins: Indices, release: str, count: int, rng: np.random.Generator
    ) -> tuple[Indices, Indices, float]:
        """Evenly spread over the ways of failing that hit something, and the share of failures that those are."""
        kind, _, load_cases, _ = self._tables
        can_hit = self._can_hit[origins[:, None, None] * LOAD_CASES + load_cases[kind[origins]]] & (
            load_cases[kind[origins]] >= 0
        )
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
        return np.asarray(self.log_survival.sum(axis=1) < 0)

    def _failure_chances(self, loads: _Loads) -> tuple[Indices, FloatArray]:
        """The runs in which a load case is applied, and for each the chance that each item fails."""
        from scipy import sparse

        is_first = np.diff(loads.run, prepend=-1) > 0  # they come in the order of the runs
        active, which = loads.run[is_first], np.cumsum(is_first) - 1
        applied = sparse.csr_array(
            (np.ones(len(which), dtype=np.float32), (which, loads.row)), shape=(len(active), self.log_survival.shape[0])
        )
        logs = applied @ self.log_survival
        return active, -np.expm1(logs if isinstance(logs, np.ndarray) else logs.toarray())
