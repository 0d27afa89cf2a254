"""Rasters in any coordinate system and orientation, read one window at a time."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gisrisk.errors import InputError
from gisrisk.inputs import files
from gisrisk.inputs.coordinates import Placement, choose_crs
from gisrisk.inputs.geometry import Geometries
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec
from gisrisk.physics.arrays import FloatArray

# Only these drivers are tried: others, such as VRT, can fetch from the network.
_DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".img": "HFA"}
MOST_CELLS = 200_000_000  # in one window


def is_raster(spec: LayerSpec) -> bool:
    return spec.path is not None and spec.path.suffix.lower() in _DRIVERS


@dataclass(frozen=True)
class Raster:
    path: Path
    placement: Placement
    from_cells: tuple[float, ...]  # the affine map from (column, row) to the raster's system
    into_cells: tuple[float, ...]  # its inverse
    shape: tuple[int, int]
    origin: dict[str, Any]
    log: Log

    def in_cells(self, areas: Geometries, corner: Any = (0, 0)) -> Geometries:
        """Areas in (column, row) from a corner. One that the raster's system cannot hold comes back empty."""
        cells = shapely.transform(shapely.transform(areas, self.to_cells, interleaved=False), lambda xy: xy - corner)
        cells[~np.isfinite(shapely.bounds(cells)).all(axis=1)] = shapely.Polygon()
        return np.asarray(cells)

    def to_degrees(self, cells: Any) -> Any:
        a, b, c, d, e, f = self.from_cells
        return self.placement.to_wgs84(shapely.transform(cells, lambda xy: xy @ [[a, d], [b, e]] + [c, f]))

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
        x, y = self.placement.transformer.transform(lon, lat, direction="INVERSE")
        a, b, c, d, e, f = self.into_cells
        with np.errstate(invalid="ignore"):
            return a * x + b * y + c, d * x + e * y + f

    def _read(self, window: Any) -> FloatArray:
        import rasterio

        try:
            with rasterio.open(self.path, driver=_DRIVERS[self.path.suffix.lower()]) as source:
                stored = source.read(1, window=window, masked=True)
                values = stored.astype(np.float64).filled(np.nan) * source.scales[0] + source.offsets[0]
        except rasterio.errors.RasterioError as error:
            raise self._error(f"It cannot be read: {error}. It may be damaged: export it again.") from error
        if (wrong := (values < 0) | (values > 1e12)).any():
            raise self._error(f"A cell holds {values[wrong][0]:g}. If that means no data, set it as the nodata value.")
        return np.asarray(values)

    def _error(self, message: str) -> InputError:
        return InputError(f"{self.log.file} [{self.log.layer}]: {message}")


def read_raster(role: str, spec: LayerSpec, folder: Path, study_log: Log) -> Raster | None:
    """Check a raster and find its place. Problems go to the log; None means that there was one."""
    assert spec.path is not None
    log = study_log.about(role, str(spec.path))
    with log.catching():
        if unused := spec.model_fields_set & {"layer", "where", "encoding", "decimal", "columns", "units", "defaults"}:
            raise InputError(f"A raster takes no {min(unused)}. Remove that key.")
        return _open(files.locate(spec.path, folder), role, spec, log)
    return None


def _open(path: Path, role: str, spec: LayerSpec, log: Log) -> Raster:
    import rasterio

    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.open(path, driver=_DRIVERS[path.suffix.lower()]) as source,
        ):
            transform, shape, own = source.transform, source.shape, source.crs.to_wkt() if source.crs else None
            bands, is_classes = source.count, source.colorinterp[0].name == "palette"
    except rasterio.errors.RasterioError as error:
        raise InputError(f"It cannot be read as a raster: {error}. Export it as GeoTIFF.") from error
    if transform.is_identity or transform.is_degenerate:
        raise InputError("The raster is not georeferenced. Place it in a GIS and export it as GeoTIFF.")
    if bands != 1:
        raise InputError(f"It has {bands} bands. Export the one that holds the values.")
    if is_classes or path.with_name(path.name + ".vat.dbf").exists():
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
    }
    return Raster(path, placement, (a, b, c, d, e, f), tuple(~transform)[:6], shape, origin, log)
