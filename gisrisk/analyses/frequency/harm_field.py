"""Individual risk: the yearly chance of harm to somebody who is always outdoors at one place."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.frequency.emitters import ENDS, WEIGHTS, WITH_DIRECTION, WITH_LENGTH
from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.reuse import kept
from gisrisk.scenarios.effects import Harm
from gisrisk.scenarios.kernels import Kernel, WindKernel, kernels
from gisrisk.scenarios.outcomes import Case, Scenarios
from gisrisk.spatial.frames import Frame, Indices
from gisrisk.spatial.grids import BLOCK, Grid, Key

_KEPT = 24  # sets of kernels, at a few megabytes each
_PAIRS_AT_ONCE = 200  # emitters
EMITTER_CASES: tuple[Case, ...] = ("unlit", "delayed", "leak", "burst")
_Kernels = dict[tuple[Scenarios, Case, bool], list[Kernel | WindKernel]]


class Placed(NamedTuple):
    """Emitters on a plane."""

    start: FloatArray
    end: FloatArray
    kind: Indices
    weights: FloatArray  # [emitter, case]

    @classmethod
    def of(cls, emitters: pd.DataFrame, project: Callable[[FloatArray, FloatArray], FloatArray]) -> "Placed":
        lon, lat, end_lon, end_lat, kind, *weights = (emitters[name].to_numpy() for name in (*ENDS, "kind", *WEIGHTS))
        return cls(project(lon, lat), project(end_lon, end_lat), kind, np.column_stack(weights))


@dataclass(frozen=True, eq=False)
class Spots:
    points: FloatArray

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(np.asarray(shapely.points(self.points)))


@dataclass(frozen=True)
class HarmField:
    """One kind of harm from a study's emitters. It is summed by pipe, so a session redoes only one that changed."""

    scenarios: list[Scenarios]  # of each distinct pipe
    pipe: Indices  # of each source
    harm: Harm = "death"
    _kernels: _Kernels = field(default_factory=dict, repr=False, compare=False)

    def at(self, emitters: pd.DataFrame, points: FloatArray, frame: Frame) -> FloatArray:
        """At points given in the metres of a frame."""
        spots = Spots(points)
        return sum((each.at(own, spots) for each, own in self._by_pipe(emitters, frame.xy)), np.zeros(len(points)))

    def on_block(self, emitters: pd.DataFrame, grid: Grid, key: Key) -> Floats:
        """A block's cells and one more row and column, [row, column], from the emitters that reach it."""
        corner = np.array(key) * BLOCK
        to_ground = grid.ground_step(*(corner + BLOCK / 2))
        pipes = self._by_pipe(emitters, lambda lon, lat: grid.to_cells(lon, lat) - corner)
        return sum((each.on_block(own, to_ground) for each, own in pipes), np.zeros((BLOCK + 1,) * 2, dtype=np.float32))

    def _by_pipe(
        self, emitters: pd.DataFrame, project: Callable[[FloatArray, FloatArray], FloatArray]
    ) -> Iterator[tuple["PipeField", Placed]]:
        placed = Placed.of(emitters, project)
        for pipe, rows in positions_by(self.pipe[emitters["source"].to_numpy()]).items():
            yield (
                PipeField(self.scenarios[pipe], self.harm, None, self._kernels),
                Placed._make(of[rows] for of in placed),
            )


