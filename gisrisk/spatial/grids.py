"""The square grid that risk is mapped on, cut into blocks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyproj
import shapely

from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import WGS84, Geometries, metres_per_degree, near

BLOCK = 256  # cells on a side
Key = tuple[int, int]  # of a block: its column, and its row from the north


@dataclass(frozen=True)
class Grid:
    """Cells are counted from the origin of the system, so their places do not depend on the study's extent."""

    crs: str
    cell: float
    middle: float = 0.0  # the longitude from which those of its cells run on unbroken

    @classmethod
    def around(cls, geometries: Geometries, cell: float) -> "Grid":
        """In UTM if the study fits a zone, and otherwise in an equal-area projection."""
        west, south, east, north = shapely.total_bounds(geometries)
        lon, lat = (west + east) / 2, (south + north) / 2
        if east - west <= 6:
            return cls(f"EPSG:{(32601 if lat >= 0 else 32701) + int((lon + 180) // 6) % 60}", cell, lon)
        return cls(f"+proj=laea +lon_0={near(lon, 0):.0f} +lat_0={lat:.0f} +datum=WGS84 +units=m", cell, lon)

    @cached_property
    def _projection(self) -> pyproj.Transformer:
        return pyproj.Transformer.from_crs(WGS84, self.crs, always_xy=True)

    def to_cells(self, lon: Any, lat: Any) -> FloatArray:
        """Column and row, stacked last. The middle of a cell is a whole number."""
        x, y = self._projection.transform(lon, lat)
        return np.stack([np.asarray(x) / self.cell - 0.5, -np.asarray(y) / self.cell - 0.5], axis=-1)

    def to_degrees(self, column: Any, row: Any) -> tuple[Any, Any]:
        x, y = (np.asarray(column) + 0.5) * self.cell, -(np.asarray(row) + 0.5) * self.cell
        lon, lat = self._projection.transform(x, y, direction="INVERSE")
        return near(lon, self.middle), lat

    def ground_step(self, column: float, row: float) -> FloatArray:
        """The matrix that turns a step in (column, row) near a place into metres (east, north) on the ground."""
        lon, lat = self.to_degrees(column + np.array([-0.5, 0.5, 0, 0]), row + np.array([0, 0, -0.5, 0.5]))
        east, north = metres_per_degree(lat.mean())
        return np.array([(lon[1::2] - lon[::2]) * east, (lat[1::2] - lat[::2]) * north])
