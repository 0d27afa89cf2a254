"""Flux at a million ground points around one fire, beside the direct sum over 50 sources."""

import numpy as np

from gisrisk import physics
from tests.benchmarks.measure import call, target
from tests.physics.direct_sum import direct_flux


def main(data, scratch):
    rate = 2000
    length = float(physics.flame_length(rate))
    x, y = np.random.default_rng(0).uniform(-1000, 1000, (2, 1_000_000))
    cases = {
        "level jet": (lambda: physics.jet_flux(rate, x, y, 1.5), x, np.hypot(y, 1.5), 0.15),
        "crater fire": (lambda: physics.crater_flux(rate, np.sqrt(x * x + y * y)), 1.5, np.hypot(x, y), 0.2),
    }
    for name, (ours, axial, radial, fraction) in cases.items():
        slow, expected = call(direct_flux, rate, axial, radial, fraction=fraction, count=50)
        fast, found = call(ours)
        # The flame is a cylinder as wide as the Ukrainian method makes it: 0.15 of its length.
        outside = np.hypot(radial, axial - np.clip(axial, 0, length)) > 0.075 * length
        error = np.abs(found / expected - 1)[outside].max()
        print(f"{name}: direct {slow:.2f} s, gisrisk {fast:.3f} s")
        target(f"a tenth of the time: {slow / fast:.0f} times faster", fast <= slow / 10)
        target(f"within 1 % outside the flame: {error:.2%}", error <= 0.01)
