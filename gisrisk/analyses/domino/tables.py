"""The layers of links and chains."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino import links
from gisrisk.analyses.domino.layout import DominoLayout
from gisrisk.analyses.domino.study import LEAST_CHANCE
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import VECTORS
from gisrisk.spatial.frames import WGS84, Indices, points_of


def no_links() -> gpd.GeoDataFrame:
    table = pd.DataFrame(columns=["source_id", "target_id", "vector", "probability"], dtype=object)
    return gpd.GeoDataFrame(table.astype({"probability": float}), geometry=[], crs=WGS84)


def link_layer(layout: DominoLayout, table: pd.DataFrame, threshold: float) -> gpd.GeoDataFrame:
    targets = layout.targets
    table = table[table[["probability", "probability_of_leak"]].max(axis=1) >= LEAST_CHANCE]
    vector, source = np.array(VECTORS, dtype=object)[table["vector"]], layout.target_of[table["source"].to_numpy()]
    minutes = table["attack"].map({key: attack.duration / 60 for key, attack in layout.attacks.items()})
    direct = pd.DataFrame(
        {
            "source": source,
            "target": table["target"],
            "vector": vector,
            "probability": table["probability"].clip(upper=1),
            "probability_of_leak": table["probability_of_leak"],
            "distance_m": table["distance_m"],
            "overpressure_kpa": table["load"].where(vector == "overpressure"),
            "heat_flux_kw_m2": table["load"].where(vector == "heat"),
            "fire_minutes": minutes.where(vector == "heat"),
            "separation_m": links.separations(layout, table, threshold),
        }
    )
    inside = np.flatnonzero(targets.table["house"] >= 0)
    falls = pd.DataFrame(
        {
            "source": targets.table["house"].to_numpy()[inside],
            "target": inside,
            "vector": "collapse",
            "probability": 1.0,
        }
    )
    every = pd.concat([direct, falls] if len(falls) else [direct], ignore_index=True)
    ends = [every.pop(name).to_numpy() for name in ("source", "target")]
    for position, name in enumerate(("source_id", "target_id")):
        every.insert(position, name, targets.table["id"].to_numpy()[ends[position]])
    return gpd.GeoDataFrame(every, geometry=_arrows(layout, *ends), crs=WGS84)


def chain_layer(layout: DominoLayout, chains: pd.DataFrame) -> gpd.GeoDataFrame:
    """Each row's line is the last link of its likeliest chain."""
    ids = layout.targets.table["id"].to_numpy()
    table = chains.assign(source=ids[chains["source"]], target=ids[chains["target"]], via=ids[chains["via"]])
    anchors = np.concatenate([points_of(layout.places), shapely.point_on_surface(layout.targets.geometry)])
    ends = [
        np.where(chains[place] >= 0, chains[place], len(layout.places) + chains[item])
        for place, item in (("from_place", "via"), ("to_place", "target"))
    ]
    table = table.drop(columns=["from_place", "to_place"]).rename(
        columns={"source": "source_id", "target": "target_id"}
    )
    return gpd.GeoDataFrame(table, geometry=_lines(*(shapely.get_coordinates(anchors)[end] for end in ends)), crs=WGS84)


def _arrows(layout: DominoLayout, source: Indices, target: Indices) -> np.ndarray:
    """From middle to middle; for a line, from or to its point nearest the other."""
    pairs, which = np.unique(np.column_stack([source, target]), axis=0, return_inverse=True)
    geometry = layout.targets.geometry
    anchor = np.where(shapely.get_dimensions(geometry) == 1, geometry, shapely.point_on_surface(geometry))
    ends = shapely.get_coordinates(shapely.shortest_line(anchor[pairs[:, 0]], anchor[pairs[:, 1]]))
    return np.asarray(_lines(ends[::2], ends[1::2])[which.ravel()])


def _lines(start: FloatArray, end: FloatArray) -> np.ndarray:
    """A line needs two distinct points to be valid, so one between things that touch is a centimetre long."""
    return np.asarray(shapely.linestrings(np.stack([start, end + 1e-7 * (start == end).all(axis=1)[:, None]], axis=1)))
