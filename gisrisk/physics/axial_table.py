"""Fast evaluation of a smooth positive field around a line segment, at very many points.

In ellipsoidal coordinates around the segment, the field's logarithm is almost linear, so a small table holds it.
"""

from collections.abc import Callable

import numpy as np

from gisrisk.physics.arrays import FloatArray

_SHELLS, _ANGLES = 128, 112
# Shells are numbered by how much the distances to both ends exceed the length, in lengths.
# Nearer than the first the field is not smooth; that and anything past the last is computed directly.
_FIRST, _LAST = 0.012, 60.0
_AT_ONCE = 16_384


def interpolated(
    field: Callable[[FloatArray, FloatArray], FloatArray], length: float, axial: FloatArray, radial: FloatArray
) -> FloatArray:
    """``field(axial, radial)`` for a segment from the origin to ``length`` along the axis."""
    step = np.log(_LAST / _FIRST) / (_SHELLS - 1)
    major = 1 + _FIRST * np.exp(step * np.arange(_SHELLS))[:, None]
    angle = np.linspace(0, np.pi, _ANGLES)
    nodes = field(length / 2 * (1 + major * np.cos(angle)), length / 2 * np.sqrt(major**2 - 1) * np.sin(angle))
    table = np.pad(np.log(np.maximum(nodes, 1e-30)), (0, 1), mode="edge").astype(np.float32)
    # The four coefficients of bilinear interpolation in each cell.
    corner, outward, onward = table[:-1, :-1], np.diff(table, axis=0), np.diff(table, axis=1)
    a, b, c, d = (part.ravel() for part in (corner, outward[:, :-1], onward[:-1], np.diff(outward, axis=1)))

    x, r = axial.ravel(), radial.ravel()
    values, direct = np.empty(len(x)), np.empty(len(x), dtype=bool)
    for start in range(0, len(x), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        u, v = (x[part] / length).astype(np.float32), (r[part] / length).astype(np.float32) ** 2
        to_start, to_end = np.sqrt(u * u + v), np.sqrt((u - 1) ** 2 + v)
        excess = to_start + to_end - 1
        direct[part] = (excess < _FIRST) | (excess > _LAST) | (to_end < 0.08) | (to_start < 0.08)
        shell = np.log(np.clip(excess, _FIRST, _LAST) / np.float32(_FIRST)) / np.float32(step)
        turn = np.arccos(np.clip((2 * u - 1) / (to_start + to_end), -1, 1)) * np.float32((_ANGLES - 1) / np.pi)
        row, column = np.trunc(shell), np.trunc(turn)
        cell = (row * _ANGLES + column).astype(np.intp)
        shell, turn = shell - row, turn - column
        values[part] = np.exp(a.take(cell) + shell * b.take(cell) + turn * (c.take(cell) + shell * d.take(cell)))
    values[direct] = field(x[direct], r[direct])
    return values.reshape(axial.shape)
