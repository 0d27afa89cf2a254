"""How often the load on any part of a building reaches each level. Along a line that is a length, and not a sum."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.building_loads.ranges import ANGLES, FARTHER, LEVELS, UNITS, Range, ranges_of
from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.domino.victims import seen_from_buildings
from gisrisk.analyses.exposure.vicinity import standoffs
from gisrisk.analyses.frequency.emitters import WITH_DIRECTION, WITH_LENGTH
from gisrisk.analyses.frequency.harm_field import Placed
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.spatial.frames import Frame, Geometries, Indices

_COLUMNS = pd.DataFrame(
    [(load, float(level), UNITS[load]) for load, levels in LEVELS.items() for level in levels],
    columns=["load", "level", "unit"],
)
_DIRECTIONS = (np.arange(18) + 0.5) * np.pi / 36  # of a jet, from the way to a building
_PAIRS_AT_ONCE = 20_000
_MOST_POINTS = 400  # on an outline


def exceedances(
    sources: Sources,
    emitters: pd.DataFrame,
    chains: Escalations | None,
    frame: Frame,
    shapes: Geometries,
    heights: FloatArray,
) -> pd.DataFrame:
    """For buildings in metres, indexed by their position. A load's rows end at the first level that never comes."""
    direct = _direct(sources, emitters, frame, shapes, heights)
    both = direct + (_added(chains, frame, shapes) if chains else 0)
    for columns in _COLUMNS.groupby("load").indices.values():  # the two are found apart, so their sum may waver
        both[:, columns[::-1]] = np.maximum.accumulate(both[:, columns[::-1]], axis=1)
    follows_none = np.column_stack([np.ones(len(both)), both[:, :-1]]) == 0
    building, column = np.nonzero(~follows_none | ~_COLUMNS["load"].duplicated().to_numpy())
    found = {"frequency_per_year": direct[building, column], "with_domino_per_year": both[building, column]}
    return _COLUMNS.iloc[column].assign(**found).set_axis(building)


def _added(chains: Escalations, frame: Frame, shapes: Geometries) -> FloatArray:
    found, frequency = np.zeros((len(shapes), len(_COLUMNS))), chains.chains["frequency"].to_numpy()
    for batch, seen in seen_from_buildings(chains, frame, shapes, FARTHER):
        for load, reached in (("overpressure", seen.overpressure_levels), ("heat", seen.heat_levels)):
            first, every = reached(np.multiply(LEVELS[load], 1e3))
            chain, building = np.nonzero(every > first)
            low, high, rate = first[chain, building], every[chain, building], frequency[seen.rows[chain]]
            for level, column in enumerate(np.flatnonzero(_COLUMNS["load"] == load)):
                found[batch, column] = np.bincount(building, rate * ((low <= level) & (level < high)), len(batch))
    return found


@dataclass(frozen=True)
class _Pairs:
    """Of an emitter and a building, the nearest first. The points of each outline are along and across the emitter."""

    distance: FloatArray
    standoff: FloatArray
    length: FloatArray  # of the emitter; 0 for a point
    half_angle: FloatArray  # that the building fills
    first: Indices  # each one's first point, and then the number of points
    along: FloatArray
    across: FloatArray

    def exposure(self, load: Range) -> FloatArray:
        """For the pairs in its range: the length of the emitter from which the level is reached, or 1 for a point."""
        if not (count := int(np.searchsorted(self.distance, load.radius, side="right"))):
            return np.zeros(0)
        if load.chords is not None:
            near, far = (
                np.interp(self.across[: self.first[count]], load.chords[0], each, right=np.nan)
                for each in load.chords[1:]
            )
            behind, ahead = self._span(count, -far, -near), self._span(count, near, far)
            both = np.array([np.maximum(behind[0], ahead[0]), np.minimum(behind[1], ahead[1])])
            return self._covered(behind) + self._covered(ahead) - self._covered(both)
        if load.radii is not None and not self.length.any():
            radii = np.maximum.accumulate(load.radii[::-1])
            return np.minimum(
                np.interp(self.distance[:count], radii, ANGLES[::-1]) + self.half_angle[:count], np.pi / 2
            ) / (np.pi / 2)
        if load.radii is not None:
            turned = (np.maximum(angle - self.half_angle[:count], 0) for angle in _DIRECTIONS)
            return np.asarray(np.mean([self._in_disc(np.interp(each, ANGLES, load.radii)) for each in turned], axis=0))
        return np.asarray(
            self._in_disc(np.full(count, load.radius)) * ((self.standoff[:count] <= load.radius) | (not load.is_blast))
        )

    def _in_disc(self, radius: FloatArray) -> FloatArray:
        count, is_reached = len(radius), self.distance[: len(radius)] <= radius
        if not self.length.any():
            return is_reached.astype(float)
        square = np.repeat(radius**2, np.diff(self.first[: count + 1])) - self.across[: self.first[count]] ** 2
        half = np.sqrt(np.where(square >= 0, square, np.nan))
        return np.asarray(self._covered(self._span(count, -half, half)) * is_reached)

    def _span(self, count: int, start: FloatArray, end: FloatArray) -> FloatArray:
        """[from and to, pair] over its points, each with a span around it. It is NaN if none has any."""
        along, first = self.along[: len(start)], self.first[:count]
        return np.array([np.fmin.reduceat(along + start, first), np.fmax.reduceat(along + end, first)])

    def _covered(self, span: FloatArray) -> FloatArray:
        if not self.length.any():
            return np.asarray((span[0] <= 0) & (span[1] >= 0), dtype=float)
        return np.asarray(np.fmax(np.diff(span.clip(0, self.length[: span.shape[1]]), axis=0)[0], 0))


