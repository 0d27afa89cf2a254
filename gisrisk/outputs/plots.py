"""Plots of one pipe's outflow and effects."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from gisrisk.errors import OutputError
from gisrisk.outputs.text import Words

# Okabe and Ito's colours, each with its own dashes.
LINES = [("#0072b2", "-"), ("#d55e00", "--"), ("#009e73", "-."), ("#cc79a7", ":"), ("#e69f00", "-"), ("#000000", "--")]

Curves = Mapping[str, Mapping[str, Any]]


def new_figure(width: float, height: float) -> Figure:
    """Sizes are in inches. No pyplot, so no global state and no screen."""
    return Figure(figsize=(width, height), layout="constrained")


def dress(axes: Any, x_label: str, y_label: str) -> None:
    axes.set_xlabel(x_label, fontsize=9)
    axes.set_ylabel(y_label, fontsize=9)
    axes.tick_params(labelsize=8)
    axes.grid(color="#e4e6ea", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    if len(axes.get_legend_handles_labels()[0]) > 1:
        axes.legend(fontsize=8, frameon=False)


def effect_plots(curves: Curves, text: Words) -> Figure:
    """One panel for each entry of ``curves``, whose first series is its x axis."""
    figure, words = new_figure(10, 9), text["plot"]
    for position, (panel, series) in enumerate(curves.items(), 1):
        axes = figure.add_subplot(3, 2, position)
        (x_name, x), *lines = series.items()
        for (name, y), (colour, dashes) in zip(lines, LINES, strict=False):
            axes.plot(x, y, dashes, color=colour, label=words[name])
        is_chance = panel.endswith("harm")
        axes.set(xlim=(0, max(x)), yscale="linear" if is_chance or panel == "outflow" else "log")
        if is_chance or panel == "outflow":
            axes.set_ylim(0, 1.02 if is_chance else None)
        dress(axes, words[x_name], words[panel])
    return figure


def save_figure(figure: Figure, file: Path) -> None:
    if file.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise OutputError(f"{file} cannot hold a plot. End its name in .png, .svg or .pdf.")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(file, dpi=130)
    except OSError as error:
        raise OutputError(f"{file} was not written: {error.strerror}. Choose another place.") from error
