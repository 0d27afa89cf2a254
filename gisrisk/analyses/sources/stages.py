"""The sources of a study, and the hooks by which other analyses add to what is said about them."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.route_checks import check_routes
from gisrisk.analyses.sources.sources import Sources
from gisrisk.engine.analysis import Hook
from gisrisk.engine.stages import Context, Stage, ValueStage
from gisrisk.hazards.base.doubts import warn_of_doubts, warn_of_method
from gisrisk.hazards.registry import note_caveats
from gisrisk.inputs.log import Log
from gisrisk.inputs.sources import is_complete, is_source
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.outcomes import warn_of_zones_without_risk
from gisrisk.spatial.frames import Indices, grown_boxes

SOURCE_COLUMNS = Hook[pd.DataFrame]()  # for pipelines and equipment, indexed by id
WINDOWS = Hook[list[float]]()  # the lengths that will slide along the pipelines [m]
IN_USE = Hook[list[str]]()  # names by which constants say what rests on them, beyond hazards, models and analyses

_HIGHEST_LATITUDE = 88.0


@ValueStage
def sources(context: Context) -> Sources:
    layers = inputs.source_layers(context).present
    if not (all(map(is_complete, layers)) and any(is_source(layer).any() for layer in layers)):
        context.log.raise_problems()
    return Sources.of(layers, inputs.method(context), inputs.chosen_trees(context)[0])


def check(context: Context) -> None:
    inputs.check_overlaps(context)
    inputs.check_axes(context)
    _check_sources(context)


@Stage
def _check_sources(context: Context) -> None:
    found, log, middle = sources(context), context.log, inputs.middle(context)
    for layer, name, pipe in zip(found.table["layer"], found.ids, found.pipe, strict=True):
        warn_of_doubts(found.footprints[pipe], log.about(layer, ""), [name])
    log.about("equipment", "").note(
        "vessel_can_burst",
        "It holds a volume of gas, so it can burst as well as lose its connection. Its zones cover both.",
        found.ids[found.inventory > 0],
    )
    if "volume" in found.table:
        log.about("equipment", "").warn(
            "vessel_without_volume",
            "It is a vessel that states no volume, so it cannot burst, and only the rupture of its connection counts. "
            "Give its volume.",
            found.ids[found.table["volume"].isna() & found.table["kind"].isin(["vessel", "column", "tank"])],
        )
        log.about("equipment", "").warn(
            "volume_does_not_burst",
            "It is piping or a building, so its volume is not taken as gas that can burst. If it is, set its kind to "
            "'vessel'.",
            found.ids[found.table["volume"].notna() & (found.is_piping | (found.table["kind"] == "building"))],
        )
    warn_of_method(found.method, log)
    note_caveats(found.method, log)
    warn_of_zones_without_risk(found.scenarios, log)
    west, south, east, north = shapely.bounds(grown_boxes(found.geometry, found.reach)).T
    is_polar = np.maximum(-south, north) > _HIGHEST_LATITUDE
    log.problem("Zones would come near a pole, which is not supported. Check the coordinates.", found.ids[is_polar])
    log.problem(
        "The sources and their zones go all the way round the globe. Check the coordinates, or study them in parts.",
        found.ids[((west < middle - 180) | (east > middle + 180)) & ~is_polar],
    )


def prepare(context: Context) -> None:
    windows = [window for each in context.gather(WINDOWS) for window in each]
    check_routes(sources(context), windows, context.log.about("pipelines", ""))


def on_line(found: Sources, names: pd.Series, chainage: FloatArray, log: Log) -> Indices:
    """The position of each named source. It is a problem if the chainage does not lie on it."""
    source = pd.Index(found.ids).get_indexer(pd.Index(names))
    log.problem("No source has this id. Correct it.", names[source < 0].fillna("(none)").unique())
    length = np.where(source < 0, np.inf, found.lengths[source])
    beyond = (chainage > length * 1.001) | (length == 0)
    log.problem("A chainage lies beyond the end of this line. Check it and its unit.", names[beyond].unique())
    return np.asarray(source)
