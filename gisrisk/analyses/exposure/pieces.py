"""Cuts a study into pieces. A piece owns what lies in its tile, and sees one reach beyond it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.buildings import Buildings
from gisrisk.analyses.exposure.loads import surroundings
from gisrisk.analyses.frequency.emitters import ENDS
from gisrisk.analyses.frequency.harm_field import HarmField
from gisrisk.analyses.sources.sources import Sources
from gisrisk.inputs.population import Population
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Geometries, Indices, grown_boxes, tile_boxes, tile_of, tiles_under


@dataclass(frozen=True)
class Scope:
    """What all pieces share. It holds no buildings, so it is small enough to send to every worker."""

    sources: Sources
    fields: dict[Harm, HarmField]
    population: Population | None
    reach: FloatArray  # how far each source matters to any analysis [m]
    listed: FloatArray  # how far from it a building is in the results
    risk_reach: FloatArray
    with_risk: bool

    @cached_property
    def margin(self) -> FloatArray:
        """How far from each source any building is looked at [m]."""
        return np.maximum(self.reach, surroundings(self.listed))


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
        self,
        scope: Scope,
        ruptures: pd.DataFrame,
        emitters: pd.DataFrame | None,
        buildings: Buildings | None,
        within: shapely.Geometry | None = None,
    ) -> None:
        self._scope, self._ruptures, self._emitters, self._buildings = scope, ruptures, emitters, buildings
        self._source, self._stretches = scope.sources.stretches
        # Buildings in a raster cell count against it, however far from the pipe they stand in it.
        cells = 2 * scope.population.raster.cell_size() if scope.population else 0
        self._margin = (scope.margin + cells)[self._source]
        self._boxes = grown_boxes(self._stretches, self._margin)
        tiles = tiles_under(self._boxes)
        bounds = pd.DataFrame(shapely.bounds(tile_boxes(tiles)), index=tiles)
        if buildings is not None:  # a building may stick out of the tile that owns it
            bounds = (
                pd.concat([bounds, buildings.extents]).groupby(level=0).agg({0: "min", 1: "min", 2: "max", 3: "max"})
            )
        tree, areas = shapely.STRtree(self._boxes), shapely.box(*bounds.to_numpy().T)
        if within is not None:
            areas = shapely.intersection(areas, within)
        near = (np.sort(tree.query(area)) for area in areas)
        self._tiles = [each for each in zip(bounds.index.tolist(), areas, near, strict=True) if len(each[2])]

    def __len__(self) -> int:
        return len(self._tiles)

    def __iter__(self) -> Iterator[Piece]:
        ruptures, emitters, buildings = self._ruptures, self._emitters, self._buildings
        own = ruptures.groupby(tile_of(ruptures["lon"].to_numpy(), ruptures["lat"].to_numpy())).indices
        if emitters is not None:
            lines = shapely.box(*emitters[ENDS].to_numpy().T)
            tree = shapely.STRtree(grown_boxes(lines, self._scope.reach[emitters["source"].to_numpy()]))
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
