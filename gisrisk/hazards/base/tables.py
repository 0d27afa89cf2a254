"""Footprints held as tables, so that millions of places cost a look-up each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]


@dataclass(frozen=True)
class Radial:
    """Layers of values at even steps from 0 to ``reach``. Beyond it they keep their last value."""

    reach: float
    layers: Floats  # [layer, distance]

    def __call__(self, along: Floats, across: Floats) -> list[Floats]:
        last = self.layers.shape[1] - 1
        position = np.minimum(np.sqrt(along * along + across * across) * np.float32(last / self.reach), last)
        whole = np.trunc(position)
        node, share = whole.astype(np.intp), position - whole
        return [
            layer.take(node) + share * slope.take(node) for layer, slope in zip(self.layers, self._slopes, strict=True)
        ]

    @cached_property
    def _slopes(self) -> Floats:
        return np.diff(self.layers, axis=1, append=self.layers[:, -1:])


@dataclass(frozen=True)
class Quadrant:
    """The same for something that is mirrored in both axes, on a square grid."""

    reach: float
    layers: Floats  # [layer, along, across]

    def __call__(self, along: Floats, across: Floats) -> list[Floats]:
        size = self.layers.shape[1]
        scale = np.float32((size - 1) / self.reach)
        u, v = np.minimum(np.abs(along) * scale, size - 1), np.minimum(np.abs(across) * scale, size - 1)
        row, column = np.trunc(u), np.trunc(v)
        cell = (row * size + column).astype(np.intp)
        u -= row
        v -= column
        found = (np.moveaxis(layer.take(cell, axis=0), -1, 0) for layer in self._cells)
        return [a + u * b + v * (c + u * d) for a, b, c, d in found]

    @cached_property
    def _cells(self) -> Floats:
        """The four coefficients of bilinear interpolation in each cell, side by side for the cache's sake."""
        padded = np.pad(self.layers, ((0, 0), (0, 1), (0, 1)), mode="edge")
        onward, outward = np.diff(padded, axis=1), np.diff(padded, axis=2)
        parts = [self.layers, onward[:, :, :-1], outward[:, :-1], np.diff(onward, axis=2)]
        return np.stack(parts, axis=-1).reshape(len(self.layers), -1, 4)


def at_rim(table: Radial | Quadrant, along: Floats, across: Floats) -> tuple[list[Floats], Floats]:
    """Its layers, taken at the rim for a place beyond its reach; and the rim's distance over that place's."""
    reach = np.float32(table.reach)
    inward = np.asarray(reach / np.maximum(np.sqrt(along * along + across * across), reach), dtype=np.float32)
    return table(along * inward, across * inward), inward
