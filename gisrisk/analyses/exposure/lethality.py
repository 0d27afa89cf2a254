"""Lethality: the chance of death outdoors at a building, given the rupture that is worst for it."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from gisrisk.analyses.exposure.vicinity import Samples, Vicinity
from gisrisk.analyses.frequency.emitters import ENDS, WITH_DIRECTION, WITH_LENGTH
from gisrisk.hazards.base.tables import Floats, Quadrant
from gisrisk.hazards.fires import THERMAL
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import NODES
from gisrisk.scenarios.outcomes import Scenarios

_PAIRS_AT_ONCE = 50_000  # of an emitter and a building


@dataclass(frozen=True)
class _Table:
    """The chance of death around one rupture, without and with delayed ignition."""

    chances: Quadrant
    peaks: Floats  # [case, across]: how far along the pipe it is highest
    ring: tuple[float, float]  # the distances between which it holds

    def highest(self, along: Floats, across: Floats, length: Floats, p_delayed: Floats) -> Floats:
        """Over the ruptures from the origin to ``length`` along the first axis."""
        reach, ends = self.chances.reach, np.abs([along, along - length])
        nearest, farthest = np.where((along >= 0) & (along <= length), 0, ends.min(axis=0)), ends.max(axis=0)
        node = np.minimum(np.abs(across) / reach * (NODES - 1) + 0.5, NODES - 1).astype(np.intp)
        found = np.zeros(len(along), dtype=np.float32)
        for offset in (nearest, *np.clip(self.peaks[: 1 + p_delayed.any(), node], nearest, farthest)):
            unlit, delayed = self.chances(offset, across)
            distance = np.hypot(offset, across)
            holds = (distance >= self.ring[0]) & (distance < self.ring[1])
            found = np.maximum(found, (unlit + p_delayed * (delayed - unlit)) * holds)
        return found


def lethality(vicinity: Vicinity, shapes: np.ndarray, samples: Samples) -> FloatArray:
    """For each shape. Jets lie along a buried pipe, as in risk; any others count by their chance of pointing at it."""
    sources, emitters, found = vicinity.sources, vicinity.emitters, np.zeros(len(shapes), dtype=np.float32)
    assert emitters is not None
    ends = emitters[ENDS].to_numpy().T
    start, end = vicinity.frame.xy(*ends[:2]), vicinity.frame.xy(*ends[2:])
    source, kind, p_delayed = (emitters[name].to_numpy() for name in ("source", "kind", "p_delayed"))
    azimuth, length = np.arctan2(*(end - start).T[::-1]), np.hypot(*(end - start).T) * np.isin(kind, WITH_LENGTH)
    reach = sources.harm_reach[source, None]
    boxes = shapely.box(*(np.minimum(start, end) - reach).T, *(np.maximum(start, end) + reach).T)
    emitter, shape = shapely.STRtree(shapes).query(boxes)
    first, counts = np.searchsorted(samples.shape, shape), np.bincount(samples.shape, minlength=len(shapes))[shape]
    group = (2 * sources.pipe[source] + np.isin(kind, WITH_DIRECTION))[emitter]
    for key in np.unique(group[counts > 0]).tolist():
        tables, pairs = _tables(sources.scenarios[key // 2], bool(key % 2)), np.flatnonzero(group == key)
        for batch in np.array_split(pairs, 1 + len(pairs) // _PAIRS_AT_ONCE):
            pair = np.repeat(batch, counts[batch])
            point = np.repeat(first[batch] - np.cumsum(counts[batch]) + counts[batch], counts[batch])
            at, (dx, dy) = emitter[pair], (samples.points[point + np.arange(len(pair))] - start[emitter[pair]]).T
            cos, sin = np.cos(azimuth)[at], np.sin(azimuth)[at]
            place = np.array([dx * cos + dy * sin, dy * cos - dx * sin, length[at], p_delayed[at]], dtype=np.float32)
            for table in tables:
                np.maximum.at(found, shape[pair], table.highest(*place))
    return found.astype(float).clip(0, 1)


@lru_cache(maxsize=24)
def _tables(scenarios: Scenarios, on_line: bool) -> list[_Table]:
    """One for the rupture's fire, and one for each effect that goes farther, which would make the first too coarse."""
    fire = max(scenarios.reaches.get(each.name, 0) for each in THERMAL.effect_models)
    reaches, tables = sorted({reach for reach in scenarios.reaches.values() if reach >= fire}), []
    for reach, ring in zip(reaches, pairwise([0, *reaches[:-1], np.inf]), strict=True):
        nodes = np.linspace(0, reach, NODES)
        chances = np.array(scenarios.lethalities(nodes[:, None], nodes, on_line=on_line), dtype=np.float32)
        tables.append(_Table(Quadrant(reach, chances), nodes[chances.argmax(axis=1)].astype(np.float32), ring))
    return tables
