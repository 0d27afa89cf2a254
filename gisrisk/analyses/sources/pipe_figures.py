"""The parts of one pipe's calculation."""

from dataclasses import dataclass

from gisrisk.notices import Notice


@dataclass(frozen=True)
class OutflowRate:
    time_s: float
    rate_kg_s: float  # of one end


@dataclass(frozen=True)
class ZoneRadius:
    hazard: str
    level: str
    radius_m: float
    model: str
    threshold: float
    unit: str


@dataclass(frozen=True)
class SpotEffects:
    """What the rupture does at a spot. The fields with no unit are chances."""

    along_m: float
    across_m: float
    overpressure_kpa: float
    impulse_pa_s: float
    p_heavy_damage: float
    p_collapse: float
    eardrum: float
    blast_death: float
    primary_wave_kpa: float
    jet_flux_kw_m2: float
    crater_flux_kw_m2: float
    twin_jet_flux_kw_m2: float
    heat_flux_kw_m2: float
    first_degree_burns: float
    second_degree_burns: float
    thermal_death: float
    lethality: float
    fireball_flux_kw_m2: float = 0.0  # the steady flux that gives its dose


@dataclass(frozen=True, kw_only=True)
class PipeFigures:
    diameter_mm: float
    pressure_mpa: float
    rupture_length_m: float
    cloud_mass_kg: float
    release_rate_kg_s: float
    tnt_kg: float
    hazard_class: str
    lel_height_m: float
    flash_fire_m: float
    jet_width_m: float
    first_outflow_kg_s: float
    mean_outflow_kg_s: float
    gas_lost_t: float
    crater_flame_m: float
    fireball_mass_kg: float = 0.0
    fireball_radius_m: float = 0.0
    fireball_duration_s: float = 0.0
    hydrogen_percent: float = 0.0
    burst_tnt_kg: float
    p_prompt_ignition: float
    buried: bool
    compressibility: float
    density_kg_m3: float
    leak_flow_kg_s: float
    outflow: list[OutflowRate]
    zones: list[ZoneRadius]
    at: list[SpotEffects]
    models: dict[str, str]
    notices: list[Notice]
