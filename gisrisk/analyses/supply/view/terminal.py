"""Supply and repairs, for the terminal."""

from rich.console import Console

from gisrisk.analyses.supply.view.sentences import summary_sentences
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import phrases, print_section


def print_supply(console: Console, display: Display) -> None:
    print_section(console, phrases(display.wording)("supply"), summary_sentences(display))
