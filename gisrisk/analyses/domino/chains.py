"""The likeliest way by which escalation reaches each item, in words."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gisrisk.analyses.domino.cascade import Starts
from gisrisk.analyses.domino.scene import Releases, Scene
from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Indices

_UNLIKELY = 1e-7


class Step(NamedTuple):
    """For each item: the chance of the likeliest scenario that brings it down, with that scenario."""

    chance: FloatArray
    scenario: np.ndarray
    burns: np.ndarray
    hall: Indices  # whose roof does it, or -1


class Tree(NamedTuple):
    """For each item of a scene: the chance of its likeliest chain, and the last link of that."""

    chance: FloatArray
    parent: Indices
    scenario: np.ndarray
    hall: Indices
    place: Indices  # where it fails, or -1
    feature: Indices

    def steps(self, item: int, names: np.ndarray) -> list[tuple[str, str | None]]:
        """From the start, without the item itself: each feature, with the scenario by which it brings down the next."""
        found: list[tuple[str, str | None]] = []
        while (parent := self.parent[item]) >= 0:
            found += [(str(names[self.feature[self.hall[item]]]), None)] * int(self.hall[item] >= 0)
            found.append((str(names[self.feature[parent]]), self.scenario[item]))
            item = parent
        return found[::-1]


@dataclass(frozen=True)
class ChainFinder:
    """Each link is judged alone, at its full flow."""

    scene: Scene
    _steps: dict[tuple[int, bool], Step] = field(default_factory=dict, compare=False)

    def tree(self, starts: Starts, share: FloatArray, feature: int) -> Tree:
        """Dijkstra's search for the largest product of chances. Each origin has a ``share`` of the ruptures."""
        layout, count, weights = self.scene.layout, len(self.scene.items), share[starts.origin] * starts.chance
        origin = int(np.bincount(starts.origin, weights * starts.escalates).argmax())
        step = self._best(starts.releases(np.arange(len(weights))), weights, starts.hazards)
        place, item = starts.breaks[origin], int(np.searchsorted(self.scene.items, layout.item_of[starts.origins[0]]))
        parent, hall = np.full((2, count), -1)
        features = layout.feature_at(self.scene.items, place)
        tree = Tree(np.zeros(count), parent, np.full(count, "", dtype=object), hall, place, features)
        burning, is_open, goes_on = np.zeros(count, dtype=bool), starts.can_fail.copy(), place >= 0
        tree.chance[item], features[item] = 1, feature
        while True:
            better = is_open & (tree.chance[item] * step.chance > tree.chance)
            tree.chance[better], parent[better], hall[better] = (
                tree.chance[item] * step.chance[better],
                item,
                step.hall[better],
            )
            tree.scenario[better], burning[better] = step.scenario[better], burning[item] | step.burns[better]
            left = tree.chance * (is_open & goes_on)
            if left[item := int(left.argmax())] < _UNLIKELY:
                return tree
            is_open[item], step = False, self._step(int(place[item]), bool(burning[item]))

    def _step(self, place: int, burning: bool) -> Step:
        if (place, burning) not in self._steps:
            chances = self.scene.layout.next_chances(np.array([place]), np.array([burning]))[0]
            count = len(state := np.flatnonzero(chances))
            releases = Releases(np.arange(count), np.full(count, place), state, state < 0)
            hazards = np.add(*self.scene.hazards(count, releases, state >= 0))
            self._steps[place, burning] = self._best(releases, chances[state], hazards)
        return self._steps[place, burning]

    def _best(self, releases: Releases, weights: FloatArray, hazards: Floats) -> Step:
        scene, count = self.scene, len(self.scene.items)
        states = scene.layout.attacks[scene.layout.attack_of[releases.place[0]]].states
        names, first, group = np.unique(np.array(states.name)[releases.state], return_index=True, return_inverse=True)
        by_name = (np.arange(len(names))[:, None] == group) * weights
        chances, own = by_name @ scene.chances(hazards), by_name @ -np.expm1(-hazards[:, :count])
        best, hall = (chances.argmax(axis=0), np.arange(count)), np.full(count, -1)
        hall[scene.roofs[0]] = scene.roofs[1]
        hall[own[best] >= chances[best] / 2] = -1
        return Step(chances[best], names.astype(object)[best[0]], states.burns[releases.state[first]][best[0]], hall)
