"""People from a population raster, less those whom the buildings already hold."""

from dataclasses import dataclass

import numpy as np
import shapely

from gisrisk.inputs.population import Population
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Frame, Geometries, Indices, hectares


@dataclass(frozen=True)
class Residents:
    """The raster's people under some area who are in no known building."""

    windows: list["_Window"]  # two, if the area lies across the edge of a raster of the world

    @classmethod
    def under(
        cls, population: Population, area: shapely.Geometry, homes: FloatArray, housed: FloatArray
    ) -> "Residents":
        """``homes`` are the places of buildings in degrees, and ``housed`` their people by night."""
        areas = np.array([area])
        return cls([_Window.under(population, areas, turn, homes, housed) for turn in population.raster.turns(areas)])

    def within(self, areas: Geometries) -> tuple[FloatArray, FloatArray]:
        """The people in areas given in degrees, and the share of each area that the raster reaches."""
        people, beyond, cells = sum((window.within(areas) for window in self.windows), np.zeros((3, len(areas))))
        return people, 1 - beyond / np.maximum(cells, 1e-300)

    def as_points(
        self, frame: Frame, near: Geometries, reach: FloatArray, step: float
    ) -> tuple[FloatArray, FloatArray]:
        """Cells within ``reach`` of geometries in metres, cut into parts of at most ``step``: places and people."""
        found = [window.as_points(frame, near, reach, step) for window in self.windows]
        places, people = map(np.concatenate, zip((np.zeros((0, 2)), np.zeros(0)), *found, strict=True))
        return places, people


@dataclass(frozen=True)
class _Window:
    population: Population
    turn: int  # the side of the raster that it is on
    people: FloatArray  # per cell; NaN where the raster has no data
    corner: FloatArray  # in the raster's (column, row)

    @classmethod
    def under(
        cls, population: Population, areas: Geometries, turn: int, homes: FloatArray, housed: FloatArray
    ) -> "_Window":
        raster = population.raster
        values, corner = raster.window(shapely.segmentize(raster.side(areas, turn), 0.01))
        homes = homes - (360 * turn, 0)
        on_side = np.abs(homes[:, 0] - raster.middle) <= 180
        homes, housed = homes[on_side], housed[on_side]
        if population.per_hectare:
            row, column = np.nonzero(values > 0)
            values[row, column] *= population.per_hectare * hectares(raster.to_degrees(_cells(column, row, corner)))
        column, row = (
            np.floor(np.nan_to_num(axis - start, posinf=-1, neginf=-1)).astype(int)
            for axis, start in zip(raster.to_cells(*homes.T), corner, strict=True)
        )
        inside = (column >= 0) & (column < values.shape[1]) & (row >= 0) & (row < values.shape[0])
        np.subtract.at(values, (row[inside], column[inside]), housed[inside])
        return cls(population, turn, np.maximum(values, 0), corner)

    def within(self, areas: Geometries) -> FloatArray:
        """[people, cells beyond the window and all cells, area]"""
        from gisrisk.spatial.zonal import covered_sums

        raster = self.population.raster
        outlines = raster.in_cells(raster.side(areas, self.turn), self.corner)
        beyond = shapely.difference(outlines, shapely.box(0, 0, *self.people.shape[::-1]))
        return np.array([covered_sums(self.people, outlines)[0], shapely.area(beyond), shapely.area(outlines)])

    def as_points(
        self, frame: Frame, near: Geometries, reach: FloatArray, step: float
    ) -> tuple[FloatArray, FloatArray]:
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
