"""Plots of one pipe's outflow and effects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from gisrisk.errors import InputError, listing
from gisrisk.outputs.display import Display
from gisrisk.outputs.plots import LINES, dress, new_figure
from gisrisk.outputs.report.charts import WIDTH, captioned, new_axes, new_chart
from gisrisk.outputs.text import words
from gisrisk.outputs.wording import Wording
from gisrisk.results.summary import Row, Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Curves = Mapping[str, Mapping[str, Any]]

_LOGARITHMIC = ("pressure", "impulse", "flux")


def effect_plots(curves: Curves) -> Figure:
    """One panel for each entry of ``curves``, whose first series is its x axis."""
    figure, names = new_figure(14, 10), words("en", [__package__])["plot"]
    for position, (panel, series) in enumerate(curves.items(), 1):
        axes = figure.add_subplot(3, 3, position)
        (x_name, x), *lines = series.items()
        for (name, y), (colour, dashes) in zip(lines, LINES, strict=False):
            axes.plot(x, y, dashes, color=colour, label=names.get(name, name))
        axes.set(xlim=(0, max(x)), yscale="log" if panel in _LOGARITHMIC else "linear")
        if panel not in _LOGARITHMIC:
            axes.set_ylim(0, 1.02 if panel.endswith("harm") else None)
        dress(axes, names[x_name], names[panel])
    return figure


def pipe_of(summary: Summary, source: str) -> Row:
    return next(pipe for pipe in summary.pipes if source in pipe["sources"])


def effects_caption(display: Display, source: str) -> str:
    pipe = pipe_of(display.summary, source)
    return display.wording.say("effects_of", source=source, diameter=pipe["diameter_mm"], pressure=pipe["pressure_mpa"])


def chosen_effects_chart(display: Display, source: str | None = None) -> Figure | None:
    """By default, of the pipe that reaches farthest."""
    if not (kept := display.summary.curves):
        return None
    for curves in kept:
        if source is None or source in pipe_of(display.summary, curves.source_id)["sources"]:
            caption = effects_caption(display, source or curves.source_id)
            return captioned(effects_chart(curves.panels, display.wording), caption)
    raise InputError(
        f"These results hold no curves of {source!r}. Choose from: {listing(each.source_id for each in kept)}. "
        "For any other pipe, use gisrisk.calc(...).plot()."
    )


def effects_chart(panels: Curves, wording: Wording) -> Figure:
    """Blast on the left and fire on the right, or three panels of either."""
    names, rows, pitch = wording.text["plot"], min(len(panels), 3), 1.42
    figure = new_chart(rows * pitch)
    width = WIDTH / -(-len(panels) // rows)
    for position, (panel, series) in enumerate(panels.items()):
        column, row = divmod(position, rows)
        (x_name, x), *lines = series.items()
        log = panel in _LOGARITHMIC
        box = (column * width + 0.5, (rows - 1 - row) * pitch + 0.38, width - 0.68, pitch - 0.6)
        axes = new_axes(figure, box, wording, (names[x_name], ""), "y" * log)
        axes.set_title(names[panel], loc="left", fontsize=7.5, fontweight="bold", y=1, pad=3)
        for (name, y), (colour, dashes) in zip(lines, LINES, strict=False):
            axes.plot(x, y, dashes, color=colour, label=names[name])
        axes.set_xlim(0, max(x))
        if log:
            low, high = axes.get_ylim()
            axes.set_ylim(10 ** np.floor(np.log10(low)), high * (100 if panel == "flux" else 1))  # room for its legend
        else:
            axes.set_ylim(0, 1.03 if panel.endswith("harm") else None)
        if len(lines) > 1:
            corner = "lower left" if panel == "heat_harm" else "upper right"
            axes.legend(loc=corner, labelspacing=0.2, borderpad=0.2, borderaxespad=0.1, framealpha=0.7)
    return figure
