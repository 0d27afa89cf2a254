"""The layers of links, chains and remedies, and the columns of the items."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino.layout import BURST, RUPTURE, DominoLayout
from gisrisk.analyses.domino.links import CHANCES, WAYS
from gisrisk.analyses.domino.study import LEAST_CHANCE
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import WGS84, Indices, points_of

_FAILURES = ["source", "failure", "feature", "chance", "variance"]


def no_links() -> gpd.GeoDataFrame:
    table = pd.DataFrame(columns=["source_id", "target_id", "vector", "probability"], dtype=object)
    return gpd.GeoDataFrame(table.astype({"probability": float}), geometry=[], crs=WGS84)


def item_columns(layout: DominoLayout, failures: pd.DataFrame | None, totals: FloatArray) -> pd.DataFrame:
    """For each feature, by id. ``failures`` are those of `Findings`, and ``totals`` are [source, failure] a year."""
    rows = pd.DataFrame(np.zeros((0, 5), dtype=int), columns=_FAILURES) if failures is None else failures
    source, failure, feature, chance, variance = (rows[name].to_numpy() for name in _FAILURES)
    own, rate = layout.targets.source, totals[source, failure]

    def as_source(values: FloatArray) -> FloatArray:
        return np.where(own >= 0, np.bincount(source, values * (feature < 0), len(totals))[own], np.nan)

    def as_target(values: FloatArray) -> FloatArray:
        return np.bincount(feature + 1, values, len(own) + 1)[1:].astype(float)

    columns = {
        "items_lost": as_source(chance * (failure == RUPTURE)),
        "items_lost_error": np.sqrt(as_source(variance * (failure == RUPTURE))),
        "items_lost_per_year": as_source(rate * chance),
        "domino_per_year": as_target(rate * chance),
        "domino_error_per_year": np.sqrt(as_target(rate**2 * variance)),
        "with_domino_per_year": as_target(rate * chance) + (own >= 0) * (totals[own, RUPTURE] + totals[own, BURST]),
    }
    return pd.DataFrame(columns, pd.Index(layout.targets.ids, name="id"))


def link_layer(layout: DominoLayout, table: pd.DataFrame) -> gpd.GeoDataFrame:
    table = table[table[CHANCES].max(axis=1) >= LEAST_CHANCE].reset_index(drop=True)
    vector = np.array(WAYS, dtype=object)[table["vector"]]
    minutes = table["attack"].map(
        {at: layout.attacks[at].scenarios.footprints.fire.outflow.duration / 60 for at in set(table["attack"])}
    )
    columns = {
        "vector": vector,
        **{name: table[name].clip(upper=1) for name in CHANCES[: 2 + layout.sources.inventory.any()]},
        "distance_m": table["distance_m"],
        "overpressure_kpa": table["load"].where(vector == "overpressure"),
        "heat_flux_kw_m2": table["load"].where(vector == "heat"),
        "fire_minutes": minutes.where(vector == "heat"),
        "separation_m": table["separation_m"],
        "protection": table["protection"],
    }
    return _between(layout, table, pd.DataFrame(columns))


def remedy_layer(layout: DominoLayout, links: pd.DataFrame) -> gpd.GeoDataFrame:
    """The one that saves the most comes first."""
    savings = list(links.columns.intersection(["deaths_saved_per_year", "items_saved_per_year"]))
    links = links.sort_values(sorted(savings), ascending=False, kind="stable", ignore_index=True)
    columns = ["vectors", "probability", "frequency_per_year", "distance_m", "separation_m"]
    return _between(layout, links, links[columns].join(links.filter(regex="_saved.*_per_year")))


def _between(layout: DominoLayout, pairs: pd.DataFrame, columns: pd.DataFrame) -> gpd.GeoDataFrame:
    """With the ids of each ``source`` and target ``feature``, and a line from the one to the other."""
    source, target = layout.feature_of_source[pairs["source"].to_numpy()], pairs["feature"].to_numpy()
    table = pd.DataFrame({"source_id": layout.targets.ids[source], "target_id": layout.targets.ids[target]}).join(
        columns
    )
    return gpd.GeoDataFrame(table, geometry=_arrows(layout, source, target), crs=WGS84)


def chain_layer(layout: DominoLayout, chains: pd.DataFrame) -> gpd.GeoDataFrame:
    """Each row's line is the last link of its likeliest chain."""
    ids = layout.targets.ids
    table = chains.assign(source=ids[chains["source"]], target=ids[chains["target"]], via=ids[chains["via"]])
    anchors = np.concatenate([points_of(layout.places), shapely.point_on_surface(layout.targets.features)])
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
    geometry = layout.targets.features
    anchor = np.where(shapely.get_dimensions(geometry) == 1, geometry, shapely.point_on_surface(geometry))
    ends = shapely.get_coordinates(shapely.shortest_line(anchor[pairs[:, 0]], anchor[pairs[:, 1]]))
    return np.asarray(_lines(ends[::2], ends[1::2])[which.ravel()])


def _lines(start: FloatArray, end: FloatArray) -> np.ndarray:
    """A line needs two distinct points to be valid, so one between things that touch is a centimetre long."""
    return np.asarray(shapely.linestrings(np.stack([start, end + 1e-7 * (start == end).all(axis=1)[:, None]], axis=1)))
