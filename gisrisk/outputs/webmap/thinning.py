"""What a browser can carry of a large study. The map says what was left out."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.view import MapLayer
from gisrisk.results.spool import unpacked
from gisrisk.spatial.frames import Geometries

MOST_VERTICES = 150_000  # of one layer
_DEGREE = 111_700.0  # m, at the most
_LONGEST_EDGE = 0.02  # degrees. An edge that is straight in degrees bows on the map: this one by under 0.3 m.


def drawn(display: Display, name: str, layer: MapLayer) -> pd.DataFrame:
    """The features of a layer that go on the map, in drawing order."""
    layers = display.outcome.layers
    if layer.most is None or (total := layers.count(name)) <= layer.most:
        return unpacked(pd.concat(layers.parts(name), ignore_index=True))
    if layer.sample is None and (order := display.order(name)):
        return select(display.outcome, name, layer.most, order=order).rows
    pinned = [
        (each.points_to[1], part[each.points_to[1]])
        for view in display.views
        for other, each in view.map_layers.items()
        if each and each.points_to and each.points_to[0] == name
        for part in layers.parts(other)
    ]
    kept = []
    for part in layers.parts(name):
        chosen = (layer.sample or evenly)(part, layer.most * len(part) // total)
        kept.append(part[np.any([chosen, *(part[column].isin(named).to_numpy() for column, named in pinned)], axis=0)])
    return unpacked(pd.concat(kept, ignore_index=True))


def evenly(rows: pd.DataFrame, count: int) -> np.ndarray:
    return np.isin(np.arange(len(rows)), np.arange(count) * len(rows) // max(count, 1))


def simplified(paths: Geometries) -> tuple[Geometries, float]:
    """Points, lines and rings with few enough vertices, and how far they may have moved [m].

    A ring is simplified as a line. As part of an area it would vanish once it was narrower than the tolerance.
    """
    found, tolerance = paths, 0.0
    while shapely.get_num_coordinates(found).sum() > MOST_VERTICES and tolerance < 500:
        if not tolerance:
            paths, rings = paths.copy(), shapely.get_type_id(paths) == shapely.GeometryType.LINEARRING
            points, ring = shapely.get_coordinates(paths[rings], return_index=True)
            paths[rings] = shapely.linestrings(points, indices=ring) if len(points) else []
        tolerance = 4 * tolerance or 1.0
        plain = shapely.simplify(paths, 0.7 * tolerance / _DEGREE, preserve_topology=False)
        found = np.where(shapely.length(plain) > 0, plain, shapely.get_point(paths, 0))
        found = shapely.segmentize(
            np.where(shapely.is_missing(found), paths, found), _LONGEST_EDGE * np.sqrt(tolerance)
        )
    return found, tolerance
