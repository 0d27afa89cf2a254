"""The drawing of a tree as a figure of the report. Importing this loads matplotlib."""

import re
from itertools import pairwise

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from gisrisk.outputs.report.charts import WIDTH
from gisrisk.outputs.tree_layout import LINE, SYMBOLS, Drawing, Symbol, Words
from gisrisk.outputs.wording import Wording

_CODES = {"M": Path.MOVETO, "L": Path.LINETO, "Q": Path.CURVE3, "C": Path.CURVE4, "Z": Path.CLOSEPOLY}
_ANCHORS = {"start": "left", "middle": "center", "end": "right"}
_TYPE_SIZE = 10  # pixels of the drawing
_TALLEST, _SMALLEST = 4.7, 0.8  # inches, and the share of its size


def tree_figures(drawing: Drawing, wording: Wording) -> list[Figure]:
    """One for each part between its breaks."""
    return [_part(drawing, *ends, wording) for ends in pairwise([0, *drawing.breaks, drawing.height])]


def _part(drawing: Drawing, top: float, bottom: float, wording: Wording) -> Figure:
    """A tall one is shrunk a little, since it would leave half of the page before it empty."""
    full = WIDTH * (bottom - top) / drawing.width
    shrink = float(np.clip(_TALLEST / full, _SMALLEST, 1))
    figure = Figure(figsize=(WIDTH, shrink * full))
    axes, size = figure.add_axes(((1 - shrink) / 2, 0, shrink, 1)), shrink * _TYPE_SIZE * 72 * WIDTH / drawing.width
    axes.set(xlim=(0, drawing.width), ylim=(bottom - 1, top + 1))
    axes.set_axis_off()
    for colour, strokes in (("#d5d5d5", drawing.guides), ("#333333", drawing.lines)):
        axes.add_artist(LineCollection(strokes, colors=colour, linewidths=0.6, zorder=0))
    for x, y, width, height, of_gate in drawing.boxes:
        axes.add_artist(Rectangle((x, y), width, height, fc="#e8eef4" if of_gate else "white", ec="#333333", lw=0.6))
    for symbol in drawing.symbols:
        axes.add_artist(PathPatch(_path(symbol), fc="white", ec="#333333", lw=0.6))
    for x, y, lines, anchor, style in [
        *drawing.words,
        *(Words(s.x, s.y + 7, [s.text]) for s in drawing.symbols if s.text),
    ]:
        for number, line in enumerate(lines if top <= y <= bottom else ()):
            at = (x + number * LINE, y) if style == "upright" else (x, y + number * LINE)
            text = axes.text(*at, _number(line, wording) if style == "figure" else line, fontsize=size)
            text.set(ha=_ANCHORS[anchor], rotation=90 * (style == "upright"), rotation_mode="anchor")
            text.set_color("#0b4f86" if style == "figure" else "#111111")
    return figure


def _number(written: str, wording: Wording) -> str:
    return wording.number(float(written), 6) if written[0].isdigit() else written


def _path(symbol: Symbol) -> Path:
    points, codes = [], []
    for letter, numbers in re.findall(r"([A-Z])([^A-Z]*)", SYMBOLS[symbol.kind]):
        points.append(np.array(numbers.split() or [0, 0], dtype=float).reshape(-1, 2))
        codes += [_CODES[letter]] * len(points[-1])
    return Path(np.concatenate(points) + np.array([symbol.x, symbol.y]), codes)
