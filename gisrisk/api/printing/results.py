"""What a notebook shows of a run."""

from rich.console import Console

from gisrisk.outputs.terminal import figure, phrases, print_findings, print_notices, say, terminal_display
from gisrisk.results.outcome import Outcome


def print_results(console: Console, outcome: Outcome) -> None:
    display, layers = terminal_display(outcome), outcome.layers
    wording = display.wording
    print_findings(console, display)
    print_notices(console, [each for each in outcome.summary.notices if each.severity == "warning"], wording=wording)
    say(console, "\n" + phrases(wording)("layers"), "bold")
    say(console, ", ".join(f"{name} ({figure(layers.count(name), wording)})" for name in layers))
