"""Risk, for the terminal."""

from rich.console import Console

from gisrisk.analyses.risk.figures import RiskFigures
from gisrisk.errors import listing
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import figure, say


def print_risk(console: Console, display: Display) -> None:
    if not (risk := display.outcome.figures(RiskFigures)):
        return
    say(console, f"\nRisk (probit: {display.summary.models['thermal_probit']})", "bold")
    say(console, f"  Highest individual risk: {risk.highest_per_year:.1e} a year.")
    if counts := [f"{row.buildings:,} from {row.level_per_year:.0e}" for row in risk.levels if row.buildings]:
        say(console, f"  Buildings: {', '.join(counts)}.")
    if societal := risk.societal:
        loss = f" Expected loss: {figure(societal.loss_per_year)} a year." if societal.loss_per_year else ""
        say(console, f"  Expected deaths: {societal.deaths_per_year:.1e} a year.{loss}")
        if worst := societal.worst_km:
            parts = listing(f"{row.source_id} {row.from_m:,.0f}-{row.to_m:,.0f} m" for row in worst.stretches)
            say(console, f"  Worst kilometre: {parts}, with {worst.deaths_per_year:.1e} deaths a year.")
