"""Targets as a failure sees them, and what the walls in between leave of its loads."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Indices


class Wall(NamedTuple):
    """One straight piece."""

    ends: FloatArray  # [pair, start and end, along and across]
    height: float
    blast_factor: float  # what it leaves of an overpressure and an impulse


@dataclass(frozen=True)
class Exposed:
    """Pairs of a failure and a target, all of one build.

    Offsets are from the failure: along the pipe if that aims the jets, and otherwise north.
    """

    build: str  # one of the values of `attack.BUILDS`, or "buried"
    along: Floats  # of spots on the targets, pair by pair. A target's nearest part is among its spots.
    across: Floats
    first: Indices  # each pair's first spot
    to_crater: FloatArray  # from the torn length of pipe
    volume: FloatArray
    area: FloatArray  # that a fragment may land on
    height: FloatArray
    is_inside: np.ndarray  # the failure is inside this building. Its spots are on its walls.
    is_roof: np.ndarray  # it is only the roof over an item in a building, and its spots are those of the item
    walls: tuple[Wall, ...] = ()

    @classmethod
    def in_line(cls, build: str, distance: FloatArray, beyond_crater: float, sizes: tuple[float, ...]) -> "Exposed":
        """Small targets straight ahead, with one volume, area and height."""
        volume, area, height = (np.full(len(distance), size) for size in sizes)
        along, none = distance.astype(np.float32), np.zeros(len(distance), dtype=bool)
        to_crater = np.maximum(distance - beyond_crater, 0)
        return cls(build, along, 0 * along, np.arange(len(along)), to_crater, volume, area, height, none, none)

    @cached_property
    def pair(self) -> Indices:
        """Of each spot."""
        return np.repeat(np.arange(len(self.first)), np.diff(self.first, append=len(self.along)))

    @cached_property
    def to_spots(self) -> FloatArray:
        return np.hypot(self.along, self.across).astype(float)

    @cached_property
    def distance(self) -> FloatArray:
        return np.asarray(np.where(self.is_inside & ~self.is_roof, 0, np.minimum.reduceat(self.to_spots, self.first)))

    def highest(self, at_spots: np.ndarray) -> FloatArray:
        return np.asarray(np.maximum.reduceat(at_spots, self.first), dtype=float)

    @cached_property
    def blast_left(self) -> FloatArray:
        """At each spot, the factor of the best wall in the way that is as high as the target."""
        left = np.ones(len(self.along))
        for wall in self.walls:
            behind = np.isfinite(self._crossing(wall, 0, 0)) & (wall.height >= self.height[self.pair])
            left[behind] = np.minimum(left[behind], wall.blast_factor)
        return left

    def share_seen(self, flame: FloatArray) -> FloatArray:
        """Of the heat from some points of a flame, [point; along, across and up], what the top of each spot sees."""
        seen, whole, top = np.zeros(len(self.along)), np.zeros(len(self.along)), self.height[self.pair]
        for along, across, up in flame:
            weight = 1 / ((self.along - along) ** 2 + (self.across - across) ** 2 + (top - up) ** 2 + 1)
            hidden = [up + self._crossing(wall, along, across) * (top - up) < wall.height for wall in self.walls]
            seen, whole = seen + weight * ~np.any(hidden, axis=0), whole + weight
        return seen / whole

    def _crossing(self, wall: Wall, along: float, across: float) -> FloatArray:
        """How far on the way from a point to each spot the wall stands, as a share; NaN where it is not in the way."""
        (x, y), (end_x, end_y) = np.moveaxis(wall.ends[self.pair] - (along, across), 0, -1)
        ray_x, ray_y, side_x, side_y = self.along - along, self.across - across, end_x - x, end_y - y
        with np.errstate(divide="ignore", invalid="ignore"):
            sine = ray_x * side_y - ray_y * side_x
            on_ray, on_wall = (x * side_y - y * side_x) / sine, (x * ray_y - y * ray_x) / sine
        return np.asarray(np.where((on_ray > 0) & (on_ray < 1) & (np.abs(on_wall - 0.5) <= 0.5 + 1e-9), on_ray, np.nan))
