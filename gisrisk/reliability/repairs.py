"""Chooses the repairs that buy the most within a budget."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gisrisk.physics.arrays import FloatArray
from gisrisk.reliability.knapsack import best_choice
from gisrisk.reliability.networks import Network

Chosen = NDArray[np.bool_]  # [repair], or [repair, plan]

_MOST_PLANS, _MOST_WORK = 70_000, 2e9  # to try them all: plans, and plans times the network's steps
_ROUNDS, _TRIED_SWAPS = 6, 400
_SLACK = 1 + 1e-9  # for sums of costs and products of chances, which round


class Repair(NamedTuple):
    """Of repairs with the same ``group``, at most one is made."""

    cost: float
    group: object
    after: Mapping[int, float]  # the unavailability of the elements that it changes
    saving: float = 0.0  # of the objective, apart from the network


class Plan(NamedTuple):
    chosen: Chosen
    cost: float
    objective: float
    meets_requirements: bool
    bound: float  # no plan within the budget is below this, of those that meet the requirements if this one does
    may_miss_requirements: bool = False  # it does not meet them, and some other plan might

    @property
    def proven(self) -> bool:
        return self.objective <= self.bound * _SLACK and not self.may_miss_requirements


@dataclass(frozen=True)
class Planner:
    """The objective is ``weights @ unavailability + rest`` less the savings of the chosen repairs."""

    network: Network
    elements: FloatArray  # their unavailability now
    weights: FloatArray  # of each consumer
    allowed: FloatArray  # the most unavailability that each consumer accepts
    repairs: Sequence[Repair]  # none of which makes anything worse
    rest: float = 0.0

    def evaluate(self, chosen: Chosen) -> tuple[FloatArray, FloatArray]:
        """The objective and the consumers' unavailability of each plan."""
        down = np.repeat(self.elements[:, None], chosen.shape[1], axis=1)
        for repair, plans in zip(self.repairs, chosen, strict=True):
            for element, after in repair.after.items():
                down[element, plans] = after
        cut_off = self.network.unavailability(down)
        return self.weights @ cut_off + self.rest - self._savings @ chosen, cut_off

    def plan(self, budget: float, *, required: bool = True) -> Plan:
        """The best that meets the requirements; if none is found, the best that does not."""
        if self._every_plan is not None:
            plans, *judged = self._every_plan
            found = self._best(plans, budget, required, *judged)
            return found._replace(bound=found.objective)
        allowed = self.allowed if required else np.ones(len(self.allowed))
        seeds = [self.worst_consumer_first(budget), self._fill(self._nothing, budget, allowed)]
        # The gains are never too low, so what they promise bounds every plan that has not been tried.
        for _ in range(_ROUNDS if required else 1):
            chosen, promised = best_choice(
                self._gains, self._costs, self._groups, budget, self._needs(allowed), seeds[2:]
            )
            bound = self._now[0] - promised
            if chosen is None:
                break
            seeds.append(chosen)
            if (
                best := self._best(np.column_stack(seeds), budget, required)
            ).objective <= bound and best.meets_requirements:
                break
        found, unbound = self._best(np.column_stack(seeds), budget, required), None
        if required and not found.meets_requirements:
            cheapest, unbound = self.least_budget(range(len(self.allowed))), self.plan(budget, required=False)
            seeds += [] if cheapest is None else [self._fill(cheapest, budget, allowed)]
            found = self._best(np.column_stack([*seeds, unbound.chosen]), budget, required)
        found = self._improved(found, budget, required)
        if unbound is None or found.meets_requirements:
            return found._replace(bound=min(bound, found.objective))
        # That bound is on the plans that meet the requirements. It is infinite once there are sure to be none.
        return found._replace(bound=min(unbound.bound, found.objective), may_miss_requirements=bool(bound < np.inf))

    def worst_consumer_first(self, budget: float) -> Chosen:
        """The paper's rule: mend the consumer with the largest risk by the repair that helps it most for its cost."""
        chosen = self._nothing.copy()
        while len(options := self._open(chosen, budget)):
            _, cut_off = self.evaluate(self._with_each(chosen, options))
            helps = (cut_off[:, :1] - cut_off[:, 1:]) / np.maximum(self._costs[options], 1e-300)
            risk = np.where(helps.max(axis=1) > 0, self.weights * cut_off[:, 0], -1)
            if not len(risk) or risk.max() < 0:
                break
            chosen[options[helps[risk.argmax()].argmax()]] = True
        return chosen

    def least_budget(self, consumers: Sequence[int]) -> Chosen | None:
        """The cheapest plan found that meets the needs of some consumers; None if no budget would."""
        allowed = np.ones(len(self.allowed))
        allowed[list(consumers)] = self.allowed[list(consumers)]
        if self._every_plan is not None:
            plans, _, cut_off = self._every_plan
        else:
            start = best_choice(-self._costs, self._costs, self._groups, np.inf, self._needs(allowed), [])[0]
            starts = [self._nothing] if start is None else [start, self._nothing]
            plans = np.column_stack(
                [*(self._fill(each, np.inf, allowed, only_needs=True) for each in starts), self._strongest]
            )
            cut_off = self.evaluate(plans)[1]
        enough = np.flatnonzero((cut_off <= allowed[:, None] * _SLACK).all(axis=0))
        return plans[:, enough[np.argmin(self._costs @ plans[:, enough])]] if len(enough) else None

    def cost(self, chosen: Chosen) -> float:
        return float(self._costs @ chosen)

    @cached_property
    def full_cost(self) -> float:
        return float(sum(self._costs[members].max() for members in self._members))

    def _best(self, plans: Chosen, budget: float, required: bool, *judged: FloatArray) -> Plan:
        objective, cut_off = judged or self.evaluate(plans)
        costs, meets = self._costs @ plans, np.asarray((cut_off <= self.allowed[:, None] * _SLACK).all(axis=0))
        best = np.lexsort([costs, objective, ~meets & required, costs > budget * _SLACK])[0]
        return Plan(plans[:, best], float(costs[best]), float(objective[best]), bool(meets[best]), -np.inf)

    def _fill(self, chosen: Chosen, budget: float, allowed: FloatArray, *, only_needs: bool = False) -> Chosen:
        """Add repairs by what they give for their cost: towards unmet needs first, then to the objective."""
        chosen = chosen.copy()
        while len(options := self._open(chosen, budget)):
            objective, cut_off = self.evaluate(self._with_each(chosen, options))
            short = np.maximum(cut_off - allowed[:, None] * _SLACK, 0).sum(axis=0)
            value = short if only_needs or (short[1:] < short[0]).any() else objective
            gain = (value[0] - value[1:]) / np.maximum(self._costs[options], 1e-300)
            if gain.max() <= 0:
                break
            chosen[options[gain.argmax()]] = True
        return chosen

    def _improved(self, plan: Plan, budget: float, required: bool) -> Plan:
        """Add one repair or exchange one for another, for as long as that helps."""
        while True:
            inside, outside = np.flatnonzero(plan.chosen), np.flatnonzero(~plan.chosen)
            old, new = (each.ravel() for each in np.meshgrid(inside, outside))
            fits = plan.cost - self._costs[old] + self._costs[new] <= budget * _SLACK
            fits &= (self._groups[old] == self._groups[new]) | ~np.isin(self._groups[new], self._groups[inside])
            order = np.argsort((self._gains[old] - self._gains[new])[fits], kind="stable")[:_TRIED_SWAPS]
            swaps = self._with_each(plan.chosen, new[fits][order])
            swaps[old[fits][order], 1 + np.arange(len(order))] = False
            better = self._best(
                np.hstack([swaps, self._with_each(plan.chosen, self._open(plan.chosen, budget))]), budget, required
            )
            if (better.meets_requirements and required, -better.objective) <= (
                plan.meets_requirements and required,
                -plan.objective,
            ):
                return plan
            plan = better

    def _open(self, chosen: Chosen, budget: float) -> NDArray[np.intp]:
        affordable = self._costs + self.cost(chosen) <= budget * _SLACK
        return np.flatnonzero(affordable & ~np.isin(self._groups, self._groups[chosen]))

    @staticmethod
    def _with_each(chosen: Chosen, options: NDArray[np.intp]) -> Chosen:
        """The plan as it is, then with each option added."""
        plans = np.repeat(chosen[:, None], 1 + len(options), axis=1)
        plans[options, 1 + np.arange(len(options))] = True
        return plans

    def _needs(self, allowed: FloatArray) -> tuple[FloatArray, FloatArray]:
        lacking = self._now[1] > allowed * _SLACK
        return self._most_help[:, lacking].T, (self._now[1] - allowed * _SLACK)[lacking]

    @cached_property
    def _every_plan(self) -> tuple[Chosen, FloatArray, FloatArray] | None:
        count = prod(1 + len(members) for members in self._members)
        if count > _MOST_PLANS or count * self.network.size > _MOST_WORK:
            return None
        picks = np.array(list(product(*([-1, *members] for members in self._members))), dtype=np.intp)
        plans = np.zeros((len(self.repairs) + 1, count), dtype=bool)
        plans[picks, np.arange(count)[:, None]] = True
        parts = [
            self.evaluate(part)
            for part in np.array_split(plans[:-1], 1 + count * len(self.elements) // 4_000_000, axis=1)
        ]
        return plans[:-1], np.concatenate([part[0] for part in parts]), np.hstack([part[1] for part in parts])

    @cached_property
    def _most_help(self) -> FloatArray:
        """[repair, consumer]: the most that it can lower an unavailability, whatever else is mended.

        An element matters most when all that could back it up is as it is now, and all else is mended.
        """
        now, best = self.elements, self.elements.copy()
        for repair in self.repairs:
            for element, after in repair.after.items():
                best[element] = min(best[element], after)
        matters_now, matters_then = self.network.importance(now), self.network.importance(best)
        when_down = self._now[1] + (1 - now)[:, None] * matters_now
        when_up = self.network.unavailability(best) - best[:, None] * matters_then
        # Nor does any state of the others become likelier by more than this.
        growth = np.exp(np.log1p(-best) @ (matters_now > 0) - np.log1p(-np.minimum(now, 1 - 1e-12)) @ (matters_now > 0))
        most = np.minimum(when_down - when_up, matters_now * growth)
        rows = [
            sum(((now[at] - after) * most[at] for at, after in repair.after.items()), 0 * self.weights)
            for repair in self.repairs
        ]
        return np.array(rows).reshape(len(self.repairs), len(self.weights))

    @cached_property
    def _gains(self) -> FloatArray:
        return self._most_help @ self.weights + self._savings

    @cached_property
    def _now(self) -> tuple[float, FloatArray]:
        objective, cut_off = self.evaluate(self._nothing[:, None])
        return float(objective[0]), cut_off[:, 0]

    @cached_property
    def _strongest(self) -> Chosen:
        chosen = self._nothing.copy()
        chosen[[min(members, key=lambda at: sum(self.repairs[at].after.values())) for members in self._members]] = True
        return chosen

    @cached_property
    def _nothing(self) -> Chosen:
        return np.zeros(len(self.repairs), dtype=bool)

    @cached_property
    def _costs(self) -> FloatArray:
        return np.array([repair.cost for repair in self.repairs], dtype=float)

    @cached_property
    def _savings(self) -> FloatArray:
        return np.array([repair.saving for repair in self.repairs], dtype=float)

    @cached_property
    def _groups(self) -> NDArray[np.intp]:
        numbers: dict[object, int] = {}
        return np.array([numbers.setdefault(repair.group, len(numbers)) for repair in self.repairs], dtype=np.intp)

    @cached_property
    def _members(self) -> list[list[int]]:
        return [np.flatnonzero(self._groups == group).tolist() for group in np.unique(self._groups)]
