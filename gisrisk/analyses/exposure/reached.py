"""The buildings that each rupture reaches."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.vicinity import standoffs
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.factors import blast_loads, damage_reach
from gisrisk.spatial.frames import Frame, Indices, points_of
from gisrisk.spatial.jets import jets_from

_AT_ONCE = 500  # ruptures, to bound the memory that their pairs with buildings take


def buildings_reached(
    sources: Sources,
    listed: FloatArray,
    ruptures: pd.DataFrame,
    frame: Frame,
    buildings: shapely.STRtree,
    heights: FloatArray,
) -> pd.DataFrame:
    """For each: the buildings within ``listed`` and in each hazard's zones, and the expected damage."""
    source, points = ruptures["source"].to_numpy(), frame.to_metres(points_of(ruptures))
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
    for column, levels in enumerate(sources.levels.values(), 1):
        length = (sources.radii * sources.is_jet)[:, list(levels.values())].max(axis=1)[source]
        rupture, building = _in_jets(ruptures, frame, length, buildings)
        distance = shapely.distance(points[rupture], buildings.geometries[building])
        for each in (0, column):
            counts[:, each] += np.bincount(rupture[distance > reach[rupture, each]], minlength=len(source))
    return pd.DataFrame(counts, ruptures.index, names).assign(heavily_damaged=damaged)


def _in_jets(ruptures: pd.DataFrame, frame: Frame, length: FloatArray, buildings: shapely.STRtree) -> Indices:
    """[rupture and building, pair], where the ruptures' jets have a ``length``."""
    found = [np.zeros((2, 0), dtype=np.intp)]
    for each in np.unique(length[length > 0]):
        own = np.flatnonzero(length == each)
        for rows in np.array_split(own, -(-len(own) // _AT_ONCE)):
            lon, lat, azimuth = ruptures[["lon", "lat", "azimuth_deg"]].to_numpy()[rows].T
            turn, place = np.radians(azimuth - frame.convergence(lon, lat)), frame.xy(lon, lat)
            jets = jets_from(place, place, np.nan_to_num(np.column_stack([np.sin(turn), np.cos(turn)])), each)
            jets[np.isnan(turn)] = shapely.buffer(shapely.points(place[np.isnan(turn)]), each)[:, None]
            jet, building = buildings.query(jets.ravel(), "intersects")
            found.append(np.unique([rows[jet // 2], building], axis=1))
    return np.hstack(found)
