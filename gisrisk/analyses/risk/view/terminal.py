"""Risk, for the terminal."""

from rich.console import Console

from gisrisk.analyses.risk.figures import RiskFigures
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import figure, listed, named, phrases, print_section


def print_risk(console: Console, display: Display) -> None:
    if not (risk := display.outcome.figures(RiskFigures)):
        return
    wording, phrase = display.wording, phrases(display.wording)
    lines = [phrase("risk_highest", risk=risk.highest_per_year)]
    counts = [
        phrase("risk_from", count=row.buildings, level=row.level_per_year) for row in risk.levels if row.buildings
    ]
    if counts:
        lines.append(phrase("risk_buildings", counts=", ".join(counts)))
    if societal := risk.societal:
        loss = " " + phrase("risk_loss", loss=figure(societal.loss_per_year, wording)) if societal.loss_per_year else ""
        lines.append(phrase("risk_deaths", deaths=societal.deaths_per_year) + loss)
        if worst := societal.worst_km:
            stretches = listed(wording, (phrase("risk_stretch", **vars(row)) for row in worst.stretches))
            lines.append(phrase("risk_worst_km", stretches=stretches, deaths=worst.deaths_per_year))
    probit = named(wording, "model", display.summary.models["thermal_probit"])
    print_section(console, phrase("risk", probit=probit), lines)
