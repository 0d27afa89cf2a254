"""Sampled chains of failures, kept so that their harm to people and buildings can be found anywhere."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources.sources import Sources
from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Frame, Geometries, Indices, grown_boxes, points_of

_AT_ONCE = 4_000_000  # pairs of a chain or an effect and a receiver
_FOR_INDIVIDUAL_RISK = 1000  # chains


@dataclass(frozen=True)
class Escalations:
    """Harm is counted once in a chain: nobody dies twice, however many fires reach them."""

    chains: pd.DataFrame  # `source`, `release` as a position in RELEASES, and its `chance` given that
    effects: pd.DataFrame  # `source`, `effect`, `lon`, `lat`, `azimuth`: all that any chain sets off
    first: Any  # sparse, [chain, effect]: those of the failure that starts it
    every: Any

    def at_rates(self, totals: FloatArray) -> "Escalations":
        """With each chain's ``frequency`` a year and chance ``given_rupture``. ``totals`` are [source, release]."""
        source, release, chance = (self.chains[name] for name in ("source", "release", "chance"))
        rated = self.chains.assign(frequency=totals[source, release] * chance, given_rupture=chance * (release == 0))
        return replace(self, chains=rated)

    def thinned(self) -> "Escalations":
        """Fewer chains, of equal frequency, for mapping."""
        running = self.chains["frequency"].cumsum().to_numpy()
        steps = (np.arange(_FOR_INDIVIDUAL_RISK) + 0.5) / _FOR_INDIVIDUAL_RISK
        rows, counts = np.unique(np.searchsorted(running, steps * running[-1]), return_counts=True)
        chains = self.chains.iloc[rows].assign(frequency=counts * running[-1] / _FOR_INDIVIDUAL_RISK)
        return replace(self, chains=chains, first=self.first[rows], every=self.every[rows])

    def boxes(self, sources: Sources) -> Geometries:
        """In degrees, what each effect may reach."""
        return grown_boxes(points_of(self.effects), sources.harm_reach[self.effects["source"].to_numpy()])

    def harms(
        self,
        sources: Sources,
        frame: Frame,
        points: FloatArray,
        harms: tuple[Harm, ...],
        size: FloatArray | None = None,
    ) -> Iterator[tuple[Indices, list[Floats], list[Floats]]]:
        """Batches of receivers, with each harm as [chain, receiver]: from the first failure, and from them all.

        A receiver with a ``size`` is taken that much nearer to each effect.
        """
        if not len(points):
            return
        area = frame.to_degrees(shapely.segmentize(shapely.box(*points.min(axis=0) - 1, *points.max(axis=0) + 1), 5000))
        used = np.flatnonzero(shapely.intersects(self.boxes(sources), area) & (self.every.sum(axis=0) > 0))
        effects = self.effects.iloc[used]
        places = shapely.get_coordinates(frame.to_metres(points_of(effects)))
        reach = sources.harm_reach[effects["source"].to_numpy()]
        corners = np.unique(np.column_stack([places - reach[:, None], places + reach[:, None]]).round(-1), axis=0)
        near = np.unique(shapely.STRtree(np.asarray(shapely.points(points))).query(shapely.box(*corners.T))[1])
        turn = np.radians(effects["azimuth"].to_numpy() - frame.convergence(*effects[["lon", "lat"]].to_numpy().T))
        pipe, name = sources.pipe[effects["source"].to_numpy()], effects["effect"].to_numpy()
        groups = [np.asarray(rows) for rows in effects.groupby([pipe, name]).indices.values()]
        first, every = self.first[:, used], self.every[:, used]
        for batch in np.array_split(near, 1 + len(near) * max(every.shape) // _AT_ONCE) if len(near) else []:
            logs = np.zeros((len(harms), len(used), len(batch)), dtype=np.float32)
            for rows in groups:
                east, north = ((points[batch, axis] - places[rows, axis, None]).astype(np.float32) for axis in (0, 1))
                if size is not None:
                    nearer = np.maximum(1 - size[batch] / np.maximum(np.hypot(east, north), 1e-6), 0)
                    east, north = east * nearer, north * nearer
                sin, cos = (part(turn[rows, None]).astype(np.float32) for part in (np.sin, np.cos))
                chances = sources.scenarios[pipe[rows[0]]].effect(name[rows[0]])(
                    east * sin + north * cos, east * cos - north * sin, *harms
                )
                logs[:, rows] = np.log1p(-np.minimum(chances, np.float32(1 - 1e-7)))
            yield batch, [-np.expm1(first @ each) for each in logs], [-np.expm1(every @ each) for each in logs]

    def added(self, sources: Sources, frame: Frame, points: FloatArray, harm: Harm) -> FloatArray:
        """The yearly chance of a harm that the first failure alone would not have done."""
        total, frequency = np.zeros(len(points)), self.chains["frequency"].to_numpy(np.float32)
        for batch, (first,), (every,) in self.harms(sources, frame, points, (harm,)):
            total[batch] = np.maximum(frequency @ (every - first), 0)
        return total
