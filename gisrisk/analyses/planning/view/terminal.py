"""Planning, for the terminal."""

from collections.abc import Mapping

from rich.console import Console

from gisrisk.analyses.planning.figures import PlanningFigures
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import figure, say


def print_planning(console: Console, display: Display) -> None:
    if not (landuse := display.outcome.figures(PlanningFigures)):
        return
    say(console, f"\nPlanning ({landuse.title})", "bold")
    if landuse.buildings_assessed:
        say(
            console, "  " + display.wording.word("planning", "breaches").format(*map(figure, landuse.breaches.values()))
        )
    if parcels := landuse.parcels:
        free, whole = figure(parcels.free_m2 / 1e4), figure(parcels.area_m2 / 1e4)
        say(console, f"  Parcels: {free} of {whole} ha are free for {parcels.use}.")
    if line := landuse.fn_criterion:
        limit = f"{'within' if line.met else 'ABOVE'} the limit of {line.constant:g}"
        say(console, f"  Highest F·N^{line.exponent:g} of a kilometre: {line.highest:.2e}, {limit}.")
    if landuse.class_lengths_m is not None:
        say(console, f"  {class_line(landuse.class_lengths_m, landuse.high_consequence_m or 0)}")
    say(console, f"  {landuse.disclaimer}")


def class_line(lengths: Mapping[str, float], high_consequence: float) -> str:
    classes = ", ".join(f"class {grade} for {length:,.0f} m" for grade, length in lengths.items())
    return f"Pipelines are in {classes}, and in high-consequence areas for {high_consequence:,.0f} m."
