"""Ukraine with longitude and latitude swapped is Iran or Arabia. Only the rest of the study can tell which is meant."""

import re

import numpy as np
import shapely

from gisrisk.inputs.layers import Layer
from gisrisk.inputs.packed import extent_of
from gisrisk.inputs.rasters import Raster
from gisrisk.inputs.ukraine import may_be_in_ukraine

_CYRILLIC, _ARABIC = re.compile("[\u0400-\u04ff]"), re.compile("[\u0600-\u06ff]")
_ROWS_READ = 200
_NEAR = 1.0  # degrees


def check_swapped_degrees(
    layers: list[Layer],
    rasters: list[Raster],
    points: list[tuple[float, float]],
    *,
    rules: str | None,
    name: str,
    language: str,
) -> None:
    """The first layer holds the sources. One that is swapped against another is for `check_overlap` to find."""
    if not (layers and layers[0].is_placed):
        return
    sources, *others = layers
    swapped = shapely.transform(sources.geometry, lambda xy: xy[:, ::-1])
    here, there = extent_of(sources.shapes), extent_of(swapped)
    is_in_degrees = shapely.dwithin(sources.mirrored, there, _NEAR)
    if not (is_in_degrees and may_be_in_ukraine(swapped)):
        return
    places = [extent_of(layer.shapes) for layer in others if layer.is_placed]
    places += [shapely.box(*point, *point) for point in points]
    sides = {tuple(shapely.dwithin(place, [here, there], _NEAR).tolist()) for place in places}
    sides |= {tuple(raster.holds(shapely.centroid(np.array([here, there]))).tolist()) for raster in rasters}
    text = " ".join([name, *(layer.columns.head(_ROWS_READ).to_csv() for layer in layers)])

    for_here = (True, False) in sides or rules not in (None, "ua") or _ARABIC.search(text)
    for_ukraine = (False, True) in sides or rules == "ua" or language == "uk" or _CYRILLIC.search(text)
    lon, lat = here.centroid.x, here.centroid.y
    if for_ukraine:  # whatever else agrees with it, since every layer may be swapped alike
        sources.log.warn(
            "degrees_swapped",
            "It lies at {lon:.2f}° E, {lat:.2f}° N. If it should be in Ukraine, its longitude and latitude are "
            "swapped.",
            lon=lon,
            lat=lat,
        )
    elif not for_here:
        sources.log.note(
            "degrees_may_be_swapped",
            "It lies at {lon:.2f}° E, {lat:.2f}° N, as its coordinates say. With the latitude first it would lie in "
            "Ukraine.",
            lon=lon,
            lat=lat,
        )
