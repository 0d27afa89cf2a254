"""Follows failures from item to item, a step at a time.

Each item in a run has a strength, drawn from the exponential distribution. It fails once its hazard passes that: the
sum over all blows and flames so far, and the most that the fires together have given it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gisrisk.analyses.domino.layout import LEAK, DominoLayout
from gisrisk.analyses.domino.scene import Cut, Releases, Scene
from gisrisk.analyses.domino.targets import WIDER
from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Indices

_GOLDEN = (np.sqrt(5) - 1) / 2
_MOSTLY = 0.5  # of a start's escalations: if so many stop at one item, those are enumerated
_LEFT_OVER = 1e-6  # of them, below which the rest is not sampled
_RARE, _TRIAL_RUNS, _TRIAL_WORK = 0.03, 200, 10_000  # a chance, given that anything fails; work is runs times items
_WEAKENED, _WEAKEST = 1 / 3, 1e-7  # the share of runs with a weak item, whose strength is log-uniform from this to 1


class Pairs(NamedTuple):
    """Chains in which one other item fails, and no more."""

    start: Indices
    place: Indices  # of the second failure
    state: Indices
    chance: FloatArray  # given the start


@dataclass(frozen=True)
class Runs:
    """Sampled chains, in an order in which any first few are spread evenly over the starts."""

    start: Indices
    chance: FloatArray  # that each stands for, given a failure at its origin
    deeper: Floats  # [run, item]: its chance of failing after the first step, which has less scatter than yes or no
    lost: np.ndarray  # [run, item]
    releases: Releases  # each run's first comes first

    def times(self, rate: FloatArray) -> "Runs":
        return replace(self, chance=self.chance * rate)


@dataclass(frozen=True)
class Starts:
    """The ways in which one kind of failure at some places of one item can go. Their first step is exact."""

    scene: Scene
    origins: Indices
    breaks: Indices  # [origin, item]: where it would fail, or -1
    failure: int  # of the `FAILURES`

    @property
    def layout(self) -> DominoLayout:
        return self.scene.layout

    @cached_property
    def _ways(self) -> tuple[Indices, Indices, FloatArray]:
        chances = self.layout.start_chances(self.origins, self.failure)
        origin, state = np.nonzero(chances)
        return origin, state, chances[origin, state]

    @property
    def origin(self) -> Indices:
        return self._ways[0]

    @property
    def chance(self) -> FloatArray:
        """Of each start, given a failure at its origin."""
        return self._ways[2]

    def releases(self, start: Indices) -> Releases:
        is_leak = np.full(len(start), self.failure == LEAK)
        return Releases(np.arange(len(start)), self.origins[self.origin[start]], self._ways[1][start], is_leak)

    @cached_property
    def can_fail(self) -> np.ndarray:
        """For each item. The pipe that failed first does not fail again, however its parts differ."""
        pipe, bore = (self.layout.targets.table[name].to_numpy() for name in ("pipe", "bore"))
        own, items = self.layout.item_of[self.origins[0]], self.scene.items
        return np.asarray(
            (items != own) & ~((pipe[own] >= 0) & (pipe[items] == pipe[own]) & (bore[items] <= WIDER * bore[own]))
        )

    @cached_property
    def _first(self) -> tuple[Floats, Floats]:
        count = len(self.origin)
        return self.scene.hazards(count, self.releases(np.arange(count)), np.ones(count, dtype=bool))

    @cached_property
    def hazards(self) -> Floats:
        """[start, column], of the first step."""
        return np.add(*self._first)

    @cached_property
    def first_step(self) -> FloatArray:
        """[start, item]: the chance that it fails at once."""
        return np.asarray(self.scene.chances(self.hazards) * self.can_fail)

    @cached_property
    def _hazards(self) -> FloatArray:
        """[start, item], of the first step. A roof falls only with its hall, so these say whether anything fails."""
        return np.asarray(self.hazards[:, : len(self.can_fail)].astype(float) * self.can_fail)

    @cached_property
    def escalates(self) -> FloatArray:
        """The chance of each start that anything fails."""
        return np.asarray(-np.expm1(-self._hazards.sum(axis=1)))

    @cached_property
    def _likeliest(self) -> Indices:
        """Each start's victim, of those that release gas and house nothing."""
        releases = (self.breaks[0] >= 0) & ~self.scene.is_building[: len(self.can_fail)]
        return np.asarray(np.where(releases, self._hazards, -1).argmax(axis=1))

    @cached_property
    def pairs(self) -> Pairs:
        """For the starts whose escalations mostly stop at their likeliest victim."""
        scene, victim, every = self.scene, self._likeliest, np.arange(len(self.origin))
        own, place = self._hazards[every, victim], self.breaks[self.origin, victim]
        alone = -np.expm1(-own) * np.exp(own - self._hazards.sum(axis=1)) * ((place >= 0) & ~scene.is_building[victim])
        start = np.flatnonzero((alone > 0) & (alone >= _MOSTLY * self.escalates))
        first = self.releases(start)
        chances = self.layout.next_chances(place[start], self._burns(first))
        row, state = np.nonzero(chances)
        start, chance, count = start[row], chances[row, state] * alone[start[row]], len(row)
        if count and self.can_fail.sum() > 1:
            both = self.releases(start).joined(Releases(np.arange(count), place[start], state, np.zeros(count, bool)))
            sudden, heat = scene.hazards(count, both, np.arange(2 * count) >= count)
            more = (sudden + np.maximum(heat - self._first[1][start], 0))[:, : len(self.can_fail)] * self.can_fail
            more[np.arange(count), victim[start]] = 0
            chance = chance * np.exp(-more.sum(axis=1, dtype=float))
        kept = np.bincount(start, chance, len(every))[start] >= _MOSTLY * self.escalates[start]
        return Pairs(start[kept], place[start[kept]], state[kept], chance[kept])

    def is_paired(self, runs: Runs) -> np.ndarray:
        """Whether each run is among the `pairs`, and so counted already."""
        stopped = (runs.lost.sum(axis=1) == 1) & runs.lost[np.arange(len(runs.start)), self._likeliest[runs.start]]
        return np.asarray(stopped & np.isin(runs.start, self.pairs.start))

    @cached_property
    def goes_deeper(self) -> np.ndarray:
        """Whether each start has escalations that are not among the `pairs`."""
        paired = np.bincount(self.pairs.start, self.pairs.chance, len(self.origin))
        return np.asarray(self.escalates - paired > _LEFT_OVER * self.escalates)

    def sample(self, weight: FloatArray, count: int, rng: np.random.Generator, cut: Cut | None = None) -> Runs | None:
        """Runs in which something fails, spread over the starts as their chances times a ``weight`` are.

        The same draws give the same runs with a ``cut``, but for what that changes.
        """
        running = np.cumsum(weight * self.chance * self.escalates)
        if not (len(running) and running[-1]):
            return None
        rare = self._rare(running, rng)
        start, strength, luck = self._draw(running, count, rng)
        likelihood = self._weaken(start, strength, rare, rng) if len(rare) else 1
        return Runs(start, likelihood * running[-1] / count / weight[start], *self._follow(start, strength, luck, cut))

    def _draw(self, running: FloatArray, count: int, rng: np.random.Generator) -> tuple[Indices, Floats, Floats]:
        steps = (rng.random() + _GOLDEN * np.arange(count)) % 1
        start = np.searchsorted(running, steps * running[-1] * (1 - 1e-12), side="right")
        return start, self._strengths(start, rng), rng.random((count, len(self.can_fail)), dtype=np.float32)

    def _rare(self, running: FloatArray, rng: np.random.Generator) -> Indices:
        """The items that hold gas and seldom fail, as a few trial runs show."""
        start, strength, luck = self._draw(running, min(_TRIAL_RUNS, _TRIAL_WORK // len(self.can_fail) + 1), rng)
        chance, holds_gas = self.first_step[start] / self.escalates[start, None], self.breaks[0] >= 0
        if (is_rare := (chance.mean(axis=0) < _RARE) & holds_gas & self.can_fail).any():
            is_rare &= (chance + self._follow(start, strength, luck, None)[0]).mean(axis=0) < _RARE
        return np.flatnonzero(is_rare)

    def _weaken(self, start: Indices, strength: Floats, rare: Indices, rng: np.random.Generator) -> FloatArray:
        """Makes one of the ``rare`` items weak in some runs, and gives each run the weight that makes up for it.

        Otherwise a rare chain that does great harm would be missed, and nothing in the sample would show that.
        """
        chosen, hazards = np.flatnonzero(rng.random(len(start)) < _WEAKENED), self._hazards[start]
        strength[chosen, rng.choice(rare, len(chosen))] = _WEAKEST ** rng.random(len(chosen))
        fails, own = hazards > strength, strength[:, rare].astype(float)
        # The density of a weak strength against that of a true one. The others were drawn so that something fails.
        ratio = np.exp(np.minimum(own, 1)) / (-np.log(_WEAKEST) * np.maximum(own, _WEAKEST)) * (own <= 1)
        ratio *= (own >= _WEAKEST) * np.where(
            fails.sum(axis=1)[:, None] > fails[:, rare], 1, -np.expm1(-hazards[:, rare])
        )
        return np.asarray(fails.any(axis=1) / (1 - _WEAKENED + _WEAKENED * ratio.mean(axis=1)))

    def _strengths(self, start: Indices, rng: np.random.Generator) -> Floats:
        """Given that some item fails in the first step: the first to do so is drawn, and those before it stand."""
        hazards, run = self._hazards[start], np.arange(len(start))
        running, strength = np.cumsum(hazards, axis=1), rng.standard_exponential(hazards.shape)
        at = -np.log1p(-rng.random(len(start)) * self.escalates[start] * (1 - 1e-9))
        stands = running <= at[:, None]
        first = np.minimum(stands.sum(axis=1), hazards.shape[1] - 1)
        strength += hazards * stands
        strength[run, first] = (at - running[run, first] + hazards[run, first]) * (1 - 1e-6)
        return strength.astype(np.float32)

    def _follow(
        self, start: Indices, strength: Floats, luck: Floats, cut: Cut | None
    ) -> tuple[Floats, np.ndarray, Releases]:
        """``luck`` picks the state of each item that fails."""
        scene, count, items = self.scene, len(start), len(self.can_fail)
        intact, deeper = np.tile(self.can_fail, (count, 1)), np.zeros((count, items), dtype=np.float32)
        sudden, heat = np.zeros((2, count, len(scene.targets)), dtype=np.float32)
        every, seen, burning = self.releases(start), 0, np.zeros(count, dtype=bool)
        while True:
            new = every.where(slice(seen, None))
            burning[new.run[self._burns(new)]] = True
            is_active = (np.bincount(new.run, minlength=count) > 0) & intact.any(axis=1)
            if not len(active := np.flatnonzero(is_active)):
                return deeper, self.can_fail & ~intact, every
            rows = np.flatnonzero(is_active[every.run])
            open_now = every.where(rows)._replace(run=(np.cumsum(is_active) - 1)[every.run[rows]])
            blows, flux = scene.hazards(len(active), open_now, rows >= seen, cut)
            before = sudden[active] + heat[active]
            sudden[active] += blows
            heat[active] = np.maximum(heat[active], flux)
            after, buried = sudden[active] + heat[active], np.zeros((len(active), items), dtype=bool)
            run, roof = np.nonzero(scene.falling(after) > strength[active][:, scene.roofs[1]])
            buried[run, scene.roofs[0][roof]] = True
            if seen:
                deeper[active] += np.where(buried, 1, -np.expm1(before - after)[:, :items]) * intact[active]
            run, item = np.nonzero(((after[:, :items] > strength[active]) | buried) & intact[active])
            intact[run := active[run], item] = False
            place = self.breaks[self.origin[start[run]], item]
            run, item, place, seen = run[place >= 0], item[place >= 0], place[place >= 0], len(every.run)
            every = every.joined(Releases(run, place, self._states(place, burning[run], luck[run, item]), place < 0))

    def _burns(self, releases: Releases) -> np.ndarray:
        return np.asarray(self.layout.states.burns[self.layout.attack_of[releases.place], releases.state])

    def _states(self, place: Indices, burning: np.ndarray, luck: Floats) -> Indices:
        keys, table = np.unique(2 * place + burning, return_inverse=True)
        running = np.cumsum(self.layout.next_chances(keys // 2, keys % 2 == 1), axis=1)
        # Each table is lifted by its number, so that one search serves them all.
        ladder = (running / running[:, -1:] + np.arange(len(keys))[:, None]).ravel()
        return np.asarray(np.searchsorted(ladder, table + luck.astype(float), side="right") - table * running.shape[1])
