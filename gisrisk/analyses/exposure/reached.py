"""The buildings that each rupture reaches."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.vicinity import standoffs
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.factors import blast_loads, damage_reach
from gisrisk.spatial.frames import Geometries, Indices

_AT_ONCE = 500  # ruptures, to bound the memory that their pairs with buildings take


def buildings_reached(
    sources: Sources,
    listed: FloatArray,
    source: Indices,
    points: Geometries,
    buildings: shapely.STRtree,
    heights: FloatArray,
) -> pd.DataFrame:
    """For ruptures in metres: the buildings within ``listed`` and in each hazard's zones, and the expected damage."""
    names = ["buildings", *(f"buildings_{hazard}" for hazard in sources.levels)]
    reach = np.column_stack([listed, *map(sources.hazard_reach, sources.levels)])[source]
    counts, damaged = np.zeros(reach.shape, dtype=np.int64), np.zeros(len(points))
    damaging = np.zeros(len(source))
    for footprints, rows in sources.by_pipe(source):
        damaging[rows] = np.minimum(damage_reach(footprints), sources.full_reach[source[rows]])
    for start in range(0, len(points), _AT_ONCE):
        batch = slice(start, start + _AT_ONCE)
        x, y = shapely.get_coordinates(points[batch]).T
        r = np.maximum(reach[batch, 0], damaging[batch])
        rupture, building = buildings.query(shapely.box(x - r, y - r, x + r, y + r))
        distance = shapely.distance(points[batch][rupture], buildings.geometries[building])
        for column, inside in enumerate((distance[:, None] <= reach[batch][rupture]).T):
            counts[batch, column] = np.bincount(rupture[inside], minlength=len(r))
        near = distance <= damaging[batch][rupture]
        rupture, building = rupture[near], building[near]
        distance = standoffs(points[batch][rupture], buildings.geometries[building], distance[near], heights[building])
        for footprints, pairs in sources.by_pipe(source[batch][rupture]):
            chance = blast_loads(footprints, distance[pairs], 0)["p_heavy_damage"]
            damaged[batch] += np.bincount(rupture[pairs], chance, minlength=len(r))
    return pd.DataFrame(counts, columns=names).assign(heavily_damaged=damaged)
