"""Reads a study's background, says how well it covers the study, and cuts it into tiles for the results."""

import numpy as np
import shapely

from gisrisk.analyses.background.coverage import Areas, areas_around, covered
from gisrisk.analyses.background.tiles import tiles_of
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.analysis import Analysis, Input, OtherFiles, Result
from gisrisk.engine.settings import Settings
from gisrisk.engine.stages import Context, Stage, ValueStage
from gisrisk.inputs.background import ROLE, BackgroundSpec, read_background
from gisrisk.inputs.pictures import Picture
from gisrisk.results.background import Tile

_REACH_STEP = 250.0  # m. Reaches are rounded up to it, so that most changes to a pipe leave the tiles as they are.
_WHOLE = 0.995  # of the study's area


class BackgroundSettings(Settings):
    background: BackgroundSpec | None = None


@Stage
def _picture(context: Context) -> Picture | None:
    spec = context.settings(BackgroundSettings).background
    return None if spec is None else read_background(spec, context.folder(spec.path), context.log)


def _inputs(context: Context) -> list[Input]:
    picture = _picture(context)
    return [OtherFiles([picture.raster.origin], [picture.raster.path])] if picture else []


@ValueStage
def _areas(context: Context) -> Areas:
    found, layers = sources(context), (inputs.stations(context), inputs.source_layers(context).equipment)
    site = np.concatenate([np.zeros(0, dtype=object), *(each.geometry for each in layers if each is not None)])
    return areas_around(site, found.geometry, (found.radii.max(axis=1) // _REACH_STEP + 1) * _REACH_STEP)


def _prepare(context: Context) -> None:
    if (picture := _picture(context)) is None:
        return
    raster, found = picture.raster, sources(context)
    log = context.log.about(ROLE, raster.log.file)
    if covered(raster, _areas(context).around).is_empty:
        with log.catching():  # a system that cannot be right is an error, as for any layer
            raster.placement.check(np.array([raster.centre]), log)
        log.warn(
            "background_elsewhere",
            "It lies away from the study, so it is not shown. Check the file, and its coordinate system ({crs}).",
            crs=raster.placement.crs.name,
        )
        return
    zones = areas_around(found.geometry[:0], found.geometry, found.radii.max(axis=1)).near
    if (share := shapely.area(covered(raster, zones)) / zones.area) < _WHOLE:
        tell = log.note if share else log.warn
        tell("background_partial", "It covers {share:.0%} of the area that the zones reach.", share=share)


@Stage
def _tiles(context: Context) -> tuple[Tile, ...]:
    if (picture := _picture(context)) is None:
        return ()
    with context.task("Reading the background"):
        return tiles_of(picture, _areas(context), context.log.about(ROLE, picture.raster.log.file))


def _result(context: Context) -> Result:
    return Result(background=_tiles(context))


# Early, so that a damaged file is found before the long work.
ANALYSIS = Analysis(_result, position=5, settings=BackgroundSettings, always=True, inputs=_inputs, prepare=_prepare)
