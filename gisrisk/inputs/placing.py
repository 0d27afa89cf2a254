"""Puts the shapes of a layer on the globe, and then among the longitudes of its study."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

from gisrisk.inputs.coordinates import WGS84, Placement
from gisrisk.inputs.geometry import Geometries, lines_only
from gisrisk.inputs.log import Log
from gisrisk.inputs.longitudes import is_torn, short_way, sticks_out, turned, wrapped
from gisrisk.inputs.packed import PackedShapes, Shapes, bounds_of

if TYPE_CHECKING:
    from gisrisk.inputs.layers import Layer

_SMEARED = 50  # times as wide as tall, in degrees


def placed(shapes: Shapes, placement: Placement, ids: pd.Series, log: Log, *, follow_edges: bool) -> Shapes:
    """In WGS 84. With ``follow_edges``, what is straight in the layer's own system keeps its course."""
    names, done = ids.to_numpy(), 0

    def place(own: Geometries) -> Geometries:
        nonlocal done
        found = short_way(_unsmeared(placement.to_wgs84(own), names[done : done + len(own)], log))
        done += len(own)
        if follow_edges and not isinstance(shapes, PackedShapes):
            jumps = placement.jumps(own)
            found[jumps] = Placement.of(WGS84).with_vertices(found[jumps])
            found[~jumps] = short_way(placement.to_wgs84(placement.with_vertices(own[~jumps])))
        return found

    if not isinstance(shapes, PackedShapes):
        return place(shapes)
    return shapes if placement.is_wgs84 and not is_torn(shapes.bounds).any() else shapes.mapped(place)


def _unsmeared(shapes: Geometries, ids: Geometries, log: Log) -> Geometries:
    """An outline that jumps from 180 to -180 may cross itself as drawn, and has then been repaired out of shape.

    Its true vertices are still there, and perhaps one far away where two edges crossed.
    """
    torn = np.flatnonzero(is_torn(shapely.bounds(shapes)) & (shapely.get_dimensions(shapes) == 2))
    notices = log.notices if len(torn) else []
    repaired = {each.feature_id for each in notices if each.layer == log.layer and each.code == "geometry_repaired"}
    for at in (at for at in torn if ids[at] in repaired):
        lon, lat = shapely.get_coordinates(shapes[at]).T
        lon, (west, _, east, _) = turned(lon, 180), shapely.bounds(shapely.get_parts(shapes[at])).T
        near = np.abs(lon - 180) < (limit := _SMEARED * np.ptp(lat))
        if (east - west).max() > max(90, limit) and (lon[near] < 180).any() and (lon[near] > 180).any():
            shapes[at] = shapely.convex_hull(shapely.multipoints(np.column_stack([lon, lat])[near]))
            log.warn(
                "outline_made_convex",
                "Its outline could not be followed across the 180th meridian, so the convex area around it was used. "
                "Split it at the meridian, or export the layer in a projected system.",
                [ids[at]],
            )
    return shapes


def centred(layer: "Layer", middle: float) -> "Layer":
    """The layer in longitudes within 180° of ``middle``."""
    if not layer.is_placed or not (moved := sticks_out(bounds_of(layer.shapes), middle)).any():
        return layer
    if isinstance(layer.shapes, PackedShapes):
        return replace(layer, shapes=layer.shapes.mapped(lambda shapes: wrapped(shapes, middle)))
    shapes = wrapped(layer.shapes, middle)
    split = moved & (shapely.get_type_id(shapes) == shapely.GeometryType.MULTILINESTRING)
    shapes[split] = lines_only(shapes[split], shapes[split], layer.ids[split], layer.log)
    return replace(layer, shapes=shapes)
