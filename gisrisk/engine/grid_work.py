"""The third stage: individual risk on the grid, a batch of blocks at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses import contours
from gisrisk.analyses.individual import blocks_in_reach
from gisrisk.engine.model import Model
from gisrisk.scenarios.effects import Harm
from gisrisk.scenarios.tables import Floats
from gisrisk.spatial.frames import Frame, Indices
from gisrisk.spatial.grids import BLOCK, Grid, Key

_BLOCKS_AT_ONCE = 48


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


@dataclass(frozen=True)
class GridJob:
    grid: Grid
    harm: Harm
    levels: tuple[float, ...]
    emitters: pd.DataFrame
    blocks: dict[Key, Indices]  # positions in `emitters`


@dataclass(frozen=True)
class BlockResult:
    key: Key
    packed: bytes
    highest: float
    contours: contours.Pieces


def grid_jobs(model: Model, emitters: pd.DataFrame, grid: Grid, harm: Harm, levels: tuple[float, ...]) -> list[GridJob]:
    blocks = blocks_in_reach(emitters, model.sources.harm_reach[emitters["source"].to_numpy()], grid)
    # In the order of the sources, so that a job's blocks share their pipes' tables.
    keys, jobs = sorted(blocks, key=lambda key: blocks[key][0]), []
    for start in range(0, len(keys), _BLOCKS_AT_ONCE):
        some = keys[start : start + _BLOCKS_AT_ONCE]
        used = np.unique(np.concatenate([blocks[key] for key in some]))
        jobs.append(
            GridJob(grid, harm, levels, emitters.iloc[used], {key: np.searchsorted(used, blocks[key]) for key in some})
        )
    return jobs


def compute_blocks(model: Model, job: GridJob) -> list[BlockResult]:
    results = []
    for key, rows in job.blocks.items():
        values = model.risk_field(job.harm).on_block(job.emitters.iloc[rows], job.grid, key)
        if model.settings.domino.in_risk and model.mapped_escalations:
            column, row = np.meshgrid(*(start * BLOCK + np.arange(BLOCK + 1) for start in key))
            lon, lat = job.grid.to_degrees(column[values > 0], row[values > 0])
            frame = Frame(*job.grid.to_degrees(column.mean(), row.mean()))
            values[values > 0] += model.mapped_escalations.added(model.sources, frame, frame.xy(lon, lat), job.harm)
        if values.any():
            traced = contours.block_contours(values, key, job.levels)
            results.append(BlockResult(key, Surface.packed(values), float(values.max()), traced))
    return results
