"""What each place on a source has within its reach, and where that lies as seen from there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino.targets import WIDER, Targets
from gisrisk.analyses.domino.walls import Walls
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import Attack
from gisrisk.scenarios.exposed import Exposed, Wall
from gisrisk.spatial.frames import Geometries, Indices, grown_boxes, metres_per_degree, points_of
from gisrisk.spatial.strokes import LEAD

_DETOUR = 2.0  # times the straight way: what is no farther along the piping drains through the same break
_SPOT_ANGLE = np.radians(7.5)  # between the spots on a target, at the most
_PAIRS_AT_ONCE = 20_000  # of a place and a piece of an outline


class Sight(NamedTuple):
    """Pairs of a place and a target."""

    attack: Attack
    place: Indices
    target: Indices
    exposed: Exposed


@dataclass(frozen=True)
class Sightlines:
    """``places`` have ``item``, ``attack``, ``lon``, ``lat`` and ``azimuth``, which is 0 unless the jets are aimed."""

    targets: Targets
    attacks: Sequence[Attack]
    places: pd.DataFrame

    def pairs(self, reach: FloatArray, *, only_craters: bool = False) -> tuple[Indices, Indices]:
        """Places, and pieces of outlines within a ``reach`` of each, sorted by place and target."""
        (owner, ends), attack = self.targets.segments, self.places["attack"].to_numpy()
        place, piece = near_pieces(
            self.targets, points_of(self.places), self.crater_reach[attack], reach * (not only_craters)
        )
        offsets = self.offsets(place, ends[piece])
        kept = ~self._is_itself(place, owner[piece], _nearest(offsets))
        order = np.lexsort([owner[piece[kept]], place[kept]])
        return place[kept][order], piece[kept][order]

    @cached_property
    def crater_reach(self) -> FloatArray:
        """By attack, with room for the stretch that a place stands for."""
        longest = self.places["length"].max() / 2
        return np.array([sum(each.crater) + longest if each.crater[0] else 0 for each in self.attacks])

    def offsets(self, place: Indices, lonlat: FloatArray) -> FloatArray:
        """Of [pair, point, lon and lat] from each pair's place, along and across [m]."""
        lon, lat, azimuth = (self.places[name].to_numpy()[place, None] for name in ("lon", "lat", "azimuth"))
        scale = metres_per_degree(self.places["lat"].to_numpy())
        east, north = (lonlat[..., 0] - lon) * scale[0][place, None], (lonlat[..., 1] - lat) * scale[1][place, None]
        sin, cos = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
        return np.stack([east * sin + north * cos, east * cos - north * sin], axis=-1)

    def _is_itself(self, place: Indices, target: Indices, nearest: FloatArray) -> np.ndarray:
        own, other = self.places["item"].to_numpy()[place], self.targets.item[target]
        pipe, bore = (self.targets.table[name].to_numpy() for name in ("pipe", "bore"))
        alike = (pipe[own] >= 0) & (pipe[other] >= 0) & (bore[other] <= WIDER * bore[own])
        itself = (own == other) | (alike & (pipe[own] == pipe[other]))
        rows = np.flatnonzero(alike & ~itself)
        joined = pd.DataFrame({"row": rows, "pipe": pipe[own[rows]], "other": pipe[other[rows]]}).merge(
            self.targets.joints
        )
        row = joined["row"].to_numpy()
        joint = self.offsets(place[row], joined[["lon", "lat"]].to_numpy(float)[:, None])[:, 0]
        torn = np.array(
            [max(each.scenarios.footprints.rupture_length, LEAD * (not each.aimed)) for each in self.attacks]
        )
        way = np.hypot(*joint.T) + np.hypot(*(nearest[row] - joint).T)
        itself[row[way <= _DETOUR * np.hypot(*nearest[row].T) + torn[self.places["attack"].to_numpy()[place[row]]]]] = (
            True
        )
        return np.asarray(itself)

    def sights(self, reach: FloatArray, walls: Walls) -> Iterator[Sight]:
        """In batches that share an attack and a build."""
        (place, piece), owner = self.pairs(reach), self.targets.segments[0]
        attack, builds = self.places["attack"].to_numpy(), self.targets.table["build"].to_numpy()
        for group in pd.Series(place).groupby([attack[place], builds[owner[piece]]]).indices.values():
            rows = np.asarray(group)
            cuts = np.unique(np.searchsorted(place[rows], place[rows[::_PAIRS_AT_ONCE]]))[1:]
            for batch in np.split(rows, cuts):
                yield self._sight(place[batch], piece[batch], reach, walls)

    def _sight(self, place: Indices, piece: Indices, reach: FloatArray, walls: Walls) -> Sight:
        (owner, lonlat), table = self.targets.segments, self.targets.table
        attack, ends = self.attacks[self.places["attack"].iloc[place[0]]], self.offsets(place, lonlat[piece])
        is_new = (np.diff(place, prepend=-1) != 0) | (np.diff(owner[piece], prepend=-1) != 0)
        first, pair = np.flatnonzero(is_new), np.cumsum(is_new) - 1
        place, target = place[first], owner[piece[first]]
        about, points = table.iloc[target], points_of(self.places.iloc[place])
        build, hall = about["build"].iloc[0], about["hall"].to_numpy()
        around = self.targets.geometry[np.where(hall >= 0, hall, target)]
        is_inside = shapely.get_dimensions(around) == 2
        is_inside[is_inside] = shapely.intersects(around[is_inside], points[is_inside])
        spots, of_piece = (_nearest(ends), np.arange(len(ends))) if build == "buried" else _spots(ends)
        spot_pair, to_crater = pair[of_piece], np.minimum.reduceat(from_crater(ends, attack.crater[1]), first)
        if build != "building":  # a failure within an item's outline is at the item
            spots[is_inside[spot_pair]], to_crater[is_inside], is_inside = 0, 0, is_inside & False
        box = grown_boxes(np.array([shapely.box(*shapely.total_bounds(points))]), reach[place].max())[0]
        near = np.flatnonzero(shapely.intersects(box, shapely.linestrings(walls.ends))) if build != "buried" else ()
        (along, across), (volume, area, height) = (
            spots.T.astype(np.float32),
            about[["volume", "area", "height"]].to_numpy(float).T,
        )
        exposed = Exposed(
            build,
            along,
            across,
            np.searchsorted(spot_pair, np.arange(len(first))),
            to_crater,
            volume,
            area,
            height,
            is_inside,
            hall >= 0,
            tuple(
                Wall(self.offsets(place, walls.ends[None, at]), walls.height[at], walls.blast_factor[at]) for at in near
            ),
        )
        return Sight(attack, place, target, exposed)


