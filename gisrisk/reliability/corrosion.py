"""Load against strength for a corrosion defect: its burst pressure, and its chance of failing in a year.

Lengths are in metres, pressures in pascals and times in years.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, roots_legendre

from gisrisk.physics.arrays import FloatArray, non_negative, positive

DEEPEST = 0.8  # share of the wall up to which modified B31G holds
_FLOW_STRESS = 1.1  # times SMYS
_AREA = 0.85  # of the rectangle around the defect's profile
_NEGLIGIBLE = 1e-20
_CELLS = 2_000_000  # in the largest array


@dataclass(frozen=True)
class Scatter:
    """Standard deviations: of the depth as a share of the wall, of the rest as a share of their stated values.

    The depth is normal and the rest are lognormal; all are independent, with the stated value as their mean.
    The defaults are ours. That of the depth is a tool that sizes to 10 % of the wall four times out of five.
    """

    depth: float = 0.078
    length: float = 0.10
    growth: float = 0.50
    strength: float = 0.04
    pressure: float = 0.03

    def __post_init__(self) -> None:
        # These two smooth the integrand, and the number of nodes grows as they shrink.
        if min(positive([self.depth, self.strength], "scatter")) < 0.01:
            raise ValueError("the scatter of depth and of strength must be at least 0.01")
        non_negative([self.length, self.growth, self.pressure], "scatter")


class DefectFailure(NamedTuple):
    burst: FloatArray
    leak: FloatArray
    overdue: NDArray[np.bool_]  # more likely than not to fail before the year starts


def burst_pressure(
    diameter: ArrayLike, wall: ArrayLike, depth: ArrayLike, length: ArrayLike, smys: ArrayLike
) -> FloatArray:
    """Gauge pressure that bursts a corroded pipe of an outside ``diameter``, by modified B31G [Pa].

    ``(2 t / D) 1.1 SMYS (1 - 0.85 d/t) / (1 - 0.85 d/t / M)``, with Folias's factor M. It holds up to d/t = 0.8
    and is extrapolated from there to the full wall.

    >>> round(float(burst_pressure(1.02, 0.012, 0.006, 0.3, 360e6)) / 1e6, 2)
    6.55
    """
    wall, diameter = positive(wall, "wall"), positive(diameter, "diameter")
    share = non_negative(depth, "depth") / wall
    if (share > 1).any():
        raise ValueError("depth must not exceed the wall")
    folias = _folias(positive(length, "length") ** 2 / (diameter * wall))
    return _intact(diameter, wall, positive(smys, "smys")) * _remaining(share, folias)


def defect_failure(
    diameter: ArrayLike,
    wall: ArrayLike,
    depth: ArrayLike,
    length: ArrayLike,
    smys: ArrayLike,
    *,
    pressure: ArrayLike,
    growth_rate: ArrayLike,
    years: float = 1.0,
    scatter: Scatter | None = None,
) -> DefectFailure:
    """Chances that a defect bursts, and that it leaks, in the year that ends ``years`` after its inspection.

    The defect deepens at a steady rate and keeps its length. It fails when its burst pressure falls to the
    ``pressure``, or when it is 0.8 of the wall deep, where the formula ends. In that case it counts as a burst
    if the formula, carried on, gives one before the wall is through, and otherwise as a leak.

    With F(t) the chance of failure by the time t, the year's chance is
    ``F(0) + (1 - F(0)) (F(years) - F(years - 1)) / (1 - F(years - 1))``: the chance of being past the limit when
    inspected is never used up. An ``overdue`` defect, with F(years - 1) over a half, gets the whole of F(years).
    """
    if not 1 <= years < np.inf:
        raise ValueError(f"years must be at least 1, got {years}")
    diameter, wall, scatter = positive(diameter, "diameter"), positive(wall, "wall"), scatter or Scatter()
    defects = np.broadcast_arrays(
        non_negative(depth, "depth") / wall,
        non_negative(growth_rate, "growth_rate") / wall,
        positive(length, "length") ** 2 / (diameter * wall),
        positive(pressure, "pressure") / _intact(diameter, wall, positive(smys, "smys")),
    )
    chances = _failed_by((0.0, years - 1, years), np.reshape(defects, (4, -1)), scatter)
    inspected, before, after = chances.reshape(3, 2, *defects[0].shape)
    overdue = before.sum(axis=0) > 0.5
    surviving = np.where(overdue, 1.0, 1 - before.sum(axis=0))
    yearly = inspected + (1 - inspected.sum(axis=0)) * np.maximum(after - before, 0) / surviving
    burst, leak = np.where(overdue, after, yearly)
    return DefectFailure(burst, leak, overdue)


def _intact(diameter: FloatArray, wall: FloatArray, smys: FloatArray) -> FloatArray:
    return 2 * wall / diameter * _FLOW_STRESS * smys


def _folias(z: FloatArray) -> FloatArray:
    short = np.minimum(z, 50)
    return np.where(z <= 50, np.sqrt(1 + 0.6275 * short - 0.003375 * short**2), 0.032 * z + 3.3)


def _remaining(share: FloatArray | float, folias: FloatArray) -> FloatArray:
    """The share of the intact pipe's strength that a defect leaves."""
    return (1 - _AREA * share) / (1 - _AREA * share / folias)


