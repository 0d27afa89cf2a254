"""The third stage: individual risk on the grid, a batch of blocks at a time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.emitters import ends_of
from gisrisk.analyses.frequency.harm_field import blocks_in_reach
from gisrisk.analyses.risk import contours
from gisrisk.engine.model import Model
from gisrisk.results.surface import Surface
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Frame, Indices
from gisrisk.spatial.grids import BLOCK, Grid, Key

_BLOCKS_AT_ONCE = 48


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
    highest: tuple[float, float, float]  # risk, longitude and latitude: of its cells, or on a source between them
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
    results, grid = [], job.grid
    for key, rows in job.blocks.items():
        emitters, corner = job.emitters.iloc[rows], np.array(key) * BLOCK
        frame = Frame(*grid.to_degrees(*(corner + BLOCK / 2)))
        values = model.risk_field(job.harm).on_block(emitters, grid, key)
        if model.settings.domino.in_risk and model.mapped_escalations:
            row, column = np.nonzero(values > 0)
            cells = frame.xy(*grid.to_degrees(corner[0] + column, corner[1] + row))
            values[row, column] += model.escalated_risk(frame, cells, job.harm)
        ends = ends_of(emitters)
        places = np.concatenate([ends.mean(axis=1), ends[:, 0]])
        places = places[(grid.to_cells(*places.T) // BLOCK == key).all(axis=1)]
        places = np.vstack([places, grid.to_degrees(*(corner + np.divmod(values.argmax(), BLOCK + 1)[::-1]))])
        risk = np.append(model.risk_at(emitters, frame, frame.xy(*places[:-1].T), job.harm), values.max())
        if risk.any():
            highest = float(risk.max()), float(places[risk.argmax(), 0]), float(places[risk.argmax(), 1])
            results.append(
                BlockResult(key, Surface.packed(values), highest, contours.block_contours(values, key, job.levels))
            )
    return results
