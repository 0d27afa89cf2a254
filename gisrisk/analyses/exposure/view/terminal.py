"""The exposed buildings and the worst ruptures, for the terminal."""

from rich.console import Console

from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import figure, say, table

_MOST_RUPTURES = 5


def print_exposure(console: Console, display: Display) -> None:
    counts, ruptures, word = display.summary.counts, display.summary.worst_ruptures, display.wording.word
    if counts.buildings is None:
        say(console, "\n" + word("map", "no_buildings"))
    else:
        exposed = word("map", "exposed").format(figure(counts.buildings), figure(counts.buildings_read))
        say(console, f"\n{exposed} Each counts at its worst level of each hazard.", "bold")
    if ruptures[0]["buildings"] or ruptures[0]["fatalities"]:
        keys = ["source_id", "chainage_m", "fatalities", "buildings", "heavily_damaged"]
        keys = [key for key in keys if ruptures[0].get(key) is not None]
        rows = [[row[key] for key in keys] for row in ruptures[:_MOST_RUPTURES]]
        say(console, "\nWorst ruptures", "bold")
        console.print(table([word("column", key) for key in keys], rows))
