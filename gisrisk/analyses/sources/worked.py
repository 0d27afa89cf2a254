"""Every number of the method for the pipe that reaches farthest, so that a report can work it through."""

from dataclasses import dataclass
from typing import ClassVar

from gisrisk.analyses.sources.sources import Sources
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.registry import reaches
from gisrisk.physics import blast, cloud, primary_wave
from gisrisk.results.summary import Figures

_DISTANCES = (20.0, 50.0, 100.0, 200.0, 500.0)  # m; the first is the Krasyliv paper's
ALLOWED_KPA = 2.0  # at the safe distance from the primary wave


@dataclass(frozen=True)
class ZoneEdge:
    """A destruction zone, and what the overpressure formula gives at its edge."""

    level: str
    factor: float
    label_kpa: float
    radius_m: float
    overpressure_kpa: float


@dataclass(frozen=True)
class Reached:
    """The outermost level of a hazard, drawn or not, at the source where it reaches farthest."""

    hazard: str
    level: str
    threshold: float
    unit: str
    radius_m: float
    source_id: str


@dataclass(frozen=True, kw_only=True)
class WorkedPipe(Figures):
    KEY: ClassVar[str] = "worked_pipe"

    source_id: str
    diameter_m: float
    pressure_mpa: float
    rupture_length_m: float
    density_kg_m3: float | None  # in the pipe; None where the cloud is not that length's content
    cloud_mass_kg: float
    exploding_mass_kg: float
    heat_mj_kg: float
    reduced_mass_kg: float
    at_m: float
    cap_kpa: float
    overpressure_kpa: float
    impulse_pa_s: float
    tnt_kg: float
    is_large_cloud: bool
    edges: list[ZoneEdge]
    least_source_id: str  # with the smallest cloud, whose labels and loads differ the most
    least_edges: list[ZoneEdge]
    free_density_kg_m3: float
    lel_percent: float
    lel_radius_m: float
    jet_model: str
    release_rate_kg_s: float
    jet_length_m: float
    burst_tnt_kg: float
    safe_factor: float
    reached: list[Reached]


def worked_pipe(sources: Sources) -> WorkedPipe:
    order = sources.widest_first()
    own = sources.footprints[order[0]]
    least = min(order, key=lambda pipe: sources.footprints[pipe].largest.exploding_mass)
    largest, gas, cap = own.largest, own.gas, own.method.constants["overpressure_cap_pa"]
    at = next((each for each in _DISTANCES if largest.overpressure(each, 0) < cap), _DISTANCES[-1])
    return WorkedPipe(
        source_id=sources.first_with(order[0]),
        diameter_m=own.pipe.diameter,
        pressure_mpa=own.pipe.pressure / 1e6,
        rupture_length_m=own.rupture_length,
        density_kg_m3=None if largest.pipe.cloud_mass else float(gas.density(own.pipe.pressure)),
        cloud_mass_kg=largest.cloud_mass,
        exploding_mass_kg=largest.exploding_mass,
        heat_mj_kg=gas.heat_of_combustion / 1e6,
        reduced_mass_kg=float(blast.reduced_mass(largest.exploding_mass, gas=gas)),
        at_m=at,
        cap_kpa=cap / 1e3,
        overpressure_kpa=float(blast.overpressure(largest.exploding_mass, at, gas=gas, cap=float("inf"))) / 1e3,
        impulse_pa_s=float(blast.impulse(largest.exploding_mass, at, gas=gas)),
        tnt_kg=largest.tnt_mass,
        is_large_cloud=largest.exploding_mass > blast.LARGE_CLOUD,
        edges=_edges(largest),
        least_source_id=sources.first_with(least),
        least_edges=_edges(sources.footprints[least].largest),
        free_density_kg_m3=cloud.free_density(gas, own.method.air.temperature),
        lel_percent=100 * gas.lel,
        lel_radius_m=largest.lel_radius,
        jet_model=own.method.models.jet_fire,
        release_rate_kg_s=own.release_rate,
        jet_length_m=own.jet_length,
        burst_tnt_kg=largest.burst_tnt,
        safe_factor=primary_wave.scaled_distance(ALLOWED_KPA * 1e3),
        reached=_reached(sources),
    )


def _reached(sources: Sources) -> list[Reached]:
    """From the hazard that reaches farthest."""
    every = [
        (reach, pipe)
        for pipe in sources.widest_first()
        for reach in (*sources.with_every_hazard.reaches[pipe], *reaches(sources.footprints[pipe], ("jet_cloud",)))
    ]
    found: dict[str, Reached] = {}
    for each, pipe in sorted(every, key=lambda pair: -pair[0].radius):
        if each.hazard not in found:
            source = sources.first_with(pipe)
            found[each.hazard] = Reached(each.hazard, each.level, each.threshold, each.unit, each.radius, source)
    return list(found.values())


def _edges(footprints: Footprints) -> list[ZoneEdge]:
    radii = blast.destruction_radii(footprints.exploding_mass, gas=footprints.gas)
    return [
        ZoneEdge(name, factor, label / 1e3, float(radii[name]), float(footprints.overpressure(radii[name], 0)) / 1e3)
        for name, (factor, label) in blast.DESTRUCTION_LEVELS.items()
    ]
