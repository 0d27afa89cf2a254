"""A study's background, drawn for a printed map."""

import io
from collections.abc import Sequence

import numpy as np
import pyproj
from numpy.typing import NDArray
from PIL import Image

from gisrisk.inputs.coordinates import Placement
from gisrisk.inputs.longitudes import turned
from gisrisk.results.outcome import Outcome
from gisrisk.spatial.warping import from_mercator, lattice, paint, pixel_span, to_mercator


def background_in(
    outcome: Outcome, crs: pyproj.CRS, bounds: Sequence[float], size: tuple[int, int]
) -> NDArray[np.uint8] | None:
    """RGBA of (height, width, 4), with row 0 at the top; None if the study has none, or none of it is in view.

    ``bounds`` are west, south, east and north in the metres of ``crs``, and ``size`` is width and height.
    """
    if not outcome.background:
        return None
    lon, lat = Placement.of(crs).transform(*lattice(bounds, size))
    with np.errstate(invalid="ignore"):  # a corner may lie off the globe
        x, y = to_mercator(turned(lon, from_mercator(outcome.background[-1].west, 0)[0]), lat)
    metres, page = pixel_span(x, y, size), Image.new("RGBA", size)
    for tile in outcome.background:
        side = tile.east - tile.west
        across, down = (x - tile.west) / side, (tile.north - y) / side
        if not (np.isfinite(metres) and all((each > 0).any() and (each < 1).any() for each in (across, down))):
            continue
        image = Image.open(io.BytesIO(tile.webp), formats=["WEBP"]).convert("RGBA")
        if (needed := int(np.ceil(side / metres))) < image.width:  # or its fine lines would break up
            image = image.resize((needed, needed), Image.Resampling.LANCZOS)
        paint(page, image, across * image.width, down * image.height)
    return np.array(page) if page.getbbox() else None
