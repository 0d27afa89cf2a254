"""Sums of raster cells under areas, each cell by the share of it that is covered."""

from collections.abc import Iterator

import numpy as np
import shapely
from exactextract import Feature, FeatureSource, exact_extract
from exactextract.raster import NumPyRasterSource

from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Geometries


class _Area(Feature):  # type: ignore[misc]
    """exactextract's own features go through GeoJSON text, which takes longer than the sums."""

    def __init__(self, wkb: bytes) -> None:
        super().__init__()
        self.wkb = wkb

    def geometry(self) -> bytes:
        return self.wkb

    def fields(self) -> list[str]:
        return []


class _Areas(FeatureSource):  # type: ignore[misc]
    def __init__(self, areas: Geometries) -> None:
        super().__init__()
        self.areas = [_Area(wkb) for wkb in shapely.to_wkb(areas)]

    def __iter__(self) -> Iterator[_Area]:
        return iter(self.areas)

    def count(self) -> int:
        return len(self.areas)

    def srs_wkt(self) -> None:
        return None


def covered_sums(values: FloatArray, areas: Geometries) -> tuple[FloatArray, FloatArray]:
    """For areas in (column, row) coordinates: the sum of the cells under each, and how many cells hold data.

    A cell that is NaN holds none.
    """
    sums, counts = np.zeros((2, len(areas)))
    if values.size and (real := ~shapely.is_empty(areas)).any():
        raster = NumPyRasterSource(np.ascontiguousarray(values[::-1]))  # its y runs up from the last row
        rows = [feature["properties"] for feature in exact_extract(raster, _Areas(areas[real]), ["sum", "count"])]
        sums[real], counts[real] = [row["sum"] for row in rows], [row["count"] for row in rows]
    return sums, counts
