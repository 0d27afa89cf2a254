"""The highest F · N**exponent of any kilometre. It need not be on the one with the most expected deaths."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gisrisk.analyses.planning.rules import FnLine
from gisrisk.analyses.risk.fn_curves import in_steps
from gisrisk.analyses.risk.kilometres import WINDOW, Route
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Indices

_RUNG = 1.05  # from one N to the next, of those at which all kilometres are screened at once
_ROUNDING = 1e-9
_HAIR = 1 + 1e-6  # so that 10 deaths are not counted as 9.9999999


class Peak(NamedTuple):
    value: float = 0.0
    n: float | None = None
    rupture: int | None = None  # the position of the one in the middle of that kilometre
    window: tuple[Route, float] | None = None  # its route, and its start on that


class _Accidents(NamedTuple):
    stretch: Indices  # of a route
    n: FloatArray
    frequency: FloatArray
    gain: FloatArray | None  # what each adds to an earlier curve, or takes from it


def highest_product(
    routes: list[Route], events: pd.DataFrame, day_share: float, line: FnLine, through: Indices | None = None
) -> Peak:
    """A rupture's id is its position + 1. With ``through``, only kilometres that hold one of those ruptures count."""
    deaths, frequency = in_steps(events, day_share)
    return _highest(routes, _positions(events), deaths, frequency, None, line, through, Peak())


def highest_added_excess(
    routes: list[Route], before: pd.DataFrame, after: pd.DataFrame, day_share: float, line: FnLine, through: Indices
) -> Peak | None:
    """The highest point above the line, on any kilometre and at any N, where the curve is higher than before.

    Only the ruptures ``through`` differ. A larger crowd elsewhere has its peak at another N, and must not hide this.
    """
    before = before[before["rupture_id"].isin(through + 1)]
    (was, lost), (deaths, frequency) = in_steps(before, day_share), in_steps(after, day_share)
    rupture = np.append(_positions(before), now := _positions(after))
    gain = np.append(-lost, frequency * np.isin(now, through))
    # An accident that has not grown is taken back just before it is added again.
    accidents = np.append(was * _HAIR, deaths), np.append(0 * lost, frequency), gain
    peak = _highest(routes, rupture, *accidents, line, through, Peak(line.constant))
    return peak if peak.window else None


def _positions(events: pd.DataFrame) -> Indices:
    return np.tile(events["rupture_id"].to_numpy(np.intp) - 1, 2)


def _highest(
    routes: list[Route],
    rupture: Indices,
    deaths: FloatArray,
    frequency: FloatArray,
    gain: FloatArray | None,
    line: FnLine,
    through: Indices | None,
    best: Peak,
) -> Peak:
    large = (deaths * _HAIR >= line.from_n) & ((frequency != 0) | (gain is not None and gain != 0))
    if not (large.any() and routes):
        return best
    order = np.flatnonzero(large)[np.argsort(rupture[large], kind="stable")]
    size = 1 + max(rupture.max(), *(route.rows.max() for route in routes))
    bounds = np.searchsorted(rupture[order], np.arange(size + 1))
    wanted = np.ones(size) if through is None else np.isin(np.arange(size), through).astype(float)
    for route in routes:
        counts = bounds[route.rows + 1] - bounds[route.rows]
        if counts.any() and wanted[route.rows].any():
            stretch = np.repeat(np.arange(len(counts)), counts)
            own = order[(bounds[route.rows] - np.cumsum(counts) + counts)[stretch] + np.arange(len(stretch))]
            starts, part = route.starts(), np.broadcast_to(route.parts, len(counts))[stretch]
            starts = starts[route.window_sums(wanted, starts) > 0]
            on_it = _Accidents(stretch, deaths[own], frequency[own] * part, None if gain is None else gain[own] * part)
            best = _on_route(route, starts, on_it, line, best)
    return best


def _on_route(route: Route, starts: FloatArray, accidents: _Accidents, line: FnLine, best: Peak) -> Peak:
    """Bounds every kilometre from above, then computes exactly those that could beat ``best``."""
    stretch, n, frequency, gain = accidents
    low, high = route.edges[stretch], route.edges[stretch + 1]
    first, last = np.searchsorted(high, starts, side="right"), np.searchsorted(low, starts + WINDOW)
    starts, first, last = starts[last > first], first[last > first], last[last > first]
    rung, bound = np.ceil(np.log(n) / np.log(_RUNG)), np.zeros(len(starts))
    for level in np.unique(rung):
        running = np.concatenate([[0], np.cumsum(frequency * (rung >= level + (frequency < 0)))])
        bound = np.maximum(bound, (running[last] - running[first]) * _RUNG ** (level * line.exponent))
    for at in np.argsort(-bound):
        if bound[at] <= best.value:
            break
        start, inside = starts[at], first[at] + np.argsort(-n[first[at] : last[at]])
        share = (np.minimum(high[inside], start + WINDOW) - np.maximum(low[inside], start)) / (
            high[inside] - low[inside]
        )
        curve = np.cumsum(frequency[inside] * share)
        product = curve * n[inside] ** line.exponent
        if gain is not None:
            product *= np.cumsum(gain[inside] * share) > _ROUNDING * curve
        if product.max() > best.value:
            middle = np.searchsorted(route.edges, min(start + WINDOW / 2, route.edges[-1] / 2 + start)) - 1
            best = Peak(
                float(product.max()), float(n[inside[product.argmax()]]), int(route.rows[middle]), (route, start)
            )
    return best
