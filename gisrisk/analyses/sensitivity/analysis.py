"""Runs the risk of a study at both ends of each range."""

import numpy as np
import shapely

from gisrisk.analyses.exposure.stages import has_people
from gisrisk.analyses.risk.given_failure import deaths_by_point
from gisrisk.analyses.risk.stages import NEEDS_RISK, cell_size, traced
from gisrisk.analyses.sensitivity.figures import SensitivityFigures, Swing, Trial
from gisrisk.analyses.sensitivity.ranges import End, ranges
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.analysis import Analysis, Result
from gisrisk.engine.settings import Settings
from gisrisk.engine.stages import Context, Stage
from gisrisk.physics.arrays import positions_by
from gisrisk.spatial.frames import Frame, grown_boxes, tile_of

_LEVEL = 1e-6  # a year


@Stage
def _reach(context: Context) -> float:
    found, contour = sources(context), traced(context, "death", (_LEVEL,)).contours
    lon, lat = shapely.get_coordinates(np.asarray(contour.geometry)).T
    tree, farthest = shapely.STRtree(stretches := found.stretches[1]), 0.0
    for tile, rows in positions_by(tile_of(lon, lat)).items():
        frame, box = Frame.of_tile(tile), shapely.envelope(shapely.multipoints(np.column_stack([lon, lat])[rows]))
        near = frame.to_metres(stretches[tree.query(grown_boxes(np.array([box]), 2 * found.harm_reach.max())[0])])
        spots = np.asarray(shapely.points(frame.xy(lon[rows], lat[rows])))
        farthest = max(farthest, shapely.STRtree(near).query_nearest(spots, return_distance=True)[1].max())
    return round(float(farthest), 1)


def _trial(context: Context, end: End) -> Trial:
    varied = end.applied(context, cell_size=cell_size(context))
    deaths = float(deaths_by_point(varied).sum()) if has_people(context) else None
    return Trial(end.shown, end.changes, deaths, _reach(varied))


def swings(context: Context) -> SensitivityFigures:
    usual, every, found = _trial(context, End("", {})), ranges(context), list[Swing]()
    for each in every:
        context.progress("Sensitivity", len(found), len(every))
        found.append(Swing(each.input, each.basis, _trial(context, each.low), _trial(context, each.high)))
    context.progress("Sensitivity", len(every), len(every))
    found.sort(
        key=lambda each: (
            -abs((each.high.deaths_per_year or 0) - (each.low.deaths_per_year or 0)),
            -abs(each.high.reach_m - each.low.reach_m),
        )
    )
    return SensitivityFigures(
        deaths_per_year=usual.deaths_per_year, level_per_year=_LEVEL, reach_m=usual.reach_m, inputs=found
    )


ANALYSIS = Analysis(
    lambda context: Result(figures={SensitivityFigures.KEY: swings(context)}),
    "sensitivity",
    90,
    is_on=lambda context: context.settings(Settings).names("sensitivity"),
    offers=(NEEDS_RISK.offer(lambda _: True),),
)
