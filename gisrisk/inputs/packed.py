"""Geometry as bytes, which take a fraction of the room of shapely's objects. It is unpacked a part at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from gisrisk.inputs.geometry import Geometries
from gisrisk.physics.arrays import FloatArray

AT_ONCE = 50_000  # features


def windows(count: int) -> Iterator[slice]:
    """At least one, even for no features."""
    return (slice(start, start + AT_ONCE) for start in range(0, max(count, 1), AT_ONCE))


@dataclass(frozen=True)
class PackedShapes:
    wkb: pa.Array
    bounds: FloatArray
    areas: FloatArray  # in the square of the coordinates' unit

    @classmethod
    def of(cls, parts: Iterable[Geometries]) -> "PackedShapes":
        packed = [(pa.array(shapely.to_wkb(p), pa.large_binary()), shapely.bounds(p), shapely.area(p)) for p in parts]
        wkb, bounds, areas = zip(*packed, strict=True)
        return cls(pa.concat_arrays(list(wkb)), np.concatenate(bounds), np.concatenate(areas))

    def __len__(self) -> int:
        return len(self.areas)

    def __getitem__(self, rows: Any) -> Geometries:
        chosen = self.wkb[rows] if isinstance(rows, slice) else self.wkb.take(np.asarray(rows, dtype=np.intp))
        return np.asarray(shapely.from_wkb(chosen.to_numpy(zero_copy_only=False)))

    def take(self, rows: Any) -> "PackedShapes":
        return PackedShapes(self.wkb.take(rows), self.bounds[rows], self.areas[rows])

    def mapped(self, change: Callable[[Geometries], Geometries]) -> "PackedShapes":
        return PackedShapes.of(change(self[window]) for window in windows(len(self)))


Shapes = Geometries | PackedShapes


def bounds_of(shapes: Shapes) -> FloatArray:
    return shapes.bounds if isinstance(shapes, PackedShapes) else np.asarray(shapely.bounds(shapes))


def extent_of(shapes: Shapes) -> shapely.Polygon:
    bounds = bounds_of(shapes)
    return shapely.box(*np.fmin.reduce(bounds[:, :2]), *np.fmax.reduce(bounds[:, 2:]))
