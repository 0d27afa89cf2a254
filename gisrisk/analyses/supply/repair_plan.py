"""Turns a study's candidate repairs into a plan."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.rates import RELEASES
from gisrisk.analyses.measures.appraisal import Appraisal
from gisrisk.analyses.sources.measures import Measure
from gisrisk.analyses.supply.availability import Supply, share_down
from gisrisk.analyses.supply.figures import RepairFigures, Unmet
from gisrisk.analyses.supply.options import Option, Options
from gisrisk.analyses.supply.settings import RepairsSpec
from gisrisk.inputs.rates import SHARES
from gisrisk.physics.arrays import FloatArray
from gisrisk.reliability.networks import Network
from gisrisk.reliability.repairs import Chosen, Planner, Repair

_CURVE_STEPS = 12


@dataclass(frozen=True)
class RepairStudy:
    rates: pd.DataFrame  # of each source, as `Rates` has them stated
    supply: Supply | None
    ruptures: pd.DataFrame  # with their expected deaths, if those were computed
    candidates: pd.DataFrame  # the repairs
    measures: list[Measure]
    appraisal: Appraisal
    spec: RepairsSpec

    @cached_property
    def effects(self) -> pd.DataFrame:
        """By candidate: its elements' unavailability ``after``, the deaths a year ``saved``, and if it ``helps``."""
        rows, values = [], self.candidates
        rates = values["rate_per_m"].fillna(0), values["rate_per_item"].fillna(0)
        rows_of = self.ruptures.groupby("source_id").indices
        for name, per_metre, per_item in zip(values["element"], *rates, strict=True):
            after, worse = {}, False
            if self.supply is not None:
                own = self.supply.elements[self.supply.elements["id"] == name]
                length = (own["to_m"] - own["from_m"]).fillna(0).to_numpy()
                rate = per_metre * length + per_item * (length / length.sum() if length.any() else 1)
                # A repair leaves alone a stretch that is already better.
                down = np.minimum(share_down(rate, own["repair_time"].to_numpy(float)), own["unavailability"])
                after, worse = (
                    dict(zip(own.index.tolist(), down, strict=True)),
                    len(own) > 0 and rate.sum() >= own["failure_rate"].sum(),
                )
            saved = (
                self._deaths_saved(self.ruptures.iloc[rows_of[name]], per_metre, per_item) if name in rows_of else 0.0
            )
            rows.append((after, max(saved, 0.0), not worse and saved >= 0))
        return pd.DataFrame(rows, columns=["after", "saved", "helps"])

    def _deaths_saved(self, points: pd.DataFrame, per_metre: float, per_item: float) -> float:
        """The new rate is split into ruptures and leaks as the source's own was, before its defects.

        A vessel bursts as often as before.
        """
        if "deaths_per_year" not in points:
            return 0.0
        source = self.rates.iloc[points["source"].iloc[0]]
        base = {
            release: source[f"{release}_per_m"] * points["length_m"].sum() + source[f"{release}_per_item"]
            for release in SHARES
        }
        share = base["rupture"] / total if (total := sum(base.values())) else SHARES["rupture"]
        weight = points["length_m"] if points["length_m"].any() else points[RELEASES].sum(axis=1) + 1e-300
        rate = per_metre * points["length_m"] + per_item * weight / weight.sum()
        of_bursts = (
            points["burst_fatalities"].fillna(0) * points["burst_per_year"] if "burst_fatalities" in points else 0
        )
        deaths = points["deaths_per_year"] - of_bursts
        of_leaks = (deaths - points["fatalities"] * points["rupture_per_year"]).clip(lower=0)
        per_leak = (of_leaks / points["leak_per_year"].where(points["leak_per_year"] > 0)).fillna(0)
        return float((deaths - rate * (share * points["fatalities"] + (1 - share) * per_leak)).sum())

    @cached_property
    def _options(self) -> tuple[list[Option], list[str]]:
        rows = self.candidates.join(self.effects)[self.effects["helps"].astype(bool)].to_dict("records")
        repairs = [Option((row["id"],), row["cost"], row["element"], row["after"], row["saved"]) for row in rows]
        return Options(repairs, self.measures, self.appraisal, self.supply).all() if self.measures else (repairs, [])

    @property
    def useful(self) -> list[Option]:
        return self._options[0]

    @property
    def thinned(self) -> list[str]:
        """The measures of which not every combination is among the options."""
        return self._options[1]

    @cached_property
    def deaths(self) -> float | None:
        return float(self.ruptures["deaths_per_year"].sum()) if "deaths_per_year" in self.ruptures else None

    @cached_property
    def demand(self) -> FloatArray:
        return self.supply.consumers["demand"].to_numpy(float) if self.supply else np.zeros(0)

    @cached_property
    def planner(self) -> Planner:
        supply = self.supply
        supply_weight, deaths_weight = self.spec.weights(has_supply=supply is not None)
        repairs = [Repair(each.cost, each.group, each.after, deaths_weight * each.saved) for each in self.useful]
        rest = deaths_weight * (self.deaths or 0)
        if supply is None:
            return Planner(Network([], supplies=[], consumers=[]), np.zeros(0), self.demand, self.demand, repairs, rest)
        allowed = 1 - supply.consumers["required_availability"].to_numpy(float)
        return Planner(supply.network, supply.down, supply_weight * self.demand, allowed, repairs, rest)

    def figures(self, chosen: Chosen) -> dict[str, Any]:
        objective, cut_off = self.planner.evaluate(chosen[:, None])
        return {
            "risk": float(objective[0]),
            "supply_risk": float(self.demand @ cut_off[:, 0]) if self.supply else None,
            "deaths_per_year": None
            if self.deaths is None
            else self.deaths - float(np.array([each.saved for each in self.useful]) @ chosen),
        }

    def plan(self, budget: float) -> RepairFigures:
        plan, exact = self.planner.plan(budget), (self.supply is None or self.supply.network.exact) and not self.thinned
        stages = {"before": self.figures(plan.chosen & False), "after": self.figures(plan.chosen)}
        return RepairFigures(
            budget=budget,
            repairs=[name for each in compress(self.useful, plan.chosen) for name in each.ids],
            cost=plan.cost,
            **{f"{name}_{stage}": value for stage, figures in stages.items() for name, value in figures.items()},
            proven_optimal=plan.proven and exact,
            least_possible_risk=max(plan.bound, 0.0) if exact else None,
            meets_requirements=plan.meets_requirements,
            budget_needed=None if plan.meets_requirements else self._budget_for(list(range(len(self.demand)))),
            unmet=[] if plan.meets_requirements else self._unmet(plan.chosen),
        )

    def _unmet(self, chosen: Chosen) -> list[Unmet]:
        assert self.supply is not None
        cut_off, consumers = self.planner.evaluate(chosen[:, None])[1][:, 0], self.supply.consumers
        return [
            Unmet(
                consumer=consumers["id"].iloc[at],
                required_availability=float(consumers["required_availability"].iloc[at]),
                availability=float(1 - cut_off[at]),
                budget_needed=self._budget_for([at]),
            )
            for at in np.flatnonzero(cut_off > self.planner.allowed * (1 + 1e-9)).tolist()
        ]

    def _budget_for(self, consumers: list[int]) -> float | None:
        cheapest = self.planner.least_budget(consumers)
        return None if cheapest is None else self.planner.cost(cheapest)

    def curve(self) -> pd.DataFrame:
        """The least risk found for each budget, whatever the consumers require."""
        rows, best = [], None
        for budget in np.unique([*np.linspace(0, self.planner.full_cost, _CURVE_STEPS + 1), self.spec.budget or 0]):
            plan = self.planner.plan(budget, required=False)
            best = plan if best is None or plan.objective < best.objective else best
            rows.append(
                {
                    "budget": budget,
                    "cost": best.cost,
                    **self.figures(best.chosen),
                    "meets_requirements": best.meets_requirements,
                }
            )
        return pd.DataFrame(rows).dropna(axis=1, how="all")
