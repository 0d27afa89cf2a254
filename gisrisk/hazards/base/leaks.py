"""A leak: the steady flow through a hole, and its flame."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.hazards.base.method import Method
from gisrisk.physics import flames, release
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.gas import Gas
from gisrisk.physics.radiation import HOLE_SOURCES, RECEIVER_HEIGHT, Burning


@dataclass(frozen=True, eq=False)
class Leak:
    diameter: float  # of the pipe
    pressure: float
    gas: Gas
    method: Method
    wind: float  # m/s, along the first axis

    @cached_property
    def flow(self) -> float:
        """Through the study's leak hole, which is no wider than the pipe [kg/s]."""
        constants = self.method.constants
        hole, coefficient = min(constants["leak_hole_m"], self.diameter), constants["discharge_coefficient"]
        return float(release.hole_flow(hole, self.pressure, gas=self.gas, discharge_coefficient=coefficient))

    @cached_property
    def burning(self) -> Burning:
        """By the study's model of a leak's flame. A radiant fraction that the study states holds in either."""
        constants, is_jet = self.method.constants, self.method.models.leak_flame == "kalghatgi"
        fraction, pressure = constants["hole_radiant_fraction"], self.pressure if is_jet else None
        if is_jet and "hole_radiant_fraction" not in self.method.stated:
            fraction = float(flames.hole_radiant_fraction(self.flow, gas=self.gas))
        return Burning(self.gas, self.method.air, fraction, constants["flux_cap_w_m2"], HOLE_SOURCES, pressure)

    @property
    def length(self) -> float:
        """Of its flame [m]."""
        return float(self.burning.length(self.flow))

    def flux(self, along: ArrayLike, across: ArrayLike, *, level: bool, capped: bool = True) -> FloatArray:
        """[W/m²]. A level jet from a hole points one way. Mirroring it overstates its harm by less than twofold."""
        burning = self.burning if capped else replace(self.burning, cap=np.inf)
        if level:
            return burning.flux(self.flow, along, np.hypot(across, RECEIVER_HEIGHT))
        speed = float(flames.jet_speed(self.pressure, gas=self.gas))
        return burning.upright_flux(self.flow, speed, self.wind, along, across)
