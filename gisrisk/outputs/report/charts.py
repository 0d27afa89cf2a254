"""The report's plots. They are laid out by hand, since matplotlib's own layout would draw each twice."""

import base64
import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from gisrisk.outputs.plots import LINES, Curves
from gisrisk.outputs.wording import Wording

WIDTH = 7.0  # inches, between the margins of A4
_CRITERION = "#b2182b"
_LEAST_RISK = 1e-9
_STYLE = {
    "text.parse_math": False,  # a name with dollar signs is no formula
    "svg.fonttype": "none",
    "svg.hashsalt": "gisrisk",
    "font.size": 7.5,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e4e6ea",
    "lines.linewidth": 1.3,
    "legend.fontsize": 6.5,
    "legend.edgecolor": "none",
}


@contextmanager
def plain_style() -> Iterator[None]:
    """Our style in place of the user's own, for as long as the report is drawn."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text, with its own fonts
        yield


def embedded(drawing: Figure | str) -> str:
    """The address of an image that holds a figure, or an SVG text."""
    if isinstance(drawing, Figure):
        text = io.StringIO()
        drawing.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
        drawing = text.getvalue()
    return "data:image/svg+xml;base64," + base64.b64encode(drawing.encode()).decode()


def _axes(figure: Figure, box: Sequence[float], wording: Wording, labels: Sequence[str], log: str = "") -> Any:
    """``box`` is in inches, and ``log`` names the axes that are logarithmic."""
    axes = figure.add_axes(tuple(np.divide(box, np.tile(figure.get_size_inches(), 2))))
    for name, axis, label in zip("xy", (axes.xaxis, axes.yaxis), labels, strict=True):
        if name in log:
            axes.set(**{f"{name}scale": "log"})
        axis.set_major_locator(LogLocator(numticks=9) if name in log else MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.set_minor_locator(NullLocator())
        plain_from = 0.1 if name in log else 1e-3
        axis.set_major_formatter(FuncFormatter(lambda value, _, least=plain_from: wording.number(value, 3, least)))
        axis.set_label_text(label)
    axes.xaxis.set_label_coords(0.5, -0.27 / box[3])
    axes.yaxis.set_label_coords(-0.5 / box[2], 0.5)
    return axes


def effects_chart(panels: Curves, wording: Wording) -> str:
    """Blast on the left and fire on the right, or three panels of either."""
    words, rows, pitch = wording.text["plot"], min(len(panels), 3), 1.42
    figure = Figure(figsize=(WIDTH, rows * pitch))
    width = WIDTH / -(-len(panels) // rows)
    for position, (panel, series) in enumerate(panels.items()):
        column, row = divmod(position, rows)
        (x_name, x), *lines = series.items()
        log = panel in ("pressure", "impulse", "flux")
        box = (column * width + 0.5, (rows - 1 - row) * pitch + 0.38, width - 0.68, pitch - 0.6)
        axes = _axes(figure, box, wording, (words[x_name], ""), "y" * log)
        axes.set_title(words[panel], loc="left", fontsize=7.5, fontweight="bold", y=1, pad=3)
        for (name, y), (colour, dashes) in zip(lines, LINES, strict=False):
            axes.plot(x, y, dashes, color=colour, label=words[name])
        axes.set_xlim(0, max(x))
        if log:
            low, high = axes.get_ylim()
            axes.set_ylim(10 ** np.floor(np.log10(low)), high)
        else:
            axes.set_ylim(0, 1.03 if panel.endswith("harm") else None)
        if len(lines) > 1:
            corner = "lower left" if panel == "heat_harm" else "upper right"
            axes.legend(loc=corner, labelspacing=0.2, borderpad=0.2, borderaxespad=0.1, framealpha=0.7)
    return embedded(figure)


def transect_chart(transect: pd.DataFrame, criteria: Sequence[float], wording: Wording) -> str:
    figure, risk = Figure(figsize=(WIDTH, 2.2)), transect["risk_per_year"]
    labels = wording.heading("offset_m"), wording.heading("risk_per_year")
    axes = _axes(figure, (0.65, 0.42, WIDTH - 0.8, 1.7), wording, labels, "y")
    axes.set_ylim(min([_LEAST_RISK, *criteria]), 3 * max([risk.max(), 100 * _LEAST_RISK, *criteria]))
    axes.plot(transect["offset_m"], risk.clip(lower=_LEAST_RISK / 1e3), color=LINES[0][0])
    axes.margins(x=0)
    for level in criteria:
        axes.axhline(level, color=_CRITERION, linestyle="--", linewidth=0.9)
        label = wording.say("risk_criterion", level=wording.rate(level))
        axes.text(0.005, level / 1.2, label, color=_CRITERION, va="top", transform=axes.get_yaxis_transform())
    return embedded(figure)


def fn_chart(curves: dict[str, pd.DataFrame], criterion: dict[str, Any] | None, wording: Wording) -> str:
    """``curves`` are by the names of their layers. Each step's frequency holds up to its n."""
    figure = Figure(figsize=(WIDTH, 2.9))
    labels = wording.heading("n"), wording.say("fn_frequency")
    axes = _axes(figure, (0.65, 0.42, WIDTH - 0.8, 2.4), wording, labels, "xy")
    most = 10 ** np.ceil(np.log10(max(10, *(curve["n"].max() * 1.05 for curve in curves.values()))))
    highest = max(curve["frequency_per_year"].max() for curve in curves.values())
    floor = min(_LEAST_RISK, highest / 100)
    for (name, curve), (colour, dashes) in zip(curves.items(), LINES, strict=False):
        n, frequency = curve["n"].to_numpy(), curve["frequency_per_year"].to_numpy()
        steps = [min(1, n[0]), *n, n[-1]], [frequency[0], *frequency, floor / 10]
        axes.step(*steps, dashes, where="pre", color=colour, label=wording.word("table", name))
    if criterion:
        n = np.array([criterion["from_n"], max(most, 10 * criterion["from_n"])], dtype=float)
        limit = criterion["constant"] / n ** criterion["exponent"]
        axes.plot(n, limit, color=_CRITERION, linewidth=2, label=wording.say("fn_criterion"))
        most, highest = n[1], max(highest, limit[0])
    axes.set(xlim=(1, most), ylim=(floor, highest * 5))
    axes.legend(loc="lower left", fontsize=7.5)
    return embedded(figure)


def budget_chart(curve: pd.DataFrame, plan: dict[str, Any] | None, wording: Wording) -> str:
    figure = Figure(figsize=(WIDTH, 2.2))
    axes = _axes(figure, (0.75, 0.42, WIDTH - 0.9, 1.7), wording, (wording.heading("budget"), wording.heading("risk")))
    axes.step(curve["cost"], curve["risk"], ".-", where="post", color=LINES[0][0])
    if plan:
        axes.plot(plan["cost"], plan["risk_after"], "o", color=_CRITERION)
    axes.set(xlim=(0, None), ylim=(0, None))
    return embedded(figure)
