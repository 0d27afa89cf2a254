"""What ``gisrisk calc`` prints."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from gisrisk.analyses.zones.view.terminal import zone_cells
from gisrisk.outputs.terminal import say, table
from gisrisk.outputs.text import words


def print_calculation(console: Console, result: Mapping[str, Any]) -> None:
    names = words("en", ["gisrisk.analyses.sources.view"])["column"]
    rows = [(names[key], value) for key, value in result.items() if key in names]
    console.print(table(["Full-bore rupture", ""], rows))
    flow = [[row[key] for row in result["outflow"]] for key in ("time_s", "rate_kg_s")]
    console.print("", table(["Time, s", *map(str, flow[0])], [["Outflow of one end, kg/s", *flow[1]]]))
    zones = [
        (*zone_cells(zone["hazard"], zone["level"], zone["threshold"], zone["unit"]), zone["radius_m"], zone["model"])
        for zone in result["zones"]
    ]
    console.print("", table(["Zone", "Threshold", "Radius, m", "Model"], zones))
    if spots := result["at"]:
        effects = [(names[key], *(spot[key] for spot in spots)) for key in spots[0]]
        console.print("", table(["At", *[""] * len(spots)], effects))
    say(console, f"\nModels: {', '.join(f'{key} = {name}' for key, name in result['models'].items())}")
    for notice in result["notices"]:
        say(console, f"notice: {notice}", "yellow")
