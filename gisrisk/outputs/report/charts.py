"""What the report's plots share. They are laid out by hand, since matplotlib's own layout would draw each twice.

matplotlib is loaded only when one is made.
"""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from gisrisk.outputs.display import Display
from gisrisk.outputs.wording import Wording
from gisrisk.results.outcome import Outcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawn = TypeVar("Drawn", bound="Figure | None")

WIDTH = 7.0  # inches, between the margins of A4
PRINT_DPI = 200
CRITERION = "#b2182b"
_STYLE = {
    "text.parse_math": False,  # a name with dollar signs is no formula
    "svg.fonttype": "none",
    "svg.hashsalt": "gisrisk",
    "text.hinting": "no_hinting",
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
    import matplotlib.style

    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text, with its own fonts
        yield


@dataclass(frozen=True)
class Plot:
    """A chart of the report, to be made outside it."""

    chart: Callable[..., Figure | None]  # of a `Display`, and of keywords that choose where there are several
    needs: str  # ends the sentence "The study needs ...", for when the chart is None

    def __call__(self, outcome: Outcome, **choice: Any) -> Figure | None:
        return standalone(lambda: self.chart(Display(outcome), **choice))


def standalone(chart: Callable[[], Drawn]) -> Drawn:
    """A chart that keeps our style wherever it is shown or saved."""
    with plain_style():
        figure = chart()
        if figure is not None:
            figure.set_dpi(130)
            figure.draw_without_rendering()  # ticks take their style when they are first drawn
        return figure


def captioned(figure: Figure, caption: str) -> Figure:
    """Made higher, by a line of text above its axes."""
    height, room = figure.get_figheight(), 0.25
    figure.set_figheight(height + room)
    for axes in figure.axes:
        left, bottom, wide, high = axes.get_position().bounds
        axes.set_position((left, bottom * height / (height + room), wide, high * height / (height + room)))
    figure.suptitle(caption, y=1 - 0.06 / (height + room), fontsize=8)
    return figure


def pixels(drawing: Figure) -> tuple[str, bytes]:
    """Its format and its bytes, fine enough to print. A photograph would make a PNG ten times as large."""
    kind, image = "jpeg" if _has_photograph(drawing) else "png", io.BytesIO()
    options = {"quality": 85, "subsampling": 0} if kind == "jpeg" else {"compress_level": 3}
    drawing.savefig(image, format=kind, dpi=PRINT_DPI, pil_kwargs=options)
    return kind, image.getvalue()


def embedded(drawing: Figure) -> str:
    """The address of an image that holds a figure."""
    if _has_photograph(drawing):
        kind, image = pixels(drawing)
    else:
        drawing.savefig(
            text := io.BytesIO(), format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
        )
        kind, image = "svg+xml", text.getvalue()
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"


def _has_photograph(drawing: Figure) -> bool:
    return any(axes.images for axes in drawing.axes)


def new_chart(height: float) -> Figure:
    """As wide as the page, and ``height`` inches high."""
    from gisrisk.outputs.notebook_figure import NotebookFigure

    return NotebookFigure(figsize=(WIDTH, height))


def new_axes(figure: Figure, box: Sequence[float], wording: Wording, labels: Sequence[str], log: str = "") -> Any:
    """``box`` is in inches, and ``log`` names the axes that are logarithmic."""
    from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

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
