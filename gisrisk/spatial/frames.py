"""Local projections in which a metre is a metre on the ground."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from gisrisk.physics.arrays import FloatArray

WGS84 = "EPSG:4326"
GEOD = pyproj.Geod(ellps="WGS84")

# Half a degree keeps a frame's scale error under 0.002 %. The tiles are fixed on the globe, so a
# result never depends on what else is in the study.
TILE_DEGREES = 0.5
_TILES_AROUND = round(360 / TILE_DEGREES)
_LAPS, _WEST = 3, -540  # of a row of tiles: a study's longitudes run on past ±180, so the tiles do too
_SHORTEST_DEGREE = 110_500.0  # m of latitude

Geometries = NDArray[np.object_]
Indices = NDArray[np.intp]


def near(lon: Any, other: Any) -> Any:
    """Longitudes that PROJ has brought within ±180, counted on unbroken from another."""
    return lon - 360 * np.round(np.nan_to_num(lon - other, posinf=0, neginf=0) / 360)


def tile_of(lon: FloatArray, lat: FloatArray) -> Indices:
    """The number of the tile that holds each point."""
    row, column = (lat + 90) // TILE_DEGREES, (lon - _WEST) // TILE_DEGREES
    return np.asarray(row * _LAPS * _TILES_AROUND + column, dtype=np.intp)


def tile_boxes(tiles: Indices) -> Geometries:
    row, column = np.divmod(tiles, _LAPS * _TILES_AROUND)
    west, south = column * TILE_DEGREES + _WEST, row * TILE_DEGREES - 90
    return np.asarray(shapely.box(west, south, west + TILE_DEGREES, south + TILE_DEGREES))


def tiles_under(boxes: Geometries) -> Indices:
    west, south, east, north = shapely.bounds(boxes).T
    tiles = set()
    for first, last in set(zip(tile_of(west, south).tolist(), tile_of(east, north).tolist(), strict=True)):
        width = (last - first) % (_LAPS * _TILES_AROUND) + 1
        tiles |= {start + step for start in range(first, last + 1, _LAPS * _TILES_AROUND) for step in range(width)}
    return np.array(sorted(tiles), dtype=np.intp)


def points_of(table: Any) -> Geometries:
    """From a table's ``lon`` and ``lat``."""
    return np.asarray(shapely.points(table["lon"].to_numpy(float), table["lat"].to_numpy(float)))


def metres_per_degree(lat: Any) -> tuple[FloatArray, FloatArray]:
    """Eastward and northward, from the ellipsoid's radii of curvature."""
    w = np.sqrt(1 - GEOD.es * np.sin(np.radians(lat)) ** 2)
    return np.radians(GEOD.a * np.cos(np.radians(lat)) / w), np.radians(GEOD.a * (1 - GEOD.es) / w**3)


def hectares(areas: Geometries) -> FloatArray:
    """The size on the ground of areas that are small against the Earth."""
    _, south, _, north = shapely.bounds(areas).T
    east_scale, north_scale = metres_per_degree((south + north) / 2)
    return np.asarray(shapely.area(areas) * east_scale * north_scale / 1e4)


def grown_boxes(geometries: Geometries, margin: FloatArray | float) -> Geometries:
    """Boxes in degrees that hold everything within ``margin`` metres of each geometry."""
    west, south, east, north = shapely.bounds(geometries).T
    rise = margin / _SHORTEST_DEGREE
    poleward = np.minimum(np.maximum(np.abs(south), np.abs(north)) + rise, 89.99)
    run = rise / np.cos(np.radians(poleward))
    return np.asarray(shapely.box(west - run, south - rise, east + run, north + rise))


@dataclass(frozen=True)
class Frame:
    """A transverse Mercator projection, true to scale around its centre."""

    lon: float
    lat: float

    @classmethod
    def of_tile(cls, tile: int) -> "Frame":
        row, column = divmod(tile, _LAPS * _TILES_AROUND)
        return cls((column + 0.5) * TILE_DEGREES + _WEST, (row + 0.5) * TILE_DEGREES - 90)

    @cached_property
    def _projection(self) -> pyproj.Transformer:
        return pyproj.Transformer.from_pipeline(
            "+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad "
            f"+step +proj=tmerc +lon_0={self.lon} +lat_0={self.lat} +ellps=WGS84"
        )

    def convergence(self, lon: FloatArray, lat: FloatArray) -> FloatArray:
        """What to take from an azimuth to count it from the frame's y axis [degrees]."""
        return np.asarray((lon - self.lon) * np.sin(np.radians(lat)))

    def lonlat(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        return self._inverse(points[:, 0], points[:, 1])

    def xy(self, lon: Any, lat: Any) -> FloatArray:
        return np.column_stack(self._projection.transform(lon, lat))

    def to_metres(self, geometries: Any) -> Any:
        # The stubs know only functions of interleaved coordinates.
        return shapely.transform(geometries, self._projection.transform, interleaved=False)  # type: ignore[arg-type]

    def to_degrees(self, geometries: Any) -> Any:
        return shapely.transform(geometries, self._inverse, interleaved=False)  # type: ignore[arg-type]

    def _inverse(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        lon, lat = self._projection.transform(x, y, direction="INVERSE")
        return near(np.asarray(lon), self.lon), np.asarray(lat)
