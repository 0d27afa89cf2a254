"""The buildings of a study, handed out by place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.inputs.layers import Layer
from gisrisk.inputs.uses import occupants
from gisrisk.spatial.frames import Geometries, hectares, tile_of


@dataclass(frozen=True)
class Buildings:
    """Some buildings. The table's index is their position in the layer, and ``tile`` the one that owns each."""

    table: pd.DataFrame
    geometry: Geometries

    @classmethod
    def of(cls, layer: Layer, constants: dict[str, float]) -> "Buildings":
        west, south, east, north = shapely.bounds(layer.geometry).T
        table = pd.concat(
            [layer.values[["id", "name"]], occupants(layer.values, hectares(layer.geometry) * 1e4, constants)], axis=1
        )
        extra = {name: layer.values[name] for name in ("storeys", "dwellings", "value")}
        return cls(table.assign(**extra, tile=tile_of((west + east) / 2, (south + north) / 2)), layer.geometry)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.geometry)

    def near(self, boxes: Geometries) -> "Buildings":
        rows = np.unique(self._tree.query(boxes)[1])
        return Buildings(self.table.iloc[rows], self.geometry[rows])

    def extents(self) -> pd.DataFrame:
        """For each tile, the bounds of the buildings that it owns."""
        bounds = pd.DataFrame(shapely.bounds(self.geometry)).groupby(self.table["tile"].to_numpy())
        return bounds.agg({0: "min", 1: "min", 2: "max", 3: "max"})

    def outline(self) -> shapely.Geometry:
        """The smallest convex area that holds them all."""
        west, south, east, north = shapely.bounds(self.geometry).T
        corners = np.column_stack([np.concatenate([west, west, east, east]), np.concatenate([south, north] * 2)])
        return shapely.convex_hull(shapely.linestrings(corners)) if len(west) else shapely.Polygon()
