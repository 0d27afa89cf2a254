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
    ("protection", "pipeline"): Look("#c1121f", "10 4"),
    ("protection", "station"): Look("#780000", "10 4"),
}
SHOWN_AT_FIRST = ("destruction", "lel", "jet_fire", "thermal")
FAINT = ("4_kw", "scorch")  # levels of those that a printed map leaves out, and that the first view need not hold
ZONE_OPACITY = 0.7

VERDICT_COLOURS = {"refused": "#b2182b", "conditional": "#f2b134", "allowed": "#d9ecd0"}
CLASS_COLOURS = {1: "#fde725", 2: "#35b779", 3: "#31688e", 4: "#440154"}  # of US class locations

COLOURS = {
    "pipeline": "#14213d",
    "equipment": "#8fb8c9",
    "building": "#d5d5d5",
    "outline": "#333333",
    "domino": "#00443d",
    "other_uses": "#fbe7b2",
    "parcel": "#1b5e20",
    "consequence": "#e7298a",
    "supplied": "#1b7f4b",
    "short": "#b2182b",
    "repair": "#00a6d6",
    "fence": "#4d4d4d",
    "road": "#b0aca4",
    "rail": "#6b6b6b",
    "water": "#8cc4e8",
}


class Ramp(NamedTuple):
    """Classes of a value: one colour below the first bound, and one from each bound on."""

    bounds: tuple[float, ...]
    colours: tuple[str, ...]


_VIRIDIS = ("#fde725", "#5ec962", "#21918c", "#3b528b", "#440154")
RAMPS = {  # by the column that they colour
    "lethality": Ramp((0.001, 0.01, 0.1, 0.3), ("#ffffff", "#f9cfe5", "#ec7fbd", "#b0137f", "#33002b")),
    "sources_per_ha": Ramp((0.03, 0.3, 1, 10), ("#d9f0d3", "#a1d99b", "#41ab5d", "#177245", "#00331a")),
    "p_delayed_cautious": Ramp((0.1, 0.3, 0.6, 0.9), _VIRIDIS),
    "km_deaths_per_year": Ramp((1e-6, 1e-5, 1e-4, 1e-3), _VIRIDIS),
    "supply_share": Ramp((0.001, 0.01, 0.1, 0.3), _VIRIDIS),
    "level_per_year": Ramp((1e-7, 1e-6, 1e-5, 1e-4), ("#e3eef7", "#a9c6e3", "#8c8fc6", "#8a3f9c", "#4d004b")),
}
