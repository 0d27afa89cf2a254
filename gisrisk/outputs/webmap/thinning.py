"""What a browser can carry of a large study. The map says what was left out."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.frequency.ruptures import worst_first
from gisrisk.outputs.tables import most_harmed_first
from gisrisk.results.spool import Layers, unpacked
from gisrisk.spatial.frames import Geometries

MOST_FEATURES = {
    "buildings": 20_000,
    "buildings_nearby": 10_000,
    "planning_breaches": 10_000,
    "parcels": 10_000,
    "ruptures": 12_000,
    "context": 10_000,
    "domino_links": 80,
    "domino_chains": 10_000,
    "network": 10_000,
    "ignition_grid": 30_000,
}
MOST_VERTICES = 150_000  # of one layer
NEVER_SIMPLIFIED = ("buildings", "buildings_nearby", "planning_breaches", "ignition_grid")
_DEGREE = 111_700.0  # m, at the most
_LONGEST_EDGE = 0.02  # degrees. An edge that is straight in degrees bows on the map: this one by under 0.3 m.


def drawn(layers: Layers, name: str, hazards: list[str]) -> pd.DataFrame:
    """The features of a layer that go on the map, in drawing order."""
    total = layers.count(name)
    most, kept = MOST_FEATURES.get(name, total), []
    pinned = [rupture for part in layers.parts("risk_hot_spots") for rupture in part["rupture_id"]]
    for part in layers.parts(name):
        if total <= most:
            kept.append(part)
        elif (keys := _worst_first(name, part, hazards)) is None:
            kept.append(_sample(name, part, most * len(part) // total, pinned))
        else:
            rows = pd.concat([*kept, part.iloc[np.lexsort(keys)[:most]]])
            kept = [rows.iloc[np.lexsort(_worst_first(name, rows, hazards) or [])[:most]]]
    return unpacked(pd.concat(kept, ignore_index=True))


def _worst_first(name: str, rows: pd.DataFrame, hazards: list[str]) -> list[np.ndarray] | None:
    """Sort keys, the main one last; None for a layer that is sampled evenly."""
    if name.startswith("domino") or name == "network":
        return [-rows["supply_risk" if name == "network" else "probability"].to_numpy()]
    if name == "planning_breaches":
        return [rows["distance_m"].to_numpy(), (rows["verdict"] != "refused").to_numpy()]
    if name == "buildings":
        return most_harmed_first(rows, hazards)[::-1]
    return None


def _sample(name: str, rows: pd.DataFrame, count: int, pinned: list[int]) -> pd.DataFrame:
    if name == "ruptures":  # the worst of each run of neighbours, and those that something on the map points to
        rank = pd.Series(worst_first(rows), rows.index)
        worst = rank.groupby(np.arange(len(rows)) * count // len(rows)).transform("min")
        return rows[(rank == worst) | rows["hot_spot"].notna() | rows["rupture_id"].isin(pinned)]
    return rows.iloc[np.arange(count) * len(rows) // max(count, 1)]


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
