"""All that the chains are followed on: the targets, the places, and the ways in which a failure at each can go."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.feed import Feeds, end_flows
from gisrisk.analyses.domino.sightlines import Sightlines
from gisrisk.analyses.domino.targets import Targets
from gisrisk.analyses.domino.walls import Walls
from gisrisk.analyses.frequency.rates import FAILURES
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.scenarios.attack import Attack, is_fed
from gisrisk.scenarios.outcomes import CASES
from gisrisk.spatial.frames import Indices

RUPTURE, LEAK, BURST = range(len(FAILURES))
_UNLIT, _DELAYED, _LEAK, _LIT, _BURST, _LIT_BURST = range(len(CASES))


@dataclass(frozen=True)
class StateTable:
    """The states of all attacks, [attack, state], padded with ones that never happen."""

    chances: FloatArray  # [attack, case, state]
    blows: Indices  # [attack, state, slot], padded with -1
    fires: Indices
    lasting: np.ndarray  # of those fires, whether each heats equipment
    is_fed: np.ndarray  # and whether it shrinks with a shared feed
    duration: FloatArray
    burns: np.ndarray
    alike: Indices  # the first state that does the same harm to people

    @classmethod
    def of(cls, attacks: list[Attack], used: Indices) -> "StateTable":
        own = {at: attacks[at].states for at in used.tolist()}
        shape = len(attacks), max(len(each.name) for each in own.values())
        slots = max(1, *(max(each.blows.sum(axis=1).max(), each.fires.sum(axis=1).max()) for each in own.values()))
        blows, fires = np.full((2, *shape, slots), -1)
        lasting, shrinks = np.zeros((2, *shape, slots), dtype=bool)
        chances, duration = np.zeros((shape[0], len(CASES), shape[1])), np.zeros(shape)
        burns, alike = np.zeros(shape, dtype=bool), np.zeros(shape, dtype=np.intp)
        for at, states in own.items():
            count, harms = len(states.name), list(zip(states.effects, states.direction, strict=True))
            chances[at, :, :count], duration[at, :count], burns[at, :count] = (
                states.chances,
                states.duration,
                states.burns,
            )
            alike[at, :count] = [harms.index(each) for each in harms]
            for table, held in ((blows, states.blows), (fires, states.fires)):
                state, load = np.nonzero(held)
                table[at, state, slot := np.arange(len(state)) - np.searchsorted(state, state)] = load
            fed = np.array([is_fed(fire.effect) for fire in attacks[at].fires], dtype=bool)
            lasting[at, state, slot], shrinks[at, state, slot] = states.lasting[state, load], fed[load]
        return cls(chances, blows, fires, lasting, shrinks, duration, burns, alike)


@dataclass(frozen=True)
class DominoLayout:
    sources: Sources
    targets: Targets
    places: pd.DataFrame  # as in `Places`, with `p_delayed` and `station`
    shares: pd.DataFrame
    attacks: list[Attack]
    feeds: Feeds
    walls: Walls

    @cached_property
    def sightlines(self) -> Sightlines:
        return Sightlines(self.targets, self.attacks, self.places)

    @cached_property
    def states(self) -> StateTable:
        return StateTable.of(self.attacks, np.unique(self.attack_of))

    @cached_property
    def attack_of(self) -> Indices:
        return self.places["attack"].to_numpy()

    @cached_property
    def lonlat(self) -> FloatArray:
        return self.places[["lon", "lat"]].to_numpy()

    @cached_property
    def item_of(self) -> Indices:
        return self.places["item"].to_numpy()

    @cached_property
    def places_of(self) -> dict[int, Indices]:
        """By item."""
        return positions_by(self.item_of)

    @cached_property
    def feature_of_source(self) -> Indices:
        return np.flatnonzero(self.targets.source >= 0)

    def feature_at(self, item: Indices, place: Indices) -> Indices:
        """The feature that is lost when an item fails at a place, which is -1 if it releases nothing."""
        on_place = self.feature_of_source[self.places["source"].to_numpy()[place]]
        return np.where(place >= 0, on_place, self.targets.table["feature"].to_numpy()[item])

    @cached_property
    def spread(self) -> list[Any]:
        """For each of the `FAILURES`, sparse [source, place]: the share of the source's that happen there."""
        from scipy import sparse

        at, shape = (self.shares["source"], self.shares["place"]), (len(self.sources), len(self.places))
        return [sparse.csc_array((self.shares[name].to_numpy(), at), shape=shape) for name in FAILURES]

    def start_chances(self, place: Indices, failure: int) -> FloatArray:
        """[place, state], given one of the `FAILURES` there."""
        chances = self.states.chances[self.attack_of[place]]
        if failure != RUPTURE:
            return np.asarray(chances[:, _LEAK if failure == LEAK else _BURST])
        delayed = self.places["p_delayed"].to_numpy()[place, None]
        return np.asarray((1 - delayed) * chances[:, _UNLIT] + delayed * chances[:, _DELAYED])

    def next_chances(self, place: Indices, burning: np.ndarray) -> FloatArray:
        """[place, state] for an item that escalation breaks. A vessel bursts, and a fire lights the release at once."""
        bursts, chances = self._bursts[place], self.states.chances
        unlit = np.where(bursts[:, None], self.start_chances(place, BURST), self.start_chances(place, RUPTURE))
        return np.where(burning[:, None], chances[self.attack_of[place], np.where(bursts, _LIT_BURST, _LIT)], unlit)

    def flow_shares(self, chain: Indices, place: Indices, is_leak: np.ndarray, when: int) -> FloatArray:
        """What the shared feed leaves of the flow of each release in some chains."""
        flow = self.flows(place, is_leak, when)
        return self.feeds.shares(chain, self.places["station"].to_numpy()[place], flow, is_leak, when)

    def flows(self, place: Indices, is_leak: np.ndarray, when: int) -> FloatArray:
        """Of releases that have the feed to themselves [kg/s]."""
        return np.asarray(self._flows[self.attack_of[place], np.where(is_leak, 2, when)])

    @cached_property
    def _flows(self) -> FloatArray:
        flows = np.zeros((len(self.attacks), 3))
        for at in np.unique(self.attack_of):
            footprints = self.attacks[at].scenarios.footprints
            flows[at] = *2 * end_flows(footprints), footprints.leak.flow
        return flows

    @cached_property
    def _bursts(self) -> np.ndarray:
        return np.asarray(self.sources.inventory[self.places["source"].to_numpy()] > 0)
