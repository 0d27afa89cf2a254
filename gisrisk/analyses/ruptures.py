"""Rupture points: where they are, what each one reaches, and which are the worst."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources import Sources
from gisrisk.inputs.geometry import simple_parts
from gisrisk.scenarios.factors import blast_loads
from gisrisk.spatial.chainage import Stops, stops_along
from gisrisk.spatial.frames import GEOD, Geometries, Indices

HOT_SPOTS = 10
_AT_ONCE = 500  # ruptures, to bound the memory that their pairs with buildings take


def place_ruptures(sources: Sources, chosen: Indices, spacing: float) -> pd.DataFrame:
    """Points along each line, and one for each point or area."""
    stops, owners = [], []
    for source in chosen:
        parts = simple_parts(sources.geometry[source])
        lines = [part for part in parts if part.geom_type == "LineString"]
        found = [stops_along(shapely.MultiLineString(lines), spacing)] if lines else []
        for part in parts:
            if part.geom_type != "LineString":
                point = part.point_on_surface()
                found.append(Stops(*np.array([[point.x], [point.y], [0], [0], [np.nan]])))
        stops += found
        owners.append(np.full(sum(len(each.lon) for each in found), source))
    lon, lat, chainage, length, azimuth = (np.concatenate(column) for column in zip(*stops, strict=True))
    source_of = np.concatenate(owners)
    table = {
        "source": source_of,
        "source_id": sources.ids[source_of],
        "chainage_m": chainage,
        "length_m": length,
        "azimuth_deg": azimuth,
    }
    return pd.DataFrame(table).assign(lon=lon, lat=lat)


def buildings_reached(
    sources: Sources, source: Indices, points: Geometries, buildings: shapely.STRtree
) -> pd.DataFrame:
    """For ruptures in metres: the buildings in any zone and in each hazard's, and the expected damage."""
    names = ["buildings", *(f"buildings_{hazard}" for hazard in sources.levels)]
    reach = np.column_stack([sources.reach, *map(sources.hazard_reach, sources.levels)])[source]
    counts, damaged = np.zeros(reach.shape, dtype=np.int64), np.zeros(len(points))
    for start in range(0, len(points), _AT_ONCE):
        batch = slice(start, start + _AT_ONCE)
        x, y = shapely.get_coordinates(points[batch]).T
        r = reach[batch, 0]
        rupture, building = buildings.query(shapely.box(x - r, y - r, x + r, y + r))
        distance = shapely.distance(points[batch][rupture], buildings.geometries[building])
        within = distance[:, None] <= reach[batch][rupture]
        for column, inside in enumerate(within.T):
            counts[batch, column] = np.bincount(rupture[inside], minlength=len(r))
        rupture, distance = rupture[within[:, 0]], distance[within[:, 0]]
        for footprints, pairs in sources.by_pipe(source[batch][rupture]):
            chance = blast_loads(footprints, distance[pairs], 0)["p_heavy_damage"]
            damaged[batch] += np.bincount(rupture[pairs], chance, minlength=len(r))
    return pd.DataFrame(counts, columns=names).assign(heavily_damaged=damaged)


def ranked(sources: Sources, ruptures: pd.DataFrame) -> pd.DataFrame:
    """Add each rupture's ``rank``, and number the worst separate places in ``hot_spot``.

    More buildings in reach rank higher, then more expected damage, then wider zones.
    """
    source = ruptures["source"].to_numpy()
    keys = [sources.reach[source]]
    if ruptures["buildings"].notna().all():
        keys += [ruptures["heavily_damaged"].round(6), ruptures["buildings"]]
    order = np.lexsort([-np.asarray(key, dtype=float) for key in keys])
    rank = np.empty(len(order), dtype=np.int64)
    rank[order] = np.arange(1, len(order) + 1)

    # The next worst rupture is nearly always the neighbour of the worst, which tells nothing new.
    lon, lat = ruptures[["lon", "lat"]].to_numpy().T
    hot_spot = pd.array([None] * len(order), dtype="Int64")
    reaching = ruptures["buildings"].fillna(1).to_numpy() > 0
    left = order[reaching[order]] if reaching.any() else order[:1]
    for number in range(1, HOT_SPOTS + 1):
        if not len(left):
            break
        worst, reach = left[0], sources.reach[source[left[0]]]
        hot_spot[worst] = number
        near = (sources.pipe[source[left]] == sources.pipe[source[worst]]) & (
            np.abs(lat[left] - lat[worst]) < reach / 1e5
        )
        others = left[near]
        here = np.full(len(others), worst)
        apart = GEOD.inv(lon[here], lat[here], lon[others], lat[others])[2]
        near[near] = apart <= reach
        left = left[~near]
    return ruptures.assign(rank=rank, hot_spot=hot_spot)
