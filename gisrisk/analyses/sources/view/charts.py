"""Plots of one pipe's outflow and effects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from gisrisk.outputs.display import Display
from gisrisk.outputs.plots import LINES, dress, new_figure
from gisrisk.outputs.report.charts import WIDTH, new_axes, new_chart
from gisrisk.outputs.text import words
from gisrisk.outputs.wording import Wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Curves = Mapping[str, Mapping[str, Any]]


def effect_plots(curves: Curves) -> Figure:
    """One panel for each entry of ``curves``, whose first series is its x axis."""
    figure, names = new_figure(10, 9), words("en", [__package__])["plot"]
    for position, (panel, series) in enumerate(curves.items(), 1):
        axes = figure.add_subplot(3, 2, position)
        (x_name, x), *lines = series.items()
        for (name, y), (colour, dashes) in zip(lines, LINES, strict=False):
            axes.plot(x, y, dashes, color=colour, label=names[name])
        is_chance = panel.endswith("harm")
        axes.set(xlim=(0, max(x)), yscale="linear" if is_chance or panel == "outflow" else "log")
        if is_chance or panel == "outflow":
            axes.set_ylim(0, 1.02 if is_chance else None)
        dress(axes, names[x_name], names[panel])
    return figure


def widest_effects_chart(display: Display) -> Figure | None:
    curves = display.summary.curves
    return effects_chart(curves[0].panels, display.wording) if curves else None


def effects_chart(panels: Curves, wording: Wording) -> Figure:
    """Blast on the left and fire on the right, or three panels of either."""
    names, rows, pitch = wording.text["plot"], min(len(panels), 3), 1.42
    figure = new_chart(rows * pitch)
    width = WIDTH / -(-len(panels) // rows)
    for position, (panel, series) in enumerate(panels.items()):
        column, row = divmod(position, rows)
        (x_name, x), *lines = series.items()
        log = panel in ("pressure", "impulse", "flux")
        box = (column * width + 0.5, (rows - 1 - row) * pitch + 0.38, width - 0.68, pitch - 0.6)
        axes = new_axes(figure, box, wording, (names[x_name], ""), "y" * log)
        axes.set_title(names[panel], loc="left", fontsize=7.5, fontweight="bold", y=1, pad=3)
        for (name, y), (colour, dashes) in zip(lines, LINES, strict=False):
            axes.plot(x, y, dashes, color=colour, label=names[name])
        axes.set_xlim(0, max(x))
        if log:
            low, high = axes.get_ylim()
            axes.set_ylim(10 ** np.floor(np.log10(low)), high)
        else:
            axes.set_ylim(0, 1.03 if panel.endswith("harm") else None)
        if len(lines) > 1:
            corner = "lower left" if panel == "heat_harm" else "upper right"
            axes.legend(loc=corner, labelspacing=0.2, borderpad=0.2, borderaxespad=0.1, framealpha=0.7)
    return figure
