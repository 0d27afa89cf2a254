"""Turns any number of winds into the few cases that are computed."""

import math

import numpy as np
import pandas as pd

from gisrisk.inputs.log import Log
from gisrisk.inputs.units import WIND_SPEED
from gisrisk.inputs.wind.compass import VARIABLE
from gisrisk.physics.weather import STILL_AIR, Weather, Wind

CALM_BELOW = 0.5  # m/s
_EDGES = (CALM_BELOW, 3.0, 6.0, 9.0, 13.0, 18.0)  # m/s; an edge belongs to the class above it
_MOST_SPEEDS, _MOST_CASES, _MOST_DIRECTIONS = 8, 72, 16
_SECTORS = 12


def as_weather(winds: pd.DataFrame, log: Log) -> Weather:
    """``winds`` has a speed, the ``top`` speed that it stands for, a direction or `VARIABLE`, and a share above 0."""
    direction = winds["direction"].where(winds["direction"] == VARIABLE, winds["direction"].round(6) % 360)
    winds = winds.round({"speed": 9, "top": 9}).assign(direction=direction, share=winds["share"] / winds["share"].sum())
    strongest = float(winds["top"].max())
    WIND_SPEED.flag_unlikely("wind speed", strongest, log)
    cases = _cases(winds)
    speeds = {case.speed for case in cases} - {0.0}
    if len(speeds) > _MOST_SPEEDS or len(cases) > _MOST_CASES:
        winds = _grouped(winds)
        cases = _cases(winds)
        log.note(
            "wind_grouped",
            "The winds were grouped by speed and direction into {count} cases, with those below 0.5 m/s as calm. "
            "Zones also cover the strongest, {speed}.",
            count=len(cases),
            speed=WIND_SPEED.show(strongest),
        )
    elif strongest == max(speeds, default=0.0):
        strongest = 0.0  # a case has it
    if variable := winds["share"][(winds["direction"] == VARIABLE) & (winds["speed"] > 0)].sum():
        (log.warn if variable > 0.25 else log.note)(
            "wind_direction_spread",
            "For {percent:.3g} % of the time the direction is variable or not given. Those winds were spread evenly "
            "over all directions.",
            percent=100 * variable,
        )
    return Weather(cases, strongest) if any(case.speed for case in cases) else STILL_AIR


def _grouped(winds: pd.DataFrame) -> pd.DataFrame:
    """Each speed as the root mean square of its class, and many directions as sectors."""
    share, direction, classes = winds["share"], winds["direction"], np.digitize(winds["speed"], _EDGES)
    squares = (share * winds["speed"] ** 2).groupby(classes).transform("sum") / share.groupby(classes).transform("sum")
    if direction[(classes > 0) & (direction != VARIABLE)].nunique() > _MOST_DIRECTIONS:
        width = 360 / _SECTORS
        direction = direction.where(direction == VARIABLE, (direction / width + 0.5) // 1 % _SECTORS * width)
    return winds.assign(speed=(squares**0.5).round(9).where(classes > 0, 0.0), direction=direction)


def _cases(winds: pd.DataFrame) -> tuple[Wind, ...]:
    """Equal winds as one, with those of variable direction spread round the compass."""
    winds = winds.assign(direction=winds["direction"].where(winds["speed"] > 0, 0.0))
    variable = winds["direction"] == VARIABLE
    ring = _ring(set(winds["direction"][~variable & (winds["speed"] > 0)]))
    spread = [winds[variable].assign(direction=each, share=winds["share"][variable] / len(ring)) for each in ring]
    shares = pd.concat([winds[~variable], *spread]).groupby(["speed", "direction"], as_index=False)["share"].sum()
    total = math.fsum(shares["share"])
    return tuple(Wind(speed, direction, share / total) for speed, direction, share in shares.to_numpy().tolist())


def _ring(known: set[float]) -> list[float]:
    """Directions all round: the known ones if they are evenly spaced, or else a compass that has them."""
    ordered = sorted(known)
    if 8 <= len(ordered) <= 36 and np.allclose(np.diff(ordered), 360 / len(ordered), atol=1):
        return ordered
    count = next((count for count in (_SECTORS, 8, 16) if not any(each % (360 / count) for each in known)), _SECTORS)
    return [step * 360 / count for step in range(count)]
