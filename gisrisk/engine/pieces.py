"""A study is cut into pieces, one for each tile that holds a source, and each is computed in its own frame."""

from collections.abc import Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses import exposure, ignition, ruptures, zones
from gisrisk.analyses.sources import Sources
from gisrisk.inputs.ignition_sources import IgnitionKind
from gisrisk.spatial.frames import Frame, Geometries, Indices, grown_boxes, tile_of
from gisrisk.spatial.tiling import stretches_by_tile


@dataclass(frozen=True)
class Piece:
    frame: Frame
    source: Indices  # of each stretch
    stretches: Geometries
    ruptures: gpd.GeoDataFrame


@dataclass(frozen=True)
class PieceResult:
    zones: list[tuple[int, Geometries]]  # of each stretch, with its source
    ruptures: pd.DataFrame  # what was found for each
    pairs: pd.DataFrame | None = None  # of buildings and sources


def cut(sources: Sources, points: gpd.GeoDataFrame) -> list[Piece]:
    stretches = stretches_by_tile(sources.geometry)
    rows = points.groupby(tile_of(points.geometry.x.to_numpy(), points.geometry.y.to_numpy())).indices
    pieces = []
    for tile in sorted({*stretches, *rows}):
        here = stretches.get(tile, [])
        source = np.array([source for source, _ in here], dtype=np.intp)
        geometry = np.array([stretch for _, stretch in here], dtype=object)
        pieces.append(Piece(Frame.of_tile(int(tile)), source, geometry, points.iloc[rows.get(tile, [])]))
    return pieces


def compute(
    piece: Piece, sources: Sources, buildings: shapely.STRtree | None, kinds: Sequence[IgnitionKind]
) -> PieceResult:
    """``buildings`` are those of the whole study, in degrees."""
    stretches = piece.frame.to_metres(piece.stretches)
    areas = zones.stretch_zones(sources, piece.source, stretches, piece.frame)
    by_source = list(zip(piece.source.tolist(), areas, strict=True))
    source, points = piece.ruptures["source"].to_numpy(), piece.ruptures.geometry.to_numpy()
    found = pd.DataFrame({"p_delayed_ignition": np.full(len(points), np.nan)})
    if kinds and len(points):
        found = ignition.delayed(sources, source, points, kinds)
    if buildings is None:
        uncounted = pd.DataFrame({"buildings": pd.array([None] * len(points), dtype="Int64")})
        return PieceResult(by_source, uncounted.join(found).set_axis(piece.ruptures.index))

    margin = exposure.surroundings(sources.reach[np.concatenate([piece.source, source])])
    boxes = grown_boxes(np.concatenate([piece.stretches, points]), margin)
    near = np.sort(buildings.query(shapely.box(*shapely.total_bounds(boxes))))
    local = shapely.STRtree(piece.frame.to_metres(buildings.geometries[near]))
    pairs = exposure.distances(sources, piece.source, stretches, local)
    reached = ruptures.buildings_reached(sources, source, piece.frame.to_metres(points), local)
    pairs["building"] = near[pairs["building"]]
    return PieceResult(by_source, reached.join(found).set_axis(piece.ruptures.index), pairs)
