"""The study before and after its measures."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from gisrisk.analyses.measures.figures import MeasureFigures
from gisrisk.analyses.risk.view.charts import fn_steps
from gisrisk.analyses.risk.view.offers import criteria_of
from gisrisk.errors import InputError, suggest
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.plots import LINES
from gisrisk.outputs.report.blocks import Picture, Text
from gisrisk.outputs.report.charts import CRITERION, WIDTH, captioned, new_axes, new_chart
from gisrisk.outputs.report.context import MOST_ROWS, Report, Section, joined, note

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLOUR = "#00a878"
_MOST_PROFILES = 3
_COLUMNS = ["id", "kind", "value", "source_id", "from_m", "to_m", "cost", "ruptures_removed"]
_PANELS = {
    "profile_risk": ("risk_before_per_year", "risk_per_year"),
    "profile_deaths": ("deaths_before_per_km", "deaths_per_km"),
}


def sentences(display: Display) -> list[str]:
    if not (figures := display.outcome.figures(MeasureFigures)):
        return []
    say, found = display.wording.say, [display.wording.say("measures_in_force", count=figures.count)]
    for name in ("ruptures", "risk", "deaths"):
        before, after = (getattr(figures, f"{name}_per_year_{when}") for when in ("before", "after"))
        if before:
            rates = {"before": display.wording.number(before, 3, 0.1), "after": display.wording.number(after, 3, 0.1)}
            change = round(100 * (after / before - 1), 1)
            found.append(say(f"measures_{name}", **rates, change="+" * (change > 0) + display.wording.number(change)))
    if figures.cost_per_death_averted is not None:
        found.append(say("measures_cost", cost=figures.cost, each=float(f"{figures.cost_per_death_averted:.2g}")))
    if figures.excavation_share is not None:
        found.append(say("measures_digging", share=round(100 * figures.excavation_share)))
    return found


def section(report: Report) -> Section | None:
    if not (said := sentences(report)):
        return None
    lines, wording = _profiles(report), report.wording
    curves = {
        report.say(label): rows
        for label, name in (("with_measures", "fn_curve"), ("without_measures", "fn_curve_before"))
        if len(rows := select(report.outcome, name).rows)
    }
    drawn = [
        Picture("profile", _profile_chart(report, name, rows), report.say("profile_of", source=name))
        for name, rows in list(lines.items())[:_MOST_PROFILES]
    ]
    table = report.tables.layer("measures", MOST_ROWS, [*_COLUMNS, "deaths_averted_per_year", "cost_per_death_averted"])
    blocks = [
        Text(joined(*said)),
        report.listing(table, report.say("measures_help")),
        *drawn,
        note(report.cut_note(len(drawn), len(lines), "measure_profile")),
        Picture("measures_fn", fn_steps(curves, criteria_of(report).fn, wording), report.say("measures_fn"))
        if curves
        else None,
    ]
    return Section(blocks, {"acceptable": said[0], "actions": report.say("do_measures")}, doubt=said[0])


def _profiles(display: Display) -> dict[str, pd.DataFrame]:
    """By line, from the one whose risk falls most."""
    rows = select(display.outcome, "measure_profile").rows
    lines = [(str(name), own) for name, own in rows.groupby("source_id", sort=False)] if len(rows) else []
    lines.sort(key=lambda line: (line[1]["risk_per_year"] - line[1]["risk_before_per_year"]).sum())
    return {name: own for name, own in lines if own["chainage_m"].nunique() > 1}


def chosen_profile(display: Display, source: str | None = None) -> Figure | None:
    if not (lines := _profiles(display)):
        return None
    if (name := next(iter(lines)) if source is None else source) not in lines:
        raise InputError(f"There is no profile of {name!r}. {suggest(str(name), lines)}")
    return captioned(_profile_chart(display, name, lines[name]), display.wording.say("profile_of", source=name))


def _profile_chart(display: Display, source: str, rows: pd.DataFrame) -> Figure:
    wording, measures = display.wording, select(display.outcome, "measures").rows
    panels = {name: pair for name, pair in _PANELS.items() if pair[0] in rows and rows[pair[0]].any()}
    figure, steps = new_chart(0.45 + 1.5 * len(panels)), rows["chainage_m"].diff()
    far_apart = steps.shift(-1) > 3 * steps.median()
    rows = pd.concat([rows, rows.loc[far_apart, ["chainage_m"]]]).sort_values("chainage_m", kind="stable")
    for number, (name, columns) in enumerate(reversed(panels.items())):
        labels = "" if number else wording.heading("chainage_m"), wording.say(name)
        axes = new_axes(figure, (0.85, 0.42 + 1.5 * number, WIDTH - 1, 1.25), wording, labels)
        axes.yaxis.set_label_coords(-0.7 / (WIDTH - 1), 0.5)
        for column, label, (colour, dashes) in zip(
            columns, ("without_measures", "with_measures"), LINES[1::-1], strict=True
        ):
            axes.plot(rows["chainage_m"], rows[column], dashes, color=colour, label=wording.say(label))
        for start, end in measures.loc[measures["source_id"] == source, ["from_m", "to_m"]].dropna().to_numpy():
            axes.axvspan(start, end, color=COLOUR, alpha=0.12, linewidth=0)
        axes.set(ylim=(0, 1.1 * max(rows[column].max() for column in columns)), xmargin=0)
        for level in criteria_of(display).levels if name == "profile_risk" else ():
            axes.axhline(level, color=CRITERION, linestyle="--", linewidth=0.9)
    if panels:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=2)
    return figure
