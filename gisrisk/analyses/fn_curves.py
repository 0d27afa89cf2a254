"""F-N curves, and the kilometre of route that has the worst."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Indices
from gisrisk.spatial.routes import chain

WINDOW = 1000.0  # m
_PER_DECADE, _LOWEST, _DECADES = 100, -3, 10
_BINS = _PER_DECADE * _DECADES


def day_and_night(events: pd.DataFrame, day_share: float) -> tuple[FloatArray, FloatArray]:
    """The deaths and the frequency of each event by day, then of each by night."""
    frequency = events["frequency_per_year"].to_numpy()
    deaths = np.concatenate([events["deaths_day"], events["deaths_night"]])
    return deaths, np.concatenate([frequency * day_share, frequency * (1 - day_share)])


def histogram(deaths: FloatArray, frequency: FloatArray) -> FloatArray:
    """Frequency and expected deaths in narrow classes of N. Histograms of pieces add up."""
    some = deaths > 0
    # A hair over, so that 10 deaths are not counted as 9.9999999.
    position = (np.log10(deaths[some] * (1 + 1e-6)) - _LOWEST) * _PER_DECADE
    classes = position.clip(0, _BINS - 1).astype(np.intp)
    return np.array([np.bincount(classes, weights[some], _BINS) for weights in (frequency, frequency * deaths)])


def curve(classes: FloatArray) -> pd.DataFrame:
    """Each step stands at the mean N of its class, so the area under the curve is exactly the expected deaths."""
    frequency, deaths = classes[:, classes[0] > 0]
    return pd.DataFrame({"n": deaths / frequency, "frequency_per_year": np.cumsum(frequency[::-1])[::-1]})


@dataclass(frozen=True)
class Route:
    """The rupture points of pipelines that follow one another, in order."""

    rows: Indices  # positions in the ruptures
    edges: FloatArray  # of their stretches, from the route's start

    def starts(self) -> FloatArray:
        """Where a sliding window may start to be at its worst: with either end on an edge."""
        return np.unique(np.clip([*self.edges, *(self.edges - WINDOW)], 0, max(self.edges[-1] - WINDOW, 0)))

    def window_sums(self, values: FloatArray, starts: FloatArray) -> FloatArray:
        running = np.concatenate([[0], np.cumsum(values[self.rows])])
        return np.asarray(np.interp(starts + WINDOW, self.edges, running) - np.interp(starts, self.edges, running))

    def shares(self, start: float) -> FloatArray:
        """The share of each stretch that lies in a window."""
        return np.asarray(np.diff(np.clip(self.edges, start, start + WINDOW)) / np.diff(self.edges))


def routes_of(sources: Sources, ruptures: pd.DataFrame, *, through_junctions: bool = False) -> list[Route]:
    lines = np.flatnonzero((sources.table["layer"] == "pipelines") & (sources.lengths > 0))
    length = ruptures["length_m"].to_numpy()
    rows_of = ruptures.groupby("source").indices
    routes = []
    for members in chain(sources.geometry[lines], through_junctions=through_junctions) if len(lines) else []:
        rows = np.concatenate([rows_of[lines[line]][:: 1 if forward else -1] for line, forward in members])
        rows = rows[length[rows] > 0]
        routes.append(Route(rows, np.concatenate([[0], np.cumsum(length[rows])])))
    return routes


def profile(routes: list[Route], deaths: FloatArray) -> FloatArray:
    """The expected deaths a year from the kilometre around each rupture point; NaN off the routes."""
    around = np.full(len(deaths), np.nan)
    for route in routes:
        middle = (route.edges[:-1] + route.edges[1:]) / 2
        around[route.rows] = route.window_sums(
            deaths, np.clip(middle - WINDOW / 2, 0, max(route.edges[-1] - WINDOW, 0))
        )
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


def curve_with(direct: FloatArray, before: FloatArray, after: FloatArray) -> pd.DataFrame:
    """The curve once some accidents, which ``direct`` counts as ``before``, have grown into ``after``.

    The two are sampled, so they can take more from a class than it holds; the curve is then kept from rising.
    """
    frequency, deaths = direct + after
    beyond = np.cumsum((direct[0] + after[0] - before[0])[::-1])
    table = pd.DataFrame(
        {"n": deaths / np.maximum(frequency, 1e-300), "frequency_per_year": np.maximum.accumulate(beyond)[::-1]}
    )
    return table[frequency > 0].reset_index(drop=True)
