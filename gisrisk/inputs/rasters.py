"""Rasters in any coordinate system and orientation, read one window at a time."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gisrisk.errors import InputError
from gisrisk.inputs import files
from gisrisk.inputs.coordinates import Placement, choose_crs
from gisrisk.inputs.credits import credited
from gisrisk.inputs.geometry import Geometries, Mask
from gisrisk.inputs.log import Log
from gisrisk.inputs.longitudes import on_turn, turned, turns_under
from gisrisk.inputs.raster_files import DRIVERS, companions, mask_file, opened, read_window
from gisrisk.inputs.schema import LayerSpec
from gisrisk.physics.arrays import FloatArray

MOST_CELLS = 200_000_000  # in one window
_HALVINGS = 30  # of the way from the middle of the world: to some 2 cm
_INSIDE = 180 - 1e-9  # degrees from the middle. At 180, a map of the world could put a point on either edge.


def is_raster(spec: LayerSpec) -> bool:
    return spec.path is not None and spec.path.suffix.lower() in DRIVERS


@dataclass(frozen=True)
class Raster:
    """It takes longitudes within 180° of its own ``middle``. `side` brings areas there, and cuts them if need be."""

    path: Path
    mask: Path | None
    beside: list[str]  # the digests of its companions
    middle: float
    placement: Placement
    from_cells: tuple[float, ...]  # the affine map from (column, row) to the raster's system
    into_cells: tuple[float, ...]  # its inverse
    shape: tuple[int, int]
    origin: dict[str, Any]
    log: Log

    @property
    def centre(self) -> shapely.Point:
        """In its own system."""
        (a, b, c, d, e, f), (row, column) = self.from_cells, np.divide(self.shape, 2)
        return shapely.Point(a * column + b * row + c, d * column + e * row + f)

    def turns(self, areas: Geometries) -> range:
        """The sides that areas have: two where they lie across the edge of a raster of the world, and otherwise one."""
        return turns_under(areas, self.middle)

    def side(self, areas: Geometries, turn: int) -> Geometries:
        return on_turn(areas, turn, self.middle)

    def holds(self, points: Geometries) -> Mask:
        lon, lat = shapely.get_coordinates(points).T
        column, row = self.to_cells(turned(lon, self.middle), lat)
        return np.asarray((column >= 0) & (column <= self.shape[1]) & (row >= 0) & (row <= self.shape[0]))

    def in_cells(self, areas: Geometries, corner: Any = (0, 0)) -> Geometries:
        """Areas in (column, row) from a corner. One that the raster's system cannot hold comes back empty."""
        cells = shapely.transform(areas, self.to_cells, interleaved=False)  # type: ignore[arg-type]
        cells = shapely.transform(cells, lambda xy: xy - corner)
        cells[~np.isfinite(shapely.bounds(cells)).all(axis=1)] = shapely.Polygon()
        return np.asarray(cells)

    def to_degrees(self, cells: Any) -> Any:
        """Of shapes in one window. Their longitudes run on unbroken."""

        def move(column: FloatArray, row: FloatArray) -> tuple[FloatArray, FloatArray]:
            a, b, c, d, e, f = self.from_cells
            lon, lat = self._on_globe(a * column + b * row + c, d * column + e * row + f)
            return turned(lon, lon[:1]), lat

        return shapely.transform(cells, move, interleaved=False)  # type: ignore[arg-type]

    def _on_globe(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        """A cell may stick out past the curved edge of a map of the world. What lies there is drawn in to the edge."""
        lon, lat = self.placement.transform(x, y)
        if (off := ~np.isfinite(lon)).any():
            outside = np.array([x[off], y[off]])
            inside = np.zeros_like(outside) + np.reshape(self.placement.transform(self.middle, 0, back=True), (2, 1))
            for _ in range(_HALVINGS):
                between = (inside + outside) / 2
                is_on = np.isfinite(self.placement.transform(*between)[0])
                inside, outside = np.where(is_on, between, inside), np.where(is_on, outside, between)
            lon[off], lat[off] = self.placement.transform(*inside)
        return lon, lat

    def cell_size(self) -> float:
        """The longer side of a cell [m]; for a grid in degrees, at the equator."""
        a, b, _, d, e, _ = self.from_cells
        unit = self.placement.crs.axis_info[0].unit_conversion_factor
        return float(
            max(np.hypot(a, d), np.hypot(b, e)) * unit * (6_378_137 if self.placement.crs.is_geographic else 1)
        )

    def window(self, areas: Geometries) -> tuple[FloatArray, FloatArray]:
        """The cells under some areas, NaN where there is no data, and the (column, row) of their corner."""
        cells = self.in_cells(areas)
        bounds = np.zeros(4) if shapely.is_empty(cells).all() else shapely.total_bounds(cells)
        left, top = np.clip(np.floor(bounds[:2]), 0, self.shape[::-1]).astype(int)
        right, bottom = np.clip(np.ceil(bounds[2:]), 0, self.shape[::-1]).astype(int)
        if (right - left) * (bottom - top) > MOST_CELLS:
            raise self._error(f"Its cells are too small: over {MOST_CELLS:,} lie under one stretch. Resample it.")
        values = self._read(((top, bottom), (left, right))) if right > left and bottom > top else np.empty((0, 0))
        return values, np.array([left, top], dtype=float)

    def to_cells(self, lon: FloatArray, lat: FloatArray) -> tuple[FloatArray, FloatArray]:
        lon = np.clip(lon, self.middle - _INSIDE, self.middle + _INSIDE)
        x, y = self.placement.transform(lon, lat, back=True)
        if _is_in_degrees(self.placement):
            x = turned(x, lon)
        a, b, c, d, e, f = self.into_cells
        with np.errstate(invalid="ignore"):
            return a * x + b * y + c, d * x + e * y + f

    def _read(self, window: Any) -> FloatArray:
        import rasterio

        try:
            values = read_window(self.path, self.mask, window)
        except rasterio.errors.RasterioError as error:
            raise self.unreadable(error) from error
        if (wrong := (values < 0) | (values > 1e12)).any():
            raise self._error(f"A cell holds {values[wrong][0]:g}. If that means no data, set it as the nodata value.")
        return np.asarray(values)

    def unreadable(self, error: Exception) -> InputError:
        return self._error(f"It cannot be read: {error.__cause__ or error}. It may be damaged: export it again.")

    def _error(self, message: str) -> InputError:
        return InputError(f"{self.log.file} [{self.log.layer}]: {message}")


def read_raster(role: str, spec: LayerSpec, folder: Path, study_log: Log) -> Raster | None:
    """Check a raster and find its place. Problems go to the log; None means that there was one."""
    assert spec.path is not None
    log = study_log.about(role, str(spec.path))
    with log.catching():
        if unused := spec.model_fields_set & {"layer", "where", "encoding", "decimal", "columns", "units", "defaults"}:
            raise InputError(f"A raster takes no {min(unused)}. Remove that key.")
        return placed_raster(files.locate(spec.path, folder), role, spec, log, of_amounts=True)
    return None


def placed_raster(path: Path, role: str, spec: LayerSpec, log: Log, *, of_amounts: bool) -> Raster:
    """One ``of_amounts`` must have a single band of numbers."""
    import rasterio

    try:
        with opened(path) as source:
            transform, shape, own = source.transform, source.shape, source.crs.to_wkt() if source.crs else None
            bands, is_classes = source.count, source.colorinterp[0].name == "palette"
            has_control_points = bool(source.gcps[0] or source.tags(ns="RPC")) if transform.is_identity else False
        mask = mask_file(path, shape)
    except rasterio.errors.RasterioError as error:
        raise InputError(f"It cannot be read as a raster: {error}. Export it as GeoTIFF.") from error
    if has_control_points:
        raise InputError(
            "It is placed only by control points, which can be fitted in several ways. "
            "Warp it first, with QGIS's Georeferencer or gdalwarp, and check the fit."
        )
    if transform.is_identity or transform.is_degenerate:
        raise InputError("The raster is not georeferenced. Place it in a GIS and export it as GeoTIFF.")
    if of_amounts and bands != 1:
        raise InputError(f"It has {bands} bands. Export the one that holds the values.")
    if of_amounts and (is_classes or path.with_name(path.name + ".vat.dbf").exists()):
        raise InputError("Its cells are classes, not amounts. Turn the classes into values in a GIS.")
    a, b, c, d, e, f = tuple(transform)[:6]
    column, row = np.array([0, 0, shape[1], shape[1]]), np.array([0, shape[0], shape[0], 0])
    corners = shapely.points(a * column + b * row + c, d * column + e * row + f)
    placement = Placement.of(choose_crs(own, spec, corners, log))
    if placement.crs.is_geographic and np.abs(shapely.bounds(corners)).max() > 361:
        placement.check(corners, log)
    origin = {
        "role": role,
        "path": Path(log.file).as_posix(),
        "sha256": files.fingerprint(path),
        "crs": placement.crs.name,
        **credited(spec.credit),
    }
    middle = (
        shapely.get_coordinates(corners)[:, 0].mean() if _is_in_degrees(placement) else placement.central_meridian()
    )
    beside = [files.fingerprint(each) for each in companions(path)]
    return Raster(
        path, mask, beside, float(middle), placement, (a, b, c, d, e, f), tuple(~transform)[:6], shape, origin, log
    )


def _is_in_degrees(placement: Placement) -> bool:
    return placement.crs.is_geographic and bool(
        np.isclose(placement.crs.axis_info[0].unit_conversion_factor, np.pi / 180)
    )
