"""Hazard zones: the envelope of a whole source, and the shapes of single ruptures."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources.sources import Sources
from gisrisk.hazards.registry import Reach
from gisrisk.inputs.geometry import simple_parts
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.physics.jet_cloud import WIDEST
from gisrisk.reuse import kept
from gisrisk.spatial import shapes
from gisrisk.spatial.envelope import envelope
from gisrisk.spatial.frames import WGS84, Frame, Geometries, Indices, points_of
from gisrisk.spatial.jets import jet_envelope, jet_outline
from gisrisk.spatial.tiling import stretches_of


def stretch_zones(sources: Sources, source: Indices, stretches: Geometries, frame: Frame) -> Geometries:
    """The zones of stretches in metres, in degrees: a row for each stretch and a column for each level."""
    zones = np.empty(sources.radii[source].shape, dtype=object)
    for row, (stretch, own) in enumerate(zip(stretches, source, strict=True)):
        zones[row] = _envelopes(stretch, sources.radii[own], sources.is_jet[own])
    return _valid(frame.to_degrees(zones))


@kept
def _envelopes(stretch: shapely.Geometry, radii: FloatArray, is_jet: np.ndarray) -> list[shapely.Geometry]:
    return [(jet_envelope if jet else envelope)(stretch, radius) for radius, jet in zip(radii, is_jet, strict=True)]


def source_zones(sources: Sources, chosen: Indices) -> gpd.GeoDataFrame:
    """The zones of whole sources, drawn stretch by stretch in the frame of each one's tile."""
    owner, stretches, tiles = stretches_of(sources.geometry[chosen])
    parts = np.empty((len(owner), sources.radii.shape[1]), dtype=object)
    for tile, rows in positions_by(tiles).items():
        frame = Frame.of_tile(tile)
        parts[rows] = stretch_zones(sources, chosen[owner[rows]], frame.to_metres(stretches[rows]), frame)
    by_source = np.split(parts, np.flatnonzero(np.diff(owner)) + 1)
    areas = [np.asarray(own[0] if len(own) == 1 else shapely.union_all(own, axis=0)) for own in by_source]
    table = [_row(sources.ids[at], reach) for at in chosen for reach in sources.reaches[sources.pipe[at]]]
    zones = gpd.GeoDataFrame(table, geometry=np.concatenate(areas), crs=WGS84)
    zones.loc[~sources.is_jet[chosen].ravel(), "half_width_m"] = np.nan
    return zones


def areas_only(geometries: Geometries) -> Geometries:
    """Without the lines and points that an intersection leaves where two areas only touch."""
    parts = [[part for part in simple_parts(each) if isinstance(part, shapely.Polygon)] for each in geometries]
    return np.array([shapely.MultiPolygon(each) for each in parts], dtype=object)


def rupture_zones(sources: Sources, ruptures: pd.DataFrame) -> gpd.GeoDataFrame:
    """Circles, sectors and jets around each of ``ruptures``. One that is not on a line gets circles only."""
    source, on_line = ruptures["source"].to_numpy(), ruptures["azimuth_deg"].notna().to_numpy()
    geometry = np.empty((len(source), sources.radii.shape[1]), dtype=object)
    for rows in positions_by(2 * sources.pipe[source] + on_line).values():
        group = ruptures.iloc[rows]
        for column, reach in enumerate(sources.reaches[sources.pipe[source[rows[0]]]]):
            rings = shapes.outline(reach.radius, reach.sector if on_line[rows[0]] else None)
            if reach.is_jet and on_line[rows[0]]:
                rings = [way * jet_outline(reach.radius) for way in (1, -1)]
            geometry[rows, column] = shapes.place(rings, points_of(group), group["azimuth_deg"].fillna(0).to_numpy())
    levels = pd.DataFrame(_row("", reach) for reaches in sources.reaches for reach in reaches)
    rupture, level = np.divmod(np.arange(geometry.size), geometry.shape[1])
    table = levels.iloc[sources.pipe[source[rupture]] * geometry.shape[1] + level].reset_index(drop=True)
    table["source_id"] = sources.ids[source[rupture]]
    table.loc[~on_line[rupture], ["sector_deg", "half_width_m"]] = np.nan
    table.insert(0, "rupture_id", ruptures["rupture_id"].to_numpy()[rupture])
    return gpd.GeoDataFrame(table, geometry=geometry.ravel(), crs=WGS84)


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
        "half_width_m": WIDEST * reach.radius if reach.is_jet else np.nan,
    }


def _valid(areas: Geometries) -> Geometries:
    """Edges that only just clear each other in metres can cross in degrees."""
    broken = ~shapely.is_valid(areas)
    areas[broken] = shapely.make_valid(areas[broken], method="structure", keep_collapsed=False)
    return areas
