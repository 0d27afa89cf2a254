"""Cuts geometries into stretches, each short enough for the frame of one tile."""

import numpy as np
import shapely

from gisrisk.spatial.frames import Geometries, Indices, tile_of


def stretches_of(geometries: Geometries) -> tuple[Indices, Geometries, Indices]:
    """For each stretch: the position of the geometry that it was cut from, its shape, and its tile.

    Lines are cut at vertices, so their segments must be short. Points and areas stay whole.
    """
    found = []
    for part, owner in zip(*shapely.get_parts(geometries, return_index=True), strict=True):
        vertices = shapely.get_coordinates(part)
        if part.geom_type != "LineString":
            found.append((owner, part, tile_of(*vertices[0])))
            continue
        tile = tile_of(*((vertices[:-1] + vertices[1:]) / 2).T)
        starts = np.flatnonzero(np.diff(tile, prepend=-1))
        for start, stop in zip(starts, [*starts[1:], len(tile)], strict=True):
            found.append((owner, shapely.LineString(vertices[start : stop + 1]), tile[start]))
    owners, stretches, tiles = zip(*found, strict=True)
    return np.array(owners, dtype=np.intp), np.array(stretches, dtype=object), np.array(tiles, dtype=np.intp)
