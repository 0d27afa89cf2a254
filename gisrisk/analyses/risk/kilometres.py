"""The sliding kilometre: sums over the rupture points of any continuous kilometre of pipeline."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.spatial.frames import Indices
from gisrisk.spatial.network import Network
from gisrisk.spatial.routes import Walk

WINDOW = 1000.0  # m


@dataclass(frozen=True)
class Route:
    """The stretches of the rupture points along a walk, in order."""

    rows: Indices  # positions in the ruptures
    edges: FloatArray  # of their stretches, from the route's start
    parts: FloatArray | float = 1.0  # the share of each one's whole stretch that is here
    walk: Walk | None = None

    def starts(self) -> FloatArray:
        """Where a sliding window may start to be at its worst: with either end on an edge."""
        return np.unique(np.clip(np.append(self.edges, self.edges - WINDOW), 0, max(self.edges[-1] - WINDOW, 0)))

    def window_sums(self, values: FloatArray, starts: FloatArray) -> FloatArray:
        running = np.concatenate([[0], np.cumsum(values[self.rows] * self.parts)])
        return np.asarray(np.interp(starts + WINDOW, self.edges, running) - np.interp(starts, self.edges, running))

    def shares(self, start: float) -> pd.Series:
        """By row, the share of each rupture's stretch that lies in a window."""
        inside = np.diff(np.clip(self.edges, start, start + WINDOW)) / np.diff(self.edges) * self.parts
        return pd.Series(inside[inside > 0]).groupby(self.rows[inside > 0]).sum()

    def stretches(self, network: Network, start: float) -> list[tuple[int, float, float]]:
        """A window as sources and chainages, in order."""
        assert self.walk is not None
        found: list[tuple[int, float, float]] = []
        for edge, low, high, origin, sign in self.walk.sections:
            span = np.sort(sign * (np.array([start, start + WINDOW]) - origin)).clip(low, high)
            for source, _, chainage in list(network.on_lines(edge, span[:1], span[1:]))[::sign]:
                first, last = chainage[:, 0].tolist()
                if found and found[-1][0] == source and first <= found[-1][2] + 1e-3 and last >= found[-1][1] - 1e-3:
                    _, was_first, was_last = found.pop()
                    first, last = min(first, was_first), max(last, was_last)
                found.append((source, first, last))
        return found


def routes_of(sources: Sources, ruptures: pd.DataFrame) -> list[Route]:
    length, middle = ruptures["length_m"].to_numpy(), ruptures["chainage_m"].to_numpy()
    rows_of = {source: rows[length[rows] > 0] for source, rows in positions_by(ruptures["source"]).items()}
    network, on_edges = sources.network, []
    for legs, offsets in zip(network.edges, network.offsets, strict=True):
        rows, ends = [], [np.zeros(1)]
        for (source, _, start, end), offset in zip(legs, offsets, strict=False):
            own = rows_of[source][:: 1 if start < end else -1]
            far = (middle[own] - start) * np.sign(end - start) + length[own] / 2
            rows.append(own)
            ends.append(offset + far.clip(0, abs(end - start)))
        on_edges.append((np.concatenate(rows), np.concatenate(ends)))

    routes = []
    for walk in sources.walks(WINDOW)[0]:
        rows, spans = [], []
        for edge, low, high, _, sign in walk.sections:
            own, bounds = on_edges[edge]
            first, beyond = max(np.searchsorted(bounds, low) - 1, 0), np.searchsorted(bounds, high)
            rows.append(own[first:beyond][::sign])
            spans.append(np.diff(bounds[first : beyond + 1].clip(low, high))[::sign])
        row, span = np.concatenate(rows), np.concatenate(spans)
        row, span = row[span > 1e-6], span[span > 1e-6]
        routes.append(Route(row, np.concatenate([[0], np.cumsum(span)]), span / length[row], walk))
    return routes


def profile(routes: list[Route], deaths: FloatArray) -> FloatArray:
    """The expected deaths a year from the kilometre around each rupture point; NaN off the routes.

    Near a junction it is the worst way through, and near a dead end the last kilometre.
    """
    around = np.full(len(deaths), np.nan)
    for route in routes:
        assert route.walk is not None
        start, last = (route.edges[:-1] + route.edges[1:] - WINDOW) / 2, max(route.edges[-1] - WINDOW, 0)
        fits = ((start >= 0) | route.walk.dead_ends[0]) & ((start <= last) | route.walk.dead_ends[1])
        np.fmax.at(around, route.rows[fits], route.window_sums(deaths, start[fits].clip(0, last)))
    return around.clip(0)


def worst_window(routes: list[Route], values: FloatArray) -> tuple[Route, float, float]:
    """The route, start and sum of the kilometre with the highest sum. Of a level top, it is the middle."""
    found = []
    for route in routes:
        starts = route.starts()
        sums = route.window_sums(values, starts)
        best = np.flatnonzero(sums >= sums.max() * (1 - 1e-9))
        found.append((route, float(starts[best[len(best) // 2]]), float(sums.max())))
    return max(found, key=lambda each: each[2])
