"""Escalation, for the terminal."""

import json

from rich.console import Console

from gisrisk.analyses.domino.figures import DominoFigures
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import figure, phrases, print_section
from gisrisk.outputs.wording import Wording
from gisrisk.results.summary import Row, records


def print_domino(console: Console, display: Display) -> None:
    if not (domino := display.outcome.figures(DominoFigures)) or not domino.by_spread:
        return
    wording, phrase, lines = display.wording, phrases(display.wording), []
    deaths, error = domino.added_deaths_per_year, domino.added_deaths_error_per_year
    if deaths is not None:
        lines.append(phrase("domino_deaths_with_error" if error else "domino_deaths", deaths=deaths, error=error))
    if deaths and domino.by_harm and domino.by_victim:
        lines.append(phrase("domino_by_harm", items=_first(domino.by_harm, "domino_deaths_per_year", wording)))
        lines.append(phrase("domino_by_victim", items=_first(domino.by_victim, "victim_deaths_per_year", wording)))
    else:
        lost = (
            phrase("domino_lost", id=row["id"], count=figure(row["items_lost"], wording), error=row["items_lost_error"])
            for row in domino.by_spread[:3]
        )
        lines.append(phrase("domino_by_spread", items=", ".join(lost)))
        lines.append(phrase("domino_by_exposure", items=_first(domino.by_exposure, "domino_per_year", wording)))
    for row in domino.chains[:3]:
        lines.append(phrase("domino_chain", probability=row["chain_probability"], chain=_chain(row, wording)))
    for row in records(select(display.outcome, "domino_remedies", 1).rows):
        lines.append(phrase("domino_deaths_saved" if deaths else "domino_items_saved", **row))
    print_section(console, phrase("domino", runs=domino.runs), lines)


def _first(rows: list[Row], column: str, wording: Wording) -> str:
    return ", ".join(phrases(wording)("domino_rate", id=row["id"], rate=row[column]) for row in rows[:3])


def _chain(row: Row, wording: Wording) -> str:
    """Results that were stored without the steps keep their English."""
    if wording.language == "en" or "chain_steps" not in row:
        return str(row["chain"])
    steps = json.loads(row["chain_steps"])
    return " -> ".join(
        f"{item} ({wording.word('scenario', scenario)})" if scenario else item for item, scenario in steps
    )
