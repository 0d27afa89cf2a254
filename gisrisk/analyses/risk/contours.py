"""The areas where risk is at or above a level, from the blocks of the grid."""

from collections.abc import Iterable, Mapping, Sequence

import geopandas as gpd
import numpy as np
import shapely

from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import WGS84
from gisrisk.spatial.grids import BLOCK, Grid, Key

LEVELS = (1e-4, 1e-5, 1e-6, 1e-7, 1e-8)
_SIMPLIFY, _SNAP = 0.02, 1 / 256  # cells

Areas = dict[float, list[shapely.Polygon]]


def block_contours(values: Floats, key: Key, levels: Iterable[float]) -> Areas:
    """Areas in (column, row). Neighbouring blocks share a row of nodes, so their areas meet exactly."""
    column, row = (start * BLOCK + np.arange(BLOCK + 1.0) for start in key)
    # Snapped so that neighbours meet exactly, then freed, since a union on a fixed grid is slow.
    return {
        level: list(shapely.set_precision(shapely.set_precision(areas, _SNAP), 0))
        for level, areas in areas_above(column, row, values, levels).items()
    }


def areas_above(x: FloatArray, y: FloatArray, values: Floats | FloatArray, levels: Iterable[float]) -> Areas:
    """Of risk [y, x], for the levels that it exceeds."""
    from contourpy import contour_generator

    # Risk falls off exponentially, so its logarithm is what is close to linear between cells.
    logs = np.log10(np.maximum(values, 1e-20), dtype=float)
    tracer = contour_generator(x, y, logs, fill_type="OuterOffset")
    pieces: Areas = {}
    for level in levels:
        if values.max() > level:
            rings = (
                np.split(points, offsets[1:-1])
                for points, offsets in zip(*tracer.filled(np.log10(level), 99), strict=True)
            )
            areas = shapely.make_valid(
                [shapely.Polygon(shell, holes) for shell, *holes in rings], method="structure", keep_collapsed=False
            )
            pieces[level] = list(areas)
    return pieces


def joined_contours(blocks: Sequence[Mapping[float, list[shapely.Polygon]]], grid: Grid) -> gpd.GeoDataFrame:
    """One row for each level that is reached, from the highest."""
    levels = sorted({level for block in blocks for level in block}, reverse=True)
    areas = []
    for level in levels:
        area = shapely.union_all([piece for block in blocks for piece in block.get(level, [])])
        area = shapely.segmentize(area.simplify(_SIMPLIFY), 400 / grid.cell)
        in_degrees = shapely.transform(area, lambda cells: np.column_stack(grid.to_degrees(*cells.T)))
        areas.append(shapely.make_valid(in_degrees, method="structure", keep_collapsed=False))
    return gpd.GeoDataFrame({"level_per_year": np.array(levels, dtype=float)}, geometry=areas, crs=WGS84)
