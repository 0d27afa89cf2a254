"""Hazard zones: the envelope of a whole source, and the shapes of single ruptures."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources.sources import Sources
from gisrisk.hazards.registry import Reach
from gisrisk.inputs.geometry import simple_parts
from gisrisk.spatial import shapes
from gisrisk.spatial.envelope import envelope
from gisrisk.spatial.frames import WGS84, Frame, Geometries, Indices, points_of
from gisrisk.spatial.tiling import stretches_of


def stretch_zones(sources: Sources, source: Indices, stretches: Geometries, frame: Frame) -> Geometries:
    """The zones of stretches in metres, in degrees: a row for each stretch and a column for each level."""
    zones = np.empty(sources.radii[source].shape, dtype=object)
    for (row, column), radius in np.ndenumerate(sources.radii[source]):
        zones[row, column] = envelope(stretches[row], radius)
    return _valid(frame.to_degrees(zones))


def source_zones(sources: Sources, chosen: Indices) -> gpd.GeoDataFrame:
    """The zones of whole sources, drawn stretch by stretch in the frame of each one's tile."""
    owner, stretches, tiles = stretches_of(sources.geometry[chosen])
    parts = np.empty((len(owner), sources.radii.shape[1]), dtype=object)
    for tile, rows in pd.Series(tiles).groupby(tiles).indices.items():
        frame = Frame.of_tile(int(tile))
        parts[rows] = stretch_zones(sources, chosen[owner[rows]], frame.to_metres(stretches[rows]), frame)
    by_source = np.split(parts, np.flatnonzero(np.diff(owner)) + 1)
    areas = [own[0] if len(own) == 1 else shapely.union_all(own, axis=0) for own in by_source]
    table = [_row(sources.ids[at], reach) for at in chosen for reach in sources.reaches[sources.pipe[at]]]
    return gpd.GeoDataFrame(table, geometry=np.concatenate(areas), crs=WGS84)


def areas_only(geometries: Geometries) -> Geometries:
    """Without the lines and points that an intersection leaves where two areas only touch."""
    parts = [[part for part in simple_parts(each) if part.geom_type == "Polygon"] for each in geometries]
    return np.array([shapely.MultiPolygon(each) for each in parts], dtype=object)


def rupture_zones(sources: Sources, ruptures: pd.DataFrame) -> gpd.GeoDataFrame:
    """Circles and sectors around each of ``ruptures``. One that is not on a line gets circles only."""
    tables = []
    for (pipe, on_line), group in ruptures.groupby([sources.pipe[ruptures["source"]], ruptures["azimuth_deg"].notna()]):
        azimuth = group["azimuth_deg"].fillna(0).to_numpy()
        for column, reach in enumerate(sources.reaches[pipe]):
            rings = shapes.outline(reach.radius, reach.sector if on_line else None)
            row = _row(sources.ids[group["source"]], reach) | ({} if on_line else {"sector_deg": np.nan})
            geometry = shapes.place(rings, points_of(group), azimuth)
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
