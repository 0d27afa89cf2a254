"""What the terminal and the report say about supply and repairs."""

from collections.abc import Mapping
from typing import Any

from gisrisk.outputs.wording import Wording


def summary_sentences(summary: Mapping[str, Any], wording: Wording) -> list[str]:
    supply, plan = summary.get("supply"), summary.get("repair")
    return [*(_network_sentences(supply, wording) if supply else []), *(plan_sentences(plan, wording) if plan else [])]


def _network_sentences(supply: Mapping[str, Any], wording: Wording) -> list[str]:
    worst, short = supply["worst_consumers"][0], supply["below_requirement"]
    found = [wording.say("found_supply", risk=supply["supply_risk"], id=worst["id"], hours=worst["hours_off_per_year"])]
    if short:
        found.append(wording.say("supply_short", names=wording.listing(short, len(short))))
    return found if supply["exact"] else [*found, wording.say("supply_bounded")]


def plan_sentences(plan: Mapping[str, Any], wording: Wording) -> list[str]:
    say, names = wording.say, wording.listing(plan["repairs"], len(plan["repairs"]), most=12)
    found = [say("plan" if plan["repairs"] else "plan_empty", budget=plan["budget"], cost=plan["cost"], names=names)]
    for key in ("supply_risk", "deaths_per_year"):
        if plan[f"{key}_before"] != plan[f"{key}_after"]:
            found.append(say(f"plan_{key}", before=plan[f"{key}_before"], after=plan[f"{key}_after"]))
    if plan["proven_optimal"]:
        found.append(say("plan_proven"))
    elif plan["least_possible_risk"] is None or plan["least_possible_risk"] >= plan["risk_after"]:
        found.append(say("plan_unproven"))
    else:
        found.append(say("plan_bound", risk=plan["risk_after"], bound=plan["least_possible_risk"]))
    for row in plan["unmet"]:
        key = "unmet_at_any_budget" if row["budget_needed"] is None else "unmet"
        found.append(say(key, id=row["consumer"], budget=row["budget_needed"]))
    if len(plan["unmet"]) and plan["budget_needed"] is not None:
        found.append(say("all_met_at", budget=plan["budget_needed"]))
    return found