@dataclass(frozen=True)
class PipeField:
    """The same from emitters that all have one pipe. With ``scenario``, only that one's part."""

    scenarios: Scenarios
    harm: Harm
    scenario: str | None
    _kernels: _Kernels = field(default_factory=dict, repr=False, compare=False)

    @kept
    def at(self, emitters: Placed, spots: Spots) -> FloatArray:
        total = np.zeros(len(spots.points))
        for _, point, risk in self.parts(emitters, spots):
            total += np.bincount(point, risk, minlength=len(total))
        return total

    def parts(self, emitters: Placed, spots: Spots) -> Iterator[tuple[Indices, Indices, FloatArray]]:
        """Batches of: an emitter's position, a point's position, and risk that the one adds at the other."""
        start, end = emitters.start, emitters.end
        axis, length = self._axes(end - start)
        for kernel, rows, weights, is_line in self._groups(emitters, axis):
            for batch in np.array_split(np.arange(len(rows)), -(-len(rows) // _PAIRS_AT_ONCE)):
                some = rows[batch]
                low, high = np.minimum(start[some], end[some]), np.maximum(start[some], end[some])
                which, point = spots.tree.query(shapely.box(*(low - kernel.reach).T, *(high + kernel.reach).T))
                emitter = some[which]
                (dx, dy), (cos, sin) = (spots.points[point] - start[emitter]).T, axis[emitter].T
                along, across = (dx * cos + dy * sin).astype(np.float32), (dy * cos - dx * sin).astype(np.float32)
                chance = _chance(kernel, along, across, length[emitter].astype(np.float32) if is_line else None)
                yield emitter, point, chance * weights[batch][which]

    @kept
    def on_block(self, emitters: Placed, to_ground: FloatArray) -> Floats:
        """The emitters are in cells from its corner, and ``to_ground`` turns cells into metres."""
        start, end = emitters.start, emitters.end
        axis, length = self._axes((end - start) @ to_ground.T)
        # Along and across are linear in column and row.
        per_along, per_across = axis @ to_ground, np.column_stack([-axis[:, 1], axis[:, 0]]) @ to_ground
        cells_per_metre = np.hypot(*np.linalg.inv(to_ground).T)
        total, steps = np.zeros((BLOCK + 1, BLOCK + 1), dtype=np.float32), np.arange(BLOCK + 1)
        for kernel, rows, weights, is_line in self._groups(emitters, axis):
            far, margin = (end if is_line else start)[rows], kernel.reach * cells_per_metre
            lows = np.ceil(np.minimum(start[rows], far) - margin).clip(0, BLOCK + 1).astype(int)
            highs = np.ceil(np.maximum(start[rows], far) + margin).clip(0, BLOCK + 1).astype(int)
            for at in np.flatnonzero((highs > lows).all(axis=1)):
                emitter, (left, top), (right, bottom) = rows[at], lows[at], highs[at]
                column, row = steps[left:right] - start[emitter, 0], steps[top:bottom, None] - start[emitter, 1]
                along, across = (
                    (column * per[0]).astype(np.float32) + (row * per[1]).astype(np.float32)
                    for per in (per_along[emitter], per_across[emitter])
                )
                extent = length[emitter] if is_line else 0
                outside = np.maximum(np.maximum(-along, along - np.float32(extent)), 0)
                near = outside * outside + across * across <= np.float32(kernel.reach**2)
                chance = _chance(kernel, along[near], across[near], extent if is_line else None)
                total[top:bottom, left:right][near] += np.float32(weights[at]) * chance
        return total

    def _axes(self, vectors: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Unit vectors and lengths. A point faces the weather's bearing."""
        length, bearing = np.hypot(*vectors.T), np.radians(self.scenarios.footprints.method.weather.bearing)
        units = vectors / np.maximum(length, 1e-12)[:, None]
        return np.where(length[:, None] > 0, units, [np.sin(bearing), np.cos(bearing)]), length

    def _groups(self, emitters: Placed, axis: FloatArray) -> Iterator[tuple[Kernel, Indices, FloatArray, bool]]:
        """Each kernel, with the emitters that use it, their weights, and whether they have a length."""
        degrees = np.degrees(np.arctan2(*axis.T)) - self.scenarios.footprints.method.weather.bearing
        for kind, rows in positions_by(emitters.kind).items():
            for case, column in zip(EMITTER_CASES, emitters.weights[rows].T, strict=True):
                used, weights = rows[column > 0], column[column > 0]
                for each in self._kernels_of(case, kind in WITH_DIRECTION) if len(used) else []:
                    for kernel, own, share in each.for_directions(degrees[used]):
                        yield kernel, used[own], weights[own] * share, kind in WITH_LENGTH

    def _kernels_of(self, case: Case, on_line: bool) -> list[Kernel | WindKernel]:
        scenarios = self.scenarios if case == "burst" else self.scenarios.connection or self.scenarios
        key = scenarios, case, on_line and scenarios.footprints.pipe.buried
        found = self._kernels.pop(key, None)
        if found is None:
            chosen = [each for each in scenarios.harmful if self.scenario in (None, each.name)]
            found = (kernels if self.scenario else kept(kernels))(scenarios, chosen, case, self.harm, on_line=key[2])
        self._kernels[key] = found  # now the newest
        if len(self._kernels) > _KEPT:
            del self._kernels[next(iter(self._kernels))]
        return found


def _chance(kernel: Kernel, along: Floats, across: Floats, length: float | Floats | None) -> Floats:
    return kernel.at_point(along, across) if length is None else kernel.along_line(along, across, length)


def blocks_in_reach(emitters: pd.DataFrame, reach: FloatArray, grid: Grid) -> dict[Key, Indices]:
    """The emitters that may reach each block. ``reach`` is each emitter's."""
    ends = emitters[ENDS].to_numpy()
    start, end = grid.to_cells(ends[:, 0], ends[:, 1]), grid.to_cells(ends[:, 2], ends[:, 3])
    margin = (1.2 * reach / grid.cell + 2)[:, None]  # a wide projection stretches distances
    low = ((np.minimum(start, end) - margin) // BLOCK).astype(int)
    high = ((np.maximum(start, end) + margin) // BLOCK).astype(int)
    blocks: dict[Key, list[int]] = {}
    for emitter, ((left, top), (right, bottom)) in enumerate(zip(low.tolist(), high.tolist(), strict=True)):
        for column in range(left, right + 1):
            for row in range(top, bottom + 1):
                blocks.setdefault((column, row), []).append(emitter)
    return {key: np.array(rows, dtype=np.intp) for key, rows in sorted(blocks.items())}
