"""Cuts a study into pieces. A piece owns what lies in its tile, and sees one reach beyond it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.emitters import ENDS
from gisrisk.analyses.exposure import surroundings
from gisrisk.engine.buildings import Buildings
from gisrisk.engine.model import Model
from gisrisk.spatial.frames import Geometries, Indices, grown_boxes, tile_boxes, tile_of, tiles_under
from gisrisk.spatial.tiling import stretches_of


@dataclass(frozen=True)
class Piece:
    tile: int
    source: Indices  # of each stretch
    stretches: Geometries  # all that reach what the piece owns
    ruptures: pd.DataFrame  # its own
    emitters: pd.DataFrame | None
    buildings: Buildings | None  # its own, and those that its ruptures reach


def cut(
    model: Model, ruptures: pd.DataFrame, emitters: pd.DataFrame | None, buildings: Buildings | None
) -> list[Piece]:
    source, stretches, _ = stretches_of(model.sources.geometry)
    # Buildings in a raster cell count against it, however far from the pipe they stand in it.
    margin = surroundings(model.reach) + (2 * model.population.raster.cell_size() if model.population else 0)
    boxes = grown_boxes(stretches, margin[source])
    tiles = tiles_under(boxes)
    bounds = pd.DataFrame(shapely.bounds(tile_boxes(tiles)), index=tiles)
    if buildings is not None:  # a building may stick out of the tile that owns it
        bounds = pd.concat([bounds, buildings.extents()]).groupby(level=0).agg({0: "min", 1: "min", 2: "max", 3: "max"})
    areas = shapely.box(*bounds.to_numpy().T)
    own = ruptures.groupby(tile_of(ruptures["lon"].to_numpy(), ruptures["lat"].to_numpy())).indices
    stretch_tree, emitter_tree = shapely.STRtree(boxes), None
    if emitters is not None:
        lines = shapely.box(*emitters[ENDS].to_numpy().T)
        emitter_tree = shapely.STRtree(grown_boxes(lines, model.reach[emitters["source"].to_numpy()]))

    pieces = []
    for tile, area in zip(bounds.index.tolist(), areas, strict=True):
        if len(near := np.sort(stretch_tree.query(area))):
            seen = shapely.intersection(boxes[near], grown_boxes(np.array([area]), margin[source[near]].max())[0])
            pieces.append(
                Piece(
                    tile,
                    source[near],
                    stretches[near],
                    ruptures.iloc[own.get(tile, [])],
                    emitters.iloc[np.sort(emitter_tree.query(area))]
                    if emitters is not None and emitter_tree is not None
                    else None,
                    buildings and buildings.near(seen),
                )
            )
    return pieces
