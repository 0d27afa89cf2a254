"""Risk along the lines that have measures, before and after them."""

import numpy as np
import pandas as pd

from gisrisk.analyses.exposure.stages import has_people
from gisrisk.analyses.frequency.stages import emitters, placed_ruptures
from gisrisk.analyses.risk.given_failure import deaths_by_point
from gisrisk.analyses.risk.probes import emitters_near
from gisrisk.analyses.risk.stages import individual_risk
from gisrisk.analyses.sources.measures import Measure
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.stages import Context
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.spatial.frames import Frame, tile_of

_MOST_POINTS = 20_000


def profile(before: Context, after: Context, measures: list[Measure]) -> pd.DataFrame:
    """With a column ``is_covered``, for the points on a measure."""
    points, reach = placed_ruptures(after), sources(before).harm_reach
    rows_of, chainage = positions_by(points["source"]), points["chainage_m"].to_numpy()
    outside = np.full(len(points), np.inf)
    for span in (span for each in measures for span in each.spans):
        rows = rows_of[span.source]
        outside[rows] = np.minimum(outside[rows], np.maximum(span.start - chainage[rows], chainage[rows] - span.end))
    points = points.assign(is_covered=outside <= points["length_m"] / 2)[outside <= reach[points["source"]]]
    if (stride := -(-len(points) // _MOST_POINTS)) > 1:
        after.log.about("measures", "").note(
            "profile_thinned", "The risk profile has one rupture point in every {count:,}.", count=stride
        )
        points = points.iloc[::stride]
    table = points[["source_id", "chainage_m", "is_covered"]].assign(
        risk_before_per_year=_risk(before, points), risk_per_year=_risk(after, points)
    )
    if has_people(after):
        km = points["length_m"].where(points["length_m"] > 0) / 1e3
        table["deaths_before_per_km"], table["deaths_per_km"] = (
            deaths_by_point(each)[points.index] / km for each in (before, after)
        )
    return table.reset_index(drop=True)


def _risk(context: Context, points: pd.DataFrame) -> FloatArray:
    individual, (lon, lat), risk = individual_risk(context), points[["lon", "lat"]].to_numpy().T, np.zeros(len(points))
    for tile, rows in positions_by(tile_of(lon, lat)).items():
        frame = Frame.of_tile(tile)
        spots = frame.xy(lon[rows], lat[rows])
        extent = 1.01 * np.hypot(*(spots - spots[0]).T).max()
        near = emitters_near(individual.reach, emitters(context), lon[rows[0]], lat[rows[0]], extent)
        risk[rows] = individual.at(near, frame, spots)
    return risk
