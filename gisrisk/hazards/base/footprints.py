"""The effects of one pipe's rupture, as functions of the offset along and across the pipe [m]."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.hazards.base.blowdown import BLOWDOWNS, Blowdown
from gisrisk.hazards.base.fires import Fire, Mode, Profile
from gisrisk.hazards.base.jets import JET_MODELS, MultipointJets, SectorJets
from gisrisk.hazards.base.leaks import Leak
from gisrisk.hazards.base.method import Method
from gisrisk.physics import blast, cloud, fireball, flames, harm, ignition, jet_cloud, primary_wave, release
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.constants import ATMOSPHERE
from gisrisk.physics.gas import Gas
from gisrisk.physics.mixtures import RICH_BLEND, blended
from gisrisk.physics.radiation import Burning

_FELT = 1e3  # W/m², about that of sunshine


@dataclass(frozen=True)
class Pipe:
    """All that a rupture's effects depend on, in SI. None leaves a value to the design release or the constants."""

    diameter: float
    pressure: float  # gauge
    buried: bool = True
    rupture_length: float | None = None
    cloud_mass: float | None = None
    release_rate: float | None = None
    isolated_length: float | None = None
    isolation_time: float | None = None
    soil: str | None = None
    wall_in_size: float | None = None  # known where the size was given as outside diameter by wall
    volume: float | None = None  # of an item that can burst. All else is then of its connection.
    hydrogen: float | None = None  # by volume, in place of that in the study's gas

    @property
    def outside_diameter(self) -> float:
        return self.diameter + 2 * (self.wall_in_size or 0)


