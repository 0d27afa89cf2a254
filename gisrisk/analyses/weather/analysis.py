"""Records the winds that a study used, and the crater fire in each."""

import numpy as np
import pandas as pd

from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.stages import sources
from gisrisk.analyses.weather.figures import FireInWind, WeatherFigures
from gisrisk.engine.analysis import Analysis, Result
from gisrisk.engine.stages import Context
from gisrisk.hazards.base.fires import Profile
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.fires import HEAT_LEVELS
from gisrisk.reuse import kept

_ANGLES = np.linspace(0, np.pi, 13)[:, None]


@kept
def _crater_fires(footprints: Footprints) -> list[FireInWind]:
    found = []
    for fire in (each.fire for each in footprints.in_each_wind):
        distance = fire.distances()
        flux = fire.flux("crater", distance * np.cos(_ANGLES), distance * np.sin(_ANGLES))
        rays = [Profile.of(distance, each) for each in flux]
        radii = {name: [round(ray.reach(level), 1) for ray in rays] for name, level in HEAT_LEVELS.items()}
        found.append(FireInWind(fire.wind, round(fire.tilt, 1), radii))
    return found


def _result(context: Context) -> Result:
    if (read := inputs.weather(context)) is None:
        return Result()
    found, winds = (
        sources(context),
        pd.DataFrame(list(read.weather.cases), columns=["wind_m_s", "wind_from_deg", "share"]),
    )
    winds["wind_from_deg"] = winds["wind_from_deg"].where(winds["wind_m_s"] > 0)
    fires = [_crater_fires(found.footprints[pipe]) for pipe in found.widest_first()]
    figures = WeatherFigures(read.kind, read.records, read.weather.speeds[-1], fires)
    return Result(
        {"winds": winds.sort_values(["wind_m_s", "wind_from_deg"], ignore_index=True)}, {WeatherFigures.KEY: figures}
    )


ANALYSIS = Analysis(_result, position=25, always=True)
