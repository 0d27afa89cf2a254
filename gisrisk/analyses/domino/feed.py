"""The gas that can reach the releases inside a station's fence."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources.sources import Sources
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.harm import EXPOSURE_TIME
from gisrisk.physics.release import gas_content
from gisrisk.spatial.frames import Frame, Geometries, Indices, grown_boxes

FIRST_RUSH, LASTING = range(2)  # the flows that harm people and buildings, and that heat equipment
LEVELS = 2.0 ** -np.arange(9)  # the shares of a rupture's flow at which fires are computed
_ON_FENCE = 0.5  # m
_LEAST_PRESSURE = 0.5  # of a line that feeds a station, against the highest in it


def end_flows(footprints: Footprints) -> FloatArray:
    """Of one open end of a pipe: in the first rush, and lasting [kg/s]."""
    return np.array([footprints.fire.mean_rate, footprints.fire.outflow.sustained_rate])


@dataclass(frozen=True)
class Feeds:
    """Fences that touch are one station."""

    fences: Geometries
    names: list[list[str]]
    flows: FloatArray  # [station, first rush and lasting] in kg/s; infinite where no pipeline enters

    @classmethod
    def of(cls, sources: Sources, fences: Geometries, ids: Geometries) -> "Feeds":
        whole = shapely.get_parts(shapely.union_all(fences))
        names = [ids[shapely.intersects(fences, each)].tolist() for each in whole]
        return cls(whole, names, np.array([_feed(sources, each) for each in whole]).reshape(-1, 2))

    def station_at(self, points: Geometries) -> Indices:
        """-1 outside all that have a known feed."""
        found, fed = np.full(len(points), -1), np.flatnonzero(np.isfinite(self.flows[:, 0]))
        point, station = shapely.STRtree(self.fences[fed]).query(points, predicate="intersects")
        found[point] = fed[station]
        return found

    def shares(self, chain: Indices, station: Indices, flow: FloatArray, is_leak: np.ndarray, when: int) -> FloatArray:
        """What is left of each release's own ``flow``. All in one chain and station are cut alike, but for a leak.

        A failure that stays alone keeps the flow that its zones rest on.
        """
        left = np.ones(len(chain))
        rows = np.flatnonzero((station >= 0) & (np.bincount(chain)[chain] > 1))
        if len(rows):
            group = chain[rows] * len(self.flows) + station[rows]
            leaking, wanted = (
                np.bincount(group, flow[rows] * (is_leak[rows] == each))[group] for each in (True, False)
            )
            given = np.maximum(self.flows[station[rows], when] - leaking, 0)
            left[rows] = np.where(is_leak[rows], 1, np.minimum(given / np.maximum(wanted, 1e-12), 1))
        return left


def between_levels(share: FloatArray) -> tuple[Indices, Indices, FloatArray]:
    """Each share as a mix of two `LEVELS`: its position, a level and its weight. Flux is nearly linear in flow."""
    upper = np.minimum(-np.log2(np.maximum(share, 1e-9)), len(LEVELS) - 1).astype(np.intp)
    is_last, ratio = upper == len(LEVELS) - 1, share / LEVELS[upper]
    weight = np.append(np.where(is_last, ratio, 2 * ratio - 1), np.where(is_last, 0, 2 - 2 * ratio))
    used = np.flatnonzero(weight > 0)
    return used % max(len(share), 1), np.append(upper, upper + 1)[used], weight[used]


def _feed(sources: Sources, fence: shapely.Geometry) -> FloatArray:
    """Each pipeline gives one end's flow wherever it crosses the fence, and no less than two of the widest.

    What the piping inside holds joins the first rush. A line that stops just short of the fence counts. If all are
    at a far lower pressure than the station, the one that feeds it was not drawn.
    """
    frame, gap = Frame(*shapely.get_coordinates(fence)[0]), sources.method.constants["route_gap_m"] + _ON_FENCE
    box, yard = grown_boxes(np.array([fence]), gap + 100)[0], frame.to_metres(fence)
    near = np.flatnonzero(sources.is_piping & shapely.intersects(sources.geometry, box))
    lines = frame.to_metres(shapely.intersection(sources.geometry[near], box))
    is_pipeline = (sources.table["layer"].to_numpy()[near] == "pipelines") & ~shapely.is_empty(lines)
    flows = np.array([end_flows(sources.footprints[pipe]) for pipe in sources.pipe[near]]).reshape(-1, 2)
    feeds, highest, pressure = [], 0.0, sources.table["pressure"].to_numpy(float)
    for margin in (_ON_FENCE, gap):
        crossings = shapely.intersection(lines[is_pipeline], shapely.boundary(shapely.buffer(yard, margin)))
        points, line = shapely.get_coordinates(crossings, return_index=True)
        ends = pd.DataFrame(flows[is_pipeline][line]).groupby(list(points.round(2).T)).max().to_numpy()
        feeds.append(np.maximum(ends.sum(axis=0), 2 * ends.max(axis=0, initial=0)))
        highest = pressure[near[is_pipeline][line]].max(initial=highest)
    if not highest or highest < _LEAST_PRESSURE * pressure[shapely.intersects(sources.geometry, fence)].max(initial=0):
        return np.full(2, np.inf)
    inside = shapely.length(shapely.intersection(lines, yard))
    pipes = ((sources.footprints[sources.pipe[at]], length) for at, length in zip(near, inside, strict=True) if length)
    held = sum(gas_content(each.pipe.diameter, each.pipe.pressure, length, gas=each.gas) for each, length in pipes)
    return np.asarray(np.max(feeds, axis=0) + np.array([held / EXPOSURE_TIME, 0]))