def _direct(
    sources: Sources, emitters: pd.DataFrame, frame: Frame, shapes: Geometries, heights: FloatArray
) -> FloatArray:
    found, (start, end, kind, weights) = np.zeros((len(shapes), len(_COLUMNS))), Placed.of(emitters, frame.xy)
    source, has_length, axis = emitters["source"].to_numpy(), np.isin(kind, WITH_LENGTH), end - start
    length = np.hypot(*axis.T)
    axis = np.where(length[:, None] > 0, axis / length.clip(1e-12)[:, None], (1, 0))
    lines = np.asarray(shapely.points(start))
    lines[has_length] = shapely.linestrings(np.stack([start, end], axis=1)[has_length])
    emitter, shape = shapely.STRtree(shapes).query(lines, "dwithin", distance=FARTHER * sources.harm_reach[source])
    distance, size = shapely.distance(lines[emitter], shapes[shape]), shapely.minimum_bounding_radius(shapes)
    standoff, nearest = standoffs(lines[emitter], shapes[shape], distance, heights[shape]), np.full(len(shapes), np.inf)
    np.minimum.at(nearest, shape, distance)
    step = np.maximum((nearest / 4).clip(1, 1e3), shapely.length(shapes) / _MOST_POINTS)
    points, owner = shapely.get_coordinates(shapely.segmentize(shapes, step), return_index=True)
    bounds = np.searchsorted(owner, np.arange(len(shapes) + 1))
    aimed = np.isin(kind, WITH_DIRECTION) & sources.table["buried"].to_numpy(bool)[source]
    for key, own in positions_by((4 * sources.pipe[source] + 2 * aimed + has_length)[emitter]).items():
        ranges = ranges_of(sources.scenarios[key // 4], bool(key & 2))
        for rows in np.array_split(own[np.argsort(distance[own], kind="stable")], -(-len(own) // _PAIRS_AT_ONCE)):
            at, building, counts = emitter[rows], shape[rows], np.diff(bounds)[shape[rows]]
            first = np.append(0, np.cumsum(counts))
            on = np.repeat(at, counts)
            (dx, dy), (cos, sin) = (
                (points[np.repeat(bounds[building] - first[:-1], counts) + np.arange(first[-1])] - start[on]).T,
                axis[on].T,
            )
            half_angle = np.arcsin(size[building] / np.maximum(distance[rows] + size[building], 1e-9))
            sizes = distance[rows], standoff[rows], (length * has_length)[at], half_angle
            pairs = _Pairs(*sizes, first, dx * cos + dy * sin, np.abs(dy * cos - dx * sin))
            for each in (each for each in ranges if (weights[at] @ each.chances).any()):
                count = len(exposure := pairs.exposure(each))
                found[:, each.column] += np.bincount(
                    building[:count], exposure * (weights[at[:count]] @ each.chances), len(shapes)
                )
    return found
