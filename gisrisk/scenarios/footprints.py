"""The effects of one pipe's rupture, as functions of the offset along and across the pipe [m]."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics import blast, cloud, release, sector_jet
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.method import Method


@dataclass(frozen=True)
class Pipe:
    """All that a rupture's effects depend on, in SI. None leaves a value to the design release."""

    diameter: float
    pressure: float  # gauge
    buried: bool = True
    rupture_length: float | None = None
    cloud_mass: float | None = None
    release_rate: float | None = None


@dataclass(frozen=True)
class Footprints:
    """Made once for each distinct pipe. Zones, building loads and `gisrisk calc` all read it."""

    pipe: Pipe
    method: Method

    @cached_property
    def rupture_length(self) -> float:
        return self.pipe.rupture_length or float(release.rupture_length(self.pipe.diameter))

    @cached_property
    def cloud_mass(self) -> float:
        return self.pipe.cloud_mass or self._gas_in(self.rupture_length)

    @cached_property
    def release_rate(self) -> float:
        return self.pipe.release_rate or self._design_rate

    @cached_property
    def tnt_mass(self) -> float:
        return float(blast.tnt_mass(self.cloud_mass, gas=self.method.gas))

    @cached_property
    def hazard_class(self) -> str:
        return blast.hazard_class(self.cloud_mass, gas=self.method.gas, constants=self.method.constants)

    @cached_property
    def lel_radius(self) -> float:
        return float(cloud.lel_radius(self.cloud_mass, gas=self.method.gas))

    @cached_property
    def jet_length(self) -> float:
        return float(sector_jet.jet_length(self.release_rate))

    def overpressure(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the cloud's explosion [Pa]."""
        cap = self.method.constants["overpressure_cap_pa"]
        return blast.overpressure(self.cloud_mass, np.hypot(along, across), gas=self.method.gas, cap=cap)

    def impulse(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the cloud's explosion [Pa s]."""
        nearest = self.method.constants["impulse_nearest_m"]
        return blast.impulse(self.cloud_mass, np.hypot(along, across), gas=self.method.gas, nearest=nearest)

    def jet_flux(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the two jets [W/m²]. Above ground a jet may point anywhere, so this is for one aimed at the spot."""
        if self.pipe.buried:
            return sector_jet.sector_flux(self.release_rate, np.abs(along), across)
        return sector_jet.sector_flux(self.release_rate, np.hypot(along, across), 0)

    def doubts(self) -> list[str]:
        """Where this pipe strains the models."""
        found = []
        if self.pipe.pressure < release.choking_pressure(self.method.gas):
            found.append("The pressure is too low for sonic flow, so the release rate is overstated.")
        design_mass = self._gas_in(float(release.rupture_length(self.pipe.diameter)))
        for name, used, design, unit in (
            ("cloud mass", self.cloud_mass, design_mass, "kg"),
            ("release rate", self.release_rate, self._design_rate, "kg/s"),
        ):
            if not design / 3 < used < design * 30:
                found.append(
                    f"The {name}, {used:.4g} {unit}, is far from the {design:.4g} {unit} that the diameter and "
                    "pressure give. The zones follow the given value: check it and its unit."
                )
        return found

    def _gas_in(self, length: float) -> float:
        return float(release.gas_content(self.pipe.diameter, self.pipe.pressure, length, gas=self.method.gas))

    @cached_property
    def _design_rate(self) -> float:
        rate = release.design_release_rate(
            self.pipe.diameter,
            self.pipe.pressure,
            gas=self.method.gas,
            decay_factor=self.method.constants["flow_decay_factor"],
            discharge_coefficient=self.method.constants["discharge_coefficient"],
        )
        return float(rate)
