"""Sources by the gas that they carry."""

import numpy as np

from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.gas import Gas
from gisrisk.physics.mixtures import blended


def by_blend(gas: Gas, hydrogen: FloatArray) -> list[tuple[Gas, np.ndarray]]:
    """Each gas with a mask of its sources. One whose share of hydrogen is NaN carries the study's gas."""
    shares = np.where(np.isnan(hydrogen), gas.hydrogen, hydrogen)
    return [(blended(gas, share), shares == share) for share in np.unique(shares).tolist()]
