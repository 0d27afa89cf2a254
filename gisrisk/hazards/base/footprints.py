"""The effects of one pipe's rupture, as functions of the offset along and across the pipe [m]."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.hazards.base.fires import SCORCH_TIME, Blowdown, Fire, Mode, Profile
from gisrisk.hazards.base.method import Method
from gisrisk.inputs.log import Log
from gisrisk.physics import blast, cloud, fireball, ignition, outflow, primary_wave, release, sector_jet
from gisrisk.physics.arrays import FloatArray

_SUSTAINED_FROM = 60.0  # s: equipment takes minutes to fail, and by then the first rush is over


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
    wall: float | None = None  # known where the size was given as outside diameter by wall
    volume: float | None = None  # of an item that can burst. All else is then of its connection.


@dataclass(frozen=True, eq=False)
class Footprints:
    """Made once for each distinct pipe. Zones, building loads and `gisrisk calc` all read it."""

    pipe: Pipe
    method: Method
    flow_share: float = 1.0  # what is left of a rupture's flow where several share one feed

    @cached_property
    def inventory(self) -> float:
        """The gas that its volume holds [kg]."""
        return (self.pipe.volume or 0) * float(self.method.gas.density(self.pipe.pressure))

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
        return float(
            cloud.lel_radius(self.cloud_mass, gas=self.method.gas, air_temperature=self.method.air.temperature)
        )

    @cached_property
    def jets(self) -> "SectorJets | MultipointJets":
        """By the study's jet-fire model."""
        return _JET_MODELS[self.method.models.jet_fire](self)

    @property
    def jet_length(self) -> float:
        return self.jets.length

    @cached_property
    def impact_radius(self) -> float:
        """The US potential impact radius [m]. Its nominal diameter is the outside one, where the wall is known."""
        return float(
            release.potential_impact_radius(self.pipe.diameter + 2 * (self.pipe.wall or 0), self.pipe.pressure)
        )

    @cached_property
    def isolated_length(self) -> float:
        return self.pipe.isolated_length or self.method.constants["isolated_length_m"]

    @cached_property
    def isolation_time(self) -> float:
        given = self.pipe.isolation_time
        return self.method.constants["isolation_time_s"] if given is None else given

    @cached_property
    def fire(self) -> Fire:
        pipe, gas = self.pipe, self.method.gas
        open_line, section = (
            outflow.bell_outflow(pipe.diameter, pipe.pressure, length / 2, gas=gas, friction=self._friction)
            for length in (self.method.constants["open_length_m"], self.isolated_length)
        )
        # Valves that may fail to shut take nothing from the fire that zones and harm rest on.
        shut = max(self.isolation_time, SCORCH_TIME * (self.method.constants["isolation_fails"] > 0))
        return Fire(Blowdown(open_line, section, shut, self.flow_share), self.method.burning("rupture"))

    @cached_property
    def worst_heat(self) -> Profile:
        """The flux of the worst fire in its worst direction, with that of a vessel's fireball."""
        if not self.inventory:
            return self.fire.worst
        size = max(self.fire.length("crater"), 2 * float(fireball.radius(self.inventory)), 1)
        distance = np.geomspace(1e-3, 60, 720) * size
        both = self.fire.worst.at(distance) + self.fireball_flux(distance, 0)
        return Profile.of(distance, np.minimum(both, self.method.constants["flux_cap_w_m2"]))

    def fireball_flux(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the inventory, as the steady flux of equal dose [W/m²]."""
        surface, distance = self.method.constants["fireball_flux_w_m2"], np.hypot(along, across)
        return fireball.equivalent_flux(self.inventory, distance, air=self.method.air, surface_flux=surface)

    def sustained_flux(self, mode: Mode, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """On equipment, once the first rush is over [W/m²]. It has no cap, so that no failure turns on one."""
        uncapped = replace(self.fire, burning=replace(self.fire.burning, cap=np.inf))
        return uncapped.flux(mode, along, across, self.sustained_rate)

    @cached_property
    def leak_flow(self) -> float:
        """Through the study's leak hole, which is no wider than the pipe [kg/s]."""
        constants = self.method.constants
        hole, coefficient = min(constants["leak_hole_m"], self.pipe.diameter), constants["discharge_coefficient"]
        return float(
            release.hole_flow(hole, self.pipe.pressure, gas=self.method.gas, discharge_coefficient=coefficient)
        )

    @cached_property
    def feed_rate(self) -> float:
        """Of one end, while the line still feeds it [kg/s]."""
        pipe, half = self.pipe, self.isolated_length / 2
        return float(
            outflow.feed_rate(pipe.diameter, pipe.pressure, half, gas=self.method.gas, friction=self._friction)
        )

    @cached_property
    def sustained_rate(self) -> float:
        """Of one end, once the first rush is over [kg/s]."""
        return max(self.flow_share * self.feed_rate, float(self.fire.outflow.rate(_SUSTAINED_FROM)))

    @property
    def fire_duration(self) -> float:
        """If the valves shut [s]."""
        return self.isolation_time + float(self.fire.outflow.section.time_constant)

    @cached_property
    def gas_lost(self) -> float:
        section = self.pipe.diameter, self.pipe.pressure, self.isolated_length, self.isolation_time
        return float(outflow.gas_lost(*section, gas=self.method.gas, friction=self._friction))

    @cached_property
    def burst_tnt(self) -> float:
        ground = primary_wave.GROUND_FACTORS[(self.pipe.soil or "medium") if self.pipe.buried else "above ground"]
        return float(
            primary_wave.burst_tnt(self.expanding, self.pipe.pressure, gas=self.method.gas, ground_factor=ground)
        )

    @cached_property
    def prompt_ignition(self) -> float:
        model, constants = self.method.models.ignition, self.method.constants
        return float(ignition.prompt_ignition(self.pipe.diameter, self.pipe.pressure, model=model, constants=constants))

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
        return blast.overpressure(self.cloud_mass, np.hypot(along, across), gas=self.method.gas, cap=cap)

    def impulse(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the cloud's explosion [Pa s]."""
        nearest = self.method.constants["impulse_nearest_m"]
        return blast.impulse(self.cloud_mass, np.hypot(along, across), gas=self.method.gas, nearest=nearest)

    def jet_flux(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """Of the jets, by the study's jet-fire model [W/m²]."""
        return self.jets.flux(*self.aimed(along, across))

    def warn_of_doubts(self, log: Log, ids: Sequence[str] | None = None) -> None:
        """Where this pipe strains the models."""
        if self.pipe.pressure < release.choking_pressure(self.method.gas):
            log.warn(
                "flow_not_sonic", "The pressure is too low for sonic flow, so the release rate is overstated.", ids
            )
        if self._friction * self.isolated_length / 2 / self.pipe.diameter < outflow.LONG_PIPE:
            log.warn(
                "isolated_length_short",
                "The isolated length is too short for Bell's outflow model (f·L/D is below {least:g}), "
                "so the flow once the valves have shut is extrapolated.",
                ids,
                least=outflow.LONG_PIPE,
            )
        if not self._design_mass / 3 < self.cloud_mass < self._design_mass * 30:
            log.warn(
                "cloud_mass_far_from_design",
                "The cloud mass, {used:.4g} kg, is far from the {design:.4g} kg that the diameter and "
                "pressure give. The zones follow the given value: check it and its unit.",
                ids,
                used=self.cloud_mass,
                design=self._design_mass,
            )
        if self.pipe.cloud_mass and self.inventory:
            log.warn(
                "cloud_mass_of_connection",
                "Its cloud mass was taken as that of its connection. Its volume holds {held:.4g} kg more, and its "
                "zones are those of both.",
                ids,
                held=self.inventory,
            )
        if not self._design_rate / 3 < self.release_rate < self._design_rate * 30:
            log.warn(
                "release_rate_far_from_design",
                "The release rate, {used:.4g} kg/s, is far from the {design:.4g} kg/s that the diameter and "
                "pressure give. The zones follow the given value: check it and its unit.",
                ids,
                used=self.release_rate,
                design=self._design_rate,
            )

    @cached_property
    def _design_mass(self) -> float:
        return self._gas_in(float(release.rupture_length(self.pipe.diameter)))

    @cached_property
    def _friction(self) -> float:
        return float(outflow.friction_factor(self.pipe.diameter, roughness=self.method.constants["pipe_roughness_m"]))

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


@dataclass(frozen=True, eq=False)
class _Burst(Footprints):
    """The cloud takes what the connection releases too, and the wave only what the vessel held."""

    connection: float = 0.0  # kg, of its design release

    @property
    def expanding(self) -> float:
        return max(self.inventory, self.connection)


class SectorJets:
    """The jets of the Ukrainian method."""

    flame_flux = sector_jet.FLAME_FLUX

    def __init__(self, footprints: Footprints) -> None:
        self.rate = footprints.release_rate
        self.length = float(sector_jet.jet_length(self.rate))

    def flux(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        return sector_jet.sector_flux(self.rate, along, across)

    def radiation_reach(self) -> float:
        return sector_jet.RADIATION_RATIO * self.length


class MultipointJets:
    """The jets as rows of point sources, at the pipe's own release rate if it states one."""

    flame_flux = 0.0  # it has no one value

    def __init__(self, footprints: Footprints) -> None:
        self.fire, self.rate = footprints.fire, footprints.pipe.release_rate
        self.length = self.fire.length("jets", self.rate)

    def flux(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        return self.fire.flux("jets", along, across, self.rate)

    def radiation_reach(self) -> float:
        return max(self.length, self.fire.profile("jets", rate=self.rate).reach(sector_jet.RADIATION_FLUX))


_JET_MODELS: Mapping[str, Callable[[Footprints], SectorJets | MultipointJets]] = {
    "dstu": SectorJets,
    "multipoint": MultipointJets,
}
