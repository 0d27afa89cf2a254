"""What each failure sets off."""

import json
from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

import pandas as pd

from gisrisk.analyses.domino.figures import DominoFigures
from gisrisk.analyses.risk.view.offers import AddedRisk
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.context import Report, Section
from gisrisk.outputs.report.site_map import Key, Sheet
from gisrisk.outputs.wording import Wording

WALL_COLOUR = "#8c510a"
_MOST_LINKS = 10
_LINK_COLUMNS = ["source_id", "target_id", "vector", "probability", "distance_m", "separation_m"]

_REMEDY_COLUMNS = ["source_id", "target_id", "vectors", "distance_m", "separation_m"]
_REMEDY_COLUMNS += ["deaths_saved_per_year", "deaths_saved_error_per_year", "items_saved_per_year"]


def _steps(scenarios: Collection[str], chain: str) -> str:
    """For the results of 0.1.0, which stored the steps joined."""
    steps = []
    for step in chain.split(" -> "):
        scenario = max((name for name in scenarios if step.endswith(f", {name}")), key=len, default=None)
        steps.append((step.removesuffix(f", {scenario}") if scenario else step, scenario))
    return json.dumps(steps)


def chains_in_words(chains: pd.DataFrame, wording: Wording, form: str = "{} ({})") -> list[Any]:
    """``form`` joins an item and a built-in scenario."""
    scenarios = wording.text["scenario"]
    if "chain_steps" not in chains:
        chains = chains.assign(chain_steps=chains["chain"].map(partial(_steps, scenarios), na_action="ignore"))

    def step(item: str, scenario: str | None) -> str:
        if scenario is None:
            return item
        return form.format(item, scenarios[scenario]) if scenario in scenarios else f"{item}, {scenario}"

    return [
        None if pd.isna(steps) else " → ".join(step(*each) for each in json.loads(steps))
        for steps in chains["chain_steps"]
    ]


def added_risk(display: Display) -> Iterator[AddedRisk]:
    if domino := display.outcome.figures(DominoFigures):
        finding = display.wording.say("risk_with_domino" if domino.in_risk else "risk_without_domino")
        yield AddedRisk("fn_curve_domino", [finding] if domino.by_spread else [])


def draw_walls(sheet: Sheet) -> None:
    sheet.add(
        Key(sheet.ground.wording.word("layer", "walls"), line=WALL_COLOUR, shape="line"), sheet.rows("walls"), 1.8
    )


def section(report: Report) -> Section | None:
    if not (domino := report.outcome.figures(DominoFigures)):
        return None
    tables, say = report.tables, report.say
    if domino.by_spread:
        worst = domino.by_spread[0]
        findings = [say("found_domino", source=worst["id"], items=worst["items_lost"])]
    else:
        findings = [say("found_no_domino")]
    if added := domino.added_deaths_per_year:
        findings.append(say("found_domino_deaths", deaths=report.wording.rate(added)))
        if domino.by_harm:
            findings.append(say("found_domino_harm", source=domino.by_harm[0]["id"]))
    if any(each.code == "pool_fire_not_modelled" for each in report.summary.notices):
        findings.append(say("no_pool_fires"))
    starts = ["id", "domino_deaths_per_year", "items_lost_per_year", "items_lost", "items_lost_error"]
    victims = ["id", "victim_deaths_per_year", "domino_per_year", "with_domino_per_year"]
    listed = [
        tables.of("by_harm", domino.by_harm, starts)
        if domino.by_harm
        else tables.of("by_spread", domino.by_spread, starts),
        tables.of("by_victim", domino.by_victim, victims)
        if domino.by_victim
        else tables.of("by_exposure", domino.by_exposure, victims),
        tables.layer("domino_remedies", _MOST_LINKS, _REMEDY_COLUMNS),
        tables.of("likeliest_chains", domino.chains, ["chain", "chain_probability"]),
        tables.layer("domino_links", _MOST_LINKS, _LINK_COLUMNS),
    ]
    content = {"sentences": " ".join(findings), "tables": listed, "threshold": domino.threshold}
    return Section(content, [" ".join(findings)])
