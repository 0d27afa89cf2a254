"""Individual risk on the grid, a batch of blocks at a time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.emitters import ends_of
from gisrisk.analyses.frequency.harm_field import blocks_in_reach
from gisrisk.analyses.risk import contours
from gisrisk.analyses.risk.individual import IndividualRisk
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.results.surface import Surface
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Frame, Indices
from gisrisk.spatial.grids import BLOCK, Grid, Key

MOST_CELLS = 500_000_000  # well above real use: past it a run would not finish
_USUAL_CELLS = 40_000_000  # the most that a grid gets unless the study sets its cell size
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
    contours: contours.Areas


def usual_cell(sources: Sources) -> float:
    """10 m, but finer where all fires are small and coarser for a long network [m]."""
    fine = max(size for size in (0.5, 1, 2, 5, 10) if size <= max(sources.harm_reach.max() / 30, 0.5))
    sizes = (0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
    return next((size for size in sizes if size >= fine and area_at_risk(sources) / size**2 <= _USUAL_CELLS), sizes[-1])


def area_at_risk(sources: Sources) -> float:
    return float((2 * sources.harm_reach * (sources.lengths + 2 * sources.harm_reach)).sum())


def grid_jobs(
    reach: FloatArray, emitters: pd.DataFrame, grid: Grid, harm: Harm, levels: tuple[float, ...]
) -> list[GridJob]:
    blocks = blocks_in_reach(emitters, reach[emitters["source"].to_numpy()], grid)
    # In the order of the sources, so that a job's blocks share their pipes' tables.
    keys, jobs = sorted(blocks, key=lambda key: blocks[key][0]), []
    for start in range(0, len(keys), _BLOCKS_AT_ONCE):
        some = keys[start : start + _BLOCKS_AT_ONCE]
        used = np.unique(np.concatenate([blocks[key] for key in some]))
        jobs.append(
            GridJob(grid, harm, levels, emitters.iloc[used], {key: np.searchsorted(used, blocks[key]) for key in some})
        )
    return jobs


def compute_blocks(individual: IndividualRisk, job: GridJob) -> list[BlockResult]:
    results, grid = [], job.grid
    for key, rows in job.blocks.items():
        emitters, corner = job.emitters.iloc[rows], np.array(key) * BLOCK
        frame = Frame(*grid.to_degrees(*(corner + BLOCK / 2)))
        values = individual.fields[job.harm].on_block(emitters, grid, key)
        for added in individual.added:
            row, column = np.indices(values.shape).reshape(2, -1)
            cells = frame.xy(*grid.to_degrees(corner[0] + column, corner[1] + row))
            values[row, column] += added.at(frame, cells, job.harm, rough=True)
        ends = ends_of(emitters)
        places = np.concatenate([ends.mean(axis=1), ends[:, 0]])
        places = places[(grid.to_cells(*places.T) // BLOCK == key).all(axis=1)]
        places = np.vstack([places, grid.to_degrees(*(corner + np.divmod(values.argmax(), BLOCK + 1)[::-1]))])
        risk = np.append(individual.at(emitters, frame, frame.xy(*places[:-1].T), job.harm), values.max())
        if risk.any():
            highest = float(risk.max()), float(places[risk.argmax(), 0]), float(places[risk.argmax(), 1])
            results.append(
                BlockResult(key, Surface.packed(values), highest, contours.block_contours(values, key, job.levels))
            )
    return results