@dataclass(frozen=True, eq=False)
class Footprints:
    """Made once for each distinct pipe. Zones, building loads and `gisrisk calc` all read it."""

    pipe: Pipe
    method: Method
    flow_share: float = 1.0  # what is left of a rupture's flow where several share one feed
    wind: float = 0.0  # m/s, along the first axis of the flames that it leans

    @cached_property
    def in_each_wind(self) -> list["Footprints"]:
        """At each of the weather's `speeds`."""
        return [self if speed == self.wind else replace(self, wind=speed) for speed in self.method.weather.speeds]

    @cached_property
    def gas(self) -> Gas:
        return blended(self.method.gas, self.pipe.hydrogen)

    @property
    def is_rich_in_hydrogen(self) -> bool:
        return round(self.gas.hydrogen, 9) > RICH_BLEND

    @property
    def ignites_as_hydrogen(self) -> bool:
        return round(self.gas.hydrogen, 9) > ignition.IGNITES_AS_HYDROGEN

    @cached_property
    def inventory(self) -> float:
        """The gas that its volume holds [kg]."""
        return (self.pipe.volume or 0) * float(self.gas.density(self.pipe.pressure))

    @cached_property
    def largest(self) -> "Footprints":
        """Of its largest cloud and pressure wave: those of its burst, if it holds a volume."""
        if not self.inventory:
            return self
        return _Burst(
            replace(self.pipe, cloud_mass=self.inventory + self.cloud_mass), self.method, connection=self.cloud_mass
        )

    @property
    def expanding(self) -> float:
        """The gas whose expansion makes the primary wave [kg]."""
        return self.cloud_mass

    @cached_property
    def rupture_length(self) -> float:
        return self.pipe.rupture_length or float(release.rupture_length(self.pipe.diameter))

    @cached_property
    def cloud_mass(self) -> float:
        return self.pipe.cloud_mass or self._gas_in(self.rupture_length)

    @cached_property
    def exploding_mass(self) -> float:
        """The cloud. A jet that is rich in hydrogen can explode in the open, and may hold more [kg]."""
        jet = jet_cloud.exploding_mass(*self._unlit_jet, gas=self.gas) if self.is_rich_in_hydrogen else 0
        return max(self.cloud_mass, float(jet))

    @cached_property
    def release_rate(self) -> float:
        return self.pipe.release_rate or self.design_rate

    @cached_property
    def tnt_mass(self) -> float:
        return float(blast.tnt_mass(self.exploding_mass, gas=self.gas))

    @cached_property
    def hazard_class(self) -> str:
        return blast.hazard_class(self.exploding_mass, gas=self.gas, constants=self.method.constants)

    @cached_property
    def lel_radius(self) -> float:
        return float(cloud.lel_radius(self.cloud_mass, gas=self.gas, air_temperature=self.method.air.temperature))

    @cached_property
    def jets(self) -> SectorJets | MultipointJets:
        """By the study's jet-fire model."""
        return JET_MODELS[self.method.models.jet_fire](self.fire, self.pipe.release_rate, self.design_rate)

    @property
    def jet_length(self) -> float:
        return self.jets.length

    @cached_property
    def impact_radius(self) -> float:
        """The US potential impact radius [m]. Its nominal diameter is the outside one, where the wall is known."""
        return float(release.potential_impact_radius(self.pipe.outside_diameter, self.pipe.pressure))

    @cached_property
    def isolated_length(self) -> float:
        return self.pipe.isolated_length or self.method.constants["isolated_length_m"]

    @cached_property
    def isolation_time(self) -> float:
        given = self.pipe.isolation_time
        return self.method.constants["isolation_time_s"] if given is None else given

    def blowdown(self, model: str) -> Blowdown:
        section = self.isolated_length, self.isolation_time
        return BLOWDOWNS[model](
            self.pipe.diameter, self.pipe.pressure, self.gas, *section, self.method, self.flow_share
        )

    @cached_property
    def fire(self) -> Fire:
        fraction, cap = (self.method.constants[name] for name in ("rupture_radiant_fraction", "flux_cap_w_m2"))
        burning = Burning(self.gas, self.method.air, fraction, cap)
        return Fire(self.blowdown(self.method.models.outflow), burning, self.wind)

    @property
    def has_fireball(self) -> bool:
        """Whether a rupture that ignites at once and burns upright begins as one."""
        return self.method.models.fireball != "none"

    def upright_heat(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """The flux of the crater fire, or of the first fireball where that is more [W/m²]."""
        crater = self.fire.flux("crater", along, across)
        return np.maximum(crater, self.fire.ball_flux(along, across)) if self.has_fireball else crater

    @cached_property
    def worst_heat(self) -> Profile:
        """The flux of the worst fire in its worst direction and wind. On a narrow pipe that may be a leak's."""
        if not self.leak_is_hotter:
            return self._rupture_heat
        distance = np.union1d(self._rupture_heat.distance, self._leak_heat.distance)
        return Profile.of(distance, np.maximum(self._rupture_heat.at(distance), self._leak_heat.at(distance)))

    @cached_property
    def leak_is_hotter(self) -> bool:
        """Than a rupture, somewhere. The flow through a hole is steady, while a rupture's falls at once."""
        return bool((self._leak_heat.value > np.maximum(self._rupture_heat.at(self._leak_heat.distance), _FELT)).any())

    @cached_property
    def _leak_heat(self) -> Profile:
        distance = np.geomspace(1e-2, 60, 240) * max(self.leak.length, 1)
        upright = [each.leak.flux(distance, 0, level=False) for each in self.in_each_wind]
        level = [] if self.pipe.buried else [self.leak.flux(distance, 0, level=True)]
        return Profile.of(distance, np.max([*upright, *level], axis=0))

    @cached_property
    def _rupture_heat(self) -> Profile:
        """With that of a vessel's fireball."""
        distance = self.fire.distances()
        upright = [each.upright_heat(distance, 0) for each in self.in_each_wind]
        worst = Profile.of(distance, np.max([self.fire.worst.value, *upright], axis=0))
        if not self.inventory:
            return worst
        size = max(self.fire.length("crater"), 2 * self.vessel_ball_radius, 1)
        distance = np.geomspace(1e-3, 60, 720) * size
        fire, ball = worst.at(distance), self.vessel_ball_flux(distance, 0)
        ceiling = np.maximum(np.maximum(fire, ball), self.method.constants["flux_cap_w_m2"])
        return Profile.of(distance, np.minimum(fire + ball, ceiling))

    @property
    def vessel_ball_radius(self) -> float:
        return float(fireball.radius(fireball.as_methane(self.inventory, self.gas)))

    def vessel_ball_flux(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of a fireball of the inventory, as the steady flux of equal dose [W/m²]."""
        surface, mass = self.method.constants["fireball_flux_w_m2"], fireball.as_methane(self.inventory, self.gas)
        dose = fireball.fireball_dose(mass, np.hypot(along, across), air=self.method.air, surface_flux=surface)
        return harm.equal_dose_flux(dose)

    def sustained_flux(self, mode: Mode, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """On equipment, once the first rush is over [W/m²]. It has no cap, so that no failure turns on one."""
        uncapped = replace(self.fire, burning=replace(self.fire.burning, cap=np.inf))
        return uncapped.flux(mode, along, across, self.fire.outflow.sustained_rate)

    @cached_property
    def leak(self) -> Leak:
        return Leak(self.pipe.diameter, self.pipe.pressure, self.gas, self.method, self.wind)

    @cached_property
    def leak_ignition(self) -> float:
        usual = self.method.constants["leak_ignition"]
        is_fixed = "leak_ignition" in self.method.stated or not self.ignites_as_hydrogen
        return usual if is_fixed else max(usual, ignition.hydrogen_leak_ignition(self.leak.flow))

    @cached_property
    def jet_cloud_length(self) -> float:
        """How far along the ground a level jet of one end is flammable [m]."""
        return float(jet_cloud.ALONG_GROUND * jet_cloud.jet_cloud_length(*self._unlit_jet, gas=self.gas))

    @property
    def _unlit_jet(self) -> tuple[float, float]:
        """Its flow, and the gauge pressure behind it."""
        behind = float(flames.end_pressure(self.fire.mean_rate, self.pipe.diameter, gas=self.gas))
        return self.fire.mean_rate, max(behind - ATMOSPHERE, 0)

    @cached_property
    def burst_tnt(self) -> float:
        ground = primary_wave.GROUND_FACTORS[(self.pipe.soil or "medium") if self.pipe.buried else "above ground"]
        return float(primary_wave.burst_tnt(self.expanding, self.pipe.pressure, gas=self.gas, ground_factor=ground))

    @cached_property
    def prompt_ignition(self) -> float:
        model, constants = self.method.models.ignition, self.method.constants
        usual = ignition.prompt_ignition(self.pipe.diameter, self.pipe.pressure, model=model, constants=constants)
        chance = constants["hydrogen_ignition"] if self.ignites_as_hydrogen else float(usual)
        return min(chance * constants["prompt_ignition_scale"], 1.0)

    def without(self, given: str) -> float:
        """What the rupture length, cloud mass or release rate would be, had the pipe not stated it."""
        unstated: dict[str, Any] = {given: None}
        return float(getattr(Footprints(replace(self.pipe, **unstated), self.method).largest, given))

    def burst_overpressure(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the primary wave [Pa]."""
        cap = self.method.constants["overpressure_cap_pa"]
        return primary_wave.burst_overpressure(self.burst_tnt, np.hypot(along, across), cap=cap)

    def burst_impulse(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the primary wave [Pa s]."""
        distance = np.maximum(np.hypot(along, across), self.method.constants["impulse_nearest_m"])
        return primary_wave.burst_impulse(
            self.burst_tnt, distance, factor=self.method.constants["burst_impulse_factor"]
        )

    def aimed(self, along: ArrayLike, across: ArrayLike) -> tuple[ArrayLike, ArrayLike]:
        """A spot's offsets from the jets. Above ground a jet may point anywhere, so it is aimed at the spot."""
        return (np.abs(along), across) if self.pipe.buried else (np.hypot(along, across), 0)

    def overpressure(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the cloud's explosion [Pa]."""
        cap = self.method.constants["overpressure_cap_pa"]
        return blast.overpressure(self.exploding_mass, np.hypot(along, across), gas=self.gas, cap=cap)

    def impulse(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the cloud's explosion [Pa s]."""
        nearest = self.method.constants["impulse_nearest_m"]
        return blast.impulse(self.exploding_mass, np.hypot(along, across), gas=self.gas, nearest=nearest)

    def blast_reach(self, overpressure: float) -> float:
        """How far its largest cloud or its pressure wave gives an overpressure [m]."""
        distance, largest = np.geomspace(0.1, 1e5, 2000), self.largest
        worst = np.maximum(largest.overpressure(distance, 0), largest.burst_overpressure(distance, 0))
        return Profile.of(distance, worst).reach(overpressure)

    def jet_flux(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the jets, by the study's jet-fire model [W/m²]."""
        return self.jets.flux(*self.aimed(along, across))

    @cached_property
    def design_mass(self) -> float:
        return self._gas_in(float(release.rupture_length(self.pipe.diameter)))

    def _gas_in(self, length: float) -> float:
        return float(release.gas_content(self.pipe.diameter, self.pipe.pressure, length, gas=self.gas))

    @cached_property
    def design_rate(self) -> float:
        rate = release.design_release_rate(
            self.pipe.diameter,
            self.pipe.pressure,
            gas=self.gas,
            decay_factor=self.method.constants["flow_decay_factor"],
            discharge_coefficient=self.method.constants["discharge_coefficient"],
        )
        return float(rate)


@dataclass(frozen=True, eq=False)
class _Burst(Footprints):
    """The cloud takes what the connection releases too, and the wave only what the vessel held."""

    connection: float = 0.0  # kg, of its design release

    @property
    def expanding(self) -> float:
        return max(self.inventory, self.connection)
