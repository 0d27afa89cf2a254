"""The exceedance curves of the station's own buildings."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gisrisk.analyses.building_loads.figures import LoadFigures
from gisrisk.analyses.building_loads.ranges import LEVELS
from gisrisk.errors import InputError
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.plots import LINES
from gisrisk.outputs.report.blocks import Picture, Text
from gisrisk.outputs.report.charts import WIDTH, captioned, new_axes, new_chart
from gisrisk.outputs.report.context import Report, Section, note
from gisrisk.outputs.wording import Wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_CURVES = 30
_DECADES = 4  # of frequency that a chart shows at the least
_SERIES = {"frequency_per_year": "without_escalation", "with_domino_per_year": "with_escalation"}


def _rows(display: Display, building: str, layer: str | None = None) -> pd.DataFrame:
    rows = select(display.outcome, "building_loads", where=lambda rows: rows["id"] == building).rows
    return rows[rows["layer"] == (layer or rows["layer"].iloc[-1])] if len(rows) else rows


def chart(rows: pd.DataFrame, wording: Wording) -> Figure:
    """One building's two loads side by side."""
    figure, values = new_chart(1.75), rows[list(_SERIES)].to_numpy(float)
    some = values[values > 0] if (values > 0).any() else np.array([1e-6])
    top = 10 ** np.ceil(np.log10(1.2 * some.max()))
    floor = float(np.clip(10 ** np.floor(np.log10(some.min() / 1.2)), top / 1e7, top / 10**_DECADES))
    for at, (load, levels) in enumerate(LEVELS.items()):
        own, labels = rows[rows["load"] == load], (wording.say(f"axis_{load}"), wording.say("axis_exceeded"))
        axes = new_axes(figure, (0.65 + at * WIDTH / 2, 0.42, WIDTH / 2 - 0.8, 1.25), wording, labels, "xy")
        axes.set(xlim=(levels[0] / 1.1, levels[-1] * 1.1), ylim=(floor, top), xticks=levels)
        for (column, key), (colour, dashes) in zip(_SERIES.items(), LINES, strict=False):
            if own[column].notna().any():
                axes.plot(
                    own["level"],
                    own[column].clip(lower=floor / 100),
                    dashes,
                    marker=".",
                    color=colour,
                    label=wording.say(key),
                )
    axes.legend(loc="lower left")
    return figure


def chosen_chart(display: Display, building: str | None = None) -> Figure | None:
    """By default, of the station's first building, or else of the first that is listed."""
    if not (figures := display.outcome.figures(LoadFigures)):
        return None
    first = (
        figures.on_site[0].id if figures.on_site else select(display.outcome, "building_loads", 1).rows["id"].iloc[0]
    )
    if (rows := _rows(display, name := str(first if building is None else building))).empty:
        raise InputError(f"There are no loads on a building {name!r}. Give an id from the building_loads layer.")
    return captioned(chart(rows, display.wording), name)


def section(report: Report) -> Section | None:
    if not ((figures := report.outcome.figures(LoadFigures)) and figures.on_site):
        return None
    charts = []
    for each in figures.on_site[:_MOST_CURVES]:
        if len(rows := _rows(report, each.id, each.layer)):
            name = f"{each.name} ({each.id})" if each.name else each.id
            caption = (
                report.say("loads_on", name=name)
                if each.people is None
                else report.say("loads_on_people", name=name, people=round(each.people))
            )
            charts.append(Picture("loads", chart(rows, report.wording), caption))
    cut = report.cut_note(_MOST_CURVES, len(figures.on_site), "building_loads")
    return Section([Text(report.say("loads_help")), *charts, note(cut)]) if charts else None
