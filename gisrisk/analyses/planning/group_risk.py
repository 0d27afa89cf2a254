"""The highest F · N**exponent of any kilometre. It need not be on the one with the most expected deaths."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gisrisk.analyses.fn_curves import WINDOW, Route, day_and_night
from gisrisk.inputs.rules import FnLine
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Indices

_RUNG = 1.05  # from one N to the next, of those at which all kilometres are screened at once
_HAIR = 1 + 1e-6  # so that 10 deaths are not counted as 9.9999999


class Peak(NamedTuple):
    value: float = 0.0
    n: float | None = None
    rupture: int | None = None  # the position of the one in the middle of that kilometre


def highest_product(
    routes: list[Route], events: pd.DataFrame, day_share: float, line: FnLine, through: Indices | None = None
) -> Peak:
    """A rupture's id is its position + 1. With ``through``, only kilometres that hold one of those ruptures count."""
    deaths, frequency = day_and_night(events, day_share)
    rupture = np.tile(events["rupture_id"].to_numpy(np.intp) - 1, 2)
    large = (deaths * _HAIR >= line.from_n) & (frequency > 0)
    if not (large.any() and routes):
        return Peak()
    rows = np.concatenate([route.rows for route in routes])
    place = np.full(max(rows.max(), rupture.max()) + 1, -1)
    place[rows] = np.arange(len(rows))
    order = np.flatnonzero(large)[np.argsort(place[rupture[large]], kind="stable")]
    position, best, first = place[rupture[order]], Peak(), 0
    for route in routes:
        own = slice(*np.searchsorted(position, [first, first + len(route.rows)]))
        if own.stop > own.start:
            starts = route.starts()
            if through is not None:
                running = np.concatenate([[0], np.cumsum(np.isin(route.rows, through))])
                starts = starts[_sums(route, running, starts) > 0]
            best = _on_route(
                route, starts, position[own] - first, deaths[order[own]], frequency[order[own]], line, best
            )
        first += len(route.rows)
    return best


def _sums(route: Route, running: FloatArray, starts: FloatArray) -> FloatArray:
    return np.asarray(np.interp(starts + WINDOW, route.edges, running) - np.interp(starts, route.edges, running))


def _on_route(
    route: Route, starts: FloatArray, stretch: Indices, n: FloatArray, frequency: FloatArray, line: FnLine, best: Peak
) -> Peak:
    """Bounds every kilometre from above, then computes exactly those that could beat ``best``."""
    low, high = route.edges[stretch], route.edges[stretch + 1]
    first, last = np.searchsorted(high, starts, side="right"), np.searchsorted(low, starts + WINDOW)
    starts, first, last = starts[last > first], first[last > first], last[last > first]
    rung, bound = np.ceil(np.log(n) / np.log(_RUNG)), np.zeros(len(starts))
    for level in np.unique(rung):
        running = np.concatenate([[0], np.cumsum(frequency * (rung >= level))])
        bound = np.maximum(bound, (running[last] - running[first]) * _RUNG ** (level * line.exponent))
    for at in np.argsort(-bound):
        if bound[at] <= best.value:
            break
        start, inside = starts[at], first[at] + np.argsort(-n[first[at] : last[at]])
        share = (np.minimum(high[inside], start + WINDOW) - np.maximum(low[inside], start)) / (
            high[inside] - low[inside]
        )
        product = np.cumsum(frequency[inside] * share) * n[inside] ** line.exponent
        if product.max() > best.value:
            middle = np.searchsorted(route.edges, min(start + WINDOW / 2, route.edges[-1] / 2 + start)) - 1
            best = Peak(float(product.max()), float(n[inside[product.argmax()]]), int(route.rows[middle]))
    return best