def near_pieces(targets: Targets, shapes: Geometries, crater: FloatArray, far: FloatArray) -> tuple[Indices, Indices]:
    """Shapes, and pieces of the targets' outlines: buried ones within ``crater`` of each, and others within ``far``."""
    owner, ends = targets.segments
    buried, found = (targets.table["build"] == "buried").to_numpy()[owner], []
    for among, reach in ((buried, crater), (~buried, np.maximum(far, crater))):
        chosen, reaching = np.flatnonzero(among), np.flatnonzero(reach > 0)
        tree = shapely.STRtree(np.asarray(shapely.linestrings(ends[chosen])))
        shape, piece = tree.query(grown_boxes(shapes[reaching], reach[reaching]))
        found.append([reaching[shape], chosen[piece]])
    shape, piece = np.concatenate(found, axis=1)
    return shape, piece


def from_crater(ends: FloatArray, half_length: float | FloatArray) -> FloatArray:
    """The distance of pieces, [piece, start and end, along and across], from a length of pipe around the origin."""
    (x, y), half = np.moveaxis(ends, -1, 0), np.reshape(half_length, (-1, 1))
    tips = [np.hypot(*_nearest(ends - side * half[..., None] * (1, 0)).T) for side in (-1, 1)]
    apart = np.minimum(np.hypot(np.maximum(np.abs(x) - half, 0), y).min(axis=1), np.min(tips, axis=0))
    crosses = (y[:, 0] * y[:, 1] < 0) & (
        np.abs(_cross(ends[:, 0], ends[:, 1])) <= half[:, 0] * np.abs(y[:, 1] - y[:, 0])
    )
    return np.asarray(np.where(crosses, 0, apart))


def _cross(one: FloatArray, other: FloatArray) -> FloatArray:
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])


def _nearest(ends: FloatArray) -> FloatArray:
    """Each piece's point nearest to the origin."""
    start, along = ends[:, 0], ends[:, 1] - ends[:, 0]
    share = np.clip(-(start * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300), 0, 1)
    return np.asarray(start + share[:, None] * along)


def _spots(ends: FloatArray) -> tuple[FloatArray, Indices]:
    """Each piece's nearest point and its ends, and points between them at even angles; and the piece of each."""
    start, end, nearest = ends[:, 0], ends[:, 1], _nearest(ends)
    sweep = np.arctan2(_cross(start, end), (start * end).sum(axis=1))
    steps = np.ceil(np.abs(sweep) / _SPOT_ANGLE).clip(1).astype(np.intp)
    piece = np.repeat(np.arange(len(ends)), steps + 1)
    part = (np.arange(len(piece)) - (np.cumsum(steps + 1) - steps - 1)[piece]) / steps[piece]
    # The ray at an angle cuts the piece in the ratio of the two triangles that it makes.
    before, after = (
        np.hypot(*tip.T)[piece] * np.abs(np.sin(sweep[piece] * each)) for tip, each in ((start, part), (end, 1 - part))
    )
    share = np.divide(before, before + after, out=part.copy(), where=before + after > 1e-9)
    between = np.flatnonzero((nearest != start).any(axis=1) & ~np.isclose(nearest, end).all(axis=1))
    order = np.argsort(every := np.append(piece, between), kind="stable")
    return np.vstack([start[piece] + share[:, None] * (end - start)[piece], nearest[between]])[order], every[order]
