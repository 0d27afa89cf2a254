"""Cuts a picture into tiles in Web Mercator: sharp at the stations, coarser further out, and few bytes in all."""

import io
from dataclasses import dataclass

import numpy as np
import shapely
from PIL import Image
from shapely.geometry.base import BaseGeometry

from gisrisk.analyses.background.coverage import Areas, covered, in_cells
from gisrisk.inputs.log import Log
from gisrisk.inputs.longitudes import turned
from gisrisk.inputs.pictures import Picture, Range, Window
from gisrisk.inputs.rasters import Raster
from gisrisk.physics.arrays import FloatArray
from gisrisk.results.background import Tile
from gisrisk.spatial.warping import from_mercator, lattice, paint, pixel_span, to_mercator

MOST_BYTES = 3_600_000  # a page holds them as text, in a third more
_SIDE = 512  # pixels of a tile
_FINEST = 0.1  # m to a pixel: 380 dots an inch at 1:1500
_QUALITY = 75  # of WebP
_LEAST_PIXELS = 1024  # across an area, so that the cells of a coarse raster keep their places
_OVERLAP = 16  # pixels by which a tile reaches under sharper ones, so that no gap shows between them
_NOTICEABLY = 1.1  # coarser than the file
_MARGIN = 3  # pixels around a window, for the interpolation


@dataclass(frozen=True)
class _Allowance:
    tiles: int
    share: float  # of the bytes. What one area does not need goes to the others.


_ALLOWANCES = _Allowance(96, 0.5), _Allowance(96, 0.38), _Allowance(25, 0.12)  # for each of the `Areas`


def tiles_of(picture: Picture, areas: Areas, log: Log) -> tuple[Tile, ...]:
    raster = picture.raster
    if not (cells := in_cells(raster, areas.around)):
        return ()
    bounds = shapely.total_bounds(cells)
    shown = picture.value_range(Window(*map(int, np.floor(bounds[:2])), *map(int, np.ceil(bounds[2:]))), log)
    plans = []
    sharper: BaseGeometry = shapely.Polygon()
    for area, allowance in zip(areas, _ALLOWANCES, strict=True):
        if not (wanted := covered(raster, area)).difference(sharper).is_empty:
            plans.append((cover := _Cover.of(raster, wanted, sharper, allowance.tiles), allowance.share))
            sharper = sharper.union(shapely.union_all(shapely.box(*cover.boxes.T)))
    tiles: list[Tile] = []
    pixels = []
    for at, (cover, share) in enumerate(plans):
        left = MOST_BYTES - sum(len(tile.webp) for tile in tiles)
        side, own = cover.packed(cover.images(picture, shown), left * share / sum(each for _, each in plans[at:]))
        tiles = own + tiles
        pixels += [(cover.cell, cover.pixel * _SIDE / side)] * bool(own)
    _report(pixels, log)
    return tuple(tiles)


def _report(pixels: list[tuple[float, float]], log: Log) -> None:
    """From the size [m] of the file's cells and of the tiles' pixels, in each area that shows anything."""
    if not pixels:
        log.warn("background_blank", "It has no data around the study, so it is not shown. Check its nodata and mask.")
    elif any(pixel > _NOTICEABLY * cell for cell, pixel in pixels):
        log.note(
            "background_coarser",
            "Its cells are {cell:,.3f} m. To keep the map small, it is shown with pixels of {finest:.2f} m nearest to "
            "the sources and up to {coarsest:.2f} m further out.",
            cell=pixels[0][0],
            finest=max(pixels[0]),
            coarsest=max(map(max, pixels)),
        )


