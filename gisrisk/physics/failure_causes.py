"""Why pipelines fail, and how their steel and their cover bear on that."""

from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, positive

# Ruptures, and leaks with punctures, of US onshore transmission lines in 2010-2021. Source: failure_causes
REPORTED = MappingProxyType(
    {
        "material": (53, 85),
        "corrosion": (49, 73),
        "excavation": (17, 135),
        "natural_force": (16, 24),
        "other": (16, 110),
    }
)
CAUSES = tuple(REPORTED)
STRESS_FIT = (2.215, 3.707)
MEAN_RUPTURE_SHARE = 0.330  # of the reports that were fitted
COVER_RANGE = (0.5, 2.0)  # m


def hoop_stress(diameter: ArrayLike, pressure: ArrayLike, wall: ArrayLike, smys: ArrayLike) -> FloatArray:
    """The hoop stress as a share of the steel's specified minimum yield strength.

    ``p D / (2 t SMYS)``, with the outside diameter and the wall [m], and the gauge pressure and the SMYS [Pa].

    Valid for a thin wall.
    Source: `stress`.

    >>> round(float(hoop_stress(1.02, 5.5e6, 0.012, 360e6)), 3)
    0.649
    """
    load = positive(pressure, "pressure") * positive(diameter, "diameter")
    return np.asarray(load / (2 * positive(wall, "wall") * positive(smys, "smys")))


def rupture_share(stress: ArrayLike) -> FloatArray:
    """The share of a pipeline's failures that are ruptures, from its `hoop_stress` [share of yield].

    ``1 / (1 + exp(2.215 - 3.707 f))``. It says nothing of how often the pipe fails at all.

    Valid for steel transmission lines, up to a stress of about 0.8.
    Source: `stress`.

    >>> rupture_share([0.1, 0.3, 0.5, 0.72]).round(3).tolist()
    [0.137, 0.249, 0.411, 0.612]
    """
    return np.asarray(1 / (1 + np.exp(STRESS_FIT[0] - STRESS_FIT[1] * np.asarray(stress, dtype=float))))


def cover_factor(before: ArrayLike, after: ArrayLike, *, decay: float = 2.4) -> FloatArray:
    """What a change in the depth of cover [m] multiplies the failures by excavation with.

    ``exp(-2.4 (after - before))``.

    Valid from 0.5 to 2 m. A depth outside that counts as the nearer bound.
    Source: `measures`.

    >>> round(float(cover_factor(1.0, 1.5)), 3)
    0.301
    """
    old, new = (np.clip(np.asarray(depth, dtype=float), *COVER_RANGE) for depth in (before, after))
    return np.asarray(np.exp(-decay * (new - old)))
