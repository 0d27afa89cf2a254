"""Pictures of the ground for tests, with a marker whose place is known."""

import numpy as np
import pyproj
import rasterio
from rasterio import Affine

from gisrisk.outputs.background import background_in

MIDDLE = 26.97, 49.65
SIDE, MARKER = 600, (420, 150)  # cells; the column and row of the corner at the marker's middle


def marked(paper=(230, 230, 230), ink=(10, 10, 10), dtype="uint8", side=SIDE):
    """By band, row and column."""
    cells = np.tile(np.array(paper, dtype)[:, None, None], (1, side, side))
    cells[:, MARKER[1] - 10 : MARKER[1] + 10, MARKER[0] - 10 : MARKER[0] + 10] = np.array(ink)[:, None, None]
    return cells


def placing(crs, at=MIDDLE, cell=0.5, turn=0):
    """The geotransform that puts the marker at a longitude and latitude."""
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*at)
    shift = Affine.translation(-MARKER[0], -MARKER[1])
    return Affine.translation(x, y) * Affine.rotation(turn) * Affine.scale(cell, -cell) * shift


def write(path, cells=None, crs=32635, transform=None, driver="GTiff", edit=lambda file: None, **options):
    cells = marked() if cells is None else cells
    place = {"crs": crs and rasterio.CRS.from_user_input(crs), "transform": transform or placing(crs or 32635)}
    with rasterio.open(path, "w", driver, *cells.shape[::-1], dtype=cells.dtype, **place, **options) as file:
        edit(file)
        file.write(cells)
    return path


def around(at):
    return pyproj.CRS(f"+proj=aeqd +lon_0={at[0]} +lat_0={at[1]} +ellps=WGS84")


def view(results, at=MIDDLE, half=30, pixels=240):
    return background_in(results._outcome, around(at), (-half, -half, half, half), (pixels, pixels))


def dark_spot(pixels):
    """The x and y of the middle of what is dark, in pixels from the top left corner."""
    darkness = np.clip(200 - pixels[..., 1].astype(float), 0, None) * (pixels[..., -1] > 0)
    y, x = np.indices(darkness.shape) + 0.5
    return np.average(x, weights=darkness), np.average(y, weights=darkness)
