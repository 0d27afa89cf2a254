"""Accidents apart from how often their sources fail. Risk is linear in the rates, so other rates only reweight them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.stages import found_alone
from gisrisk.analyses.frequency.rates import FAILURES
from gisrisk.analyses.frequency.stages import placed_ruptures, rupture_points
from gisrisk.analyses.risk.societal import GIVEN
from gisrisk.analyses.risk.work import Accidents
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.stages import Context, Stage
from gisrisk.physics.arrays import FloatArray

Bounds = tuple[float, float, float, float]  # west, south, east and north


@dataclass(frozen=True)
class _Unrated(Accidents):
    farthest: FloatArray

    needs_emitters = False

    def reach(self) -> FloatArray:
        return self.farthest


@Stage
def _unrated(context: Context, within: Bounds | None) -> pd.DataFrame:
    points = placed_ruptures(context).assign(**dict.fromkeys(FAILURES, 1.0))
    work, box = _Unrated(sources(context).full_reach), within and shapely.box(*within)
    if box is not None:
        points = points[shapely.intersects_xy(box, points["lon"], points["lat"])]
    return found_alone(context, work, points, box)


@Stage
def accidents(context: Context, within: Bounds | None) -> pd.DataFrame:
    """The `societal.events` of a study that has people; with ``within``, only those of the ruptures there."""
    events = _unrated(context, within)
    rates = rupture_points(context)[FAILURES].to_numpy()[events["rupture_id"].to_numpy() - 1]
    given = events[GIVEN].to_numpy()
    events = events.assign(frequency_per_year=(rates * given).sum(axis=1))
    return events[(events["frequency_per_year"] > 0) | (events["given_rupture"] > 0)]


@Stage
def deaths_given_failure(context: Context) -> FloatArray:
    """[rupture point, failure]"""
    events, day = _unrated(context, None), sources(context).method.constants["day_share"]
    deaths = (day * events["deaths_day"] + (1 - day) * events["deaths_night"]).to_numpy()
    point, count = events["rupture_id"].to_numpy() - 1, len(placed_ruptures(context))
    return np.column_stack([np.bincount(point, deaths * events[name].to_numpy(), count) for name in GIVEN])


def deaths_by_point(context: Context) -> FloatArray:
    """Expected a year, from each rupture point."""
    return np.asarray((rupture_points(context)[FAILURES].to_numpy() * deaths_given_failure(context)).sum(axis=1))
