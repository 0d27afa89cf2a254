from dataclasses import dataclass
from typing import ClassVar

import geopandas as gpd
import numpy as np
import shapely

from gisrisk.analyses.exposure.stages import building_layer
from gisrisk.analyses.sources.inputs import read
from gisrisk.engine.analysis import Analysis, Result
from gisrisk.engine.settings import Settings
from gisrisk.engine.stages import Stage
from gisrisk.inputs.fields import ID, NAME, Role
from gisrisk.inputs.schema import LayerSpec
from gisrisk.results.summary import Figures
from gisrisk.spatial.frames import WGS84, Frame


class Sirens(LayerSpec):
    at_one_metre_db: float = 130


class SirenSettings(Settings):
    sirens: Sirens | None = None


@dataclass(frozen=True)
class SirenFigures(Figures):
    KEY: ClassVar[str] = "sirens"

    quietest_db: float


@Stage
def sirens(context):
    return read(context, Role("sirens", ("point",), (ID, NAME)), context.settings(SirenSettings).sirens)


def _result(context):
    siren, buildings = sirens(context).geometry[0], building_layer(context)
    distance = shapely.distance(Frame(siren.x, siren.y).to_metres(buildings.geometry), shapely.Point(0, 0))
    sound = context.settings(SirenSettings).sirens.at_one_metre_db - 20 * np.log10(distance)
    context.logged(buildings).log.warn("siren_faint", "The siren is faint there.", buildings.ids[sound < 80])
    table = {"id": buildings.ids, "sound_db": sound}
    listeners = gpd.GeoDataFrame(table, geometry=shapely.centroid(buildings.geometry), crs=WGS84)
    return Result({"listeners": listeners}, {SirenFigures.KEY: SirenFigures(float(sound.min()))})


ANALYSIS = Analysis(
    _result,
    "sirens",
    settings=SirenSettings,
    is_on=lambda context: context.settings(SirenSettings).sirens is not None,
    inputs=lambda context: [sirens(context)],
)
