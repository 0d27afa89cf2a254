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
class _Bilinear:
    reach: float
    layers: Floats  # [layer, row, column]

    def _at(self, u: Floats, v: Floats) -> list[Floats]:
        """It writes into both, which count rows and columns."""
        row, column = np.trunc(u), np.trunc(v)
        cell = (row * self.layers.shape[2] + column).astype(np.intp)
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


class Quadrant(_Bilinear):
    """The same for something that is mirrored in both axes, on a square grid of [along, across]."""

    def __call__(self, along: Floats, across: Floats) -> list[Floats]:
        last = self.layers.shape[1] - 1
        scale = np.float32(last / self.reach)
        return self._at(np.minimum(np.abs(along) * scale, last), np.minimum(np.abs(across) * scale, last))


class Quadrants(_Bilinear):
    """Four of them, one below the other: ahead and behind with a positive offset across, then with a negative one."""

    def __call__(self, along: Floats, across: Floats) -> list[Floats]:
        side = self.layers.shape[2]
        scale, first = np.float32((side - 1) / self.reach), ((along < 0) + np.float32(2) * (across < 0)) * side
        return self._at(
            first + np.minimum(np.abs(along) * scale, side - 1), np.minimum(np.abs(across) * scale, side - 1)
        )


class Polar(_Bilinear):
    """Layers on [distance, angle], with the angle from the first axis to half a turn. It is mirrored in that axis."""

    @staticmethod
    def nodes(reach: float, distances: int, angles: int) -> tuple[Floats, Floats]:
        """Along and across."""
        distance, angle = np.linspace(0, reach, distances)[:, None], np.linspace(0, np.pi, angles)
        return (distance * np.cos(angle)).astype(np.float32), (distance * np.sin(angle)).astype(np.float32)

    def __call__(self, along: Floats, across: Floats) -> list[Floats]:
        rows, columns = (size - 1 for size in self.layers.shape[1:])
        distance = np.sqrt(along * along + across * across) * np.float32(rows / self.reach)
        angle = np.arctan2(np.abs(across), along) * np.float32(columns / np.pi)
        return self._at(np.minimum(distance, rows), np.minimum(angle, columns))


Table = Radial | Quadrant | Polar


def at_rim(table: Table, along: Floats, across: Floats) -> tuple[list[Floats], Floats]:
    """Its layers, taken at the rim for a place beyond its reach; and the rim's distance over that place's."""
    reach = np.float32(table.reach)
    inward = np.asarray(reach / np.maximum(np.sqrt(along * along + across * across), reach), dtype=np.float32)
    return table(along * inward, across * inward), inward
