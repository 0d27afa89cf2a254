"""What order 611 of 2024 asks of a zoning report in Ukraine: a table of the areas at risk, and where the rest is."""

import numpy as np
import pandas as pd

from gisrisk.analyses.planning.figures import PlanningFigures, RuleText
from gisrisk.inputs.uses import USE_CLASSES
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.report.blocks import Cell, Listing
from gisrisk.outputs.report.context import Report, Section
from gisrisk.spatial.frames import hectares

_CONTENTS = {
    "territory": ("site", "zones"),
    "emergencies": ("site", "failures"),
    "areas": ("zones", "risk", "planning"),
    "table": ("planning",),
    "map": ("risk", "exposure"),
}


def contents_section(report: Report) -> Section | None:
    if not ((landuse := report.outcome.figures(PlanningFigures)) and landuse.rules == "ua"):
        return None
    say = report.say
    rows = [[Cell(say(f"order_{item}")), Cell("", see=sections)] for item, sections in _CONTENTS.items()]
    headings = [say("order_asks"), say("order_where")]
    return Section([Listing("order_611", report.wording.title("order_611"), headings, rows, say("order_help"))])


def areas_at_risk(report: Report) -> pd.DataFrame:
    """A row for each rule that governs somewhere, and each set of verdicts that it comes with."""
    areas = select(report.outcome, "planning").rows
    if areas.empty:
        return areas
    uses = [use for use in USE_CLASSES if use in areas]
    areas = areas.assign(area_ha=hectares(areas["geometry"].to_numpy()))
    return areas.groupby(["rule", *uses], sort=False, as_index=False)[["area_ha"]].sum()


def areas_listing(report: Report, landuse: PlanningFigures, areas: pd.DataFrame) -> Listing | None:
    say, highest, order = report.say, _highest_risk(report), list(landuse.rule_texts)
    rows = [
        {
            "rule": order.index(area["rule"]) + 1,
            "place": _place(report, landuse.rule_texts[area["rule"]]),
            "area_ha": area["area_ha"],
            "risk_kind": say("risk_kind"),
            "risk_level": _level(report, landuse.rule_texts[area["rule"]], highest.get(area["rule"], np.nan)),
            "proposed_limits": _limits(report, area),
        }
        for _, area in areas.iterrows()
    ]
    rows.sort(key=lambda row: row["rule"])
    return report.listing(report.tables.of("areas_at_risk", rows), say("verdicts_help"))


def _highest_risk(report: Report) -> dict[str, float]:
    """At the buildings that break each rule."""
    parts = [rows.groupby("rule")["risk_per_year"].max() for rows in report.outcome.layers.parts("planning_breaches")]
    return {str(rule): risk for rule, risk in pd.concat(parts).groupby(level=0).max().items()} if parts else {}


def _place(report: Report, rule: RuleText) -> str:
    say, word = report.say, report.wording.word
    if rule.risk_above:
        return say("place_contour", level=report.wording.rate(rule.risk_above))
    if rule.within_m:
        return say("place_within", distance=rule.within_m)
    if rule.overpressure_kpa:
        return say("place_overpressure", overpressure=rule.overpressure_kpa)
    if rule.inside is None:
        return say("place_of_rule")
    hazard, _, level = rule.inside.partition(".")
    return word("area", word("hazard", hazard)) + (f": {word('level', level)}" if level else "")


def _level(report: Report, rule: RuleText, highest: float) -> str:
    if rule.risk_above:
        return report.say("level_above", level=report.wording.rate(rule.risk_above))
    return (
        report.say("level_up_to", level=report.wording.rate(highest))
        if highest > 0
        else report.say("level_by_distance")
    )


def _limits(report: Report, area: pd.Series) -> str:
    word, said = report.wording.word, []
    for verdict in ("refused", "conditional"):
        if uses := [word("use", use).lower() for use in USE_CLASSES if area.get(use) == verdict]:
            said.append(f"{word('verdict', verdict)}: {', '.join(uses)}.")
    return " ".join(said) or report.say("no_limits")
