"""What the plots of the single commands share. matplotlib is loaded only when one is made."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from gisrisk.errors import OutputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, each with its own dashes.
LINES = [("#0072b2", "-"), ("#d55e00", "--"), ("#009e73", "-."), ("#cc79a7", ":"), ("#e69f00", "-"), ("#000000", "--")]


def new_figure(width: float, height: float) -> Figure:
    """Sizes are in inches. No pyplot, so no global state and no screen."""
    from gisrisk.outputs.notebook_figure import NotebookFigure

    return NotebookFigure(figsize=(width, height), layout="constrained")


def dress(axes: Any, x_label: str, y_label: str) -> None:
    axes.set_xlabel(x_label, fontsize=9)
    axes.set_ylabel(y_label, fontsize=9)
    axes.tick_params(labelsize=8)
    axes.grid(color="#e4e6ea", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    if len(axes.get_legend_handles_labels()[0]) > 1:
        axes.legend(fontsize=8, frameon=False)


def check_plot_file(file: Path) -> None:
    if file.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise OutputError(f"{file} cannot hold a plot. End its name in .png, .svg or .pdf.")


def save_figure(figure: Figure, file: Path) -> None:
    check_plot_file(file)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(file, dpi=130)
    except OSError as error:
        raise OutputError(f"{file} was not written: {error.strerror}. Choose another place.") from error
