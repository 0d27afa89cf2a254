"""The exposed buildings and the worst ruptures, for the terminal."""

from rich.console import Console

from gisrisk.outputs.display import Display
from gisrisk.outputs.terminal import phrases, say, table

_MOST_RUPTURES = 5


def print_exposure(console: Console, display: Display) -> None:
    counts, ruptures, wording = display.summary.counts, display.summary.worst_ruptures, display.wording
    phrase = phrases(wording)
    if counts.buildings is None:
        say(console, "\n" + phrase("exposure_unknown"))
    else:
        say(console, "\n" + phrase("exposure", count=counts.buildings, total=counts.buildings_read), "bold")
    if ruptures[0]["buildings"] or ruptures[0]["fatalities"]:
        keys = ["source_id", "chainage_m", "fatalities", "buildings", "heavily_damaged"]
        keys = [key for key in keys if ruptures[0].get(key) is not None]
        rows = [
            [wording.people(row[key]) if key == "fatalities" else row[key] for key in keys]
            for row in ruptures[:_MOST_RUPTURES]
        ]
        say(console, "\n" + phrase("worst_ruptures"), "bold")
        console.print(table([phrase(f"worst_{key}") for key in keys], rows, wording=wording))
