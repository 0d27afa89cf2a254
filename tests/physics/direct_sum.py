"""The multi-point flux written out from its formulas, as the reference for tests and the benchmark."""

import numpy as np


def direct_flux(rate, axial, radial, *, fraction, count=40):
    heat, peak = rate * 50e6, int(0.75 * count)
    length = 2.8893 * (heat / 1e6) ** 0.3728
    weights = [j if j <= peak else peak - (peak - 1) * (j - peak - 1) / (count - peak - 1) for j in range(1, count + 1)]
    along = across = 0
    for j, weight in enumerate(weights):
        ahead = axial - length * (j + 0.5) / count
        s = np.sqrt(ahead**2 + radial**2)
        water, carbon = (
            np.log10(0.7 * s * np.exp(20.386 - 5132 / 288.15) * 288.651 / 288.15),
            np.log10(273 * s / 288.15),
        )
        tau = np.minimum(1.006 - 0.01171 * water - 0.02368 * water**2 - 0.03188 * carbon + 0.001164 * carbon**2, 1)
        term = weight / sum(weights) * fraction * heat * tau / (4 * np.pi * s**3)
        along, across = along + term * ahead, across + term * radial
    return np.minimum(np.hypot(along, across), 200e3)
