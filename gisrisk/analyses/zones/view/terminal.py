"""The radii of the zones, for the terminal."""

from rich.console import Console

from gisrisk.analyses.zones.view.zone_notes import zone_notes
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import say, table

_MOST_PIPES = 3


def zone_cells(hazard: str, level: str, threshold: float, unit: str) -> list[str]:
    return [" ".join(dict.fromkeys([hazard, level])), f"{threshold:.3g} {unit}" if threshold else ""]


def print_zones(console: Console, display: Display) -> None:
    levels, pipes = display.summary.levels, display.summary.pipes
    heading = "{diameter_mm:.0f} mm\n{pressure_mpa:.3g} MPa\n{cloud_mass_kg:.0f} kg"
    radii = {heading.format(**pipe): pipe["radii_m"] for pipe in pipes}
    if len(radii) > _MOST_PIPES or len({tuple(pipe["radii_m"]) for pipe in pipes}) > len(radii):
        radii = {"Least": [each.least_radius_m for each in levels], "Most": [each.most_radius_m for each in levels]}
    if display.summary.counts.buildings is not None:
        radii["Buildings"] = [level.buildings for level in levels]
    if levels[0].people_night is not None:
        radii["People\ninside"] = [
            None if each.people_day is None else round(max(each.people_day, each.people_night or 0)) for each in levels
        ]
    rows = [
        [*zone_cells(level.hazard, level.level, level.threshold, level.unit), *cells]
        for level, *cells in zip(levels, *radii.values(), strict=True)
    ]
    say(console, "Zone radii, m", "bold")
    console.print(table(["Zone", "Threshold", *radii], rows))
    for note in zone_notes(display):
        say(console, note, "dim")
