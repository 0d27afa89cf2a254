"""Gathers the chains that release more gas, as the effects that they set off."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.cascade import Runs, Starts
from gisrisk.analyses.domino.feed import FIRST_RUSH, LEVELS, between_levels
from gisrisk.analyses.domino.layout import LEAK, DominoLayout
from gisrisk.analyses.domino.winds import ChainWinds
from gisrisk.hazards.base.loads import Flame
from gisrisk.hazards.registry import EFFECTS
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.physics.sector_jet import LENGTH_EXPONENT
from gisrisk.scenarios.attack import is_directed, is_fed
from gisrisk.spatial.frames import Indices, metres_per_degree

EXACT = -1  # the group of the chains that were not sampled
_AT_ONCE = 200_000  # releases


@dataclass(frozen=True)
class Gathered:
    """Chains, each with its ``chance`` given a kind of ``failure`` at the ``place`` where it starts.

    A sampled one has its ``group`` and its ``number`` among that group's ``runs``; runs that release no more gas are
    left out. ``first`` is the row of the failure that starts it, and it harms nobody beyond its ``radius``.
    """

    chains: pd.DataFrame  # with `lon` and `lat` too
    groups: pd.DataFrame  # `runs`, and the `places` at which they start
    effects: pd.DataFrame  # `pipe`, `effect`, `share` of the flow, `wind` speed, `is_fire`, `lon`, `lat`, `azimuth`
    first: Any  # sparse, [first failure, effect]
    every: Any  # [chain, effect]. A fire between two levels of flow has a weight on each.
    drawn_in: Any  # [chain, source]: its share of the flow that escalation adds
    reach: FloatArray  # by source: how far from it the chains that it joins can kill [m]


class Gatherer:
    def __init__(self, layout: DominoLayout) -> None:
        self.layout, self.count, self._winds = layout, 0, ChainWinds(layout.sources.method.weather)
        self.groups: list[tuple[int, int]] = []
        self._chains: list[pd.DataFrame] = []
        self._releases: list[Indices] = []  # [chain, place and state; release], after the first

    def add_pairs(self, starts: Starts) -> None:
        pairs, first = starts.pairs, starts.releases(starts.pairs.start)
        ways = [first.place, self._alike(first.place, first.state), pairs.place, self._alike(pairs.place, pairs.state)]
        chance = pd.Series(starts.chance[pairs.start] * pairs.chance).groupby(ways).sum()
        if len(chance):
            place, state, *second = chance.index.to_frame().to_numpy().T
            chains = {"place": place, "state": state, "chance": chance.to_numpy(), "group": EXACT, "number": 0}
            table = pd.DataFrame(chains)
            row, wind, share = self._winds.spread(
                table["chance"].to_numpy(), self._leans(place, state) | self._leans(*second)
            )
            table = table.iloc[row].assign(wind=wind, chance=table["chance"].to_numpy()[row] * share)
            self._add(table, starts.failure, np.array([np.arange(len(row)), *(each[row] for each in second)]))

    def add_runs(self, starts: Starts, runs: Runs, chosen: np.ndarray, most: int) -> None:
        """The ``chosen`` ones among the first ``most``, as a new group."""
        count, later = len(runs.start), runs.releases.where(slice(len(runs.start), None))
        later = later.where(chosen[later.run] & (later.run < most))
        number, chain = np.unique(later.run, return_inverse=True)
        first = runs.releases.where(number)
        chains = {"place": first.place, "state": self._alike(first.place, first.state), "number": number}
        table = pd.DataFrame(chains).assign(chance=runs.chance[number] * count / most, group=len(self.groups))
        table["wind"] = self._winds.drawn(number)
        self._add(table, starts.failure, np.array([chain, later.place, later.state]))
        self.groups.append((most, len(np.unique(starts.origin[runs.start]))))

    def _add(self, chains: pd.DataFrame, failure: int, releases: Indices) -> None:
        if len(chains):
            releases[0] += self.count
            self._chains.append(chains.assign(failure=failure))
            self._releases.append(releases.astype(np.int32))
            self.count += len(chains)

    def _leans(self, place: Indices, state: Indices) -> np.ndarray:
        attack, found = self.layout.attack_of[place], np.zeros(len(place), dtype=bool)
        for at, own in positions_by(attack).items():
            each = self.layout.attacks[at]
            found[own] = np.array([any(map(each.scenarios.leans, names)) for names in each.states.effects])[state[own]]
        return found

    def _alike(self, place: Indices, state: Indices) -> Indices:
        return np.asarray(self.layout.states.alike[self.layout.attack_of[place], state])

    def gathered(self) -> Gathered | None:
        from scipy import sparse

        if not self.count:
            return None
        layout, chains, later = self.layout, pd.concat(self._chains, ignore_index=True), np.hstack(self._releases)
        chain, place, state = np.hstack([chains[["place", "state"]].reset_index().to_numpy().T, later])
        is_leak = np.append(chains["failure"] == LEAK, np.zeros(later.shape[1], dtype=bool))
        share, width = layout.flow_shares(chain, place, is_leak, FIRST_RUSH), layout.states.burns.shape[1]
        count, wind = len(self._winds.cases), chains.pop("wind").to_numpy()
        first_wind = wind * self._leans(place[: self.count], state[: self.count])
        key = (chains["place"] * width + chains.pop("state")) * count + first_wind
        keys, chains["first"] = np.unique(key, return_inverse=True)
        firsts, wind = keys // count, np.append(wind[chain], keys % count)
        # The first failures alone, at their full flow, are rows after those of the chains.
        rows, flows = np.append(chain, self.count + np.arange(len(firsts))), np.append(share, np.ones(len(firsts)))
        effects, matrix = _set_off(
            layout, rows, np.append(place, firsts // width), np.append(state, firsts % width), flows, wind
        )
        source, every = layout.places["source"].to_numpy()[place], matrix[: self.count]

        # Heat falls at least with the square of the distance, so beyond this all fires together do no more than one.
        far = np.sqrt(every @ (effects.pop("reach") ** 2 * effects["is_fire"]).to_numpy())
        np.maximum.at(far, chain, layout.sources.harm_reach[source])
        reach, extent, origin = layout.sources.harm_reach.copy(), np.zeros(self.count), layout.lonlat[chains["place"]]
        np.maximum.at(reach, source, far[chain])
        scale = np.column_stack(metres_per_degree(origin[:, 1]))
        np.maximum.at(extent, chain, np.hypot(*((layout.lonlat[place] - origin[chain]) * scale[chain]).T))
        flow = layout.flows(later[1], is_leak[self.count :], FIRST_RUSH)
        drawn_in = flow / np.bincount(later[0], flow)[later[0]], (later[0], source[self.count :])
        return Gathered(
            chains.assign(lon=origin[:, 0], lat=origin[:, 1], radius=far + extent),
            pd.DataFrame(np.reshape(self.groups, (-1, 2)), columns=["runs", "places"]),
            effects,
            matrix[self.count :],
            every,
            sparse.csr_array(drawn_in, shape=(self.count, len(layout.sources))),
            reach,
        )


def _set_off(
    layout: DominoLayout, row: Indices, place: Indices, state: Indices, share: FloatArray, wind: Indices
) -> tuple[pd.DataFrame, Any]:
    """The distinct effects of some releases, and [row, effect]."""
    from scipy import sparse

    (kinds, slots), winds = _kinds(layout), ChainWinds(layout.sources.method.weather).cases
    entries = []
    for part in np.array_split(np.arange(len(row)), -(-len(row) // _AT_ONCE)):
        own = slots[layout.attack_of[place[part]], state[part]]
        release, kind = part[np.nonzero(own >= 0)[0]], own[own >= 0]
        entry, level, weight = between_levels(np.where(kinds["is_fed"].to_numpy()[kind], share[release], 1))
        key = (place[release[entry]] * len(kinds) + kind[entry]) * len(LEVELS) + level
        key = key * len(winds) + wind[release[entry]] * kinds["leans"].to_numpy()[kind[entry]]
        entries.append((row[release[entry]].astype(np.int32), key, weight.astype(np.float32)))
    keys = np.unique(np.concatenate([pd.unique(key) for _, key, _ in entries]))
    at, level = np.divmod(keys // len(winds), len(LEVELS))
    speed, towards = np.array([(each.speed, each.towards) for each in winds])[keys % len(winds)].T
    about, where = kinds.iloc[at % len(kinds)].reset_index(drop=True), layout.places.iloc[at // len(kinds)]
    effects = about[["effect", "is_fire", "reach"]].assign(
        pipe=layout.sources.pipe[where["source"]],
        share=LEVELS[level],
        lon=where["lon"].to_numpy(),
        lat=where["lat"].to_numpy(),
        azimuth=np.where(about["leans"], towards, where["azimuth"].to_numpy() + about["direction"]),
        wind=speed * about["leans"],
    )
    effects["reach"] *= effects["share"] ** LENGTH_EXPONENT  # it falls a little faster than the flame's length
    entries = [(rows, np.searchsorted(keys, key).astype(np.int32), weight) for rows, key, weight in entries]
    rows, columns, weights = map(np.concatenate, zip(*entries, strict=True))
    return effects, sparse.csr_array((weights, (rows, columns)), shape=(row.max() + 1, len(keys)))


def _kinds(layout: DominoLayout) -> tuple[pd.DataFrame, Indices]:
    """Each attack's effects in each direction, and [attack, state, slot]: those of each state, padded with -1."""
    used = {at: layout.attacks[at] for at in np.unique(layout.attack_of).tolist()}
    most = max(len(effects) for attack in used.values() for effects in attack.states.effects)
    slots, numbers = (
        np.full((*layout.states.burns.shape, most), -1),
        dict[tuple[int, str, float], int](),
    )
    for at, attack in used.items():
        for state, (names, turn) in enumerate(zip(attack.states.effects, attack.states.direction, strict=True)):
            keys = ((at, name, turn * is_directed(name)) for name in names)
            slots[at, state, : len(names)] = [numbers.setdefault(key, len(numbers)) for key in keys]
    rows = [
        (name, turn, isinstance(EFFECTS[name], Flame), is_fed(name), scenarios.leans(name), scenarios.reaches[name])
        for at, name, turn in numbers
        for scenarios in [used[at].scenarios]
    ]
    return pd.DataFrame(rows, columns=["effect", "direction", "is_fire", "is_fed", "leans", "reach"]), slots
