"""The layers of buildings, and how many buildings and people each level of each hazard holds."""

from collections import Counter

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure import loads, stages
from gisrisk.analyses.exposure.stages import PIECE_WORK, ExposureSettings, found_by
from gisrisk.analyses.exposure.work import BuildingExposure, RasterExposure
from gisrisk.analyses.frequency.stages import RUPTURE_COLUMNS, rupture_points
from gisrisk.analyses.sources.stages import sources
from gisrisk.analyses.zones.analysis import zones
from gisrisk.engine.analysis import Analysis, Input, Result
from gisrisk.engine.stages import Context, Stage
from gisrisk.results.spool import Layers, unpacked
from gisrisk.results.summary import Counts, LevelFigures
from gisrisk.results.user_columns import labels, with_user_columns
from gisrisk.scenarios.factors import caps, note_cap

MOST_NAMED = 1000  # buildings that each get the same notice


def _inputs(context: Context) -> list[Input]:
    layer, population = stages.building_layer(context), stages.population(context)
    return [layer, population.raster if population else None]


def _lists_buildings(context: Context) -> bool:
    return context.is_on("exposure") and context.settings(ExposureSettings).buildings is not None


def _is_more_than_zones(context: Context) -> bool:
    return any(context.is_on(each.name) for each in context.analyses if each.name != "zones")


def _raster_work(context: Context) -> RasterExposure | None:
    return RasterExposure() if stages.population(context) and _is_more_than_zones(context) else None


def _prepare(context: Context) -> None:
    found = sources(context)
    if not _lists_buildings(context) or found.with_every_hazard is found:
        return
    if context.is_on("risk"):
        context.log.note(
            "undrawn_zones_counted",
            "Risk does not stop at the zones that are drawn, so buildings in the others are counted too.",
        )
    else:
        context.log.note(
            "undrawn_zones_left_out",
            "Only the buildings in the zones that are drawn are listed and counted. Others can be harmed too.",
        )


def _rupture_columns(context: Context) -> pd.DataFrame:
    """The buildings that each reaches; not 0 but empty where buildings were not assessed."""
    if exposed := found_by(context, BuildingExposure):
        return exposed.reached.assign(fatalities=np.nan)
    count = len(rupture_points(context))
    return pd.DataFrame({"buildings": pd.array([None] * count, dtype="Int64"), "fatalities": np.nan})


@Stage
def _check_extent(context: Context) -> None:
    if (buildings := stages.buildings(context)) is None:
        return
    shapely.prepare(outline := buildings.outline())
    parts = (unpacked(part) for part in Layers({"zones": zones(context)}).parts("zones"))
    own = (part[part["hazard"].isin(list(sources(context).levels))] for part in parts)
    past = (name for part in own for name in part["source_id"][~shapely.covers(outline, part["geometry"].to_numpy())])
    context.log.about("buildings", "").warn(
        "zones_past_buildings",
        "The zones of this source run past the extent of the buildings layer. No data there is not no exposure.",
        dict.fromkeys(past),
    )


def _result(context: Context) -> Result:
    found, points, layers = sources(context), rupture_points(context), Layers(stages.surveyed(context).layers)
    if _is_more_than_zones(context):
        _check_extent(context)
    read = listed = None
    if (layer := stages.building_layer(context)) is not None and _lists_buildings(context):
        read, listed = len(layer), layers.count("buildings")
    else:
        none = pd.concat(
            [labels(None), loads.exposed_buildings(found, loads.NO_PAIRS, np.zeros(0, dtype=np.intp))], axis=1
        )
        layers.held["buildings"] = with_user_columns(None, none.assign(lethality=np.nan, risk_per_year=np.nan))
    _notice_caps(context, layers)
    counts = Counts(len(found), float(points["length_m"].sum()), len(points), read, listed)
    return Result(layers.held, {"counts": counts, "levels": _levels(context, layers)})


def _notice_caps(context: Context, layers: Layers) -> None:
    limits, log = caps(sources(context).method), context.log.about("buildings", "")
    capped: dict[str, list[str]] = {load: [] for load in limits}
    for part in layers.parts("buildings"):
        for load, cap in limits.items():
            capped[load] += list(part["id"][part[load] >= cap])
    for load, ids in capped.items():
        note_cap(sources(context).method, load, log, ids, count=len(ids) * (len(ids) > MOST_NAMED))


def _levels(context: Context, layers: Layers) -> list[LevelFigures]:
    found, exposed, in_raster = sources(context), found_by(context, BuildingExposure), found_by(context, RasterExposure)
    tallies: Counter[tuple[str, str]] = Counter()
    for part in layers.parts("buildings"):
        for hazard in found.levels:
            tallies.update({(hazard, str(level)): int(count) for level, count in part[hazard].value_counts().items()})
    if in_raster and in_raster.is_cut:
        context.log.about("population", "").warn(
            "zones_past_raster", "Zones run past the raster's edge. No data there is not nobody there."
        )
    residents = in_raster.people if in_raster else np.zeros(found.radii.shape[1])
    people = (exposed.people if exposed else 0) + np.outer([found.method.constants["home_by_day"], 1], residents)
    every = np.array([[reach.threshold for reach in each] for each in found.reaches])
    thresholds = np.where((every == every[0]).all(axis=0), every[0], 0).tolist()  # gases differ in their LEL
    return [
        LevelFigures(
            *(reach.hazard, reach.level, threshold, reach.unit, float(radii.min()), float(radii.max())),
            tallies[reach.hazard, reach.level] if exposed and reach.graded else None,
            *((day, night) if reach.graded and (exposed or in_raster) else (None, None)),
        )
        for reach, threshold, radii, (day, night) in zip(
            found.reaches[0], thresholds, found.radii.T, people.T.tolist(), strict=True
        )
    ]


ANALYSIS = Analysis(
    _result,
    "exposure",
    30,
    ExposureSettings,
    is_on=lambda context: context.settings(ExposureSettings).wants("exposure") and stages.has_people(context),
    always=True,
    inputs=_inputs,
    prepare=_prepare,
    offers=(
        PIECE_WORK.offer(lambda context: BuildingExposure() if _lists_buildings(context) else None),
        PIECE_WORK.offer(_raster_work),
        RUPTURE_COLUMNS.offer(_rupture_columns),
    ),
)
