"""Cuts a study into pieces. A piece owns what lies in its tile, and sees one reach beyond it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.buildings import Buildings
from gisrisk.analyses.frequency.emitters import ENDS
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


class Pieces:
    """Each is made when it is asked for, so that only those under way take room."""

    def __init__(
        self, model: Model, ruptures: pd.DataFrame, emitters: pd.DataFrame | None, buildings: Buildings | None
    ) -> None:
        self._model, self._ruptures, self._emitters, self._buildings = model, ruptures, emitters, buildings
        self._source, self._stretches, _ = stretches_of(model.sources.geometry)
        # Buildings in a raster cell count against it, however far from the pipe they stand in it.
        cells = 2 * model.population.raster.cell_size() if model.population else 0
        self._margin = (model.margin + cells)[self._source]
        self._boxes = grown_boxes(self._stretches, self._margin)
        tiles = tiles_under(self._boxes)
        bounds = pd.DataFrame(shapely.bounds(tile_boxes(tiles)), index=tiles)
        if buildings is not None:  # a building may stick out of the tile that owns it
            bounds = (
                pd.concat([bounds, buildings.extents]).groupby(level=0).agg({0: "min", 1: "min", 2: "max", 3: "max"})
            )
        tree, areas = shapely.STRtree(self._boxes), shapely.box(*bounds.to_numpy().T)
        near = (np.sort(tree.query(area)) for area in areas)
        self._tiles = [each for each in zip(bounds.index.tolist(), areas, near, strict=True) if len(each[2])]

    def __len__(self) -> int:
        return len(self._tiles)

    def __iter__(self) -> Iterator[Piece]:
        ruptures, emitters, buildings = self._ruptures, self._emitters, self._buildings
        own = ruptures.groupby(tile_of(ruptures["lon"].to_numpy(), ruptures["lat"].to_numpy())).indices
        if emitters is not None:
            lines = shapely.box(*emitters[ENDS].to_numpy().T)
            tree = shapely.STRtree(grown_boxes(lines, self._model.reach[emitters["source"].to_numpy()]))
        for tile, area, near in self._tiles:
            seen = shapely.intersection(self._boxes[near], grown_boxes(np.array([area]), self._margin[near].max())[0])
            yield Piece(
                tile,
                self._source[near],
                self._stretches[near],
                ruptures.iloc[own.get(tile, [])],
                None if emitters is None else emitters.iloc[np.sort(tree.query(area))],
                buildings and buildings.near(seen),
            )
