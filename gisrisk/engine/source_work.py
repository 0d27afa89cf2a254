"""The first stage: what can be found from a source alone. The work is cut into batches of whole sources."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from gisrisk.analyses.frequency import ignition, ruptures
from gisrisk.analyses.frequency import rates as frequency
from gisrisk.analyses.frequency.emitters import emitters_of
from gisrisk.analyses.zones import areas as zones
from gisrisk.engine.model import Model
from gisrisk.spatial.frames import Indices, points_of

_BATCH_LENGTH, _BATCH_SOURCES = 500e3, 200  # m; sources


@dataclass(frozen=True)
class SourceResult:
    zones: gpd.GeoDataFrame
    ruptures: pd.DataFrame
    emitters: pd.DataFrame | None


def batches(model: Model) -> list[Indices]:
    weight = np.cumsum(model.sources.lengths / _BATCH_LENGTH + 1 / _BATCH_SOURCES)
    return np.split(np.arange(len(weight)), np.flatnonzero(np.diff(weight // 1)) + 1)


def compute_sources(model: Model, chosen: Indices) -> SourceResult:
    return SourceResult(zones.source_zones(model.sources, chosen), *ruptures_and_emitters(model, chosen))


def ruptures_and_emitters(model: Model, chosen: Indices) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    sources = model.sources
    points = ruptures.place_ruptures(sources, chosen, model.settings.spacing)
    points = points.join(frequency.of_ruptures(sources, model.rates, points)).drop(columns="share")
    delayed = ignition.Delayed(sources, model.ignition) if model.ignition else None
    if delayed:
        points = points.join(ignition.delayed(sources, points["source"].to_numpy(), points_of(points), model.ignition))
        points["p_delayed"] = delayed.over_stretches(points)
    else:
        points = points.assign(p_delayed_ignition=np.nan, p_delayed=0.0)
    emitters = emitters_of(sources, model.rates, chosen, delayed) if model.needs_emitters else None
    return points, emitters
