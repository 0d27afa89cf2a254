"""What each failure sets off."""

import json
from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.figures import DominoFigures
from gisrisk.analyses.domino.view.chain_map import chain_map
from gisrisk.analyses.exposure.view.vulnerable import is_vulnerable, names_of
from gisrisk.analyses.risk.contours import LEVELS
from gisrisk.analyses.risk.view.offers import AddedRisk
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.blocks import Key, Text
from gisrisk.outputs.report.context import Question, Report, Section, joined
from gisrisk.outputs.report.site_map import Sheet
from gisrisk.outputs.wording import Wording

WALL_COLOUR = "#8c510a"
_MOST_LINKS = 10
_ADDED = "risk_domino_per_year"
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
    if display.outcome.figures(DominoFigures):
        yield AddedRisk("fn_curve_domino")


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
        findings = [say("found_domino", source=worst["id"], items=report.wording.people(worst["items_lost"]))]
    else:
        findings = [say("found_no_domino")]
    harm = []
    if added := domino.added_deaths_per_year:
        harm.append(say("found_domino_deaths", deaths=report.wording.rate(added)))
        harm += [say("found_domino_harm", source=each["id"]) for each in (domino.by_harm or [])[:1]]
    in_risk = say("risk_with_domino" if domino.in_risk else "risk_without_domino")
    in_risk *= bool(domino.by_spread) and "risk" in report.summary.analyses
    if any(each.code == "pool_fire_not_modelled" for each in report.summary.notices):
        in_risk = joined(in_risk, say("no_pool_fires"))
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
    helps = {name: say(f"{name}_help", threshold=domino.threshold) for name in ("domino_links", "domino_remedies")}
    left_out = "" if domino.in_risk else _left_out(report)
    mapped = domino.by_harm or domino.by_spread
    blocks = [
        Text(joined(*findings, *harm, in_risk, left_out, say("domino_help"))),
        chain_map(report, mapped[0]["id"]) if mapped else None,
        *(report.listing(table, helps.get(table.name)) for table in listed),
    ]
    answers: dict[Question, str] = {
        "drivers": joined(*harm or findings),
        "actions": _first_remedy(report, domino.added_deaths_per_year),
        "firmness": in_risk,
    }
    if left_out:
        return Section(blocks, answers | {"acceptable": left_out}, doubt=say("domino_doubt"))
    return Section(blocks, answers)


def _left_out(report: Report) -> str:
    """Where the risk that was judged is less than half of that with escalation."""
    if not report.outcome.layers.count("buildings") or _ADDED not in next(report.outcome.layers.parts("buildings")):
        return ""

    def is_doubled(rows: pd.DataFrame) -> pd.Series:
        return (rows[_ADDED] > rows["risk_per_year"]) & (rows[_ADDED] >= min(LEVELS))

    def order(rows: pd.DataFrame) -> list[np.ndarray]:
        return [~is_vulnerable(rows).to_numpy(), -rows[_ADDED].to_numpy()]

    first, count = select(report.outcome, "buildings", 1, where=is_doubled, order=order)
    if not count:
        return ""
    added, own = (report.wording.rate(first[column][0]) for column in (_ADDED, "risk_per_year"))
    return report.say("domino_left_out", count=count, name=names_of(first, report)[0], added=added, own=own)


def _first_remedy(report: Report, added: float | None) -> str:
    if (rows := select(report.outcome, "domino_remedies", 1).rows).empty:
        return ""
    link = rows.iloc[0]
    ways = ", ".join(report.wording.word("vector", each) for each in link["vectors"].split(", "))
    return joined(
        report.say("do_domino", source=link["source_id"], target=link["target_id"], ways=ways),
        report.say("do_domino_saves", share=report.percent(np.clip(link["deaths_saved_per_year"] / added, 0, 1)))
        if added
        else "",
    )
