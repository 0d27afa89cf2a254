"""The radii of the zones, for the terminal."""

from rich.console import Console

from gisrisk.analyses.zones.view.zone_notes import zone_notes
from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import phrases, say, table
from gisrisk.outputs.wording import Wording
from gisrisk.results.summary import LevelFigures

_MOST_PIPES = 3


def zone_cells(hazard: str, level: str, threshold: float, unit: str) -> list[str]:
    return [" ".join(dict.fromkeys([hazard, level])), f"{threshold:.3g} {unit}" if threshold else ""]


def _cells(level: LevelFigures, wording: Wording) -> list[str]:
    if wording.language == "en":
        return zone_cells(level.hazard, level.level, level.threshold, level.unit)
    name = wording.word("hazard", level.hazard)
    if level.level != level.hazard:
        grade = wording.word("level", level.level)
        name += f": {grade[:1].lower()}{grade[1:]}"
    threshold = phrases(wording)("zones_quantity", value=level.threshold, unit=wording.word("unit", level.unit))
    return [name, threshold if level.threshold else ""]


def print_zones(console: Console, display: Display) -> None:
    levels, pipes, wording = display.summary.levels, display.summary.pipes, display.wording
    phrase = phrases(wording)
    columns = {phrase("zones_pipe", **pipe): pipe["radii_m"] for pipe in pipes}
    if len(columns) > _MOST_PIPES or len({tuple(pipe["radii_m"]) for pipe in pipes}) > len(columns):
        columns = {
            phrase("zones_least"): [each.least_radius_m for each in levels],
            phrase("zones_most"): [each.most_radius_m for each in levels],
        }
    if display.summary.counts.buildings is not None:
        columns[phrase("zones_buildings")] = [level.buildings for level in levels]
    if levels[0].people_night is not None:
        columns[phrase("zones_people")] = [
            None if each.people_day is None else wording.people(max(each.people_day, each.people_night or 0))
            for each in levels
        ]
    rows = [[*_cells(level, wording), *cells] for level, *cells in zip(levels, *columns.values(), strict=True)]
    say(console, phrase("zones"), "bold")
    console.print(table([phrase("zones_zone"), phrase("zones_threshold"), *columns], rows, wording=wording))
    for note in zone_notes(display):
        say(console, note, "dim")
