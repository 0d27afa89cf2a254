"""Sensitivity, for the terminal."""

from rich.console import Console

from gisrisk.analyses.sensitivity.figures import SensitivityFigures
from gisrisk.analyses.sensitivity.view.words import sentences
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import phrases, print_section


def print_sensitivity(console: Console, display: Display) -> None:
    if figures := display.outcome.figures(SensitivityFigures):
        print_section(console, phrases(display.wording)("sensitivity"), sentences(figures, display.wording))
