"""How reliably consumers are supplied, and what repairs would buy."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from gisrisk.analyses.supply.figures import RepairFigures
from gisrisk.analyses.supply.view.sentences import summary_sentences
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.plots import LINES
from gisrisk.outputs.report.blocks import Picture, Text
from gisrisk.outputs.report.charts import CRITERION, WIDTH, new_axes, new_chart
from gisrisk.outputs.report.context import MOST_ROWS, Report, Section, joined
from gisrisk.outputs.wording import Wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CONSUMERS = [
    "id",
    "demand",
    "required_availability",
    "unavailability",
    "least_unavailability",
    "hours_off_per_year",
    "meets_requirement",
]
_ELEMENTS = ["id", "from_m", "to_m", "failures_per_year", "importance", "supply_risk", "unserved_per_year"]


def section(report: Report) -> Section | None:
    if "supply" not in report.summary.analyses:
        return None
    tables, chart = report.tables, budget_chart(report)
    say, plan = report.say, report.outcome.figures(RepairFigures)
    met = say("plan_meets" if plan.meets_requirements else "plan_fails") if plan and _has_requirements(report) else ""
    blocks = [
        Text(joined(*summary_sentences(report), met)),
        report.listing(tables.layer("consumers", MOST_ROWS, _CONSUMERS), say("supply_help")),
        report.listing(tables.layer("network", 8, _ELEMENTS), say("network_help")),
        report.listing(
            tables.layer("repairs", MOST_ROWS, ["id", "element", "cost", "chosen"]),
            "" if report.wording.currency else say("costs_help"),
        ),
        Picture("budget", chart, say("budget_curve")) if chart else None,
    ]
    names = report.wording.listing(plan.repairs, len(plan.repairs), 3) if plan else ""
    return Section(
        blocks, {"actions": joined(say("do_repairs", names=names, cost=plan.cost) if plan and names else "", met)}
    )


def _has_requirements(report: Report) -> bool:
    return bool(select(report.outcome, "consumers", 0, where=lambda rows: rows["required_availability"] > 0).total)


def budget_chart(display: Display) -> Figure | None:
    curve = select(display.outcome, "repair_curve").rows
    return budget_steps(curve, display.outcome.figures(RepairFigures), display.wording) if len(curve) > 1 else None


def budget_steps(curve: pd.DataFrame, plan: RepairFigures | None, wording: Wording) -> Figure:
    figure = new_chart(2.2)
    axes = new_axes(
        figure, (0.75, 0.42, WIDTH - 0.9, 1.7), wording, (wording.heading("budget"), wording.heading("risk"))
    )
    axes.step(curve["cost"], curve["risk"], ".-", where="post", color=LINES[0][0])
    if plan:
        axes.plot(plan.cost, plan.risk_after, "o", color=CRITERION)
    axes.set(xlim=(0, None), ylim=(0, None))
    return figure
