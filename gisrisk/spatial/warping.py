"""Redraws an image in another projection, and Web Mercator, in which backgrounds are kept."""

from typing import Any

import numpy as np
from PIL import Image

from gisrisk.physics.arrays import FloatArray

RADIUS = 6_378_137.0  # m, of Web Mercator's sphere
HIGHEST_LATITUDE = 85.05  # where a web map ends
_PATCH = 64  # pixels, within which a projection is taken as bilinear


def to_mercator(lon: Any, lat: Any) -> tuple[FloatArray, FloatArray]:
    """EPSG:3857, but running on past the 180th meridian, where PROJ would start again.

    >>> [round(float(each)) for each in to_mercator(181, 45)]
    [20148828, 5621521]
    """
    return RADIUS * np.radians(lon), RADIUS * np.arcsinh(np.tan(np.radians(lat)))


def from_mercator(x: Any, y: Any) -> tuple[FloatArray, FloatArray]:
    return np.degrees(x / RADIUS), np.degrees(np.arctan(np.sinh(y / RADIUS)))


def _edges(pixels: int) -> list[int]:
    return [*range(0, pixels, _PATCH), pixels]


def lattice(bounds: Any, size: tuple[int, int]) -> tuple[FloatArray, FloatArray]:
    """The x and y of the corners of an image's patches, by row from the top and column."""
    (west, south, east, north), (across, down) = bounds, (np.array(_edges(each)) / each for each in size)
    x, y = np.meshgrid(west + across * (east - west), north - down * (north - south))
    return x, y


def paint(target: Image.Image, source: Image.Image, column: FloatArray, row: FloatArray) -> None:
    """Lay one RGBA image over another. ``column`` and ``row`` say where the target's `lattice` lies in the source."""
    nodes = np.stack([column, row], axis=-1)
    quads = np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2)
    touches = ((quads.max(axis=2) > 0) & (quads.min(axis=2) < source.size)).all(axis=-1)
    rows, columns = np.nonzero(touches & np.isfinite(quads).all(axis=(2, 3)))
    if not len(rows):
        return
    x, y = map(_edges, target.size)
    left, top = x[columns.min()], y[rows.min()]
    mesh = [
        ((x[j] - left, y[i] - top, x[j + 1] - left, y[i + 1] - top), quads[i, j].ravel().tolist())
        for i, j in zip(rows, columns, strict=True)
    ]
    size = x[columns.max() + 1] - left, y[rows.max() + 1] - top
    target.alpha_composite(source.transform(size, Image.Transform.MESH, mesh, Image.Resampling.BICUBIC), (left, top))


def pixel_span(column: FloatArray, row: FloatArray, size: tuple[int, int]) -> float:
    """How many pixels of a source one pixel of a target spans, the shorter way; NaN if the source cannot hold it."""
    with np.errstate(invalid="ignore"):
        across = np.hypot(np.diff(column, axis=1), np.diff(row, axis=1)) / np.diff(_edges(size[0]))
        down = np.hypot(np.diff(column, axis=0), np.diff(row, axis=0)) / np.diff(_edges(size[1]))[:, None]
    spans = [each[np.isfinite(each)] for each in (across, down)]
    return float(min(map(np.median, spans))) if all(map(len, spans)) else np.nan
