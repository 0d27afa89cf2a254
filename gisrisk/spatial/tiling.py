"""Cuts geometries into stretches, each short enough for the frame of one tile."""

from collections import defaultdict

import numpy as np
import shapely

from gisrisk.spatial.frames import Geometries, tile_of


def stretches_by_tile(geometries: Geometries) -> dict[int, list[tuple[int, shapely.Geometry]]]:
    """For each tile, the stretches in it with the position of the geometry each was cut from.

    Lines are cut at vertices, so their segments must be short. Points and areas stay whole.
    """
    tiles: dict[int, list[tuple[int, shapely.Geometry]]] = defaultdict(list)
    for part, owner in zip(*shapely.get_parts(geometries, return_index=True), strict=True):
        vertices = shapely.get_coordinates(part)
        if part.geom_type != "LineString":
            tiles[int(tile_of(*vertices[0]))].append((int(owner), part))
            continue
        tile = tile_of(*((vertices[:-1] + vertices[1:]) / 2).T)
        starts = np.flatnonzero(np.diff(tile, prepend=-1))
        for start, stop in zip(starts, [*starts[1:], len(tile)], strict=True):
            tiles[int(tile[start])].append((int(owner), shapely.LineString(vertices[start : stop + 1])))
    return tiles
