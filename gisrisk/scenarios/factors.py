"""A pipe's damage factors and loads in the units of the outputs."""

from numpy.typing import ArrayLike

from gisrisk.physics import cloud, harm, sector_jet
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.footprints import Footprints


def damage_factors(footprints: Footprints) -> dict[str, float | str]:
    """The rows of the Krasyliv paper's table 3.1 that are not zones."""
    return {
        "diameter_mm": round(footprints.pipe.diameter * 1e3, 6),
        "pressure_mpa": round(footprints.pipe.pressure / 1e6, 9),
        "rupture_length_m": footprints.rupture_length,
        "cloud_mass_kg": footprints.cloud_mass,
        "release_rate_kg_s": footprints.release_rate,
        "tnt_kg": footprints.tnt_mass,
        "hazard_class": footprints.hazard_class,
        "lel_height_m": cloud.HEIGHT_RATIO * footprints.lel_radius,
        "flash_fire_m": cloud.FLASH_FIRE_RATIO * footprints.lel_radius,
        "jet_width_m": sector_jet.WIDTH_RATIO * footprints.jet_length,
    }


def blast_loads(footprints: Footprints, along: ArrayLike, across: ArrayLike) -> dict[str, FloatArray]:
    """What the cloud's explosion does to a building."""
    overpressure, impulse = footprints.overpressure(along, across), footprints.impulse(along, across)
    return {
        "overpressure_kpa": overpressure / 1e3,
        "impulse_pa_s": impulse,
        "p_heavy_damage": harm.heavy_damage(overpressure, impulse),
        "p_collapse": harm.collapse(overpressure, impulse),
    }


def cap_notice(footprints: Footprints) -> tuple[float, str]:
    """The overpressure [kPa] at which loads are capped, and what to say about a load that reaches it."""
    constants = footprints.method.constants
    cap = constants["overpressure_cap_pa"] / 1e3
    return cap, (
        f"The blast formulas are singular at the rupture. Overpressure is capped at {cap:g} kPa, "
        f"and impulse is taken no nearer than {constants['impulse_nearest_m']:g} m."
    )
