"""Escalation, for the terminal."""

from rich.console import Console

from gisrisk.analyses.domino.figures import DominoFigures
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import figure, say


def print_domino(console: Console, display: Display) -> None:
    if not (domino := display.outcome.figures(DominoFigures)) or not domino.by_spread:
        return
    say(console, f"\nDomino effects ({domino.runs:,} runs or more for each source)", "bold")
    lost = (
        f"{row['id']} ({figure(row['items_lost'])} ± {row['items_lost_error']:.1g})" for row in domino.by_spread[:3]
    )
    say(console, f"  Most items lost by a rupture: {', '.join(lost)}.")
    hit = (f"{row['id']} ({row['domino_per_year']:.1e} a year)" for row in domino.by_exposure[:3])
    say(console, f"  Most exposed: {', '.join(hit)}.")
    for row in domino.chains[:3]:
        say(console, f"  {row['chain_probability']:.1%}: {row['chain']}")
    if domino.added_deaths_per_year is not None:
        say(console, f"  Escalation adds {domino.added_deaths_per_year:.1e} expected deaths a year.")
