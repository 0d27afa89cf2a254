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


def positions_by(keys: ArrayLike) -> dict[int, NDArray[np.intp]]:
    """Where each whole number stands, from the least.

    >>> positions_by([7, 2, 7])
    {2: array([1]), 7: array([0, 2])}
    """
    order = np.argsort(np.asarray(keys), kind="stable")
    distinct, first = np.unique(np.asarray(keys)[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, first[1:]), strict=False))
