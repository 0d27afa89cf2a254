"""Escalation, for the terminal."""

from rich.console import Console

from gisrisk.analyses.domino.figures import DominoFigures
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import figure, say
from gisrisk.results.summary import Row, records


def print_domino(console: Console, display: Display) -> None:
    if not (domino := display.outcome.figures(DominoFigures)) or not domino.by_spread:
        return
    say(console, f"\nDomino effects ({domino.runs:,} runs or more for each source)", "bold")
    deaths, error = domino.added_deaths_per_year, domino.added_deaths_error_per_year
    if deaths is not None:
        say(console, f"  Escalation adds {deaths:.1e}{f' ± {error:.0e}' if error else ''} expected deaths a year.")
    if deaths and domino.by_harm and domino.by_victim:
        say(console, f"  Most deaths a year from its chains: {_first(domino.by_harm, 'domino_deaths_per_year')}.")
        say(console, f"  Most deaths a year by being drawn in: {_first(domino.by_victim, 'victim_deaths_per_year')}.")
    else:
        lost = (
            f"{row['id']} ({figure(row['items_lost'])} ± {row['items_lost_error']:.1g})" for row in domino.by_spread[:3]
        )
        say(console, f"  Most items lost by a rupture: {', '.join(lost)}.")
        say(console, f"  Most failures a year by escalation: {_first(domino.by_exposure, 'domino_per_year')}.")
    for row in domino.chains[:3]:
        say(console, f"  {row['chain_probability']:.1%}: {row['chain']}")
    for row in records(select(display.outcome, "domino_remedies", 1).rows):
        saved = f"{row['deaths_saved_per_year']:.1e} deaths" if deaths else f"{row['items_saved_per_year']:.1e} items"
        say(
            console, f"  Without the link from {row['source_id']} to {row['target_id']}, {saved} a year would be saved."
        )


def _first(rows: list[Row], column: str) -> str:
    return ", ".join(f"{row['id']} ({row[column]:.1e})" for row in rows[:3])
