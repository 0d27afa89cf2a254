"""Rupture points: where they are, and which are the worst."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources.sources import Sources
from gisrisk.inputs.geometry import simple_parts
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.chainage import stops_along
from gisrisk.spatial.frames import GEOD, Frame, Indices, hectares
from gisrisk.spatial.subdivision import subdivided

HOT_SPOTS = 10
MOST_RUPTURES = 10_000_000  # well above real use: past it a run would not finish
UNPUBLISHED = ["source", "lon", "lat", "p_delayed"]  # columns of the ruptures that only the analyses read
_LEAST_DEATHS = 1e-3  # of those of the deadliest rupture, to be among the worst


def rupture_count(sources: Sources, spacing: float) -> int:
    """About as many as will be placed."""
    on_areas = hectares(sources.geometry) * 1e4 / np.maximum(spacing, sources.least_part) ** 2
    return round(float(sources.lengths.sum() / spacing + on_areas.sum()))


def place_ruptures(sources: Sources, chosen: Indices, spacing: float) -> pd.DataFrame:
    """Points along each line and over each area. One that is not on a line stands for a ``share`` of its source."""
    rows = []
    for source in chosen:
        if sources.lengths[source] > 0:
            stops = stops_along(sources.geometry[source], spacing)
            azimuth = stops.azimuth if sources.is_piping[source] else np.nan
            rows.append(np.broadcast_arrays(source, stops.chainage, stops.length, azimuth, stops.lon, stops.lat, 0))
        places, share = release_points(sources, source, spacing)
        rows.append(np.broadcast_arrays(source, 0, 0, np.nan, *places.T, share))
    names = ["source", "chainage_m", "length_m", "azimuth_deg", "lon", "lat", "share"]
    table = pd.DataFrame(np.hstack(rows, dtype=float).T, columns=names).astype({"source": np.intp})
    table.insert(1, "source_id", sources.ids[table["source"]])
    return table


def release_points(sources: Sources, source: int, step: float) -> tuple[FloatArray, FloatArray]:
    """Places in degrees that stand for the points and areas of a source, with the share of each."""
    others = [part for part in simple_parts(sources.geometry[source]) if part.geom_type != "LineString"]
    if not any(part.area for part in others):
        return shapely.get_coordinates(others), np.ones(len(others)) / max(len(others), 1)
    frame = Frame(*shapely.get_coordinates(others)[0])
    whole = np.array([frame.to_metres(shapely.GeometryCollection(others))])
    parts = subdivided(whole, max(step, sources.least_part[source]), mixed=True)
    return np.column_stack(frame.lonlat(parts.centres)), parts.share


def ranked(sources: Sources, listed: FloatArray, ruptures: pd.DataFrame) -> pd.DataFrame:
    """Add each rupture's ``rank`` and ``deaths_rank``, and number the worst separate places in ``hot_spot``.

    More buildings in reach rank higher, then more expected damage, then wider zones. Where deaths are known,
    the worst are those that kill the most.
    """
    source, deaths = ruptures["source"].to_numpy(), ruptures["fatalities"].to_numpy(float)
    keys = [listed[source]]
    if ruptures["buildings"].notna().all():
        keys += [ruptures["heavily_damaged"].round(6).to_numpy(), ruptures["buildings"].to_numpy()]
    order = np.lexsort([-np.asarray(key, dtype=float) for key in keys])
    rank, deaths_rank = np.argsort(order) + 1, pd.array([None] * len(order), dtype="Int64")
    matters = ruptures["buildings"].fillna(1).to_numpy() > 0
    if not np.isnan(deaths).any():
        order = order[np.argsort(-deaths[order], kind="stable")]
        deaths_rank = pd.array(np.argsort(order) + 1, dtype="Int64")
        matters = deaths > _LEAST_DEATHS * deaths.max() if deaths.any() else matters

    # The next worst rupture is nearly always the neighbour of the worst, which tells nothing new.
    lon, lat = ruptures[["lon", "lat"]].to_numpy().T
    hot_spot = pd.array([None] * len(order), dtype="Int64")
    left = order[matters[order]] if matters.any() else order[:1]
    for number in range(1, HOT_SPOTS + 1):
        if not len(left):
            break
        worst, reach = left[0], listed[source[left[0]]]
        hot_spot[worst] = number
        near = (sources.pipe[source[left]] == sources.pipe[source[worst]]) & (
            np.abs(lat[left] - lat[worst]) < reach / 1e5
        )
        others = left[near]
        here = np.full(len(others), worst)
        apart = GEOD.inv(lon[here], lat[here], lon[others], lat[others])[2]
        near[near] = apart <= reach
        left = left[~near]
    return ruptures.assign(rank=rank, deaths_rank=deaths_rank, hot_spot=hot_spot)


def worst_first(ruptures: pd.DataFrame) -> FloatArray:
    """A sort key: by deaths where they are known. Stored results may have no such column."""
    rank = ruptures["deaths_rank"].fillna(ruptures["rank"]) if "deaths_rank" in ruptures else ruptures["rank"]
    return np.asarray(rank.to_numpy(float))
