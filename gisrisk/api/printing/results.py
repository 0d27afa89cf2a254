"""What a notebook shows of a run."""

from rich.console import Console

from gisrisk.outputs.terminal import print_findings, print_notices, say
from gisrisk.results.outcome import Outcome


def print_results(console: Console, outcome: Outcome) -> None:
    print_findings(console, outcome)
    print_notices(console, [each for each in outcome.summary.notices if each.severity == "warning"])
    say(console, "\nLayers", "bold")
    say(console, ", ".join(f"{name} ({outcome.layers.count(name):,})" for name in outcome.layers))
