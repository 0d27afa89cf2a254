"""People from a population raster, less those whom the buildings already hold."""

from dataclasses import dataclass

import numpy as np
import shapely

from gisrisk.inputs.population import Population
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Frame, Geometries, Indices, hectares


@dataclass(frozen=True)
class Residents:
    """The raster's window under some area, as people per cell who are in no known building."""

    population: Population
    people: FloatArray  # NaN where the raster has no data
    corner: FloatArray  # of the window, in the raster's (column, row)

    @classmethod
    def under(
        cls, population: Population, area: shapely.Geometry, homes: FloatArray, housed: FloatArray
    ) -> "Residents":
        """``homes`` are the places of buildings in degrees, and ``housed`` their people by night."""
        raster = population.raster
        values, corner = raster.window(np.array([shapely.segmentize(area, 0.01)]))
        if population.per_hectare:
            row, column = np.nonzero(values > 0)
            values[row, column] *= population.per_hectare * hectares(raster.to_degrees(_cells(column, row, corner)))
        column, row = (
            np.floor(np.nan_to_num(axis - start, posinf=-1, neginf=-1)).astype(int)
            for axis, start in zip(raster.to_cells(*homes.T), corner, strict=True)
        )
        inside = (column >= 0) & (column < values.shape[1]) & (row >= 0) & (row < values.shape[0])
        np.subtract.at(values, (row[inside], column[inside]), housed[inside])
        return cls(population, np.maximum(values, 0), corner)

    def within(self, areas: Geometries) -> tuple[FloatArray, FloatArray]:
        """The people in areas given in degrees, and the share of each area that the raster reaches."""
        from gisrisk.spatial.zonal import covered_sums

        outlines = self.population.raster.in_cells(areas, self.corner)
        window = shapely.box(0, 0, *self.people.shape[::-1])
        reached = 1 - shapely.area(shapely.difference(outlines, window)) / np.maximum(shapely.area(outlines), 1e-300)
        return covered_sums(self.people, outlines)[0], reached

    def as_points(
        self, frame: Frame, near: Geometries, reach: FloatArray, step: float
    ) -> tuple[FloatArray, FloatArray]:
        """Cells within ``reach`` of geometries in metres, cut into parts of at most ``step``: places and people."""
        raster = self.population.raster
        row, column = np.nonzero(self.people > 0)
        centres = frame.to_metres(raster.to_degrees(shapely.points(np.column_stack([column, row]) + self.corner + 0.5)))
        size = raster.cell_size()
        chosen = np.unique(shapely.STRtree(centres).query(near, "dwithin", distance=reach + size)[1])
        parts = max(1, int(np.ceil(size / step)))
        shifts = np.stack(np.meshgrid(*[(np.arange(parts) + 0.5) / parts] * 2), axis=-1).reshape(-1, 2)
        cells = (np.column_stack([column, row])[chosen, None] + self.corner + shifts).reshape(-1, 2)
        places = (
            shapely.get_coordinates(frame.to_metres(raster.to_degrees(shapely.multipoints(cells))))
            if len(cells)
            else cells
        )
        return places, np.repeat(self.people[row[chosen], column[chosen]] / parts**2, parts**2)


def _cells(column: Indices, row: Indices, corner: FloatArray) -> Geometries:
    x, y = column + corner[0], row + corner[1]
    return np.asarray(shapely.box(x, y, x + 1, y + 1))
