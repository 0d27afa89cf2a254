"""How things look, on the map and in QGIS alike.

Levels of one hazard differ in lightness and hazards differ in line pattern, so nothing rests on hue alone.
"""

from typing import NamedTuple


class Look(NamedTuple):
    colour: str
    dash: str | None = None  # dash and gap lengths of an outline, "" for a solid one; None fills the zone
    weight: float = 1.0  # of an outline, against the usual one


# Worst first, across hazards: coloured by zone, a building takes the first level that it lies in.
LEVELS = {
    ("destruction", "total"): Look("#5c0011"),
    ("destruction", "severe"): Look("#b2182b"),
    ("jet_fire", "flame"): Look("#882e72", ""),
    ("thermal", "35_kw"): Look("#3f007d", "", 1.6),
    ("destruction", "medium"): Look("#ec6b1f"),
    ("lel", "lel"): Look("#0072b2", "9 5"),
    ("destruction", "moderate"): Look("#fdb45c"),
    ("jet_fire", "radiation"): Look("#c78bc0", "3 4"),
    ("thermal", "10_kw"): Look("#6a51a3", "12 3"),
    ("destruction", "minor"): Look("#fee9a5"),
    ("thermal", "4_kw"): Look("#a9a5d1", "12 3"),
    ("thermal", "scorch"): Look("#54524d", "2 3"),
    ("pir", "pir"): Look("#000000", "14 4"),
    ("primary_wave", "100_kpa"): Look("#00441b", "5 3"),
    ("primary_wave", "28_kpa"): Look("#1b7f4b", "5 3"),
    ("primary_wave", "14_kpa"): Look("#4cb486", "5 3"),
    ("primary_wave", "2_kpa"): Look("#9bd3bf", "5 3"),
    ("fragments", "range"): Look("#8c6d31", "2 6"),
}
SHOWN_AT_FIRST = ("destruction", "lel", "jet_fire", "thermal")
FAINT = ("4_kw", "scorch")  # levels of those that a printed map leaves out, and that the first view need not hold
ZONE_OPACITY = 0.7

COLOURS = {
    "pipeline": "#14213d",
    "equipment": "#8fb8c9",
    "building": "#d5d5d5",
    "outline": "#333333",
    "plain": "#0072b2",  # of a layer that has no look of its own
    "fence": "#4d4d4d",
    "road": "#b0aca4",
    "rail": "#6b6b6b",
    "water": "#8cc4e8",
}


class Ramp(NamedTuple):
    """Classes of a value: one colour below the first bound, and one from each bound on."""

    bounds: tuple[float, ...]
    colours: tuple[str, ...]


VIRIDIS = ("#fde725", "#5ec962", "#21918c", "#3b528b", "#440154")
