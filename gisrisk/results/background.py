"""The picture of the ground, as results keep it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tile:
    """A square of it in Web Mercator [m]. Tiles come in the order in which they are drawn: the sharpest last."""

    west: float  # may lie past the 180th meridian
    south: float
    east: float
    north: float
    webp: bytes
