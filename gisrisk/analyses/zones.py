"""Hazard zones: the envelope of a whole source, and the shapes of single ruptures."""

from collections import defaultdict
from collections.abc import Iterable

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources import Sources
from gisrisk.scenarios.hazards import Reach
from gisrisk.spatial import shapes
from gisrisk.spatial.envelope import envelope
from gisrisk.spatial.frames import WGS84, Frame, Geometries, Indices


def stretch_zones(sources: Sources, source: Indices, stretches: Geometries, frame: Frame) -> Geometries:
    """The zones of stretches in metres, in degrees: a row for each stretch and a column for each level."""
    zones = np.empty(sources.radii[source].shape, dtype=object)
    for (row, column), radius in np.ndenumerate(sources.radii[source]):
        zones[row, column] = envelope(stretches[row], radius)
    return np.asarray(frame.to_degrees(zones))


def source_zones(sources: Sources, parts: Iterable[tuple[int, Geometries]]) -> gpd.GeoDataFrame:
    """Join the zones of each source's stretches."""
    by_source: dict[int, list[Geometries]] = defaultdict(list)
    for source, zones in parts:
        by_source[source].append(zones)
    rows, areas = [], []
    for source, stretches in sorted(by_source.items()):
        valid = _valid(np.array(stretches))
        areas.append(valid[0] if len(valid) == 1 else shapely.union_all(valid, axis=0))
        rows += [_row(sources.ids[source], reach) for reach in sources.reaches[sources.pipe[source]]]
    return gpd.GeoDataFrame(rows, geometry=np.concatenate(areas), crs=WGS84)


def rupture_zones(sources: Sources, ruptures: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Circles and sectors around each of ``ruptures``. One that is not on a line gets circles only."""
    tables = []
    for (pipe, on_line), group in ruptures.groupby([sources.pipe[ruptures["source"]], ruptures["azimuth_deg"].notna()]):
        azimuth = group["azimuth_deg"].fillna(0).to_numpy()
        for column, reach in enumerate(sources.reaches[pipe]):
            rings = shapes.outline(reach.radius, reach.sector if on_line else None)
            row = _row(sources.ids[group["source"]], reach) | ({} if on_line else {"sector_deg": np.nan})
            geometry = shapes.place(rings, group.geometry.to_numpy(), azimuth)
            table = {"rupture_id": group["rupture_id"], **row, "geometry": geometry, "column": column}
            tables.append(pd.DataFrame(table))
    table = pd.concat(tables).sort_values(["rupture_id", "column"]).drop(columns="column")
    return gpd.GeoDataFrame(table.reset_index(drop=True), crs=WGS84)


def _row(source_id: object, reach: Reach) -> dict[str, object]:
    return {
        "source_id": source_id,
        "hazard": reach.hazard,
        "level": reach.level,
        "radius_m": reach.radius,
        "model": reach.model,
        "threshold": float(reach.threshold),
        "unit": reach.unit,
        "sector_deg": np.nan if reach.sector is None else round(np.degrees(reach.sector), 9),
    }


def _valid(areas: Geometries) -> Geometries:
    """Edges that only just clear each other in metres can cross in degrees."""
    broken = ~shapely.is_valid(areas)
    areas[broken] = shapely.make_valid(areas[broken], method="structure", keep_collapsed=False)
    return areas
