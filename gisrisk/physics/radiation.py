"""Heat radiation from a flame, as a row of point sources along its axis (the multi-point model).

Release rates are in kg/s, distances in m and fluxes in W/m². The receiver faces the way that gets it the most.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics import flames
from gisrisk.physics.arrays import FloatArray, finite, non_negative, positive
from gisrisk.physics.axial_table import interpolated
from gisrisk.physics.constants import AMBIENT, DEFAULTS
from gisrisk.physics.flames import FlameAxis
from gisrisk.physics.gas import METHANE, Gas

RECEIVER_HEIGHT = 1.5
# Point sources in a flame. More would change the flux by under 2 % at its tip, and less farther out.
_RUPTURE_SOURCES, HOLE_SOURCES = 40, 50
_TABLE_FROM = 50_000  # points around one flame, from which a table is quicker than the sum
_AT_ONCE = 2048  # points, so that their terms stay in the processor's cache


@dataclass(frozen=True)
class Air:
    """The air between a flame and its receiver. The default is 15 °C and 70 % humidity."""

    temperature: float = AMBIENT  # K
    humidity: float = 0.7  # relative, above 0 and at most 1

    def transmissivity(self, distance: ArrayLike) -> FloatArray:
        """The share [0 to 1] of radiation that water vapour and carbon dioxide let through along a path [m].

        The fit turns over for paths of millimetres, so it is held at its value for 0.1 m.

        Valid for clear air, from 0.1 m; no upper limit is recorded.
        Source: `transmissivity`.

        >>> round(float(Air().transmissivity(100)), 4)
        0.7047
        """
        return self._from_log(np.log10(np.maximum(non_negative(distance, "distance"), 0.1)))

    def _from_log(self, path: FloatArray) -> FloatArray:
        temperature, humidity = positive(self.temperature, "temperature"), positive(self.humidity, "humidity")
        water = path + float(np.log10(humidity * np.exp(20.386 - 5132 / temperature) * 288.651 / temperature))
        carbon = path + float(np.log10(273 / temperature))
        share = 1.006 - water * (0.01171 + 0.02368 * water) - carbon * (0.03188 - 0.001164 * carbon)
        return np.asarray(np.clip(share, 0, 1))


AIR = Air()


def _weights(count: int) -> FloatArray:
    """They rise over three quarters of the flame, then fall back to the first (hankinson_2012)."""
    rising = 3 * count // 4
    weights = np.concatenate([np.arange(1, rising + 1), np.linspace(rising, 1, count - rising)])
    return np.asarray(weights / weights.sum())


def flame_length(release_rate: ArrayLike, *, gas: Gas = METHANE, pressure: ArrayLike | None = None) -> FloatArray:
    """The length of a flame in still air [m], from its release rate [kg/s].

    With the gauge ``pressure`` behind a hole [Pa] it is Kalghatgi's. Without, it is ``L = 2.8893 Q**0.3728`` with the
    heat release Q in MW, which serves for the fire of a rupture.

    Valid for a free jet; both were compared with flames of 2.9 to 19.5 kg/s only.
    Source: `kalghatgi`, `power_law`.

    >>> round(float(flame_length(2000)), 1), round(float(flame_length(9.6, pressure=60e5)), 1)
    (211.2, 35.7)
    """
    if pressure is not None:
        return flames.still_air_length(release_rate, flames.jet_speed(positive(pressure, "pressure"), gas=gas), gas=gas)
    return 2.8893 * (positive(release_rate, "release_rate") * gas.heat_of_combustion / 1e6) ** 0.3728


@dataclass(frozen=True)
class Burning:
    """What the flux [W/m²] depends on, apart from the flow [kg/s] and the place [m].

    Valid outside the flame. It was checked up to 20 kg/s.
    Source: `point_sources`.
    """

    gas: Gas = METHANE
    air: Air = AIR
    radiant_fraction: float = DEFAULTS["rupture_radiant_fraction"]
    cap: float = DEFAULTS["flux_cap_w_m2"]
    sources: int = _RUPTURE_SOURCES
    hole_pressure: float | None = None  # for Kalghatgi's length

    def length(self, release_rate: ArrayLike) -> FloatArray:
        return flame_length(release_rate, gas=self.gas, pressure=self.hole_pressure)

    def vector(self, release_rate: ArrayLike, axial: ArrayLike, radial: ArrayLike) -> FloatArray:
        """The sum of ``w F Q tau(s) / (4 pi s**2)`` over the sources: its axial and its radial part, stacked."""
        rate = positive(release_rate, "release_rate")
        rate, length, x, r = np.broadcast_arrays(rate, self.length(rate), finite(axial, "along"), radial)
        shape, total = x.shape, np.empty((2, x.size))
        rate, length, x, r = rate.ravel(), length.ravel(), x.ravel(), r.ravel()
        weights, positions = _weights(self.sources), (np.arange(self.sources) + 0.5) / self.sources
        # Single precision is three times as fast, and its error is far below that of the tables it serves.
        real: Any = np.float32 if len(x) > _AT_ONCE else np.float64
        length, x, r, weights, positions = (values.astype(real) for values in (length, x, r, weights, positions))
        for start in range(0, len(x), _AT_ONCE):
            part = slice(start, start + _AT_ONCE)
            ahead = x[part, None] - length[part, None] * positions
            squared = np.maximum(ahead * ahead + r[part, None] ** 2, 1e-12)
            terms = self.air._from_log(np.log10(np.maximum(squared, 0.01)) / 2) / (squared * np.sqrt(squared))
            total[:, part] = (terms * ahead) @ weights, terms @ weights * r[part]
        power = self.radiant_fraction * self.gas.heat_of_combustion * rate / (4 * np.pi)
        return np.asarray((total * power).reshape(2, *shape))

    def flux(self, release_rate: ArrayLike, axial: ArrayLike, radial: ArrayLike) -> FloatArray:
        """Around one flame that starts at the origin."""

        def summed(x: ArrayLike, r: ArrayLike) -> FloatArray:
            return np.asarray(np.hypot(*self.vector(release_rate, x, r)))

        x, r = np.broadcast_arrays(finite(axial, "along"), np.asarray(radial))
        if np.ndim(release_rate) == 0 and x.size >= _TABLE_FROM:
            flux = interpolated(summed, float(self.length(release_rate)), x, r)
        else:
            flux = summed(x, r)
        return np.minimum(flux, self.cap)

    def crater_flux(self, release_rate: ArrayLike, distance: ArrayLike) -> FloatArray:
        """On a person near one upright flame. ``release_rate`` is that of both pipe ends together."""
        return self.flux(release_rate, RECEIVER_HEIGHT, non_negative(distance, "distance"))

    def bent_flux(self, release_rate: ArrayLike, axis: FlameAxis, *spot: ArrayLike) -> FloatArray:
        """Around a flame with a bent axis, at a ``spot`` of x, y and z."""
        first, second = (np.linalg.norm(each, axis=-1)[..., None] for each in (axis.bend, axis.tip - axis.bend))
        way = (np.arange(self.sources) + 0.5) / self.sources * (first + second)
        before, after = np.minimum(way / first, 1), np.maximum(way - first, 0) / np.maximum(second, 1e-9)
        offsets = [
            finite(place, name)[..., None] - bend[..., None] * (before - after) - tip[..., None] * after
            for place, name, bend, tip in zip(
                spot, ("along", "across", "up"), *(np.moveaxis(each, -1, 0) for each in axis), strict=True
            )
        ]
        squared = np.maximum(sum(each * each for each in offsets), 1e-12)
        terms = self.air._from_log(np.log10(np.maximum(squared, 0.01)) / 2) / (squared * np.sqrt(squared))
        size = np.sqrt(sum(((terms * each) @ _weights(self.sources)) ** 2 for each in offsets))
        power = self.radiant_fraction * self.gas.heat_of_combustion * positive(release_rate, "release_rate")
        return np.asarray(np.minimum(size * power / (4 * np.pi), self.cap))

    def upright_flux(
        self, release_rate: float, speed: float, wind: float, downwind: ArrayLike, across: ArrayLike
    ) -> FloatArray:
        """On a person near an upright flame whose jet has some ``speed``, in a ``wind`` [m/s]."""
        if not wind:
            return self.crater_flux(release_rate, np.hypot(downwind, across))
        axis = flames.upright_axis(release_rate, speed, float(self.length(release_rate)), wind, gas=self.gas)
        return self.bent_flux(release_rate, axis, downwind, across, RECEIVER_HEIGHT)

    def twin_jet_flux(self, release_rate: ArrayLike, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """On a person near two level flames that point away from each other, each with ``release_rate``.

        Between them their vectors cancel, though a person there can face either. So this is the
        larger of the sum and the nearer flame alone (ours).
        """
        ahead, radial = np.abs(finite(along, "along")), np.hypot(finite(across, "across"), RECEIVER_HEIGHT)
        near, far = self.vector(release_rate, ahead, radial), self.vector(release_rate, -ahead, radial)
        both = np.hypot(near[0] - far[0], near[1] + far[1])
        return np.asarray(np.minimum(np.maximum(both, np.hypot(*near)), self.cap))


def jet_flux(
    release_rate: ArrayLike,
    along: ArrayLike,
    across: ArrayLike,
    up: ArrayLike = 0.0,
    *,
    gas: Gas = METHANE,
    air: Air = AIR,
    radiant_fraction: float | None = None,
    pressure: ArrayLike | None = None,
    wind: tuple[ArrayLike, ArrayLike] | None = None,
) -> FloatArray:
    """Flux [W/m²] around a level jet from a hole, at offsets from the hole [m], up to 200 kW/m².

    Give the gauge ``pressure`` behind the hole [Pa] for Kalghatgi's length and a radiant fraction that grows with the
    flame; and with it a ``wind`` along and across [m/s] to bend the flame. Without them the length is a power of the
    release rate [kg/s], the fraction is 0.15, and many points are read from a table that is within 0.3 % of the sum.

    Valid outside the flame. It was checked up to 20 kg/s and 21 kW/m².
    Source: `point_sources`, `kalghatgi`, `power_law`, `level_flame`.

    >>> round(float(jet_flux(2.9, 9.45, 20, -2.25)) / 1e3, 1), round(float(jet_flux(9.6, 15, 20, -2.25, pressure=60e5)))
    (3.3, 10742)
    """
    usual = DEFAULTS["hole_radiant_fraction"] if pressure is None else 1.0
    burning = Burning(gas, air, usual if radiant_fraction is None else radiant_fraction, sources=HOLE_SOURCES)
    if pressure is None:
        if wind is not None:
            raise ValueError("wind bends a flame by the speed of its jet, so it needs the pressure")
        return burning.flux(release_rate, along, np.sqrt(finite(across, "across") ** 2 + finite(up, "up") ** 2))
    speed = flames.jet_speed(positive(pressure, "pressure"), gas=gas)
    tip = flames.still_air_length(release_rate, speed, gas=gas)[..., None] * (1, 0, 0)
    axis = FlameAxis(tip, tip) if wind is None else flames.level_axis(release_rate, speed, wind, gas=gas)
    share = flames.hole_radiant_fraction(release_rate, gas=gas) if radiant_fraction is None else 1
    return burning.bent_flux(np.multiply(release_rate, share), axis, along, across, up)


def crater_flux(
    release_rate: ArrayLike,
    distance: ArrayLike,
    *,
    gas: Gas = METHANE,
    air: Air = AIR,
    radiant_fraction: float = DEFAULTS["rupture_radiant_fraction"],
) -> FloatArray:
    """Flux [W/m²] at a distance [m] from the upright flame of a rupture [kg/s], up to 200 kW/m² (ours).

    The receiver is 1.5 m above the ground.

    Valid outside the flame, in still air. It is extrapolated from jets of up to 20 kg/s.
    Source: `point_sources`, `power_law`.

    >>> round(float(crater_flux(2000, 200)) / 1e3, 2)
    18.16
    """
    return Burning(gas, air, radiant_fraction).crater_flux(release_rate, distance)
