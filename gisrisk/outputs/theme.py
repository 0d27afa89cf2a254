"""How things look, on the map and in QGIS alike.

Levels of one hazard differ in lightness and hazards differ in line pattern, so nothing rests on hue alone.
"""

from typing import NamedTuple


class Look(NamedTuple):
    colour: str
    dash: str | None = None  # dash and gap lengths of an outline, "" for a solid one; None fills the zone


# Worst first, across hazards: a building takes the colour of the first level that it lies in.
LEVELS = {
    ("destruction", "total"): Look("#5c0011"),
    ("destruction", "severe"): Look("#b2182b"),
    ("jet_fire", "flame"): Look("#882e72", ""),
    ("destruction", "medium"): Look("#ec6b1f"),
    ("lel", "lel"): Look("#0072b2", "9 5"),
    ("destruction", "moderate"): Look("#fdb45c"),
    ("jet_fire", "radiation"): Look("#c78bc0", "3 4"),
    ("destruction", "minor"): Look("#fee9a5"),
}
SHOWN_AT_FIRST = ("destruction", "lel", "jet_fire")
ZONE_OPACITY = 0.7

COLOURS = {
    "pipeline": "#14213d",
    "equipment": "#8fb8c9",
    "building": "#d5d5d5",
    "outline": "#333333",
    "fence": "#4d4d4d",
    "road": "#b0aca4",
    "rail": "#6b6b6b",
    "water": "#8cc4e8",
}
