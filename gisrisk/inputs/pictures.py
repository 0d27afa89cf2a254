"""A raster that is looked at: its cells as colours, thinned out as they are read."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from gisrisk.errors import InputError
from gisrisk.inputs.geometry import Mask
from gisrisk.inputs.log import Log
from gisrisk.inputs.raster_files import ALONE, PICTURE_DRIVERS, is_nodata, opened
from gisrisk.inputs.rasters import Raster, placed_raster
from gisrisk.inputs.schema import LayerSpec

_SAMPLES = 4  # at least so many cells each way are averaged into a pixel, so that a plan's thin lines remain
_ROWS = 256  # read at a time
_CACHE = 128 << 20  # bytes of decoded blocks. GDAL's own limit is a twentieth of the machine's memory.
_RANGE_ROWS, _RANGE_COLUMNS, _RANGE_PERCENT = 200, 4000, (0.1, 99.9)

Pixels = NDArray[np.uint8]
Range = tuple[float, float]  # the values that are shown as black and as white


class Window(NamedTuple):
    """Cells of a raster, up to but without the right column and the bottom row."""

    left: int
    top: int
    right: int
    bottom: int


@dataclass(frozen=True)
class Picture:
    raster: Raster
    colours: tuple[int, ...]  # the numbers of its red, green and blue bands, or of its only one
    alpha: int | None
    nodata: tuple[float, ...]  # one for each of ``colours``, or none
    palette: Pixels | None  # RGBA by value
    white: int | None  # None where the type of its cells does not say which value that is
    is_negative: bool  # 0 is white, as some scanners have it

    def value_range(self, window: Window, log: Log) -> Range:
        """Where the file leaves it open, it is taken from evenly spread cells of a window."""
        if self.white is not None:
            return (self.white, 0) if self.is_negative else (0, self.white)
        step, found = -(-(window.right - window.left) // _RANGE_COLUMNS), []
        with self._sources() as sources:
            for row in np.unique(np.linspace(window.top, window.bottom - 1, _RANGE_ROWS).astype(int)).tolist():
                values, alpha = self._cells(sources, window._replace(top=row, bottom=row + 1), 1)
                found.append(values[:, :, ::step][:, alpha[:, ::step] > 0].ravel().astype(float))
        values = np.concatenate(found)
        low, high = np.percentile(values, _RANGE_PERCENT) if len(values) else (0, 1)
        if low == high:  # a plan may be nearly all paper
            low, high = min(values.min(), 0), max(values.max(), 1)
        low, high = (high, low) if self.is_negative else (low, high)
        log.note(
            "background_stretched",
            "Its values are not 8-bit colours. {low:.6g} is shown as black and {high:.6g} as white.",
            low=float(low),
            high=float(high),
        )
        return float(low), float(high)

    def factor_for(self, cells: float) -> int:
        """How many cells each way to merge, where a pixel of the map is so many wide."""
        cells = min(cells, *self.raster.shape)
        return max(1, int(cells) // self._step(int(cells)) * self._step(int(cells)))

    def read(self, windows: Sequence[Window], factor: int, shown: Range) -> Iterator[tuple[int, Image.Image]]:
        """The position and RGBA image of each window. They must start at multiples of the factor.

        All are read in one pass down the file, which may be stored in whole rows, and each is given up when it is full.
        """
        step = self._step(factor)
        height, width = (size // step * step for size in self.raster.shape)
        windows = [each._replace(right=min(each.right, width), bottom=min(each.bottom, height)) for each in windows]
        rows, images = factor * max(1, _ROWS // factor), {}
        with self._sources() as sources:
            for top in range(0, height, rows):
                for at, window in enumerate(windows):
                    part = window._replace(top=max(top, window.top), bottom=min(top + rows, window.bottom))
                    if part.top >= part.bottom or part.left >= part.right:
                        continue
                    if at not in images:
                        size = -(-(window.right - window.left) // factor), -(-(window.bottom - window.top) // factor)
                        images[at] = Image.new("RGBA", size)
                    strip = Image.fromarray(self._rgba(*self._cells(sources, part, step), shown))
                    images[at].paste(strip.reduce(factor // step), (0, (part.top - window.top) // factor))
                    if part.bottom == window.bottom:
                        yield at, images.pop(at)

    @property
    def _is_geotiff(self) -> bool:
        return PICTURE_DRIVERS[self.raster.path.suffix.lower()] == "GTiff"

    def _step(self, factor: int) -> int:
        """Between the cells that are read. Skipping any makes GDAL look for overviews, which only `ALONE` is safe."""
        steps = (step for step in 2 ** np.arange(20) if step * _SAMPLES <= factor)
        return int(max(steps, default=1)) if self._is_geotiff else 1

    @contextmanager
    def _sources(self) -> Iterator[tuple[Any, Any]]:
        """The raster and its mask."""
        import rasterio

        path, mask = self.raster.path, self.raster.mask
        options: dict[str, Any] = {"GDAL_CACHEMAX": _CACHE} | (ALONE if self._is_geotiff else {})
        try:
            with opened(path, **options) as source, ExitStack() as stack:
                yield source, source if mask == path else mask and stack.enter_context(opened(mask, "GTiff", **ALONE))
        except rasterio.errors.RasterioError as error:
            raise self.raster.unreadable(error) from error

    def _cells(self, sources: tuple[Any, Any], window: Window, step: int) -> tuple[NDArray[Any], Pixels]:
        """The values by band, row and column, and how opaque each cell is."""
        (source, mask), (left, top, right, bottom) = sources, window
        shape = (bottom - top) // step, (right - left) // step
        where = {"window": ((top, bottom), (left, right))} | ({"out_shape": shape} if step > 1 else {})
        values, alpha = source.read(list(self.colours), **where), np.full(shape, 255, np.uint8)
        if self.alpha:
            stored = source.read(self.alpha, **where).astype(np.float32)
            # Programs write an opaque cell of 16 bits as 65535 or as 255.
            alpha = np.clip(np.nan_to_num(np.where(stored > 255, stored // 257, stored)), 0, 255).astype(np.uint8)
        if mask is not None:
            alpha[(mask.read_masks if mask is source else mask.read)(1, **where) == 0] = 0
        alpha[self._is_blank(values)] = 0
        return values, alpha

    def _is_blank(self, values: NDArray[Any]) -> Mask:
        """A colour is no data only if all its bands say so: pure red has no green."""
        blank = ~np.isfinite(values).all(axis=0)
        if self.nodata:
            blank |= np.all([is_nodata(*each) for each in zip(values, self.nodata, strict=True)], axis=0)
        return np.asarray(blank)

    def _rgba(self, values: NDArray[Any], alpha: Pixels, shown: Range) -> Pixels:
        if self.palette is not None:
            pixels: Pixels = self.palette.take(values[0].astype(np.int32), axis=0, mode="clip")
            pixels[..., 3] = np.minimum(pixels[..., 3], alpha)
            return pixels
        if shown != (0, 255) or values.dtype != np.uint8:
            shares = (np.nan_to_num(values.astype(float)).clip(*sorted(shown)) - shown[0]) / (shown[1] - shown[0])
            values = np.rint(255 * shares).astype(np.uint8)
        return np.dstack([*np.broadcast_to(values, (3, *alpha.shape)), alpha])


def read_picture(path: Path, spec: LayerSpec, log: Log) -> Picture:
    if path.suffix.lower() not in PICTURE_DRIVERS:
        raise InputError(f"A background must be one of {', '.join(PICTURE_DRIVERS)}. Export it as GeoTIFF in a GIS.")
    raster = placed_raster(path, log.layer, spec, log, of_amounts=False)
    with opened(path) as source:
        kinds, dtype = [each.name for each in source.colorinterp], source.dtypes[0]
        if dtype.startswith("complex") or "cyan" in kinds:
            raise InputError("Its cells are neither grey nor red, green and blue. Export it as an RGB GeoTIFF.")
        alpha = kinds.index("alpha", 1) + 1 if "alpha" in kinds[1:] else None
        colours = _colour_bands(kinds, alpha, log)
        palette = _palette(source) if kinds[0] == "palette" else None
        bits = int(source.tags(1, ns="IMAGE_STRUCTURE").get("NBITS", 8))
        white = 2**bits - 1 if dtype == "uint8" or palette is not None else None
        is_negative = source.tags(ns="IMAGE_STRUCTURE").get("MINISWHITE") == "YES"
        return Picture(raster, colours, alpha, _nodata(source, colours), palette, white, is_negative)


def _colour_bands(kinds: list[str], alpha: int | None, log: Log) -> tuple[int, ...]:
    others = [band for band in range(1, len(kinds) + 1) if band != alpha]
    if {"red", "green", "blue"} <= set(kinds):
        colours = [kinds.index(name) + 1 for name in ("red", "green", "blue")]
    else:
        colours = others[: 3 if len(others) >= 3 and kinds[0] != "palette" else 1]
    if len(colours) < len(others):
        log.note(
            "background_bands",
            "It has {count} bands. These are shown: {shown}.",
            count=len(kinds),
            shown=", ".join(map(str, colours)),
        )
    return tuple(colours)


def _palette(source: Any) -> Pixels:
    """A value beyond its last entry is clear."""
    try:
        entries = source.colormap(1)
    except ValueError as error:
        raise InputError("Its palette is missing. Export it as an RGB GeoTIFF.") from error
    return np.array([*(entries[value] for value in range(len(entries))), (0, 0, 0, 0)], dtype=np.uint8)


def _nodata(source: Any, colours: tuple[int, ...]) -> tuple[float, ...]:
    try:
        values = [float(source.tags()["NODATA_VALUES"].split()[band - 1]) for band in colours]
    except (KeyError, ValueError, IndexError):
        values = [source.nodatavals[band - 1] for band in colours]
    return () if None in values else tuple(values)
