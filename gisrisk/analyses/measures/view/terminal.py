"""Measures, for the terminal."""

from rich.console import Console

from gisrisk.analyses.measures.view.report import sentences
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import phrases, print_section


def print_measures(console: Console, display: Display) -> None:
    print_section(console, phrases(display.wording)("measures"), sentences(display))
