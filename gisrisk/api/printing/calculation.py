"""What ``gisrisk calc`` prints."""

from rich.console import Console

from gisrisk.analyses.sources.pipe_figures import PipeFigures
from gisrisk.analyses.zones.view.terminal import zone_cells
from gisrisk.outputs.terminal import say, table
from gisrisk.outputs.text import words


def print_calculation(console: Console, pipe: PipeFigures) -> None:
    names = words("en", ["gisrisk.analyses.sources.view"])["column"]
    rows = [(names[key], value) for key, value in vars(pipe).items() if key in names]
    console.print(table(["Full-bore rupture", ""], rows))
    times, rates = [str(each.time_s) for each in pipe.outflow], [each.rate_kg_s for each in pipe.outflow]
    console.print("", table(["Time, s", *times], [["Outflow of one end, kg/s", *rates]]))
    zones = [
        (*zone_cells(zone.hazard, zone.level, zone.threshold, zone.unit), zone.radius_m, zone.model)
        for zone in pipe.zones
    ]
    console.print("", table(["Zone", "Threshold", "Radius, m", "Model"], zones))
    if spots := [vars(spot) for spot in pipe.at]:
        effects = [(names[key], *(spot[key] for spot in spots)) for key in spots[0]]
        console.print("", table(["At", *[""] * len(spots)], effects))
    say(console, f"\nModels: {', '.join(f'{key} = {name}' for key, name in pipe.models.items())}")
    for notice in pipe.notices:
        say(console, f"notice: {notice.message}", "yellow")