@dataclass(frozen=True)
class _Cover:
    """Tiles of one size over an area."""

    boxes: FloatArray  # the bounds of each
    sharper: BaseGeometry  # where other tiles will lie on top
    cell: float  # of the raster, on the ground [m]
    pixel: float

    @classmethod
    def of(cls, raster: Raster, area: BaseGeometry, sharper: BaseGeometry, most: int) -> "_Cover":
        west, south, east, north = area.bounds
        x, y = shapely.get_coordinates(area.representative_point())[0]
        lon, lat = from_mercator(x, y)
        cell = 1 / pixel_span(*_cells_under(raster, np.array([x, y, x + 1, y + 1]), 1), (1, 1))
        ground, across = float(np.cos(np.radians(lat))), max(east - west, north - south)
        side = _SIDE * max(float(np.fmin(cell, across / _LEAST_PIXELS)), _FINEST / ground)
        side = max(side, np.sqrt(area.area / most))
        # The edge of a raster of the world runs between tiles, so that none has to be read from both its ends.
        edge = float(to_mercator(turned(raster.middle + 180, lon), 0)[0])
        while len(boxes := _boxes(area, sharper, edge if west < edge < east else west, side)) > most:
            side *= 1.05
        return cls(boxes, sharper, cell * ground, side / _SIDE * ground)

    def images(self, picture: Picture, shown: Range) -> list[Image.Image]:
        places = [_cells_under(picture.raster, box, _SIDE) for box in self.boxes]
        spans = [span for place in places if np.isfinite(span := pixel_span(*place, (_SIDE, _SIDE)))]
        factor = picture.factor_for(1.001 * min(spans, default=1))
        windows = [_window(*place, factor, picture.raster.shape) for place in places]
        images = [Image.new("RGBA", (_SIDE, _SIDE)) for _ in places]
        for at, source in picture.read(windows, factor, shown):
            (column, row), window = places[at], windows[at]
            paint(images[at], source, (column - window.left) / factor, (row - window.top) / factor)
        return images

    def packed(self, images: list[Image.Image], most: float) -> tuple[int, list[Tile]]:
        """Those that show anything, shrunk until they fit in so many bytes, and their side in pixels."""
        side, drawn = _SIDE, [each for each in zip(self.boxes, images, strict=True) if each[1].getbbox()]
        trial = drawn[:: 1 + len(drawn) // 12]  # a few tell about how much it takes, and packing is slow
        while True:
            tiles = [tile for box, image in trial if (tile := self._tile(box, image, side))]
            size = sum(len(tile.webp) for tile in tiles) * len(drawn) / max(len(trial), 1)
            if size > most and side > 1:
                side = max(1, int(side * 0.95 * np.sqrt(most / size)))
            elif len(trial) < len(drawn):
                trial = drawn
            else:
                return side, tiles

    def _tile(self, box: FloatArray, image: Image.Image, side: int) -> Tile | None:
        """Clear where sharper tiles lie, so that it does not show through theirs."""
        image, pixel = image.resize((side, side), Image.Resampling.LANCZOS), (box[2] - box[0]) / side
        hidden = self.sharper.buffer(-_OVERLAP * pixel, join_style="mitre")
        if hidden.intersects(shapely.box(*box)):
            centres, alpha = (np.arange(side) + 0.5) * pixel, np.array(image.getchannel("A"))
            alpha[shapely.contains_xy(hidden, *np.meshgrid(box[0] + centres, box[3] - centres))] = 0
            image.putalpha(Image.fromarray(alpha))
        if not image.getbbox():
            return None
        image.save(packed := io.BytesIO(), "WEBP", quality=_QUALITY)
        west, south, east, north = map(float, box)
        return Tile(west, south, east, north, packed.getvalue())


def _boxes(area: BaseGeometry, sharper: BaseGeometry, origin: float, side: float) -> FloatArray:
    """The bounds of the squares of a grid that an area needs."""
    corner, squares = np.array([origin, area.bounds[1]] * 2), []
    for west, south, east, north in (shapely.bounds(shapely.get_parts(area)) - corner) / side:
        columns, rows = np.meshgrid(np.arange(np.floor(west), east), np.arange(np.floor(south), north))
        squares.append(np.column_stack([columns.ravel(), rows.ravel()]))
    first = np.unique(np.concatenate(squares), axis=0)
    boxes, needed = np.hstack([first, first + 1]) * side + corner, area.difference(sharper)
    shapely.prepare(needed)
    return np.asarray(boxes[shapely.intersects(needed, shapely.box(*boxes.T))])


def _cells_under(raster: Raster, box: FloatArray, side: int) -> tuple[FloatArray, FloatArray]:
    """The column and row of the raster at a tile's `lattice`."""
    lon, lat = from_mercator(*lattice(box, (side, side)))
    return raster.to_cells(lon + turned(lon.mean(), raster.middle) - lon.mean(), lat)


def _window(column: FloatArray, row: FloatArray, factor: int, shape: tuple[int, int]) -> Window:
    known = np.isfinite(column) & np.isfinite(row)
    if not known.any():
        return Window(0, 0, 0, 0)
    pixels, last = np.array([column[known], row[known]]) / factor, shape[::-1]
    first = np.maximum(np.floor(pixels.min(axis=1)) - _MARGIN, 0) * factor
    return Window(*map(int, first), *map(int, np.minimum((np.ceil(pixels.max(axis=1)) + _MARGIN) * factor, last)))
