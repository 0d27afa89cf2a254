"""What the terminal, the map and the report say about supply and repairs."""

from gisrisk.analyses.supply.figures import RepairFigures, SupplyFigures
from gisrisk.outputs.display import Display
from gisrisk.outputs.wording import Wording


def summary_sentences(display: Display) -> list[str]:
    wording, supply, plan = (
        display.wording,
        display.outcome.figures(SupplyFigures),
        display.outcome.figures(RepairFigures),
    )
    return [*(_network_sentences(supply, wording) if supply else []), *(plan_sentences(plan, wording) if plan else [])]


def _network_sentences(supply: SupplyFigures, wording: Wording) -> list[str]:
    worst, short = supply.worst_consumers[0], supply.below_requirement
    found = [wording.say("found_supply", risk=supply.supply_risk, id=worst["id"], hours=worst["hours_off_per_year"])]
    if short:
        found.append(wording.say("supply_short", names=wording.listing(short, len(short))))
    return found if supply.exact else [*found, wording.say("supply_bounded")]


def plan_sentences(plan: RepairFigures, wording: Wording) -> list[str]:
    say, names = wording.say, wording.listing(plan.repairs, len(plan.repairs), most=12)
    found = [say("plan" if plan.repairs else "plan_empty", budget=plan.budget, cost=plan.cost, names=names)]
    for key, before, after in (
        ("plan_supply_risk", plan.supply_risk_before, plan.supply_risk_after),
        ("plan_deaths_per_year", plan.deaths_per_year_before, plan.deaths_per_year_after),
    ):
        if before != after:
            found.append(say(key, before=before, after=after))
    if plan.proven_optimal:
        found.append(say("plan_proven"))
    elif plan.least_possible_risk is None or plan.least_possible_risk >= plan.risk_after:
        found.append(say("plan_unproven"))
    else:
        found.append(say("plan_bound", risk=plan.risk_after, bound=plan.least_possible_risk))
    for row in plan.unmet:
        key = "unmet_at_any_budget" if row.budget_needed is None else "unmet"
        found.append(say(key, id=row.consumer, budget=row.budget_needed))
    if len(plan.unmet) and plan.budget_needed is not None:
        found.append(say("all_met_at", budget=plan.budget_needed))
    return found
