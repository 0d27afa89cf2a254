"""The zones of all hazards, gathered by what they mean for a person outdoors."""

from collections import Counter
from typing import Any

import numpy as np

from gisrisk.hazards.registry import LETHAL
from gisrisk.outputs.display import Display
from gisrisk.outputs.theme import FAINT

METHOD_HAZARDS = ("destruction", "lel", "jet_fire")  # those of the Ukrainian method

# Worst first, with the colour of the ground and that of a building.
_COLOURS = {
    "killed": ("#e5604d", "#67000d"),
    "burnt": ("#f7a655", "#d94801"),
    "injured": ("#bdb0dc", "#6a51a3"),
    "pained": ("#fbe58a", "#e0b400"),
}
_BY_HEAT = {("thermal", "10_kw"): "burnt", ("jet_fire", "radiation"): "burnt", ("thermal", "4_kw"): "pained"}


def harm_of(hazard: str, level: str) -> str | None:
    """None for a zone that marks no harm to a person, such as an evacuation distance.

    >>> [harm_of(*each) for each in [("lel", "lel"), ("thermal", "10_kw"), ("fragments", "range")]]
    ['killed', 'burnt', 'injured']
    """
    if (hazard, level) in LETHAL:
        return "killed"
    return _BY_HEAT.get((hazard, level), None if level in FAINT else "injured")


def harms(display: Display) -> list[dict[str, Any]]:
    """Each harm with the number of buildings for which it is the worst, whether or not the map holds them all."""
    tally: Counter[str] = Counter()
    for part in display.outcome.layers.parts("buildings"):
        worst = np.full(len(part), "", dtype=object)
        for harm in reversed(_COLOURS):
            for level in display.summary.levels:
                if harm_of(level.hazard, level.level) == harm and level.hazard in part:
                    worst[(part[level.hazard] == level.level).to_numpy(bool, na_value=False)] = harm
        tally.update(worst.tolist())
    assessed = display.summary.counts.buildings is not None
    return [
        {"name": harm, "colour": ground, "strong": building, "buildings": tally[harm] if assessed else None}
        for harm, (ground, building) in _COLOURS.items()
    ]
