"""Planning, for the terminal."""

from rich.console import Console

from gisrisk.analyses.planning.figures import PlanningFigures
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import figure, named, phrases, print_section


def print_planning(console: Console, display: Display) -> None:
    if not (landuse := display.outcome.figures(PlanningFigures)):
        return
    wording, phrase, lines = display.wording, phrases(display.wording), []
    if landuse.buildings_assessed:
        lines.append(phrase("planning_breaches", **landuse.breaches))
    if parcels := landuse.parcels:
        free, whole = (figure(area / 1e4, wording) for area in (parcels.free_m2, parcels.area_m2))
        lines.append(phrase("planning_parcels", free=free, whole=whole, use=named(wording, "use", parcels.use).lower()))
    if line := landuse.fn_criterion:
        lines.append(phrase("planning_fn_met" if line.met else "planning_fn_not_met", **vars(line)))
    if (lengths := landuse.class_lengths_m) is not None:
        classes = ", ".join(phrase("planning_class", grade=grade, length=length) for grade, length in lengths.items())
        lines.append(phrase("planning_classes", classes=classes, length=landuse.high_consequence_m or 0))
    print_section(console, phrase("planning", title=landuse.title), [*lines, landuse.disclaimer])
