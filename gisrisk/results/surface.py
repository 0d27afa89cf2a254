"""Individual risk on a grid, as ``risk.tif`` stores it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gisrisk.hazards.base.tables import Floats
from gisrisk.spatial.grids import BLOCK, Grid, Key


@dataclass(frozen=True)
class Surface:
    """Values on a grid. Only cells above zero are held: a bit for each cell, then their values."""

    grid: Grid
    blocks: dict[Key, bytes]

    @staticmethod
    def packed(values: Floats) -> bytes:
        cells = values[:BLOCK, :BLOCK].astype(np.float32)
        return np.packbits(cells > 0).tobytes() + cells[cells > 0].tobytes()

    def items(self) -> Iterator[tuple[Key, Floats]]:
        for key, packed in self.blocks.items():
            cells, mask_size = np.zeros(BLOCK**2, dtype=np.float32), BLOCK**2 // 8
            filled = np.unpackbits(np.frombuffer(packed, np.uint8, mask_size)).view(bool)
            cells[filled] = np.frombuffer(packed, np.float32, offset=mask_size)
            yield key, cells.reshape(BLOCK, BLOCK)
