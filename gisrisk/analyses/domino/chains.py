"""The likeliest way by which escalation reaches each item, in words."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gisrisk.analyses.domino.cascade import Cluster
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import LOAD_CASES
from gisrisk.spatial.frames import Indices

_MOST_ORIGINS = 60


class Step(NamedTuple):
    """For each item: the chance of the likeliest scenario that brings it down, with that scenario."""

    chance: FloatArray
    scenario: np.ndarray
    burns: np.ndarray


class Tree(NamedTuple):
    """For each item: the chance of its likeliest chain, and the last link of that."""

    chance: FloatArray
    parent: Indices
    scenario: np.ndarray
    place: Indices  # where it fails, or -1

    def steps(self, item: int, names: np.ndarray) -> list[tuple[str, str | None]]:
        """From the start: each item, with the scenario by which it brings down the next."""
        found: list[tuple[str, str | None]] = [(str(names[item]), None)]
        while (parent := self.parent[item]) >= 0:
            found.append((str(names[parent]), self.scenario[item] or None))
            item = parent
        return found[::-1]


@dataclass(frozen=True)
class ChainFinder:
    cluster: Cluster
    _steps: dict[tuple[int, bool], Step] = field(default_factory=dict, compare=False)

    def tree(self, start: int) -> Tree:
        """Dijkstra's search for the largest product of chances, from a rupture of one item."""
        cluster, count = self.cluster, len(self.cluster.items)
        origins = cluster.places_by_item[start]
        weights = cluster.start_chances(origins, "rupture_per_year")
        # A long line is judged at some of its places, each standing for those around it.
        groups = np.array_split(np.arange(len(origins)), min(len(origins), _MOST_ORIGINS))
        tried = [(origins[group[len(group) // 2]], weights[group].sum(axis=0)) for group in groups]
        each = [self._by_scenario(place, weight) for place, weight in tried]
        origin = tried[int(np.argmax([chances.sum() for chances in each]))][0]
        step = self._best(origin, np.sum(each, axis=0))

        place = cluster.failure_places(np.array([origin]))[0]
        tree = Tree(np.zeros(count), np.full(count, -1), np.full(count, "", dtype=object), place)
        burning, open_items = np.zeros(count, dtype=bool), np.ones(count, dtype=bool)
        tree.chance[item := start] = 1
        while True:
            open_items[item] = False
            better = open_items & (tree.chance[item] * step.chance > tree.chance)
            tree.chance[better], tree.parent[better] = tree.chance[item] * step.chance[better], item
            tree.scenario[better], burning[better] = step.scenario[better], burning[item] | step.burns[better]
            item = int(np.argmax(tree.chance * open_items))
            if not (open_items[item] and tree.chance[item]):
                return tree
            step = self._step(item, int(place[item]), bool(burning[item]))

    def _step(self, item: int, place: int, burning: bool) -> Step:
        cluster = self.cluster
        if place < 0:  # it releases nothing, but a building takes its contents with it
            chance = -np.expm1(cluster.rows_of(np.array([len(cluster.places) * LOAD_CASES + item]))[0]).astype(float)
            return Step(chance, np.full(len(chance), "", dtype=object), np.zeros(len(chance), dtype=bool))
        if (place, burning) not in self._steps:
            unlit, delayed, _, lit = cluster.layout.attacks[
                cluster.layout.attack_of[cluster.places[place]]
            ].states.chances
            weights = lit if burning else unlit + cluster.p_delayed[place] * (delayed - unlit)
            self._steps[place, burning] = self._best(place, self._by_scenario(place, weights))
        return self._steps[place, burning]

    def _by_scenario(self, place: int, weights: FloatArray) -> FloatArray:
        """[scenario, item]: the chance that the failure goes that way and brings the item down."""
        cluster = self.cluster
        states = cluster.layout.attacks[cluster.layout.attack_of[cluster.places[place]]].states
        rows = np.vstack([cluster.rows_of(place * LOAD_CASES + np.arange(LOAD_CASES)), np.zeros(len(cluster.items))])
        hit = -np.expm1(rows[states.load_cases].sum(axis=1)) * weights[: len(states.load_cases), None]
        names, group = np.unique(states.group, return_inverse=True)
        return np.asarray((np.arange(len(names))[:, None] == group) @ hit)

    def _best(self, place: int, chances: FloatArray) -> Step:
        states = self.cluster.layout.attacks[self.cluster.layout.attack_of[self.cluster.places[place]]].states
        names, first = np.unique(states.group, return_index=True)
        best = chances.argmax(axis=0)
        return Step(chances.max(axis=0), names.astype(object)[best], states.burns[first][best])
