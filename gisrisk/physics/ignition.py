"""The chance that released gas ignites, at once or when its cloud meets a source."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative, positive
from gisrisk.physics.constants import DEFAULTS, TABLE_DIAMETERS

CONTACT_TIME = 3600.0  # s that a source is taken to spend in the cloud (ifntung_2018)
IGNITES_AS_HYDROGEN = 0.20  # by volume, above which the chances for natural gas do not apply
_HYDROGEN_STEPS, _HYDROGEN_LEAKS = (0.125, 6.25), ((0.008, 0.004), (0.053, 0.027), (0.23, 0.12))


def _by_diameter(name: str, diameter: ArrayLike, constants: Mapping[str, float]) -> FloatArray:
    """Linear between the rows of a table of constants, and level beyond its ends."""
    values = [constants[f"{name}_dn{size}"] for size in TABLE_DIAMETERS]
    return np.asarray(np.interp(positive(diameter, "diameter") * 1e3, TABLE_DIAMETERS, values))


def _fitted(diameter: ArrayLike, pressure: ArrayLike, constants: Mapping[str, float]) -> FloatArray:
    size = positive(pressure, "pressure") / 1e5 * positive(diameter, "diameter") ** 2
    return np.asarray(np.minimum(1 / (1 + np.exp(2.440 - 0.7607 * np.log(size))), constants["most_prompt_ignition"]))


PROMPT_MODELS: dict[str, Callable[[ArrayLike, ArrayLike, Mapping[str, float]], FloatArray]] = {
    "phmsa": _fitted,
    "table": lambda diameter, _, constants: _by_diameter("prompt_ignition", diameter, constants),
}


def prompt_ignition(
    diameter: ArrayLike, pressure: ArrayLike, *, model: str = "phmsa", constants: Mapping[str, float] = DEFAULTS
) -> FloatArray:
    """The chance [0 to 1] that a rupture ignites by itself, from the diameter [m] and the gauge pressure [Pa].

    ``phmsa`` is ``1 / (1 + exp(2.440 - 0.7607 ln(p d**2)))`` in bar and m, at most 0.9 (ours: a fit to 152 US ruptures,
    late ignitions included). ``table`` goes by diameter alone (provisional).

    Valid for transmission lines of natural gas; the table runs from DN300 to DN1400 and is level beyond.
    Source: `phmsa`, `table`.

    >>> round(float(prompt_ignition(1.0, 5.5e6)), 2)
    0.65
    """
    if model not in PROMPT_MODELS:
        raise ValueError(f"model must be one of {', '.join(PROMPT_MODELS)}, got {model!r}")
    return PROMPT_MODELS[model](diameter, pressure, constants)


def hydrogen_leak_ignition(release_rate: float) -> float:
    """HyRAM+'s chance [0 to 1] that a leak of hydrogen [kg/s] ignites, at once or later.

    Valid for any flow, in three steps.
    Source: `hydrogen`.
    """
    return sum(_HYDROGEN_LEAKS[int(np.searchsorted(_HYDROGEN_STEPS, release_rate, side="right"))])


def crater_share(diameter: ArrayLike, *, constants: Mapping[str, float] = DEFAULTS) -> FloatArray:
    """The share [0 to 1] of the fires of a buried pipe [m] that burn upright in the crater (provisional).

    The rest are two jets.

    Valid from DN300 to DN1400, and level beyond.
    Source: `outcomes`.
    """
    return _by_diameter("crater_share", diameter, constants)


def source_strength(potential: ArrayLike, active: ArrayLike = np.inf, idle: ArrayLike = 0.0) -> FloatArray:
    """The chance [0 to 1] that one source ignites a cloud around it: ``1 - (1 - a p) exp(-lambda p d)``.

    The source is on for ``active`` and off for ``idle`` seconds in turn; a is the share of time that it is on and
    lambda the number of turns a second. By default it is always on.

    Valid for a potential p from 0 to 1, and d of an hour in the cloud.
    Source: `delayed_ignition`.
    """
    p, on, off = non_negative(potential, "potential"), np.asarray(active, dtype=float), non_negative(idle, "idle")
    if (p > 1).any() or not (on > 0).all():
        raise ValueError("potential must be at most 1, and active above 0")
    return np.asarray(1 - (1 - p * (1 - off / (on + off))) * np.exp(-p * CONTACT_TIME / (on + off)))


def delayed_ignition(effective_sources: ArrayLike) -> FloatArray:
    """The chance [0 to 1] that a cloud ignites, from the sum of `source_strength` over the sources under it.

    Valid for independent sources that lie at random.
    Source: `delayed_ignition`.

    >>> round(float(delayed_ignition(0.2214 * 20 * source_strength(1, 360, 1440))), 3)
    0.981
    """
    return np.asarray(-np.expm1(-non_negative(effective_sources, "effective_sources")))
