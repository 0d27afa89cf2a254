"""Argument checks shared by the models: bad input raises, and never turns into NaN."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]


def finite(values: ArrayLike, name: str) -> FloatArray:
    array = np.asarray(values, dtype=np.float64)
    _require(np.isfinite(array), array, f"{name} must be a finite number")
    return array


def positive(values: ArrayLike, name: str) -> FloatArray:
    array = finite(values, name)
    _require(array > 0, array, f"{name} must be above 0")
    return array


def non_negative(values: ArrayLike, name: str) -> FloatArray:
    array = finite(values, name)
    _require(array >= 0, array, f"{name} must not be negative")
    return array


def _require(holds: NDArray[np.bool_], array: FloatArray, rule: str) -> None:
    if not holds.all():
        raise ValueError(f"{rule}, got {array[~holds].flat[0]}")