def _log_spread(variation: float) -> float:
    return float(np.sqrt(np.log1p(variation**2)))


def _lognormal_nodes(variation: float, resolution: float) -> tuple[FloatArray, FloatArray]:
    """Factors with a mean of 1 and their weights, with logarithms at most ``resolution`` apart.

    Even steps, unlike Gauss-Hermite nodes, follow an integrand that turns sharply far out in the tail.
    """
    if (spread := _log_spread(variation)) == 0:
        return np.ones(1), np.ones(1)
    normal = np.linspace(-6, 7, 1 + int(np.ceil(13 / min(1.0, resolution / spread))))
    weights = np.exp(-(normal**2) / 2)
    return np.exp(spread * normal - spread**2 / 2), weights / weights.sum()


def _failed_by(times: tuple[float, ...], defects: FloatArray, scatter: Scatter) -> FloatArray:
    """Chances of failure by time, mode (burst, leak) and defect.

    The depth that fails a defect depends on length, strength and pressure; the depth it has, on sizing and growth.
    The two are independent, so five dimensions come down to one integral over the depth.
    """
    spread = np.hypot(_log_spread(scatter.strength), _log_spread(scatter.pressure))
    nodes, weights = roots_legendre(int(np.ceil(1.6 * DEEPEST / min(scatter.depth / 2, 0.6 * spread))))
    levels, widths = DEEPEST * (nodes + 1) / 2, DEEPEST * weights / 2
    lengths = _lognormal_nodes(scatter.length, 2 * spread)
    speeds, speed_weights = _lognormal_nodes(scatter.growth, 1.8 * scatter.depth / DEEPEST)
    chances = np.empty((len(times), 2, defects.shape[1]))
    step = max(1, _CELLS // (len(levels) * max(len(speeds), len(lengths[0]))))
    for start in range(0, defects.shape[1], step):
        share, growth, z, load = defects[:, start : start + step]
        intact, bursts, leaks = _critical_depth(z, load, levels, widths, lengths, scatter)
        wanted = bursts > _NEGLIGIBLE
        wanted[:, -1] = True
        row, level = np.nonzero(wanted)
        margin = share[row] - np.append(levels, DEEPEST)[level]
        reached = np.zeros_like(bursts)
        for at, time in enumerate(times):
            factors, factor_weights = (speeds, speed_weights) if time else (np.ones(1), np.ones(1))
            grown = margin[:, None] + np.outer(growth[row] * time, factors)
            reached[row, level] = np.einsum("ij,j", ndtr(grown / scatter.depth), factor_weights)
            chances[at, :, start : start + step] = intact + (bursts * reached).sum(axis=1), leaks * reached[:, -1]
    return np.minimum(chances, 1.0)


def _critical_depth(
    z: FloatArray,
    load: FloatArray,
    levels: FloatArray,
    widths: FloatArray,
    lengths: tuple[FloatArray, FloatArray],
    scatter: Scatter,
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Chances that the pipe bursts with no defect, that it bursts at each level and past the last, and that it leaks.

    ``load`` is the pressure over the intact pipe's burst pressure.
    """
    of_strength, of_pressure = _log_spread(scatter.strength), _log_spread(scatter.pressure)
    spread = np.hypot(of_strength, of_pressure)
    median = (np.log(load) + (of_strength**2 - of_pressure**2) / 2)[:, None]
    factors, weights = lengths
    folias = _folias(np.outer(z, factors**2))

    def excess(share: float) -> FloatArray:
        return np.asarray((median - np.log(_remaining(share, folias))) / spread)

    def density(share: float) -> FloatArray:
        slope = 1 / (1 - _AREA * share) - 1 / (folias - _AREA * share)
        return np.asarray(np.exp(-(excess(share) ** 2) / 2) * slope @ weights)

    intact, within, through = (ndtr(excess(share)) @ weights for share in (0.0, DEEPEST, 1.0))
    masses = np.column_stack([density(level) for level in levels]) * widths
    masses *= (np.maximum(within - intact, 0) / np.maximum(masses.sum(axis=1), np.finfo(float).tiny))[:, None]
    return intact, np.column_stack([masses, np.maximum(through - within, 0)]), ndtr(-excess(1.0)) @ weights
