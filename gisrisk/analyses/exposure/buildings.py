"""The buildings of a study, handed out by place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.inputs.layers import Layer
from gisrisk.inputs.occupants import occupants
from gisrisk.inputs.packed import PackedShapes, windows
from gisrisk.physics.arrays import positions_by
from gisrisk.spatial.frames import Geometries, Indices, metres_per_degree, tile_of


@dataclass(frozen=True)
class Buildings:
    """Some buildings. The table's index is their position in the layer, and ``tile`` the one that owns each."""

    table: pd.DataFrame
    shapes: PackedShapes

    @classmethod
    def of(cls, layer: Layer, constants: dict[str, float]) -> "Buildings":
        shapes = layer.shapes if isinstance(layer.shapes, PackedShapes) else PackedShapes.of([layer.shapes])
        lon, lat = ((shapes.bounds[:, :2] + shapes.bounds[:, 2:]) / 2).T
        people = occupants(layer.values, shapes.areas * np.multiply(*metres_per_degree(lat)), constants)
        own = {name: layer.values[name] for name in ("dwellings", "value")}
        height = layer.values["height"].fillna(people["storeys"] * constants["storey_height_m"])
        own["height"] = height.fillna(0).clip(lower=constants["least_height_m"]).astype(np.float32)
        return cls(
            pd.concat([layer.values[["id", "name"]], people], axis=1).assign(**own, tile=tile_of(lon, lat)), shapes
        )

    @cached_property
    def geometry(self) -> Geometries:
        return self.shapes[:]

    @cached_property
    def extents(self) -> pd.DataFrame:
        """For each tile, the bounds of the buildings that it owns."""
        bounds = pd.DataFrame(self.shapes.bounds).groupby(self.table["tile"].to_numpy())
        return bounds.agg({0: "min", 1: "min", 2: "max", 3: "max"})

    @cached_property
    def _tiles(self) -> tuple[shapely.STRtree, list[Indices]]:
        rows = positions_by(self.table["tile"])
        return shapely.STRtree(shapely.box(*self.extents.to_numpy().T)), [rows[tile] for tile in self.extents.index]

    def near(self, boxes: Geometries) -> "Buildings":
        """Those whose bounds meet any of the boxes."""
        tree, members = self._tiles
        found = [np.zeros(0, dtype=np.intp)]
        for box, tile in tree.query(boxes).T.tolist():
            limits, bounds = shapely.bounds(boxes[box]), self.shapes.bounds[members[tile]]
            found.append(members[tile][((bounds[:, :2] <= limits[2:]) & (bounds[:, 2:] >= limits[:2])).all(axis=1)])
        rows = np.unique(np.concatenate(found))
        return Buildings(self.table.iloc[rows], self.shapes.take(rows))

    def outline(self) -> shapely.Geometry:
        """The smallest convex area that holds them all."""
        if not len(self.table):
            return shapely.Polygon()
        corners = (self.shapes.bounds[window][:, [0, 1, 0, 3, 2, 1, 2, 3]] for window in windows(len(self.table)))
        hulls = [shapely.convex_hull(shapely.LineString(each.reshape(-1, 2))) for each in corners]
        return shapely.convex_hull(shapely.GeometryCollection(hulls))
