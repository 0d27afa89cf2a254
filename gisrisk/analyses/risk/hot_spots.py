"""The places whose failures are expected to kill the most people."""

import geopandas as gpd
import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.ruptures import HOT_SPOTS
from gisrisk.spatial.frames import WGS84, metres_per_degree, points_of

RADIUS = 250.0  # m
_CANDIDATES, _LEAST_SHARE = 2000, 1e-3


def risk_hot_spots(ruptures: pd.DataFrame) -> gpd.GeoDataFrame:
    """The circles that hold the most expected deaths, in turn, each marked at its deadliest rupture.

    No rupture counts in two.
    """
    from scipy.spatial import cKDTree

    deadly = ruptures[ruptures["deaths_per_year"] > 0]
    left = deadly["deaths_per_year"].to_numpy(copy=True)
    lon, lat = np.radians(deadly[["lon", "lat"]].to_numpy().T)
    # On a sphere, which is near enough for gathering neighbours.
    places = np.degrees(metres_per_degree(45)[1]) * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )
    candidates = np.argsort(-left, kind="stable")[:_CANDIDATES]
    around = cKDTree(places).query_ball_point(places[candidates], RADIUS)
    total = left.sum()
    rows: list[int] = []
    sums: list[float] = []
    for _ in range(min(HOT_SPOTS, len(candidates))):
        held = [left[near].sum() * (left[at] > 0) for at, near in zip(candidates, around, strict=True)]
        if held[best := int(np.argmax(held))] < _LEAST_SHARE * total:
            break
        rows.append(around[best][int(left[around[best]].argmax())])
        sums.append(held[best])
        left[around[best]] = 0
    chosen = deadly.iloc[rows]
    table = chosen[["rupture_id", "source_id", "chainage_m"]].assign(
        deaths_per_year=np.array(sums), share=np.array(sums) / (total or 1)
    )
    table.insert(0, "rank", np.arange(1, len(rows) + 1))
    return gpd.GeoDataFrame(table.reset_index(drop=True), geometry=points_of(chosen), crs=WGS84)
