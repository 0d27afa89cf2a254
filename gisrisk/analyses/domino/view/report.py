"""What each failure sets off."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from gisrisk.analyses.domino.figures import DominoFigures
from gisrisk.analyses.risk.view.offers import AddedRisk
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.context import Report, Section
from gisrisk.outputs.wording import Wording

_MOST_LINKS = 10
_LINK_COLUMNS = ["source_id", "target_id", "vector", "probability", "distance_m", "separation_m"]


def chains_in_words(chains: pd.DataFrame, wording: Wording, form: str = "{} ({})") -> list[Any]:
    """``form`` joins an item and a built-in scenario. Stored results that lack the steps keep their English."""
    if "chain_steps" not in chains:
        return list(chains["chain"])
    scenarios = wording.text["scenario"]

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
    listed = [
        tables.of("likeliest_chains", domino.chains, ["chain", "chain_probability"]),
        tables.of("by_spread", domino.by_spread, ["id", "items_lost", "items_lost_error"]),
        tables.of("by_exposure", domino.by_exposure, ["id", "domino_per_year", "with_domino_per_year"]),
        tables.layer("domino_links", _MOST_LINKS, _LINK_COLUMNS),
    ]
    content = {"sentences": " ".join(findings), "tables": listed, "threshold": domino.threshold}
    return Section(content, [" ".join(findings)])
